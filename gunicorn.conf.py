"""What `gunicorn app:server` takes unless its command line says otherwise.

The wheel has this file as `backhaul_dashboard.gunicorn_conf`.
"""

import os
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))

workers = int(os.environ.get("WEB_CONCURRENCY") or min(max(os.cpu_count() or 2, 2), 8))
worker_class = "callbacks.hosting.gunicorn_worker.EvenWorker"
threads = 32  # an upload holds one while it arrives, and uploads may take half of them
limit_request_line = 8190  # a share link may be 8,000 characters
graceful_timeout = 5  # a page sends its request again, so a stop need not wait for a slow one


def post_worker_init(worker: Any) -> None:
    from callbacks.hosting.process import tune_process

    tune_process()
    if jobs := getattr(worker.wsgi, "extensions", {}).get("jobs"):  # a host may wrap the app
        jobs.store.terrains.keep_shared()
