"""Outage and capacity of a millimetre-wave link relayed by circling fixed-wing UAVs.

The names below are the public interface. Submodules may change between releases.
"""

from backhaul_core.errors import ScenarioError
from backhaul_core.evaluation import evaluate
from backhaul_core.formats.scenario_json import load_scenario, save_scenario
from backhaul_core.pointing.method import Method
from backhaul_core.relocation import with_terrain
from backhaul_core.scenario import Scenario
from backhaul_core.search.optimum import optimise
from backhaul_core.sweeps import feasible_region, length_sweep, orbit_sweep

__version__ = "0.3.0"

__all__ = [
    "Method",
    "Scenario",
    "ScenarioError",
    "evaluate",
    "feasible_region",
    "length_sweep",
    "load_scenario",
    "optimise",
    "orbit_sweep",
    "save_scenario",
    "with_terrain",
]
