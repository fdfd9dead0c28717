"""Plotly's script, served so that it sets up a kind of trace only when a chart needs it.

Setting up all, maps and 3-D among them, keeps the first chart waiting for about a second.
"""

import re
from importlib import resources

from dash import Dash
from flask import Response

ENDPOINT = "plotly"
# The script ends with `Plotly.register([bar(), box(), …])`, under shortened names.
_REGISTER_ALL = re.compile(rb"\.register\(\[((?:[\w$]+\(\),){20,}[\w$]+\(\))\]\)")


def deferring_script() -> bytes:
    """Return the script with those calls left to assets/redraw.js; as it is, if it has none."""
    script = (resources.files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    return _REGISTER_ALL.sub(lambda call: b".deferred=[%s]" % call[1].replace(b"()", b""), script)


def register(app: Dash) -> None:
    """Attach the route."""
    app.server.add_url_rule(
        f"{app.config.routes_pathname_prefix}assets/plotly.js",
        ENDPOINT,
        lambda: Response(deferring_script(), mimetype="text/javascript"),
    )
