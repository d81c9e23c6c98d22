"""Spawner-recruit curves, their fits to data, and the harvest that they can sustain."""

from eumetric.recruitment.curves import BevertonHolt, Ricker
from eumetric.recruitment.fitting import BevertonHoltFit, RickerFit, fit_beverton_holt, fit_ricker

__all__ = [
    "BevertonHolt",
    "BevertonHoltFit",
    "Ricker",
    "RickerFit",
    "fit_beverton_holt",
    "fit_ricker",
]
