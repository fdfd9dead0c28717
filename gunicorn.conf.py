"""What `gunicorn app:server` takes unless its command line says otherwise."""

import os

workers = int(os.environ.get("WEB_CONCURRENCY") or min(max(os.cpu_count() or 2, 2), 8))
threads = 4  # so that a slow view or an upload does not hold up a slider
limit_request_line = 8190  # a share link may be 8,000 characters


def post_worker_init(_: object) -> None:
    from callbacks.hosting.process import tune_process

    tune_process()
