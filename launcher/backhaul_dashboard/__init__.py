"""The `backhaul-dashboard` command of an installed copy."""

import sys
from pathlib import Path


def main() -> int:
    """Serve the dashboard, whose modules the wheel keeps beside this file."""
    here = Path(__file__).parent
    # An editable install runs this from the checkout, where they are two levels up.
    sys.path.insert(0, str(here if (here / "app.py").exists() else here.parents[1]))
    import app

    return app.main()
