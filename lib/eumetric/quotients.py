"""Division for results that must stay finite when nothing was fished or nothing is left."""

import numpy as np

from eumetric.checks import Array


def ratio(top: Array, bottom: Array) -> Array:
    """A quotient that is 0 where there is nothing to divide by. The two broadcast."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)
