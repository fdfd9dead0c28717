"""A file on a web server, read by HTTP ranges. What has been read is kept on disk."""

import io
import os
import re
import secrets
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import requests
from urllib3.exceptions import HTTPError
from urllib3.util import Retry

from backhaul_core.errors import ScenarioError

PAGE_BYTES = 65_536
MAX_FILE_BYTES = 200_000_000
TIMEOUT_SECONDS = 15.0
MIN_BYTES_A_SECOND = 2000


class NotFoundError(Exception):
    """The server says that it has no such file."""


def new_session() -> requests.Session:
    """Return a connection that tries again twice when the server is busy."""
    busy = Retry(2, connect=0, read=0, status_forcelist=(500, 502, 503, 504))
    busy = busy.new(backoff_factor=0.3, respect_retry_after_header=False, raise_on_status=False)
    session = requests.Session()
    for scheme in ("http://", "https://"):
        session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=busy))
    session.headers.update({"User-Agent": "uav-backhaul-planner", "Accept-Encoding": "identity"})
    return session


class RemoteFile(io.RawIOBase):
    """GDAL swallows what a read raises, so that is kept for `raise_failure`."""

    def __init__(
        self, session: requests.Session, url: str, folder: Path, on_data: Callable[[], None]
    ) -> None:
        self._session, self._url, self._folder, self._on_data = session, url, folder, on_data
        self._at, self._failure = 0, list[BaseException]()
        self._pages: dict[int, bytes] = {}
        self.is_kept = True
        """False once something could not be written to disk."""
        try:
            self._size = int((folder / "size").read_text())
            os.utime(folder)  # the least recently used go first
        except (OSError, ValueError):
            self._size = 0
            self._download(0, 1)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = offset + (0, self._at, self._size)[whence]
        return self._at

    def read(self, size: int = -1) -> bytes:
        stop = self._size if size < 0 else min(self._at + size, self._size)
        if self._failure or stop <= self._at:
            return b""
        wanted = range(self._at // PAGE_BYTES, (stop - 1) // PAGE_BYTES + 1)
        self._pages = {n: page for n in wanted if (page := self._pages.get(n) or self._kept(n))}
        try:
            if missing := [number for number in wanted if number not in self._pages]:
                self._download(missing[0], missing[-1] + 1)
        except BaseException as error:  # Cancel and Ctrl+C too
            self._failure.append(error)
            return b""
        skip, length, self._at = self._at % PAGE_BYTES, stop - self._at, stop
        return b"".join(self._pages[number] for number in wanted)[skip : skip + length]

    def raise_failure(self) -> None:
        """Raise whatever made a read fail."""
        if self._failure:
            raise self._failure[0]

    def forget(self) -> None:
        """Delete what is kept of the file."""
        shutil.rmtree(self._folder, ignore_errors=True)

    def _kept(self, number: int) -> bytes | None:
        with suppress(OSError):
            page = (self._folder / str(number)).read_bytes()
            if len(page) == min(PAGE_BYTES, self._size - number * PAGE_BYTES):
                return page
        return None

    def _download(self, first: int, stop: int) -> None:
        try:
            data = self._range(first * PAGE_BYTES, stop * PAGE_BYTES)
        except (requests.RequestException, HTTPError) as error:
            raise ScenarioError(_cause(error)) from None
        pages = {n: data[(n - first) * PAGE_BYTES :][:PAGE_BYTES] for n in range(first, stop)}
        self._pages |= pages
        for name, content in [*pages.items(), ("size", b"%d" % self._size)]:
            self.is_kept &= keep(self._folder / str(name), content)

    def _range(self, start: int, stop: int) -> bytes:
        headers = {"Range": f"bytes={start}-{min(stop, self._size or stop) - 1}"}
        with self._session.get(
            self._url, headers=headers, stream=True, timeout=TIMEOUT_SECONDS, allow_redirects=False
        ) as response:
            status = response.status_code
            if status == 404 and not self._size:
                raise NotFoundError
            if status not in (200, 206):
                raise ScenarioError(
                    f"the terrain server answered {status}{_MEANINGS.get(status, '')}"
                )
            span = re.fullmatch(
                r"bytes (\d{1,12})-\d+/(\d{1,12})", response.headers.get("Content-Range", "")
            )
            if status == 200 or span is None or int(span[1]) != start:
                raise ScenarioError("the terrain server does not answer HTTP range requests")
            if self._size not in (0, int(span[2])) or not 0 < int(span[2]) <= MAX_FILE_BYTES:
                self.forget()
                raise ScenarioError("the tile has changed on the terrain server, or is too large")
            self._size, data, began = int(span[2]), bytearray(), time.monotonic()
            length = min(stop, self._size) - start
            for chunk in response.iter_content(PAGE_BYTES // 4):
                data += chunk
                self._on_data()
                if len(data) > length:
                    break
                if time.monotonic() - began > TIMEOUT_SECONDS + len(data) / MIN_BYTES_A_SECOND:
                    raise ScenarioError("the connection to the terrain server is too slow")
        if len(data) != length:
            raise ScenarioError(_CUT_OFF)
        return bytes(data)


def keep(path: Path, content: bytes) -> bool:
    """Write a file whole or not at all, and return whether that worked."""
    draft = path.with_name(f".{secrets.token_hex(8)}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
        return False
    return True


_CUT_OFF = "the download was cut off"
_MEANINGS = {
    403: " (access denied)",
    404: " (not found)",
    429: " (too many requests)",
    503: " (busy)",
}


def _cause(error: Exception) -> str:
    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return f"the terrain server did not answer within {TIMEOUT_SECONDS:g} s"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return _CUT_OFF
    if isinstance(error, requests.exceptions.SSLError):
        return "the terrain server's certificate could not be verified"
    return "the terrain server cannot be reached. Is this machine offline?"
