"""The choice of method, with its settings."""

from dataclasses import dataclass

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.scenario.parameter import Parameter, Slider, plain_text

EXACT, SECTORS, RAYLEIGH, MONTE_CARLO = "exact", "sectors", "rayleigh", "monte-carlo"
CLOSED_FORMS = (SECTORS, RAYLEIGH)
METHOD_TITLES = {
    EXACT: "Exact",
    SECTORS: "Sectors (Theorem 1)",
    RAYLEIGH: "Rayleigh (Proposition 1)",
    MONTE_CARLO: "Monte-Carlo",
}
MAX_SECTOR_STRIPS = 5_000_000

# fmt: off
SETTINGS = {
    "sectors_per_lobe": Parameter(
        "Sectors per lobe", "J", "", 1, 1000, Slider(1, 200, 1),
        "Rings of constant gain into which the closed forms divide each lobe.", whole=True),
    "lobes": Parameter(
        "Lobes", "K", "", 1, 100, Slider(1, 10, 1),
        "Lobes that the closed forms cover. An error beyond them counts as outage.", whole=True),
    "strips": Parameter(
        "Strips", "", "", 1, 2000, Slider(1, 400, 1),
        "Strips over which Theorem 1 integrates each ring's probability.", whole=True),
    "samples": Parameter(
        "Samples", "", "", 100, 100_000_000, Slider(1000, 100_000_000),
        "Pointing errors that Monte-Carlo draws for each hop.", whole=True),
    "seed": Parameter(
        "Seed", "", "", 0, 2**32 - 1, Slider(0, 20, 1),
        "The same seed gives the same samples.", whole=True),
}
# fmt: on
SETTINGS_USED = {
    EXACT: (),
    SECTORS: ("sectors_per_lobe", "lobes", "strips"),
    RAYLEIGH: ("sectors_per_lobe", "lobes"),
    MONTE_CARLO: ("samples", "seed"),
}


@dataclass(frozen=True)
class Method:
    """How pointing loss is computed. Each method reads only its own settings.

    Parameters
    ----------
    name : {"exact", "sectors", "rayleigh", "monte-carlo"}, default "exact"
        Numerical integration, the paper's Theorem 1 or Proposition 1, or sampling.
    sectors_per_lobe, lobes : int, default 100 and 3
        The J and K of both closed forms.
    strips : int, default 200
        Integration strips of "sectors".
    samples, seed : int, default 1,000,000 and 0
        Samples per hop, and the random seed, of "monte-carlo".

    Raises
    ------
    ScenarioError
        If the name is unknown or a setting is out of range.
    """

    name: str = EXACT
    sectors_per_lobe: int = 100
    lobes: int = 3
    strips: int = 200
    samples: int = 1_000_000
    seed: int = 0

    def __post_init__(self) -> None:
        name = plain_text(self.name) if isinstance(self.name, str) else ""
        name = name.replace("_", "-").replace(" ", "-")
        if name not in METHOD_TITLES:
            *others, last = METHOD_TITLES
            raise ScenarioError(
                f"method must be {', '.join(others)} or {last}, not {quoted(self.name)}"
            )
        object.__setattr__(self, "name", name)
        for setting, parameter in SETTINGS.items():
            try:
                object.__setattr__(self, setting, parameter.read(getattr(self, setting)))
            except ScenarioError as error:
                raise ScenarioError(f"{parameter.label} {error}") from None
        work = self.sectors_per_lobe * self.lobes * self.strips
        if work > MAX_SECTOR_STRIPS:
            raise ScenarioError(
                f"Sectors per lobe × lobes × strips must be at most {MAX_SECTOR_STRIPS:,}, "
                f"not {work:,}"
            )
