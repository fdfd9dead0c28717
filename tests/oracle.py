"""The model written a second time, in other ways, with nothing imported from the product."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri, roots_legendre
from scipy.stats import qmc


def line_factor(elements, phase):
    half = np.where(np.abs(phase) < 1e-12, 1e-12, phase) / 2
    return (np.sin(elements * half) / (elements * np.sin(half))) ** 2


def relative_gain(nx, ny, theta, phi):
    """Power pattern in spherical coordinates about boresight."""
    x, y, z = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    azimuth, elevation = np.degrees(np.arctan2(x, z)), np.degrees(np.arcsin(y))
    element_db = np.minimum(12 * (azimuth / 65) ** 2 + 12 * (elevation / 65) ** 2, 30)
    return 10 ** (-element_db / 10) * line_factor(nx, np.pi * x) * line_factor(ny, np.pi * y)


def loss_db(antenna, z_x, z_y):
    """Pointing loss at errors given in standard deviations."""
    tan_x = np.tan(np.radians(antenna.mu_x_deg + antenna.sigma_x_deg * z_x))
    tan_y = np.tan(np.radians(antenna.mu_y_deg + antenna.sigma_y_deg * z_y))
    theta, phi = np.arctan(np.hypot(tan_x, tan_y)), np.arctan2(tan_y, tan_x)
    return -10 * np.log10(relative_gain(antenna.nx, antenna.ny, theta, phi) + 1e-300)


def sampled_hop_loss_db(hop, rng, samples):
    """Plain Monte-Carlo draws of a hop's pointing loss."""
    z = rng.standard_normal((4, samples))
    return loss_db(hop.tx, z[0], z[1]) + loss_db(hop.rx, z[2], z[3])


class DeepTail:
    """Importance sampling of a hop's loss, which reaches tails that plain sampling cannot.

    Each antenna gets scrambled Sobol points from a widened Gaussian; all pairs are summed.
    """

    WIDENING = 2.6

    def __init__(self, seed, points_log2):
        uniform = qmc.Sobol(2, seed=seed).random_base2(points_log2)
        self.z = ndtri(np.clip(uniform, 1e-12, 1 - 1e-12)).T * self.WIDENING
        weight = np.exp(-(self.z**2).sum(axis=0) / 2 * (1 - self.WIDENING**-2))
        self.weight = weight / weight.sum()

    def outage(self, tx, rx, headrooms_db):
        """Return P(loss > headroom) for each headroom."""
        (tx_db, tx_weight), (rx_db, rx_weight) = self._sorted(tx), self._sorted(rx)
        rx_tail = np.append(rx_weight[::-1].cumsum()[::-1], 0.0)
        return np.array(
            [tx_weight @ rx_tail[np.searchsorted(rx_db, h - tx_db, "right")] for h in headrooms_db]
        )

    def _sorted(self, antenna):
        loss = loss_db(antenna, *self.z)
        order = np.argsort(loss)
        return loss[order], self.weight[order]


def peak_gain_dbi(nx, ny, points=600):
    """Directivity by quadrature about boresight, over one quadrant of the sphere."""
    nodes, weights = roots_legendre(2 * points)
    theta = (nodes[:, None] + 1) * np.pi / 2
    phi = (np.arange(points) + 0.5) * np.pi / (2 * points)
    rings = np.mean(relative_gain(nx, ny, theta, phi) * np.sin(theta), axis=1)
    return -10 * np.log10(weights @ rings * np.pi / 4)


def one_axis_outage(antenna, headroom_db):
    """P(loss > headroom) with jitter in x alone, from the exact ends of each lossy stretch."""

    def excess_db(z):
        return loss_db(antenna, z, 0.0) - headroom_db

    # The nulls join the grid, since a stretch around one can be narrower than any step.
    sines = 2 * np.arange(-antenna.nx // 2 + 1, (antenna.nx + 1) // 2) / antenna.nx
    null_rad = np.arctan(np.tan(np.arcsin(sines)) / np.cos(np.radians(antenna.mu_y_deg)))
    nulls = (np.degrees(null_rad) - antenna.mu_x_deg) / antenna.sigma_x_deg
    z = np.union1d(np.linspace(-9, 9, 20001), nulls[np.abs(nulls) < 9])
    lossy = excess_db(z) > 0
    ends = [brentq(excess_db, z[i], z[i + 1], xtol=1e-15) for i in np.flatnonzero(np.diff(lossy))]
    ends = np.array([-np.inf] * int(lossy[0]) + ends + [np.inf] * int(lossy[-1]))
    return float(np.sum(ndtr(ends[1::2]) - ndtr(ends[::2])))
