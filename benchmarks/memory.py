"""A server's resident memory over 5,000 different scenarios."""

import numpy as np
import psutil

from backhaul_core import Method, Scenario
from backhaul_core.pointing.method import CLOSED_FORMS, EXACT
from backhaul_core.scenario import PARAMETERS
from benchmarks.browser import BARE_PAGE
from benchmarks.report import heading, row
from callbacks.workspace import Workspace, encode_link
from tools.client import Client
from tools.dashboard import ROOT, serving

SCENARIOS, WARM_AFTER = 5000, 1000
BUDGET_MB, FLAT_RATIO = 250, 1.05
ANTENNAS = ("uplink.tx", "uplink.rx", "downlink.tx", "downlink.rx", "crosslink.tx")
VARIED = [
    *(f"{antenna}.{name}" for antenna in ANTENNAS for name in ("nx", "ny", "sigma_x_deg")),
    *("path.uav_height_km", "radio.frequency_ghz", "weather.rain_mm_h"),
]


def random_token(rng: np.random.Generator) -> str:
    """Return a scenario from the sliders' ranges, in which every antenna is new."""
    values: dict[str, object] = {"path.relays": int(rng.integers(1, 4)), "path.distance_km": 40}
    for key in VARIED:
        parameter = PARAMETERS[key]
        value = rng.uniform(parameter.slider.low, parameter.slider.high)
        values[key] = round(value) if parameter.whole else value
    values["atmosphere.model"] = "itu" if rng.random() < 0.05 else "paper"
    method = Method(str(rng.choice([EXACT, *CLOSED_FORMS], p=[0.9, 0.05, 0.05])))
    return encode_link(Workspace(Scenario().replace(values), method=method))


def server_mb() -> float:
    """Return the memory of the one server that this process has started."""
    (server,) = psutil.Process().children()
    return server.memory_info().rss / 1e6


def main() -> None:
    """Print the memory at the start, once the caches are full, and at the end."""
    with serving(BARE_PAGE, cwd=ROOT) as address:
        Client(address).fetch("")
        bare_mb = server_mb()
    heading("Memory of the server process", "the bare Dash page; last, the same server earlier")
    rng, held_mb = np.random.default_rng(0), []
    with serving() as address:
        client = Client(address)
        client.fetch("")
        client.ask()
        row("after the first page", server_mb(), bare_mb, "MB")
        for _ in range(SCENARIOS):
            reply = client.ask(token=random_token(rng))
            if reply["notice"]:
                raise RuntimeError(reply["notice"]["text"])
            held_mb.append(server_mb())
    most_mb, warm_mb = max(held_mb), held_mb[WARM_AFTER]
    title = f"the most over {SCENARIOS:,} scenarios"
    row(title, most_mb, bare_mb, "MB", f"{BUDGET_MB} MB", most_mb < BUDGET_MB)
    title, is_flat = f"at the end, against after {WARM_AFTER:,}", held_mb[-1] < FLAT_RATIO * warm_mb
    row(title, held_mb[-1], warm_mb, "MB", f"{FLAT_RATIO}", is_flat)


if __name__ == "__main__":
    main()
