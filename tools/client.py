"""Talks to a running dashboard as its page does, for tests and benchmarks."""

import sys
import time
import weakref
from collections.abc import Callable
from http.client import HTTPConnection, HTTPResponse
from typing import Any
from urllib.parse import urlencode, urlsplit

import orjson

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

TIMEOUT_SECONDS, ASK_AGAIN_SECONDS = 60, 0.25
BROWSER_ENCODINGS = "gzip, deflate, br, zstd"  # Chromium's and Firefox's
JSON = {"Content-Type": "application/json"}


def callback_body(request: object) -> dict[str, Any]:
    """Return what Dash's script posts for the page's round trip."""
    return {
        "output": "..reply.data...download.data..",
        "outputs": [{"id": name, "property": "data"} for name in ("reply", "download")],
        "inputs": [{"id": "request", "property": "data", "value": request}],
        "changedPropIds": ["request.data"],
    }


def edit(key: str, value: object) -> dict[str, object]:
    """Return the action of a slider."""
    return {"type": "edit", "key": key, "value": value}


class Client:
    """One user's connection."""

    def __init__(self, address: str) -> None:
        url = urlsplit(address)
        self._connection = HTTPConnection(url.netloc, timeout=TIMEOUT_SECONDS)
        self._root = url.path
        self.close = weakref.finalize(self, self._connection.close)

    def fetch(
        self, path: str, body: bytes | None = None, headers: dict[str, str] | None = None
    ) -> tuple[HTTPResponse, bytes]:
        """Return a response and its bytes as they came."""
        asking = "GET" if body is None else "POST", self._root + path, body, headers or {}
        was_open = self._connection.sock is not None
        try:
            self._connection.request(*asking)
            response = self._connection.getresponse()
        except ConnectionError:
            self._connection.close()
            if not was_open:
                raise
            # As a browser does, when the server has closed a connection that lay idle.
            return self.fetch(path, body, headers)
        return response, response.read()

    def health(self) -> Any:
        """Return what the health route says."""
        return orjson.loads(self.fetch("health")[1])

    def ask(self, *actions: object, token: str = "", **request: object) -> Any:
        """Return the reply to some actions, asking again while the server works on a file."""
        body = callback_body({"id": 1, "token": token, "actions": actions} | request)
        while (reply := self.call(body)["reply"]["data"]).get("retry") and "page" not in reply:
            time.sleep(ASK_AGAIN_SECONDS)
        return reply

    def upload(self, data: bytes) -> Any:
        """Send a file, and return the server's answer."""
        headers = {"Content-Type": "application/octet-stream"}
        return orjson.loads(self.fetch("upload", data, headers)[1])

    def start_job(self, kind: str, key: str, token: str, ticket: str = "") -> Callable[[], Any]:
        """Ask for a job. The function polls it, and returns its report once there is one."""
        request = {"kind": kind, "id": 1, "key": key, "token": token, "ticket": ticket or key}
        body = orjson.dumps(
            {
                "output": f"{kind}-result.data",
                "outputs": {"id": f"{kind}-result", "property": "data"},
                "inputs": [{"id": f"{kind}-request", "property": "data", "value": request}],
                "changedPropIds": [f"{kind}-request.data"],
            }
        )

        def post(query: dict[str, str]) -> Any:
            path = f"_dash-update-component?{urlencode(query)}"
            return orjson.loads(self.fetch(path, body, JSON)[1] or b'{"response": {}}')

        handles = post({})

        def poll() -> Any:
            outputs = post({name: handles[name] for name in ("cacheKey", "job")}).get("response")
            lost = {"data": {"ending": "failed"}}
            return None if outputs is None else outputs.get(f"{kind}-result", lost)["data"]

        return poll

    def call(self, body: object) -> Any:
        """Return the outputs of a Dash callback."""
        headers = JSON | {"Accept-Encoding": BROWSER_ENCODINGS}
        response, data = self.fetch("_dash-update-component", orjson.dumps(body), headers)
        if response.status != 200:
            raise RuntimeError(f"The server answered {response.status} {response.reason}.")
        text = zstd.decompress(data) if response.getheader("Content-Encoding") else data
        return orjson.loads(text)["response"]
