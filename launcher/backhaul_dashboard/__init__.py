"""The `backhaul-dashboard` command of an installed copy, and its `server` and `celery`."""

import gc
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any


def _app() -> ModuleType:
    """Import the dashboard, whose modules the wheel keeps beside this file."""
    here = Path(__file__).parent
    # An editable install runs this from the checkout, where they are two levels up.
    sys.path.insert(0, str(here if (here / "app.py").exists() else here.parents[1]))
    gc.disable()  # until `tune_process`, for a quicker start
    app = import_module("app")
    app.process.tune_process()
    return app


def main() -> int:
    """Serve the dashboard."""
    return int(_app().main())


def __getattr__(name: str) -> Any:
    if name not in ("server", "celery"):
        raise AttributeError(name)
    return getattr(_app(), name)
