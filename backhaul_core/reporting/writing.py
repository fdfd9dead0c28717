"""Writes files all or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path


def write_files(texts: Mapping[Path, str]) -> None:
    """Write every file as UTF-8, or raise `OSError` and leave them all as they were."""
    with ExitStack() as cleaning, ExitStack() as undoing:
        drafts = {}
        for path, text in texts.items():
            if path.exists() and not path.is_file():  # a device or a pipe; a folder raises
                path.write_text(text, encoding="utf-8")
                continue
            target = path.resolve()  # a symbolic link stays one
            drafts[target] = _temporary(target, cleaning)
            _write_draft(drafts[target], target, text)
        for done, (target, draft) in enumerate(drafts.items(), 1):
            # After the last file nothing can fail, so that one is replaced in a single step.
            if done < len(drafts) and target.exists():
                undoing.callback(target.replace(_temporary(target, cleaning)).replace, target)
            elif done < len(drafts):
                undoing.callback(target.unlink, missing_ok=True)
            draft.replace(target)
        undoing.pop_all()


def _temporary(beside: Path, cleaning: ExitStack) -> Path:
    path = beside.with_name(f".backhaul-{secrets.token_hex(8)}.tmp")
    cleaning.callback(_remove, path)
    return path


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _write_draft(draft: Path, target: Path, text: str) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(target))
    with draft.open("x", encoding="utf-8") as file:
        if target.exists():
            with suppress(OSError):  # a memory card's file system has no modes
                shutil.copymode(target, draft)
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
