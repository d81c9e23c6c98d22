"""Schaefer's surplus production model, and its fit to catches and an index of abundance.

The equations are in `eumetric.surplus.model`.
"""

from eumetric.surplus.estimation import SchaeferFit, fit_schaefer
from eumetric.surplus.loading import read_series
from eumetric.surplus.model import Schaefer

__all__ = ["Schaefer", "SchaeferFit", "fit_schaefer", "read_series"]
