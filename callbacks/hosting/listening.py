"""The sockets of the default server."""

import socket
from contextlib import ExitStack
from typing import Any

from waitress.adjustments import Adjustments


def bound_sockets(host: str, port: int) -> list[socket.socket]:
    """Return one for each of a name's addresses. Raises `OSError`, or `ValueError` for the name.

    waitress would bind with SO_REUSEADDR, which on Windows shares a port that is in use.
    """
    addresses: list[Any] = Adjustments(host=host, port=port).listen
    sockets = []
    with ExitStack() as on_failure:
        for family, kind, protocol, address in addresses:
            each = on_failure.enter_context(socket.socket(family, kind, protocol))
            option = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
            each.setsockopt(socket.SOL_SOCKET, option, 1)
            if family == socket.AF_INET6:
                each.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
            each.bind(address)
            sockets.append(each)
        on_failure.pop_all()
    return sockets
