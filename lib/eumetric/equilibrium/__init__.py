"""Where an age-structured stock settles under steady fishing, and the reference points that follow.

Weights are in kg, spawners and yield in tonnes, and recruits in thousands. The equations are in
`eumetric.equilibrium.model` and `eumetric.per_recruit`.
"""

from eumetric.equilibrium.loading import read_history, read_stock, spawners_and_recruits
from eumetric.equilibrium.model import from_steepness, outcomes, reference_points
from eumetric.equilibrium.records import Stock

__all__ = [
    "Stock",
    "from_steepness",
    "outcomes",
    "read_history",
    "read_stock",
    "reference_points",
    "spawners_and_recruits",
]
