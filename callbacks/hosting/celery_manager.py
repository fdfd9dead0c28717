"""Dash's background callbacks under a cap, on Celery workers.

Dash's own `CeleryManager` waits for ever for a job whose worker was killed, and for a silent Redis.
Here a job runs while it holds its slot, and its handle is its lease.
"""

import hashlib
import json
from collections.abc import Callable
from functools import partial
from typing import Any

from celery import Celery, signals
from dash.background_callback.managers import BaseBackgroundCallbackManager

from backhaul_core import __version__
from backhaul_core.analysis.exploration import MODEL_VERSION
from backhaul_core.typing import Json
from callbacks.hosting.job_slots import LEASE_SECONDS, START_SECONDS, JobSlots
from callbacks.hosting.managers import CappedManager
from callbacks.storage.job_store import JobStore
from callbacks.storage.redis_store import PREFIX, TIMEOUT_SECONDS

# A worker of another release would store its result where this one never looks.
QUEUE = f"{PREFIX}jobs-{__version__}-{MODEL_VERSION}"
WORKER_HEARTBEAT = f"worker/{__version__}-{MODEL_VERSION}"
REPORT_SECONDS = 3600


class WorkerManager(CappedManager):
    """Each job is a Celery task. Its progress and report travel through Redis."""

    def __init__(self, store: JobStore, max_jobs: int, url: str) -> None:
        assert store.redis is not None
        self.store, self.slots, self._redis = store, JobSlots(store.redis, max_jobs), store.redis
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
        BaseBackgroundCallbackManager.__init__(self, None)

    def _send_heartbeat(self, **_: object) -> None:
        self._redis.put(WORKER_HEARTBEAT, b"", LEASE_SECONDS)

    def unavailable_reason(self) -> str | None:
        if self._redis.get(WORKER_HEARTBEAT) is not None:
            return None
        return "no-worker" if self._redis.is_up() else "no-redis"

    def make_job_fn(self, fn: Callable[..., Json], progress: object, key: str | None = None) -> Any:
        def task(job_key: str, request: Json) -> None:
            set_progress = partial(self._post, f"progress/{job_key}")
            self._post(f"report/{job_key}", fn(set_progress, request))

        return self.celery.task(name=f"backhaul.{key}", shared=False)(task)

    def start(self, key: str, job_fn: Any, request: Json, context: Json) -> str:
        self.store.share_terrain(request["token"])
        timeouts = {"max_retries": 0} | dict.fromkeys(
            ("socket_timeout", "socket_connect_timeout"), 2 * TIMEOUT_SECONDS
        )
        with self.celery.connection_for_write(transport_options=timeouts) as connection:
            sending = {"connection": connection, "retry": False, "expires": START_SECONDS}
            job_fn.apply_async((key, request), **sending)
        return str(request["lease"])

    def get_progress(self, key: str) -> list[Json] | None:
        progress = self._read(f"progress/{key}")
        return progress and [progress]

    def result_of(self, key: str, job: str) -> Any:
        report = self._read(f"report/{key}")
        if report is None:
            return self.UNDEFINED
        self.slots.release(job)
        return report

    def get_updated_props(self, key: str) -> Json:
        return {}

    def job_running(self, job: str) -> bool:
        return self.slots.is_held(job)

    def terminate_job(self, job: str) -> None:
        self.slots.release(job)

    def get_or_create_signing_secret(self, generate: object) -> bytes:
        """All machines must agree even if Redis was down when they began.

        It need not be hard to guess: a handle reaches only the job whose random name it holds.
        """
        return hashlib.sha256(QUEUE.encode()).digest()

    def _post(self, key: str, message: Json) -> None:
        self._redis.put(key, json.dumps(message).encode(), REPORT_SECONDS)

    def _read(self, key: str) -> Any:
        message = self._redis.get(key)
        return message and json.loads(message)
