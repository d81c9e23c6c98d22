"""Yield per recruit under a size limit, when released fish may die (Funk 1983).

Ages are in months, rates are per month, and size limits are total lengths in inches.
"""

from eumetric._core import old_names
from eumetric.troll.advice import BestLimit, best_limit, expected_loss
from eumetric.troll.closures import close_areas, closure_factor, shelter_ages
from eumetric.troll.covariance import compare_regressions
from eumetric.troll.funk import funk_1983
from eumetric.troll.gear import gear_change
from eumetric.troll.hooking import Hooking
from eumetric.troll.loading import read_stock
from eumetric.troll.stock import Grade, Group, Season, Stock
from eumetric.troll.survival import abundance, fates
from eumetric.troll.tags import back_calculate
from eumetric.troll.yields import value_per_recruit, yield_per_recruit

__all__ = [
    "BestLimit",
    "Grade",
    "Group",
    "Hooking",
    "Season",
    "Stock",
    "abundance",
    "back_calculate",
    "best_limit",
    "close_areas",
    "closure_factor",
    "compare_regressions",
    "expected_loss",
    "fates",
    "funk_1983",
    "gear_change",
    "read_stock",
    "shelter_ages",
    "value_per_recruit",
    "yield_per_recruit",
]
__getattr__ = old_names.served(__name__)
