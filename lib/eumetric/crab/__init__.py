"""A male-only pot fishery, month by month, and its earnings (Reeves and Marasco 1980).

Ages are in years, natural mortality is per year, effort is in pot-lifts, and size limits are
carapace widths in inches. Results count single crabs, pounds and dollars.
The equations are in `eumetric.crab.model`.
"""

from eumetric._core import old_names
from eumetric.crab.futures import Known
from eumetric.crab.loading import read_effort, read_stock
from eumetric.crab.records import Market, Mating, Sex, Stock
from eumetric.crab.reeves import reeves_1980
from eumetric.crab.results import Run, Yearly, break_even, earnings, simulate, yield_per_recruit_lb

__all__ = [
    "Known",
    "Market",
    "Mating",
    "Run",
    "Sex",
    "Stock",
    "Yearly",
    "break_even",
    "earnings",
    "read_effort",
    "read_stock",
    "reeves_1980",
    "simulate",
    "yield_per_recruit",
    "yield_per_recruit_lb",
]
__getattr__ = old_names.served(__name__)
