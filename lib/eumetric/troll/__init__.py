"""Yield per recruit under a size limit, when released fish may die (Funk 1983).

For a `Stock`, ages are in months, rates are per month, and size limits are total lengths in inches.
For any other fish, `from_life_history` and `outcomes` work in years, cm and kg, and add slot limits
and spawning potential. The equations of both are in `eumetric.troll.model`.
"""

from eumetric._core import old_names
from eumetric._core.units import CM_PER, KG_PER
from eumetric.troll.funk import funk_1983
from eumetric.troll.life_history import LifeHistory, from_life_history
from eumetric.troll.life_tables import (
    Fishery,
    fitted_growth,
    read_aged_fish,
    read_fishery,
    read_life_history,
)
from eumetric.troll.loading import read_stock
from eumetric.troll.records import Grade, Group, Hooking, Season, Stock
from eumetric.troll.results import (
    BestLimit,
    abundance,
    best_limit,
    expected_loss,
    fates,
    fish_value,
    value_per_recruit_usd,
    yield_per_recruit_kg,
)
from eumetric.troll.size_rules import outcomes
from eumetric.troll.studies import (
    back_calculate,
    close_areas,
    close_months,
    closure_factor,
    compare_regressions,
    equal_escapement_f,
    gear_change,
    saturated_f,
    shelter_ages,
)

__all__ = [
    "CM_PER",
    "KG_PER",
    "BestLimit",
    "Fishery",
    "Grade",
    "Group",
    "Hooking",
    "LifeHistory",
    "Season",
    "Stock",
    "abundance",
    "back_calculate",
    "best_limit",
    "close_areas",
    "close_months",
    "closure_factor",
    "compare_regressions",
    "equal_escapement_f",
    "expected_loss",
    "fates",
    "fish_value",
    "fitted_growth",
    "from_life_history",
    "funk_1983",
    "gear_change",
    "outcomes",
    "read_aged_fish",
    "read_fishery",
    "read_life_history",
    "read_stock",
    "saturated_f",
    "shelter_ages",
    "value_per_recruit_usd",
    "yield_per_recruit_kg",
]
__all__ += old_names.FUNCTIONS[__name__]
__getattr__ = old_names.served(__name__)
