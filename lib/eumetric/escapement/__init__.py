"""An escapement goal for fish that spawn once: from runs and their ages to a range of spawners.

Everything is counted in fish. The equations are in `eumetric.escapement.model`.
"""

from eumetric.escapement.broods import brood_table, read_broods
from eumetric.escapement.model import Fit, fit, goal_range

__all__ = ["Fit", "brood_table", "fit", "goal_range", "read_broods"]
