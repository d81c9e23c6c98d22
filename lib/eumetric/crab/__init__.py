"""A male-only pot fishery, month by month, and its earnings (Reeves and Marasco 1980).

Ages are in years, natural mortality is per year, effort is in pot-lifts, and size limits are
carapace widths in inches. Results count single crabs, pounds and dollars.
"""

from eumetric._core import old_names
from eumetric.crab.economics import break_even, earnings
from eumetric.crab.effort import read_effort
from eumetric.crab.equilibrium import yield_per_recruit
from eumetric.crab.loading import read_stock
from eumetric.crab.reeves import reeves_1980
from eumetric.crab.results import Run, Yearly
from eumetric.crab.simulation import simulate
from eumetric.crab.stock import Market, Mating, Sex, Stock

__all__ = [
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
]
__getattr__ = old_names.served(__name__)
