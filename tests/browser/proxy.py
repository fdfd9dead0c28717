"""A reverse proxy that serves a site under a prefix, and takes its servers in turn."""

import itertools
import threading
from contextlib import closing, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tools.client import Client


@contextmanager
def proxy(prefix, *addresses):
    servers = itertools.cycle(addresses)

    class Handler(BaseHTTPRequestHandler):
        def relay(self):
            if not self.path.startswith(f"{prefix}/"):
                self.send_error(404)
                return
            length = self.headers["Content-Length"]
            body = self.rfile.read(int(length)) if length else None
            with closing(Client(next(servers))) as client:
                answer, data = client.fetch(self.path[len(prefix) + 1 :], body, dict(self.headers))
            self.send_response(answer.status)
            for name, value in answer.getheaders():
                if name not in ("Transfer-Encoding", "Connection"):
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(b"" if self.command == "HEAD" else data)

        do_GET = do_HEAD = do_POST = relay

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{prefix}/"
        server.shutdown()
