"""What salmon caught at sea would have weighed on reaching the coast (Major 1983).

Ocean ages count winters at sea and turn over on 1 January. Weights are in kg.
"""

from eumetric.bycatch.loading import read_catch, read_stock
from eumetric.bycatch.loss import YieldLoss, yield_loss
from eumetric.bycatch.major import catch_1979, major_1983
from eumetric.bycatch.maturity import maturity_schedule
from eumetric.bycatch.stock import AtSea, GrowthCap, Inshore, Stock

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
