"""Length at age, which turns a size limit into a share vulnerable and a catch into weight."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.numerics import ratio
from eumetric.coast import fields
from eumetric.growth import LengthWeight


@dataclass(frozen=True, eq=False)
class Sizes:
    """Lognormal lengths at ages 2 to 5, the same for all stocks, and kg from cm.

    This is our addition. CRiSP Harvest takes the shares vulnerable as given, and counts fish.
    """

    median_length_cm: Array
    sd_log_length: Array
    length_weight: LengthWeight

    def __post_init__(self) -> None:
        checks.instance("length_weight", self.length_weight, LengthWeight)
        for name in ("median_length_cm", "sd_log_length"):
            values = checks.numbers(name, getattr(self, name), positive=True)
            fields.settle(self, **{name: fields.by_age(name, values)})

    def vulnerable(self, size_limit_cm: ArrayLike) -> Array:
        """The share of each age that is legal. Limits by year give a row for each year."""
        limit = checks.numbers("size_limit_cm", size_limit_cm)[..., None]
        with np.errstate(divide="ignore"):
            return ndtr(np.log(self.median_length_cm / limit) / self.sd_log_length)

    def landed_weight_kg(self, vulnerable: ArrayLike) -> Array:
        """Mean weight at each age of the longest fish, those that make up the share `vulnerable`.

        It is 0 at an age with no legal fish.
        """
        share = checks.proportions("vulnerable", vulnerable)
        checks.common_shape(vulnerable=share, ages=self.median_length_cm)
        spread = self.length_weight.exponent * self.sd_log_length
        mean = self.length_weight.weight(self.median_length_cm) * np.exp(spread**2 / 2)
        return ratio(mean * ndtr(ndtri(share) + spread), share)
