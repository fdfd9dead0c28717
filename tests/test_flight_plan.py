"""MAVSDK's own importer reads the flight plan. It talks to a stand-in autopilot in memory."""

import pytest
from mavsdk import ComponentType, Configuration, Mavsdk
from mavsdk.plugins.mission_raw import MissionRaw
from mavsdk.plugins.mission_raw.mission_raw import MissionRawError

from backhaul_core.reporting.flight_plan import flight_plans
from tests.terrains import located, place


@pytest.fixture(scope="module")
def missions():
    kinds = ComponentType.GROUND_STATION, ComponentType.AUTOPILOT
    station, autopilot = (Mavsdk(Configuration.create_with_component_type(each)) for each in kinds)
    with station, autopilot:
        station.add_any_connection("raw://")
        autopilot.add_any_connection("raw://")
        autopilot.subscribe_raw_bytes_to_be_sent(station.pass_received_raw_bytes)
        yield MissionRaw(station.first_autopilot(20))


def test_mavsdk_reads_each_loiter(missions):
    plans = flight_plans(located(relays=2, orbit_centre_km=8, uav_height_km=3.2))
    for text, along_km in zip(plans, (8, 14), strict=True):
        loiter = missions.import_qgroundcontrol_mission_from_string(text).mission_items[-1]
        assert (loiter.command, loiter.frame) == (17, 0)
        assert (loiter.param3, loiter.param4, loiter.z) == (1750, 0, 3200)
        assert (loiter.x / 1e7, loiter.y / 1e7) == pytest.approx(place(along_km, 0), abs=2e-6)
    with pytest.raises(MissionRawError):
        missions.import_qgroundcontrol_mission_from_string(plans[0].replace("SimpleItem", "Other"))
