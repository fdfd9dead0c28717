"""What users have saved and shared in format version 1 must always open whole.

Never write the files in data/version1 again, and never change a value here.
"""

import json
import re
import sys
from dataclasses import asdict
from pathlib import Path

import diskcache
import numpy as np
import pytest

from backhaul_core import Method, Scenario, load_scenario
from callbacks.storage.job_store import JobStore
from callbacks.workspace import decode_link

STORED = Path(__file__).parent / "data" / "version1"
ANTENNA = ("nx", "ny", "sigma_x_deg", "sigma_y_deg", "mu_x_deg", "mu_y_deg")


def hop(power_w, tx, rx):
    tx, rx = (dict(zip(ANTENNA, values, strict=True)) for values in (tx, rx))
    return {"power_w": power_w, "tx": tx, "rx": rx}


# fmt: off
DEFAULTS = {
    "radio": {"frequency_ghz": 70, "bandwidth_mhz": 100, "noise_figure_db": 5,
              "snr_threshold_db": 10, "outage_target": 1e-3},
    "path": {"distance_km": 17, "relays": 1, "orbit_centre_km": 12, "orbit_diameter_km": 3.5,
             "relay_spacing_km": 6, "uav_height_km": 3, "source_height_km": 0,
             "destination_height_km": 0, "source_min_elevation_deg": 10,
             "destination_min_elevation_deg": 15},
    "atmosphere": {"model": "paper", "water_vapour_g_m3": 7.5, "scale_height_km": 1.5,
                   "temperature_c": 20, "pressure_hpa": 1013.25},
    "uplink": hop(1, (18, 18, 0.5, 0.5, 0.3, 0.3), (12, 18, 2, 0.5, 0.8, 0.2)),
    "crosslink": hop(0.2, (10, 18, 2, 0.5, 0.8, 0.2), (10, 18, 2, 0.5, 0.8, 0.2)),
    "downlink": hop(0.2, (12, 18, 2, 0.5, 0.8, 0.2), (18, 18, 0.5, 0.5, 0.3, 0.3)),
    "search": {"ground_elements": [12, 18], "uav_elements": [6, 18], "max_uav_height_km": 5},
    "weather": {"rain_mm_h": 0, "rain_height_km": 4, "polarisation": "horizontal",
                "cloud_water_g_m3": 0, "cloud_base_km": 1, "cloud_thickness_km": 1},
    "flight": {"airspeed_m_s": 30, "max_bank_deg": 30, "ceiling_km": 6},
    "site": {"source": {"name": "", "coordinates": None, "mast_m": 10},
             "destination": {"name": "", "coordinates": None, "mast_m": 10},
             "orbit_clearance_m": 150, "terrain": None},
}
PLAN = {
    "radio": {"frequency_ghz": 38.5, "bandwidth_mhz": 250, "noise_figure_db": 6.5,
              "snr_threshold_db": 8, "outage_target": 2e-4},
    "path": {"distance_km": 22.5, "relays": 2, "orbit_centre_km": 8.2, "orbit_diameter_km": 2.4,
             "relay_spacing_km": 7.5, "uav_height_km": 3.6, "source_height_km": 0.625,
             "destination_height_km": 0.846, "source_min_elevation_deg": 7,
             "destination_min_elevation_deg": 12.5},
    "atmosphere": {"model": "itu", "water_vapour_g_m3": 11, "scale_height_km": 2.1,
                   "temperature_c": -4, "pressure_hpa": 998},
    "uplink": hop(2.5, (20, 22, 0.4, 0.35, 0.1, -0.15), (9, 14, 1.6, 0.7, -0.6, 0.25)),
    "crosslink": hop(0.4, (8, 13, 1.7, 0.6, 0.5, -0.3), (7, 15, 1.8, 0.65, 0.45, 0.35)),
    "downlink": hop(0.75, (11, 16, 1.5, 0.55, 0.7, 0.4), (24, 19, 0.3, 0.45, -0.2, 0.05)),
    "search": {"ground_elements": [10, 26], "uav_elements": [4, 17], "max_uav_height_km": 4.5},
    "weather": {"rain_mm_h": 1.2, "rain_height_km": 2.8, "polarisation": "circular",
                "cloud_water_g_m3": 0.15, "cloud_base_km": 1.4, "cloud_thickness_km": 0.6},
    "flight": {"airspeed_m_s": 42, "max_bank_deg": 25, "ceiling_km": 5.5},
    "site": {"source": {"name": "Höhe 北", "coordinates": [47.5, 11.3], "mast_m": 25},
             "destination": {"name": "Tal", "coordinates": [47.5, 11.5986], "mast_m": 6},
             "orbit_clearance_m": 220,
             "terrain": {"kind": "profile", "name": "ridge.csv", "distance_km": [0, 6.25, 14, 22.5],
                         "ground_m": [600, 910.5, 1480, 840], "cover_m": [0, 18, 4.5, 0]}},
}
OTHER_ANTENNAS = {"type": "array", "diameter_m": 0.3, "efficiency": 0.6, "gain_dbi": 30,
                  "beamwidth_x_deg": 5, "beamwidth_y_deg": 5}
ADDED_DEFAULTS = {
    "radio": {"losses_db": 0, "modem": None, "modem_noise_dbm": None},
    **{name: {"return_power_w": None, "tx": OTHER_ANTENNAS, "rx": OTHER_ANTENNAS}
       for name in ("uplink", "crosslink", "downlink")},
    "search": {"ground_diameter_m": [0.2, 0.6], "uav_diameter_m": [0.05, 0.3]},
    "flight": {"wind_m_s": 0, "in_step": True, "tracking_bandwidth_hz": 1},
    "requirements": {"rate_mbit_s": 0, "margin_db": 0, "height_margin_m": 0,
                     "rain_height_margin_m": 0},
    "site": {"below_sea_level": "auto"},
    "measured": {"source": "", "values": None, "bandwidth_hz": None, "covariance_deg2": None,
                 "cautions": None},
}
"""The fields that release 0.4 added."""
# fmt: on
RADIOS = json.loads((STORED / "radios.json").read_text(encoding="utf-8"))


def assert_holds(scenario, expected):
    """A later release may add fields, so only those of version 1 are compared."""

    def known(fields, like):
        if not isinstance(like, dict):
            return fields
        return {name: known(fields[name], value) for name, value in like.items()}

    assert known(json.loads(scenario.model_dump_json()), expected) == expected


def test_the_defaults_that_links_leave_out_never_change():
    assert_holds(Scenario(version=1), DEFAULTS)
    assert_holds(Scenario(version=1), ADDED_DEFAULTS)
    method = {"sectors_per_lobe": 100, "lobes": 3, "strips": 200, "samples": 1_000_000, "seed": 0}
    assert asdict(Method()).items() >= (method | {"name": "exact"}).items()


def test_a_saved_file_opens_whole():
    assert_holds(load_scenario(STORED / "scenario.json"), PLAN)


def test_a_share_link_opens_whole():
    # The link names the terrain by its digest, which therefore may not change either.
    terrain = load_scenario(STORED / "scenario.json").site.terrain
    opened = decode_link((STORED / "link.txt").read_text(), {terrain.digest: terrain}.get)
    assert_holds(opened.scenario, PLAN)
    assert not opened.lost_terrain
    pinned_path = DEFAULTS["path"] | {"relays": 3, "distance_km": 31}
    assert_holds(opened.pinned, DEFAULTS | {"path": pinned_path})
    assert opened.unlinked == {"uav", "ground", "crosslink"}
    assert opened.method == Method("sectors", 60, 4, 150, 20_000, 7)
    assert opened.locked == {"path.uav_height_km", "uplink.rx.nx"}
    assert list(opened.lessons) == ["frequency"]
    lesson_radio = DEFAULTS["radio"] | {"frequency_ghz": 60}
    assert_holds(opened.lessons["frequency"], DEFAULTS | {"radio": lesson_radio})


def flat(fields, prefix=""):
    if not isinstance(fields, dict):
        return {prefix: fields}
    return {
        k: v for name, each in fields.items() for k, v in flat(each, f"{prefix}.{name}").items()
    }


def test_every_field_has_a_stored_default_and_every_added_one_another_stored_value():
    added, stored = flat(ADDED_DEFAULTS), flat(RADIOS)
    assert flat(Scenario().model_dump()).keys() == {".version", *flat(DEFAULTS), *added}
    assert [key for key, default in added.items() if stored[key] == default] == []


def test_a_file_and_a_link_with_real_radios_open_whole():
    saved = load_scenario(STORED / "radios.json")
    assert_holds(saved, RADIOS)
    terrain = saved.site.terrain
    opened = decode_link((STORED / "radios-link.txt").read_text(), {terrain.digest: terrain}.get)
    assert_holds(opened.scenario, RADIOS)
    assert (opened.pinned.uplink.rx.type, opened.locked) == ("dish", {"uplink.tx.diameter_m"})
    assert opened.lessons["tracker"].flight.tracking_bandwidth_hz == 2
    assert (opened.log.name, opened.log.stretch_s) == ("0123456789abcdef" * 2, (40, 310))
    assert opened.local_rain_height


def write_released_cache(folder):
    with diskcache.Cache(str(folder)) as released:
        for entry in (STORED / "terrain").iterdir():
            released.set(f"terrain/{entry.name}", entry.read_bytes(), 60)


@pytest.fixture
def released_store(tmp_path):
    """The cache folder as release 0.3 left it: pickles that name the modules of that time."""
    write_released_cache(tmp_path)
    return JobStore(tmp_path)


def test_links_find_the_terrain_that_was_stored_for_them(released_store, monkeypatch):
    monkeypatch.setitem(sys.modules, "backhaul_core.terrain.data", None)  # as after a rename
    profile, grid = (
        decode_link((STORED / name).read_text(), released_store.terrain).scenario
        for name in ("link.txt", "grid-link.txt")
    )
    assert_holds(profile, PLAN)
    heights_m = 100.0 + 10 * np.arange(6)[:, None] + np.arange(8)
    heights_m[0, 0] = np.nan
    np.testing.assert_array_equal(grid.site.terrain.height_m, heights_m)
    assert (grid.site.terrain.name, grid.path.source_height_km) == ("Höhe.tif", 0.1365)


@pytest.mark.parametrize("digest", sorted(entry.name for entry in (STORED / "terrain").iterdir()))
def test_terrain_is_now_stored_without_the_name_of_any_code(released_store, tmp_path, digest):
    store = JobStore(tmp_path / "new")
    store.keep_terrain(released_store.terrain(digest))
    entry = store.terrains.files.get(digest)
    assert not re.search(rb"backhaul_core|Grid|Profile", entry)
    assert store.terrain(digest).digest == digest
