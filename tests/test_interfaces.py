"""Another antenna pattern, rate or geometry reaches every result through its one interface."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

from backhaul_core import Method, Scenario, ScenarioError, evaluate, optimise
from backhaul_core.physics.antenna import Beam
from backhaul_core.physics.geometry import GroundHop
from backhaul_core.scenario.link_fields import Radio
from tests import oracle

STILL = Scenario(path={"orbit_diameter_km": 0})
METHODS = ["exact", Method("monte-carlo", samples=400_000)]
WIDTH_DEG, SIGMA_DEG = 2.0, 0.5


@dataclass(frozen=True)
class GaussianPattern:
    """12·(θ/width)² dB down."""

    peak_gain_dbi = 27.0
    aperture = (50, 50)
    beamwidth_deg = (WIDTH_DEG, WIDTH_DEG)

    def field(self, error_x_rad, error_y_rad):
        return 10 ** (-0.6 * (error_x_rad**2 + error_y_rad**2) / math.radians(WIDTH_DEG) ** 2)


@dataclass(frozen=True)
class TwoModes:
    is_convex = False

    def spectral_efficiency(self, snr_db):
        return 1.0 * (snr_db >= 10) + 3.0 * (snr_db >= 20)


@pytest.fixture
def gaussian_beams(monkeypatch):
    beam = Beam(GaussianPattern(), SIGMA_DEG, SIGMA_DEG, 0, 0)
    monkeypatch.setattr(Scenario, "beam", lambda *_: beam)


@pytest.fixture
def two_modes(monkeypatch):
    monkeypatch.setattr(Radio, "rate", TwoModes())


@pytest.mark.parametrize("method", METHODS)
def test_another_pattern_gives_its_own_outage(gaussian_beams, method):
    hop = evaluate(STILL, method).hops["uplink"]
    # Each antenna's loss is exponential, so the hop's is Erlang of order 2.
    headroom = (hop.worst_aligned_snr_db - 10) / (24 * (SIGMA_DEG / WIDTH_DEG) ** 2)
    assert hop.tx_gain_dbi == hop.rx_gain_dbi == 27
    assert 1e-3 < hop.worst_outage == pytest.approx((1 + headroom) * math.exp(-headroom), rel=0.05)


def test_explore_draws_another_pattern(gaussian_beams, page_of):
    assert page_of(STILL)["budget"][3][2:] == ["27.0", "27.0"]


def test_the_closed_forms_refuse_another_pattern(gaussian_beams):
    with pytest.raises(ScenarioError, match="planar arrays only"):
        evaluate(STILL, "sectors")


@pytest.mark.parametrize("method", METHODS)
def test_another_rate_gives_every_capacity(two_modes, method):
    result, rng = evaluate(STILL, method), np.random.default_rng(1)
    rates = {
        name: TwoModes().spectral_efficiency(
            hop.worst_aligned_snr_db - oracle.sampled_hop_loss_db(STILL.value(name), rng, 400_000)
        )
        for name, hop in result.hops.items()
    }
    assert result.mean_capacity == pytest.approx(min(map(np.mean, rates.values())), abs=0.02)
    assert result.unbuffered_capacity == pytest.approx(np.minimum(*rates.values()).mean(), abs=0.1)


def test_the_search_refuses_a_rate_for_which_its_bounds_are_unsound(two_modes):
    with pytest.raises(ScenarioError, match="convex"):
        optimise(STILL)


def test_a_ground_hop_and_its_inverses():
    hop = GroundHop(site_height_km=1, min_elevation_deg=45, radius_km=2)
    assert hop.length_km(np.array([3, 0]), 4, 13) == pytest.approx([13, math.hypot(4, 12)])
    assert hop.along_km(13, 4, 13) == pytest.approx(3)
    assert hop.along_km(12, 4, 13) < 0
    # 7 km away the Earth has dropped 2.884 m, and 4 km away 0.942 m.
    assert (hop.min_altitude_km(5), hop.max_centre_km(8.002884)) == pytest.approx((8.002884, 5))
    assert hop.elevation_range_deg(2, 5.000942) == pytest.approx((45, 90))
    assert (hop.azimuth_swing_deg(4), hop.azimuth_swing_deg(1)) == (pytest.approx(30), None)
