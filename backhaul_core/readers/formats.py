"""Tells a terrain file's format, by its content where it can."""

import json
import re

from backhaul_core.errors import ScenarioError
from backhaul_core.readers.decoding import decoded
from backhaul_core.readers.unpacking import TIFF_MARKS, Source

GRID_FORMATS = {
    "GTiff": "GeoTIFF",
    "SRTMHGT": "SRTM tile of 1201 × 1201 or 3601 × 3601 heights",
    "DTED": "DTED tile",
    "AAIGrid": "ESRI ASCII grid",
}
"""By GDAL's name for the driver. None of these formats can refer to another file or address."""
TABLE, WORKBOOK, TRACK, PROJECTION = "table", "workbook", "track", "projection"
KNOWN = "CSV or text, xlsx, GPX, KML, KMZ, GeoTIFF, SRTM .hgt, DTED or ESRI ASCII"
_OTHERS = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8|RIFF....WEBP": "a picture",
    rb"\xd0\xcf\x11\xe0": "an old Excel or Office file",
    rb"PK\x03\x04.{26}mimetype": "an OpenDocument file",
    rb"\0\0\x27\x0a": "a shapefile",
    rb"SQLite format": "a GeoPackage or another SQLite database",
    rb"CDF[\1\2\5]|\x89HDF": "a NetCDF or HDF file",
    rb"LASF": "a LAS point cloud",
    rb"EHFA_HEADER": "an ERDAS Imagine file",
    rb"\0\0\0\x0cjP": "a JPEG 2000 file",
    rb"7z\xbc\xaf|Rar!|BZh[1-9]1AY|\xfd7zXZ|.{257}ustar": "an archive other than ZIP or gzip",
}
_OTHER_TEXTS = {
    r"<VRTDataset|<GDAL_|<OGRVRT": "a GDAL virtual file, which points to other files",
    r"<!doctype html|<html": "a web page",
    r'^\s*\{\s*"type"': "GeoJSON",
    r'^\s*\{\s*"': "JSON (a scenario file is loaded with Open)",
}


def format_of(source: Source) -> str:
    """Return a key of `GRID_FORMATS`, or one of the other four. Raises `ScenarioError`."""
    head = source.head
    if head.startswith(TIFF_MARKS):
        return "GTiff"
    if source.suffix == ".hgt":  # bare numbers, which may look like anything
        return "SRTMHGT"
    if re.match(rb"((VOL|HDR).{77}){0,2}UHL1", head, re.DOTALL):
        return "DTED"
    for pattern, title in _OTHERS.items():
        if re.match(pattern, head, re.DOTALL):
            raise _unknown(f"is {title}")
    if head.startswith(b"PK\3\4"):
        return WORKBOOK
    text = decoded(head)
    for words, title in _OTHER_TEXTS.items():
        if re.search(words, text, re.IGNORECASE):
            raise _unknown(f"is {title}")
    if source.suffix in (".tif", ".tiff"):
        raise ScenarioError("is not a GeoTIFF")
    if re.match(r"\s*<[?!a-zA-Z]", text) and re.search(r"<\?xml|<(\w+:)?(gpx|kml)\b", text):
        return TRACK
    if re.match(r"\s*(ncols|nrows)\s+\d", text, re.IGNORECASE):
        return "AAIGrid"
    if source.suffix == ".prj":
        return PROJECTION
    controls = len(re.findall(r"[\0-\b\x0e-\x19\ufffd]", text))
    is_wide = json.detect_encoding(head).startswith(("utf-16", "utf-32"))
    is_wide_binary = is_wide and sum(map(str.isascii, text)) < len(text) / 3
    if (head and not text) or controls > len(text) / 20 or is_wide_binary:
        raise _unknown("is in an unknown format")
    return TABLE


def _unknown(what: str) -> ScenarioError:
    return ScenarioError(f"{what}, which is not read as terrain. Use {KNOWN}")
