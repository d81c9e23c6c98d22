"""Spawner-recruit curves, their fits to data, and the harvest that they can sustain."""

from eumetric._core import old_names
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
__getattr__ = old_names.served(__name__)
