"""Outage and capacity of a millimetre-wave link relayed by circling fixed-wing UAVs.

The names below are the public interface. Submodules may change between releases.
"""

from backhaul_core.analysis.evaluation import Evaluation, evaluate
from backhaul_core.analysis.flight_log.measurement import Jitter
from backhaul_core.analysis.region import feasible_region
from backhaul_core.analysis.sweeps import length_sweep, orbit_sweep
from backhaul_core.errors import ScenarioError
from backhaul_core.pointing.method import Method
from backhaul_core.readers.logs.log_file import measure_jitter
from backhaul_core.readers.modem_file import with_modem
from backhaul_core.readers.scenario_file import load_scenario
from backhaul_core.readers.terrain_import import fetch_terrain, with_terrain
from backhaul_core.reporting.scenario_json import save_scenario
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.planning import with_safe_values
from backhaul_core.search.fixes import find_fixes
from backhaul_core.search.offer import Offer
from backhaul_core.search.optimum import Optimum, optimise
from backhaul_core.search.planner import Plan, plan

__version__ = "0.4.0"

__all__ = [
    "Evaluation",
    "Jitter",
    "Method",
    "Offer",
    "Optimum",
    "Plan",
    "Scenario",
    "ScenarioError",
    "evaluate",
    "feasible_region",
    "fetch_terrain",
    "find_fixes",
    "length_sweep",
    "load_scenario",
    "measure_jitter",
    "optimise",
    "orbit_sweep",
    "plan",
    "save_scenario",
    "with_modem",
    "with_safe_values",
    "with_terrain",
]
