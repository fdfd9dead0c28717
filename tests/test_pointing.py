"""The exact method against sampling and root finding, over the whole accepted range."""

import numpy as np
import pytest

from backhaul_core.physics.rate import Shannon
from backhaul_core.pointing import exact
from backhaul_core.pointing.exact import antenna_loss
from backhaul_core.pointing.loss import CapacityTable
from backhaul_core.pointing.strips import sharing_array_sides
from backhaul_core.scenario.link_fields import Hop
from tests import oracle
from tests.strategies import antenna, beam, random_antenna

PERFECT = antenna(1, 1, 0, 0, 0, 0)
PROBABILITIES = [0.5, 0.1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-9]


def hop_loss(tx, rx):
    return exact.hop_loss(beam(tx), beam(rx), Shannon())


@pytest.fixture(scope="module")
def deep_tail():
    return oracle.DeepTail(seed=0, points_log2=18)


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_plain_sampling(seed):
    rng = np.random.default_rng(seed)
    hop = Hop(power_w=1, tx=random_antenna(rng), rx=random_antenna(rng))
    sampled_db = oracle.sampled_hop_loss_db(hop, rng, 400_000)
    loss = hop_loss(hop.tx, hop.rx)

    # The rarest level has 8,000 samples beyond it: a standard error of 1.1%.
    headroom_db = np.quantile(sampled_db, [0.5, 0.9, 0.98])
    assert loss.outage(headroom_db) == pytest.approx([0.5, 0.1, 0.02], rel=0.05)
    for snr_db in headroom_db[0] + np.array([-20, 0, 20]):
        capacity = np.log2(1 + 10 ** ((snr_db - sampled_db) / 10))
        sampling_error = 4 * capacity.std() / np.sqrt(capacity.size)
        assert loss.capacity(snr_db) == pytest.approx(capacity.mean(), abs=0.01 + sampling_error)


# In each, the loss of one axis depends on the error of the other.
COUPLED = [
    (antenna(1, 1, 5, 5, 10, 10), PERFECT),
    (antenna(7, 1, 0.2327, 2.8818, 4.92, 0.25), PERFECT),
    (antenna(1, 98, 3.7807, 0.0813, -3.65, 0), PERFECT),
    (antenna(19, 1, 0.0062, 5, -3.54, 1.14), PERFECT),
    # Four strips would seem to have converged on these.
    (antenna(15, 2, 0.0961, 0.4569, -3.64, -9.2), PERFECT),
    (antenna(1, 13, 2.5354, 0.3855, -0.25, 0.1), PERFECT),
    (antenna(112, 1, 0.0155, 2.9124, -0.39, -9.1), antenna(6, 6, 0.1061, 0.0882, -8.65, -7.08)),
]
WIDE_BEAMS = [
    tuple(random_antenna(np.random.default_rng([seed, end]), most_elements=2) for end in (0, 1))
    for seed in range(10)
]


@pytest.mark.parametrize(("tx", "rx"), COUPLED + WIDE_BEAMS)
def test_deep_tail_at_large_angles(deep_tail, tx, rx):
    loss = hop_loss(tx, rx)
    headroom_db = [loss.exceeded_db(probability) for probability in PROBABILITIES]
    assert deep_tail.outage(tx, rx, headroom_db) == pytest.approx(PROBABILITIES, rel=0.05, abs=0)


@pytest.mark.parametrize("sigma_y_deg", [0, 1e-3])
@pytest.mark.parametrize(
    ("nx", "sigma_deg", "mu_x_deg", "mu_y_deg"),
    [(9, 1.357, 0, 0), (12, 2, 0.8, 0.2), (114, 0.1233, 0.37, 0), (256, 5, -10, 1), (6, 5, 5, 9)],
)
def test_tail_inside_the_nulls(nx, sigma_deg, mu_x_deg, mu_y_deg, sigma_y_deg):
    tx = antenna(nx, 2, sigma_deg, sigma_y_deg, mu_x_deg, mu_y_deg)
    loss = hop_loss(tx, PERFECT)
    for headroom_db in (3, 10, 25, 50, 80, 120, 170):
        expected = oracle.one_axis_outage(tx, headroom_db)
        assert loss.outage(headroom_db) == pytest.approx(expected, rel=0.05, abs=5e-11)


@pytest.mark.parametrize("null_sigmas", np.linspace(4.5, 4.55, 7))
@pytest.mark.parametrize("sigma_y_share", [0, 0.5, 2])
def test_a_distant_null_counts_wherever_it_falls_on_the_grid(null_sigmas, sigma_y_share):
    sigma_deg = np.degrees(np.arcsin(2 / 200)) / null_sigmas
    # At such small angles one element in y adds no loss, whichever axis shakes more.
    tx = antenna(200, 1, sigma_deg, sigma_y_share * sigma_deg, 0, 0)
    headroom_db = [30, 40, 45, 50, 60, 80]
    expected = [oracle.one_axis_outage(tx, each) for each in headroom_db]
    assert hop_loss(tx, PERFECT).outage(headroom_db) == pytest.approx(expected, rel=0.02, abs=0)


def test_a_steady_beam_has_one_loss():
    tx = antenna(12, 18, 0, 0, 3, -1)
    loss, fixed_db = hop_loss(tx, PERFECT), oracle.loss_db(tx, 0, 0)
    assert loss.outage(np.array([fixed_db - 1e-4, fixed_db + 1e-4])).tolist() == [1, 0]
    assert loss.capacity(fixed_db + 10) == pytest.approx(np.log2(11), abs=1e-3)


@pytest.mark.parametrize("snr_db", [-300, -60, -3, 40, 265])
def test_capacity_keeps_its_precision_at_any_snr(snr_db):
    shannon = np.log1p(10 ** (snr_db / 10)) / np.log(2)
    assert hop_loss(PERFECT, PERFECT).capacity(snr_db) == pytest.approx(shannon, rel=1e-4, abs=0)


def test_no_headroom_is_certain_outage():
    assert hop_loss(antenna(12, 18, 2, 0.5, 0, 0), PERFECT).outage(-1e-3) == 1


def test_arrays_that_share_their_sides_get_what_each_gets_alone():
    arrays = [
        beam(antenna(nx, ny, *jitter, 0.8, 0.2))
        for jitter in ((2, 0.5), (0.5, 2), (2, 1.5))
        for nx in (6, 18, 40)
        for ny in (6, 18)
    ]
    alone = list(map(antenna_loss.__wrapped__, arrays))
    with sharing_array_sides():
        shared = list(map(antenna_loss.__wrapped__, arrays))
    for one, other in zip(alone, shared, strict=True):
        assert (one.start_db, one.step_db) == (other.start_db, other.step_db)
        np.testing.assert_array_equal(one.mass, other.mass)


def test_many_values_at_once_read_the_same_as_a_few():
    loss = hop_loss(antenna(18, 18, 0.5, 0.5, 0, 0), antenna(12, 18, 2, 0.5, 0, 0))
    headroom_db = np.array([-np.inf, *np.geomspace(1e-3, 300, 5000), np.inf])
    in_parts = np.concatenate([loss.outage(part) for part in np.array_split(headroom_db, 10)])
    np.testing.assert_allclose(loss.outage(headroom_db), in_parts, rtol=1e-9)


def test_capacity_does_not_depend_on_what_was_asked_before():
    histogram = antenna_loss(beam(antenna(12, 18, 2, 0.5, 0.8, 0.2)))
    loss_db = histogram.start_db + histogram.step_db * np.arange(histogram.mass.size)
    table = CapacityTable(histogram, Shannon())
    for snr_db in (20, 21.3, -10, 90, 5.1, 55, -30):
        expected = histogram.mass @ np.log2(1 + 10 ** ((snr_db - loss_db) / 10))
        assert table.capacity(snr_db) == pytest.approx(expected, rel=1e-3)
