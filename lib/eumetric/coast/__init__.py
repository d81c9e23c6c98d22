"""Many chinook stocks and fisheries, tied together by catch ceilings (CRiSP Harvest).

Everything is in numbers of fish, and every rate is a share for a whole year. Equations and tables
are numbered as in chapter 4 of the CRiSP Harvest manual.
"""

from eumetric._core import old_names
from eumetric.coast.backwards import cohort_analysis
from eumetric.coast.ceilings import ceiling_scalars
from eumetric.coast.crisp import original_ev, original_tables, read_crisp
from eumetric.coast.fisheries import Fishery
from eumetric.coast.games import Games, monte_carlo, replay
from eumetric.coast.loading import invented_coast, read_coast
from eumetric.coast.management import Ceiling, River
from eumetric.coast.non_retention import Encounters, HarvestRatio, NonRetention, SeasonLength
from eumetric.coast.problems import TargetWarning
from eumetric.coast.production import age_one_fish, returns_per_recruit
from eumetric.coast.run import Run, simulate
from eumetric.coast.sampling import Bootstrap, LogNormal, Normal, Sampling
from eumetric.coast.scenario import DEFECTS, Scenario
from eumetric.coast.shakers import shaker_table
from eumetric.coast.sizes import Sizes
from eumetric.coast.stocks import Enhancement, Stock

__all__ = [
    "DEFECTS",
    "Bootstrap",
    "Ceiling",
    "Encounters",
    "Enhancement",
    "Fishery",
    "Games",
    "HarvestRatio",
    "LogNormal",
    "NonRetention",
    "Normal",
    "River",
    "Run",
    "Sampling",
    "Scenario",
    "SeasonLength",
    "Sizes",
    "Stock",
    "TargetWarning",
    "age_one_fish",
    "ceiling_scalars",
    "cohort_analysis",
    "invented_coast",
    "monte_carlo",
    "original_ev",
    "original_tables",
    "read_coast",
    "read_crisp",
    "replay",
    "returns_per_recruit",
    "shaker_table",
    "simulate",
]
__getattr__ = old_names.served(__name__)
