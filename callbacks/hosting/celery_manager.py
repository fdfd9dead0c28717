"""Dash's background callbacks under a cap, on Celery workers."""

from collections.abc import Callable
from typing import Any

from celery import Celery, signals

from backhaul_core import __version__
from backhaul_core.analysis.exploration import MODEL_VERSION
from backhaul_core.typing import Json
from callbacks.hosting.job_slots import LEASE_SECONDS, START_SECONDS
from callbacks.hosting.managers import CappedManager, run_and_report
from callbacks.storage.folders import REDIS_FULL
from callbacks.storage.job_store import JobStore
from callbacks.storage.redis_store import PREFIX, TIMEOUT_SECONDS

# A worker of another release would store its result where this one never looks.
QUEUE = f"{PREFIX}jobs-{__version__}-{MODEL_VERSION}"
WORKER_HEARTBEAT = f"worker/{__version__}-{MODEL_VERSION}"


class WorkerManager(CappedManager):
    """Each job is a Celery task. Its progress and report travel through Redis."""

    def __init__(self, store: JobStore, max_jobs: int, url: str) -> None:
        assert store.redis is not None
        self._redis = store.redis
        self.celery = Celery("backhaul", broker=url, set_as_current=False)
        self.celery.conf.update(
            task_default_queue=QUEUE,
            task_ignore_result=True,
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_use_ssl={"ssl_cert_reqs": "required"} if url.startswith("rediss:") else None,
        )
        signals.heartbeat_sent.connect(self._send_heartbeat)
        signals.worker_shutting_down.connect(self._stop_jobs)
        super().__init__(store, store.redis, max_jobs)

    def _send_heartbeat(self, **_: object) -> None:
        self._redis.put(WORKER_HEARTBEAT, b"", LEASE_SECONDS)
        self.store.terrains.keep_shared()  # what this machine has fetched

    def _stop_jobs(self, **_: object) -> None:
        """On SIGTERM, Celery waits for its tasks. A job ends once it has lost its slot."""
        from celery.worker.state import reserved_requests

        for task in list(reserved_requests):
            self.slots.release(task.args[1]["lease"])

    def unavailable_reason(self) -> str | None:
        if not self._redis.is_writable():
            return REDIS_FULL if self._redis.is_up() else "no-redis"
        return "no-worker" if self._redis.get(WORKER_HEARTBEAT) is None else None

    def make_job_fn(self, fn: Callable[..., Json], progress: object, key: str | None = None) -> Any:
        def task(job_key: str, request: Json) -> None:
            run_and_report(self._redis, fn, job_key, request)

        return self.celery.task(name=f"backhaul.{key}", shared=False)(task)

    def start(self, key: str, job_fn: Any, request: Json) -> None:
        self.store.share_terrain(request["token"])
        timeouts = {"max_retries": 0} | dict.fromkeys(
            ("socket_timeout", "socket_connect_timeout"), 2 * TIMEOUT_SECONDS
        )
        with self.celery.connection_for_write(transport_options=timeouts) as connection:
            sending = {"connection": connection, "retry": False, "expires": START_SECONDS}
            job_fn.apply_async((key, request), **sending)
