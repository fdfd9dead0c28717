"""Array types shared by the physics."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
FloatsLike = Floats | float


def midpoints(edges: Floats) -> Floats:
    """Return the centres of the intervals along the last axis."""
    return (edges[..., 1:] + edges[..., :-1]) / 2
