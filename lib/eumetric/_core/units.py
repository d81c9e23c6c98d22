"""Conversions between the papers' units, and the quantities that several models take.

The usual ranges hold an anchovy, a squid and a hundred-year rockfish.
"""

import math

from eumetric._core.fields import Number

CM_PER_INCH = 2.54
LB_PER_KG = 2.20462
MILLION = 1e6
MONTHS_PER_YEAR = 12

# The units that a user's table may name.
CM_PER = {"mm": 0.1, "cm": 1.0, "in": CM_PER_INCH}
KG_PER = {"g": 0.001, "kg": 1.0, "lb": 1 / LB_PER_KG}
YEARS_PER = {"year": 1.0, "month": 1 / MONTHS_PER_YEAR}

SIGNED = Number(minimum=-math.inf)
WHOLE = Number(whole=True)
WEIGHT_KG = Number(positive=True, unit="kg", usual=(0, 1000), slip="is it in grams?")
RATE_ANNUAL = Number(
    unit="a year", usual=(0, 12), slip="is it a percentage? Give the instantaneous rate"
)
