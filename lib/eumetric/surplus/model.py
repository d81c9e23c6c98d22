r"""Schaefer's model: one biomass that grows towards a ceiling, and is seen through an index.

**The stock** is one biomass :math:`B`. It grows at the rate :math:`r` when it is small, and not
at all when it has reached :math:`K`. Each year's catch :math:`C` is then taken out:

.. math:: B_{t+1} = B_t + r B_t \left(1 - \frac{B_t}{K}\right) - C_t

**The surplus** is largest halfway to :math:`K`:

.. math:: B_\text{MSY} = \frac{K}{2}, \qquad U_\text{MSY} = \frac{r}{2}, \qquad
          \text{MSY} = \frac{rK}{4}

**The index** :math:`I` is in proportion to the biomass at the start of its year, with an error:

.. math:: \delta_t = \ln \frac{I_t}{q B_t}

**A fit** takes the errors to be normal and independent, and the catches and the stock's growth to
be exact. The best :math:`q` makes the mean of :math:`\delta` zero, and the best :math:`\sigma^2` is
the mean of :math:`\delta^2`. For :math:`n` years with an index, the negative log-likelihood is

.. math:: \text{NLL} = \frac{n}{2} \left(\ln 2\pi\sigma^2 + 1\right)

Biomass is in the unit of the catch. The index may have any unit.
"""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.fields import Number
from eumetric._core.records import Record
from eumetric.surplus.loading import checked_catch


@dataclass(frozen=True, eq=False)
class Schaefer(Record):
    """A stock with the intrinsic rate of increase `r` a year, and the unfished biomass `k`."""

    r: Annotated[float, Number(positive=True, usual=(0, 2), slip="is it a percentage?")]
    k: Annotated[float, Number(positive=True)]

    @property
    def msy(self) -> float:
        """The maximum sustainable yield, r K / 4."""
        return self.r * self.k / 4

    @property
    def bmsy(self) -> float:
        """The biomass that gives it, K / 2."""
        return self.k / 2

    @property
    def umsy(self) -> float:
        """The share of that biomass that is caught each year, r / 2."""
        return self.r / 2

    def production(self, biomass: ArrayLike) -> Array:
        """The surplus that this biomass makes in a year."""
        biomass = checks.numbers("biomass", biomass)
        return self.r * biomass * (1 - biomass / self.k)

    def project(self, catch: ArrayLike, start: float | None = None) -> Array:
        """Biomass at the start of each year and after the last, from `start` or else from K.

        It stays at 0 once a catch has taken everything.
        """
        start = self.k if start is None else checks.number("start", start)
        return np.maximum(trajectory(self.r, self.k, start, checked_catch(catch)[1], remnant=0), 0)


def trajectory(r: Any, k: Any, start: Any, catch: Array, remnant: float) -> Array:  # noqa: ANN401
    """Biomass by year, for one stock or an array of them. Below 0, it is the catch not found."""
    biomass = [start]
    for caught in catch.tolist():
        now = biomass[-1]
        # For a single stock, np.maximum would take most of the fit's time.
        now = now * (now.real > remnant) + remnant * (now.real <= remnant)
        biomass.append(now + r * now * (1 - now / k) - caught)
    return np.array(biomass)
