"""Runs the named benchmarks, or all. Each has a process of its own, so that its caches are cold."""

import os
import subprocess
import sys
from tempfile import TemporaryDirectory

from callbacks.settings import FOLDER_SETTING

NAMES = (
    "browser",
    "views",
    "server",
    "sampling",
    "memory",
    "scaling",
    "load",
    "uploads",
    "explore",
    "search",
    "terrain",
    "corridor",
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    raise SystemExit(f"There is no benchmark {min(unknown)}; choose from {', '.join(NAMES)}.")
# As for a user, a start finds the compiled modules of the one before.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
for name in sys.argv[1:] or NAMES:
    with TemporaryDirectory() as folder:  # the user's own stored results would spare it work
        settings = os.environ | {FOLDER_SETTING: folder}
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True, env=settings)
