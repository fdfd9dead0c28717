"""Runs the dashboard as its users do, for tests and screenshots."""

import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
FROM_CHECKOUT = (sys.executable, str(ROOT / "app.py"))


@contextmanager
def serving(command: Sequence[str] = FROM_CHECKOUT, port: int = 0, **options: Any) -> Iterator[str]:
    """Start a server on loopback, and yield the address that it prints."""
    arguments = [*command, "--port", str(port)]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            assert process.stdout is not None
            address = re.search(r"http://\S+", process.stdout.readline())
            if address is None:
                raise RuntimeError("The dashboard did not start.")
            yield address.group()
        finally:
            process.terminate()
