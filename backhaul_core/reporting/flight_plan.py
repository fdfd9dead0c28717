"""A QGroundControl plan for each UAV: one loiter, at a height above sea level."""

import json

from backhaul_core.errors import ScenarioError
from backhaul_core.reporting.features import orbit_centres
from backhaul_core.scenario import Scenario

MAV_CMD_NAV_LOITER_UNLIM = 17
MAV_FRAME_GLOBAL = 0  # altitude above mean sea level; frame 3 would be above home
MAV_AUTOPILOT_GENERIC = 0
MAV_TYPE_FIXED_WING = 1
ALTITUDE_MODE_ABSOLUTE = 2  # QGroundControl's own name for that frame
MIN_RADIUS_M = 1.0  # an autopilot reads 0 as its own default
PLAN_WARNING = (
    "A flight plan contains only the loiter. Add take-off, landing and a route to the orbit that "
    "clears the terrain. On ArduPlane, set NAVL1_LIM_BANK to the bank limit, or the orbit is flown "
    "wider than planned: by 35% at 3,000 m and 66% at 5,000 m."
)
SHORT_PLAN_WARNING = "On ArduPlane, set NAVL1_LIM_BANK, or the orbit is flown too wide."


def flight_plans(scenario: Scenario) -> list[str]:
    """Return each UAV's plan. A positive radius turns clockwise, so all circle the same way."""
    path, site, centres = scenario.path, scenario.site, orbit_centres(scenario)
    radius_m = round(path.orbit_diameter_km * 500, 1)
    altitude_m = round(path.uav_height_km * 1000, 3)
    if radius_m < MIN_RADIUS_M:
        raise ScenarioError("a flight plan needs an orbit diameter of at least 0.002 km")
    home_m = path.source_height_km * 1000 - (site.source.mast_m if site.terrain else 0.0)
    plans = []
    for centre in centres:
        loiter = {
            "type": "SimpleItem",
            "command": MAV_CMD_NAV_LOITER_UNLIM,
            "frame": MAV_FRAME_GLOBAL,
            # Many versions of ArduPlane reject the usual null in the fourth parameter.
            "params": [0, 0, radius_m, 0, *centre, altitude_m],
            "Altitude": altitude_m,
            "AltitudeMode": ALTITUDE_MODE_ABSOLUTE,
            "AMSLAltAboveTerrain": None,
            "autoContinue": True,
            "doJumpId": 1,
        }
        mission = {
            "version": 2,
            "firmwareType": MAV_AUTOPILOT_GENERIC,
            "vehicleType": MAV_TYPE_FIXED_WING,
            "globalPlanAltitudeMode": ALTITUDE_MODE_ABSOLUTE,
            "cruiseSpeed": scenario.flight.airspeed_m_s,
            "hoverSpeed": 5,  # required, and unused by a fixed wing
            "plannedHomePosition": [*(site.source.coordinates or ()), round(home_m, 1)],
            "items": [loiter],
        }
        plan = {
            "fileType": "Plan",
            "version": 1,
            "groundStation": "QGroundControl",
            "mission": mission,
            "geoFence": {"version": 2, "circles": [], "polygons": []},
            "rallyPoints": {"version": 2, "points": []},
        }
        plans.append(json.dumps(plan, indent=2) + "\n")
    return plans
