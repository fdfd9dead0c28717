"""A stand-in for the Copernicus and street-tile servers, on loopback, for tests and benchmarks."""

import io
import re
import threading
from collections.abc import Callable
from functools import lru_cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, Self

import numpy as np
from PIL import Image
from rasterio import Affine
from rasterio.io import MemoryFile

from backhaul_core.typing import Floats

_TILE = re.compile(
    r"/(30|90)/(Copernicus_DSM_COG_(10|30)_([NS])(\d\d)_00_([EW])(\d{3})_00_DEM)/\2\.tif"
)


def height_m(latitude_deg: Floats | float, longitude_deg: Floats | float) -> Floats:
    """Return the made-up world's rolling hills, which are smooth across the date line."""
    waves = np.sin(np.radians(latitude_deg) * 1500) + np.cos(np.radians(longitude_deg) * 1080)
    return np.asarray(600 + 150 * waves + 40 * np.sin(np.radians(longitude_deg) * 4320))


@lru_cache(maxsize=16)
def cloud_optimised_tile(north: int, east: int, rows: int) -> bytes:
    """Return the tile at a south-west corner, laid out as Copernicus's are."""
    columns = rows if max(abs(north), abs(north + 1)) <= 50 else rows * 2 // 3
    heights = height_m(
        north + 1 - np.arange(rows)[:, None] / rows, east + np.arange(columns) / columns
    )
    transform = Affine(1 / columns, 0, east - 0.5 / columns, 0, -1 / rows, north + 1 + 0.5 / rows)
    layout = {"width": columns, "height": rows, "count": 1, "dtype": "float32", "crs": "EPSG:4326"}
    packing = {"blocksize": 1024 if rows == 3600 else 128, "compress": "deflate", "level": 1}
    with MemoryFile() as file:
        with file.open(driver="COG", transform=transform, **layout, **packing) as dataset:
            dataset.write(heights.astype(np.float32), 1)
        return bytes(file.read())


class TerrainServer(ThreadingHTTPServer):
    """`fault(path, first_byte)` may return a status, "cut", "silent", "junk" or "whole"."""

    def __init__(self, rows: int = 1200) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.rows = rows
        """Of a 30 m tile. A real one has 3,600."""
        self.fault: Callable[[str, int], int | str | None] = lambda path, first_byte: None
        self.requests: list[tuple[str, dict[str, str]]] = []
        self.sent_bytes, self.closing = 0, threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}/{{metres}}"
        self.street_url = f"http://127.0.0.1:{self.server_port}/streets/{{z}}/{{x}}/{{y}}.png"

    def __enter__(self) -> Self:
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.closing.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, *_: Any) -> None:
        """A client that cancels closes its connection."""


class _Handler(BaseHTTPRequestHandler):
    server: TerrainServer

    def do_GET(self) -> None:
        server = self.server
        server.requests.append((self.path, dict(self.headers)))
        first, last = map(int, re.findall(r"\d+", self.headers.get("Range", "0-0")))
        fault, tile = server.fault(self.path, first), _TILE.fullmatch(self.path)
        if self.path.startswith("/streets/"):
            Image.new("RGB", (256, 256), "#eee").save(picture := io.BytesIO(), "PNG")
            return self._send(200, picture.getvalue())
        if fault == "silent":
            server.closing.wait(60)
            return None
        if isinstance(fault, int) or tile is None or (tile[1] == "30") != (tile[3] == "10"):
            return self._send(fault if isinstance(fault, int) else 404, b"")
        north, east = (int(tile[at + 1]) * (-1 if tile[at] in "SW" else 1) for at in (4, 6))
        data = cloud_optimised_tile(north, east, server.rows * 30 // int(tile[1]))
        if fault == "whole":
            return self._send(200, data)
        part = data[first : last + 1]
        span = f"bytes {first}-{first + len(part) - 1}/{len(data)}"
        return self._send(206, b"?" * len(part) if fault == "junk" else part, span, fault == "cut")

    def _send(self, status: int, body: bytes, span: str = "", is_cut: bool = False) -> None:
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        if span:
            self.send_header("Content-Range", span)
        self.end_headers()
        self.server.sent_bytes += len(body)
        self.wfile.write(body[: len(body) // 2] if is_cut else body)

    def log_message(self, *_: Any) -> None:
        pass
