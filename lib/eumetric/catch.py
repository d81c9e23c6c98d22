r"""The Baranov catch equation, forwards and solved for fishing mortality.

**Survival.** Each of :math:`N` fish runs the same steady risk, from fishing and from nature:

.. math:: \frac{dN}{dt} = -Z N, \qquad N(t) = N_0\,e^{-Z t}

.. math:: Z = F + M

**Catch.** Over a season of length :math:`\Delta t`, the mean number alive is

.. math:: \bar N = N_0\,\frac{1 - e^{-Z \Delta t}}{Z \Delta t}

The fleet takes :math:`F \bar N \Delta t`, which is its share of the deaths:

.. math:: C = \frac{F}{Z}\,N_0 \left(1 - e^{-Z \Delta t}\right)

**A pulse** at time :math:`t` is a season with no natural deaths, among the survivors until then:

.. math:: C = N_0\,e^{-M t} \left(1 - e^{-F}\right)

**Released fish** die of the hook with the chance :math:`H`, so for them

.. math:: Z = F H + M

Here `f` and `m` are for the whole interval: multiply a monthly rate by the months that it acts.
All arguments broadcast, to at most 100 million cases. Series and DataFrames are paired by label.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.fields import broadcastable
from eumetric._core.numerics import find_roots, ratio


def mean_survival(z: ArrayLike) -> Array:
    """Mean abundance over an interval, as a share of the start: (1 - exp(-Z)) / Z, or 1 at Z = 0.

    This is the unchecked kernel for models' inner loops. A negative Z (net growth) is allowed.
    """
    return exprel(np.negative(z))


def survivors(numbers: ArrayLike, f: ArrayLike, m: ArrayLike) -> Array:
    """Numbers alive at the end of an interval that starts with `numbers`."""
    numbers, f, m = broadcastable({}, numbers=numbers, f=f, m=m)
    return numbers * np.exp(-(f + m))


def baranov(numbers: ArrayLike, f: ArrayLike, m: ArrayLike) -> Array:
    """Catch in one interval that starts with `numbers`: N F (1 - exp(-F - M)) / (F + M)."""
    numbers, f, m = broadcastable({}, numbers=numbers, f=f, m=m)
    return numbers * (f * mean_survival(f + m))


def solve_f(catch: ArrayLike, survivors: ArrayLike, m: ArrayLike) -> Array:
    """The F that takes `catch` and leaves `survivors` at the interval's end."""
    catch, survivors, m = np.broadcast_arrays(
        *broadcastable({}, catch=catch, survivors=survivors, m=m)
    )
    fished = catch > 0
    if (survivors[fished] == 0).any():
        raise InputError(
            "survivors must be above 0 where there is a catch: no finite F leaves none"
        )
    log_ratio = np.log(catch[fished]) - np.log(survivors[fished])
    natural = m[fished]

    # In logarithms the equation is nearly straight and cannot overflow.
    def log_growth(z: Array) -> Array:
        return z + np.log(mean_survival(z))

    def excess(log_f: Array) -> Array:
        return log_f + log_growth(np.exp(log_f) + natural) - log_ratio

    f_without_m = np.logaddexp(0, log_ratio)
    lowest = log_ratio - log_growth(f_without_m + natural)
    highest = np.minimum(log_ratio, np.log1p(f_without_m))
    return _solve_log_f(excess, lowest - 1, highest + 1, fished)


def solve_f_from_start(catch: ArrayLike, numbers: ArrayLike, m: ArrayLike) -> Array:
    """The F that takes `catch` from `numbers` alive at the interval's start."""
    catch, numbers, m = np.broadcast_arrays(*broadcastable({}, catch=catch, numbers=numbers, m=m))
    if ((catch > 0) & (catch >= numbers)).any():
        raise InputError("catch must be less than numbers: no finite F takes every fish")
    fished = ratio(catch, numbers) > 0  # A share too small for a float gives F = 0.
    share, natural = catch[fished] / numbers[fished], m[fished]

    def excess(log_f: Array) -> Array:
        return log_f + np.log(mean_survival(np.exp(log_f) + natural)) - np.log(share)

    highest = np.log(share * (1 + natural) / (1 - share))
    return _solve_log_f(excess, np.log(share) - 1, highest + 1, fished)


def _solve_log_f(
    excess: Callable[[Array], Array], lowest: Array, highest: Array, fished: Array
) -> Array:
    f = np.zeros(fished.shape)
    f[fished] = np.exp(find_roots(excess, lowest, highest, absolute=1e-14))
    return f[()]
