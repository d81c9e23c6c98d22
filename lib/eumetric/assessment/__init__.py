"""Estimate a stock from its catch at age and its surveys: a statistical catch-at-age model.

Numbers are in thousands, weights in kg and biomass in tonnes. The last age is a plus group.
The equations are in `eumetric.assessment.model`.
"""

from eumetric.assessment.estimation import fit, retrospective
from eumetric.assessment.loading import read_data
from eumetric.assessment.records import Data
from eumetric.assessment.results import Fit, Retrospective
from eumetric.assessment.simulation import Invented, invent

__all__ = [
    "Data",
    "Fit",
    "Invented",
    "Retrospective",
    "fit",
    "invent",
    "read_data",
    "retrospective",
]
