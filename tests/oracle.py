"""The model written a second time, by sampling, with nothing imported from the product."""

import numpy as np
from scipy.special import ndtri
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

    def mean_loss_db(self, antenna):
        return self.weight @ loss_db(antenna, *self.z)

    def _sorted(self, antenna):
        loss = loss_db(antenna, *self.z)
        order = np.argsort(loss)
        return loss[order], self.weight[order]
