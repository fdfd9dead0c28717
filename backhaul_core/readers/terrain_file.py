"""Any terrain files: one profile, or the tiles of one grid, loose or in archives."""

import io
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from backhaul_core.errors import ScenarioError, printable, quoted
from backhaul_core.readers.files import MAX_FILE_BYTES
from backhaul_core.readers.formats import GRID_FORMATS, PROJECTION, TRACK, WORKBOOK, format_of
from backhaul_core.readers.profiles.profile import read_profile
from backhaul_core.readers.profiles.table import MAX_PROFILE_BYTES, text_table
from backhaul_core.readers.profiles.workbook import workbook_table
from backhaul_core.readers.profiles.xml_track import xml_table
from backhaul_core.readers.terrain_choices import AmbiguousError, TerrainChoices
from backhaul_core.readers.terrain_reading import Preview, TerrainFile
from backhaul_core.readers.unpacking import MAX_FILES, Source, Unpacker
from backhaul_core.terrain.corridor import Corridor
from backhaul_core.terrain.data import plain_name

FilePath = str | os.PathLike[str]
NO_CHOICES = TerrainChoices()
_NOTES = ("readme", "license", "licence", "eula", "metadata")


def load_terrain_file(
    paths: FilePath | Sequence[FilePath],
    choices: TerrainChoices = NO_CHOICES,
    corridor: Corridor | None = None,
) -> TerrainFile:
    """Read terrain from disk. Raises `ScenarioError`, naming the file and the cause."""
    paths = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not 0 < len(paths) <= MAX_FILES:
        raise ScenarioError(f"terrain needs from 1 to {MAX_FILES} files, not {len(paths)}")
    with ExitStack() as opened:
        sources = []
        for path in map(Path, dict.fromkeys(paths)):
            try:
                file = opened.enter_context(path.open("rb"))
                whole = file if file.seekable() else io.BytesIO(file.read(MAX_FILE_BYTES + 1))
            except OSError as error:
                raise ScenarioError(f"{printable(str(path))}: {error.strerror}") from None
            sources.append(Source(plain_name(path.name), whole))
        with _named(printable(str(paths[0])) if len(paths) == 1 else "the terrain"):
            return read_sources(sources, choices, corridor)


def read_terrain(
    data: bytes, name: str, choices: TerrainChoices = NO_CHOICES, corridor: Corridor | None = None
) -> TerrainFile:
    """Return the terrain in one file's bytes."""
    return read_sources([Source(plain_name(name), io.BytesIO(data))], choices, corridor)


def read_sources(
    sources: Sequence[Source],
    choices: TerrainChoices,
    corridor: Corridor | None,
    preview: Preview | None = None,
) -> TerrainFile:
    """Return the terrain in open files. Of a large grid, only the corridor is read."""
    preview, formats, refusals = preview or Preview(), dict[Source, str](), []
    with ExitStack() as cleanup:
        unpacker = Unpacker(cleanup)
        for source in sources:
            with _named(source.name * (len(sources) > 1)):
                files = list(unpacker.files_in(source))
            for file in files:
                try:
                    with _named(file.name * (len(sources) > 1 or file is not source)):
                        formats[file] = format_of(file)
                except ScenarioError as error:
                    if file.suffix in (".tif", ".tiff"):  # a tile must not go missing unnoticed
                        raise
                    refusals.append(error)
        if grids := {file: kind for file, kind in formats.items() if kind in GRID_FORMATS}:
            from backhaul_core.readers.grids.grid_files import read_grids  # GDAL is slow to load

            projections = [file for file, kind in formats.items() if kind == PROJECTION]
            found = read_grids(grids, projections, choices, corridor, preview)
            others = [each.name for each in formats if each not in (*grids, *projections)]
            unused = f" Not used: {', '.join(map(quoted, others[:4]))}." * bool(others)
            return replace(found, reading=found.reading + unused)
        profiles = [file for file, kind in formats.items() if kind != PROJECTION]
        if not profiles:
            raise refusals[0] if refusals else ScenarioError("a .prj file needs its grid beside it")
        file = _one_profile(profiles, choices, preview)
        with _named(file.name * (len(sources) > 1)):
            return _read_profile(file, formats[file], choices, preview)


def _one_profile(files: list[Source], choices: TerrainChoices, preview: Preview) -> Source:
    files = [each for each in files if not each.name.lower().startswith(_NOTES)] or files
    if len(files) == 1:
        return files[0]
    preview.layers = [each.name for each in files]
    if chosen := [each for each in files if each.name == choices.layer]:
        return chosen[0]
    listed = ", ".join(quoted(each.name) for each in files[:4])
    raise AmbiguousError(f"a profile is one file, and there are several: {listed}", layer="NAME")


def _read_profile(
    file: Source, kind: str, choices: TerrainChoices, preview: Preview
) -> TerrainFile:
    if file.size > MAX_PROFILE_BYTES:
        raise ScenarioError("larger than 50 MB, the limit for a profile")
    if kind == WORKBOOK:
        table = workbook_table(file, choices.layer, preview)
    elif kind == TRACK:
        table = xml_table(file.read(), choices.layer, preview)
    else:
        table = text_table(file.read())
    return read_profile(table, file.name, choices, preview)


@contextmanager
def _named(name: str) -> Iterator[None]:
    try:
        yield
    except AmbiguousError as error:
        raise error.in_file(name) if name else error from None
    except ScenarioError as error:
        raise ScenarioError(f"{name}: {error}") if name else error from None
