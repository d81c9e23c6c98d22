"""Conversions between the papers' units."""

CM_PER_INCH = 2.54
LB_PER_KG = 2.20462
MILLION = 1e6
MONTHS_PER_YEAR = 12
