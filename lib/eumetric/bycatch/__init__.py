"""What salmon caught at sea would have weighed on reaching the coast (Major 1983).

Ocean ages count winters at sea and turn over on 1 January. Weights are in kg.
The equations are in `eumetric.bycatch.model`.
"""

from eumetric._core import old_names
from eumetric.bycatch.loading import read_catch, read_stock
from eumetric.bycatch.major import catch_1979, major_1983
from eumetric.bycatch.records import AtSea, GrowthCap, Inshore, Stock
from eumetric.bycatch.results import YieldLoss, maturity_schedule, yield_loss

__all__ = [
    "AtSea",
    "GrowthCap",
    "Inshore",
    "Stock",
    "YieldLoss",
    "catch_1979",
    "major_1983",
    "maturity_schedule",
    "read_catch",
    "read_stock",
    "yield_loss",
]
__getattr__ = old_names.served(__name__)
