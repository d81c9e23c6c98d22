"""Many chinook stocks and fisheries, tied together by catch ceilings (CRiSP Harvest).

Everything is in numbers of fish, and every rate is a share for a whole year. Equations and tables
are numbered as in chapter 4 of the CRiSP Harvest manual. The equations are in
`eumetric.coast.model`.
"""

from eumetric._core import old_names
from eumetric.coast.crisp import original_ev, original_tables, read_crisp
from eumetric.coast.doubts import TargetWarning
from eumetric.coast.estimates import (
    adjust_vulnerable,
    cohort_analysis,
    cohort_harvest_rates,
    proportion_vulnerable,
)
from eumetric.coast.games import Games, monte_carlo, replay
from eumetric.coast.loading import invented_coast, read_coast
from eumetric.coast.records import (
    Ceiling,
    Encounters,
    Enhancement,
    Fishery,
    HarvestRatio,
    NonRetention,
    River,
    SeasonLength,
    Sizes,
    Stock,
)
from eumetric.coast.results import Run, simulate
from eumetric.coast.rules import Known
from eumetric.coast.sampling import Bootstrap, LogNormal, Normal, Sampling
from eumetric.coast.scenario import DEFECTS, Scenario
from eumetric.coast.steps import age_one_fish, returns_per_recruit, shaker_table
from eumetric.coast.targets import ceiling_scalars

__all__ = [
    "DEFECTS",
    "Bootstrap",
    "Ceiling",
    "Encounters",
    "Enhancement",
    "Fishery",
    "Games",
    "HarvestRatio",
    "Known",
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
    "adjust_vulnerable",
    "age_one_fish",
    "ceiling_scalars",
    "cohort_analysis",
    "cohort_harvest_rates",
    "invented_coast",
    "monte_carlo",
    "original_ev",
    "original_tables",
    "proportion_vulnerable",
    "read_coast",
    "read_crisp",
    "replay",
    "returns_per_recruit",
    "shaker_table",
    "simulate",
]
__getattr__ = old_names.served(__name__)
