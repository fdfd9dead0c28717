"""Runs gunicorn, Redis and Celery on loopback. As a module, it installs Redis if there is none."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Self

import psutil
import redis

from callbacks.settings import FOLDER_SETTING
from tools import packages
from tools.client import Client
from tools.dashboard import FROM_CHECKOUT, ROOT

LOOPBACK = "127.0.0.1"
START_SECONDS = 60


def wait_until(holds: Callable[[], object], what: str) -> None:
    """Raise `TimeoutError` unless it comes true in time."""
    deadline = time.monotonic() + START_SECONDS
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited in vain for {what}.")
        time.sleep(0.1)


class Service:
    """A program with its children. Each start is like a new machine, with an empty folder."""

    def __init__(self, command: Sequence[str], settings: dict[str, str], **options: Any) -> None:
        self._command, self._settings, self._options = command, settings, options
        options.setdefault("cwd", ROOT)

    def start(self) -> None:
        """Start it."""
        self._folder, self._is_killed = tempfile.mkdtemp(), False
        environment = os.environ | {FOLDER_SETTING: self._folder} | self._settings
        self.process = subprocess.Popen(
            self._command, env=environment, start_new_session=True, **self._options
        )

    def signal(self, number: int) -> None:
        """Send a signal to it and its children."""
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, number)

    def processes(self) -> list[psutil.Process]:
        """Return it and all of its descendants."""
        first = psutil.Process(self.process.pid)
        return [first, *first.children(recursive=True)]

    def kill(self) -> None:
        """End it as a power cut would."""
        if not self._is_killed:
            self._is_killed = True
            self.signal(signal.SIGKILL)
            self.process.wait()
            shutil.rmtree(self._folder, ignore_errors=True)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()


def free_port() -> int:
    """Return a port of loopback that nothing listens on."""
    with socket.create_server((LOOPBACK, 0)) as probe:
        return int(probe.getsockname()[1])


class WebServer(Service):
    """The default server, or gunicorn with two workers. It keeps its port over a restart."""

    def __init__(
        self, settings: dict[str, str], gunicorn: str | None = None, **options: Any
    ) -> None:
        """`gunicorn` is the module that has the `server`."""
        port = free_port()
        self.address = f"http://{LOOPBACK}:{port}/"
        command = [*FROM_CHECKOUT, "--port", str(port)]
        if gunicorn:
            command = [sys.executable, "-m", "gunicorn", f"{gunicorn}:server", "--workers", "2"]
            command += ["--bind", f"{LOOPBACK}:{port}", "--no-control-socket"]
            command += ["--log-level", "warning"]
            if gunicorn == "backhaul_dashboard":
                command += ["--config", "python:backhaul_dashboard.gunicorn_conf"]
        super().__init__(command, settings, **{"stdout": subprocess.DEVNULL} | options)

    def start(self) -> None:
        super().start()
        wait_until(self._answers, "the server")

    def _answers(self) -> bool:
        if self.process.poll() is not None:
            raise RuntimeError("The server did not start.")
        with contextlib.suppress(OSError), contextlib.closing(Client(self.address)) as client:
            return bool(client.fetch("health"))
        return False


class RedisServer(Service):
    """A Redis on a free port, which saves nothing."""

    def __init__(self) -> None:
        port = free_port()
        self.url = f"redis://{LOOPBACK}:{port}/0"
        self.client = redis.Redis.from_url(self.url)
        command = ["redis-server", "--bind", LOOPBACK, "--port", str(port), "--save", ""]
        super().__init__(command, {}, stdout=subprocess.DEVNULL, cwd=tempfile.gettempdir())

    def start(self) -> None:
        super().start()
        wait_until(self._answers, "Redis")

    def _answers(self) -> bool:
        with contextlib.suppress(redis.RedisError):
            return bool(self.client.ping())
        return False


def job_worker(settings: dict[str, str], module: str = "app", **options: Any) -> Service:
    """Return a Celery worker."""
    command = [sys.executable, "-m", "celery", "--quiet", "-A", f"{module}:celery", "worker"]
    return Service([*command, "--concurrency", "2"], settings, **options)


@contextlib.contextmanager
def web_workers(settings: dict[str, str], module: str = "app", **options: Any) -> Iterator[str]:
    """Run gunicorn with two workers, and yield its address once it answers."""
    with WebServer(settings, module, **options) as server:
        yield server.address


if __name__ == "__main__":
    if shutil.which("redis-server") is None:
        packages.install("redis-server")
    print("Redis:", shutil.which("redis-server"))
