r"""What one recruit yields and spawns over its life, and the reference points that follow.

**Survivorship.** Age :math:`a` feels the part :math:`s_a` of fishing. The chance of reaching it,
:math:`\ell_a`, starts at 1:

.. math:: Z_a = s_a F + M, \qquad \ell_{a+1} = \ell_a\,e^{-Z_a}

**Yield** is the catch equation at each age, times the weight :math:`W_a` of a fish:

.. math:: Y = \sum_a \ell_a\,\frac{s_a F}{Z_a} \left(1 - e^{-Z_a}\right) W_a

**Spawners** are the share :math:`m_a` that is mature, of those that live through the part
:math:`t_\text{spawn}` of the year. That is `spawning_time`, and by default it is 0:

.. math:: \frac{S}{R} = \sum_a \ell_a\,e^{-Z_a t_\text{spawn}}\,m_a\,W_a

**Another fleet** adds `other_f` to each :math:`Z_a`, whatever :math:`F` is. Its catch is not part
of the yield. It is not natural mortality either: an unfished stock is free of both fleets.

With `plus_group`, the last age also holds every older fish, so its term in each sum is divided by
:math:`1 - e^{-Z_a}`. Its fish grow no more, so start it when growth is over, or give it their mean
weight. Without it, none outlive the last age. Spawning potential and the reference points then warn
if over a tenth of an unfished cohort would, long after maturing. For fish that really do die there,
add a last age of weight 0, which changes no result.

A schedule is one number, a list with the youngest age first, or a Series labelled by age. Rates are
instantaneous and per year. Age classes may be shorter, if they are all equal and every rate is per
class. Results are in the unit of `weight`, and have the shape of `f`. There may be 100,000 ages,
and ages times values of `f` may come to a billion.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number, Proportion
from eumetric._core.numerics import blocks, ratio
from eumetric._core.units import RATE_ANNUAL
from eumetric.catch import mean_survival

__all__ = [
    "ReferencePoints",
    "f_at_spawning_potential",
    "fmax_and_f01",
    "reference_points",
    "spawners_per_recruit",
    "spawning_potential",
    "yield_per_recruit",
]

# Fishing mortalities on the most selected age, between which the reference points are sought.
SEARCH_GRID = np.concatenate([[0], np.geomspace(1e-4, 1e4, 400)])
# A point beyond this comes from the tail of the selectivity curve, not from any real fishery.
MOST_USUAL_F = 30
MOST_USUAL_SURVIVORS = 0.1
SPAWNING_TIME = Number(maximum=1, unit="of the year")
ROUNDING = 1e-12
MOST_AGES = 100_000
MOST_CELLS = 1_000_000_000


@dataclass(frozen=True)
class ReferencePoints:
    """Three fishing mortalities per year. One that no amount of fishing reaches is infinite.

    `fmax` gives the highest yield per recruit. It is infinite if the curve has no peak, or if very
    hard fishing beats every peak. At `f01` the curve's slope first falls to a tenth of its slope at
    F = 0. At `f40` spawning potential is 40%; it is infinite if more than that is spawned before
    the gear can catch the fish, and 0 if another fleet already leaves less.
    """

    fmax: float
    f01: float
    f40: float


class _Schedules(NamedTuple):
    selectivity: Array
    weight: Array
    maturity: Array
    m: Array
    other_f: Array
    catch_weight: Array
    spawning_time: float
    plus_group: bool


def yield_per_recruit(
    f: ArrayLike,
    selectivity: ArrayLike,
    weight: ArrayLike,
    m: ArrayLike,
    plus_group: bool = True,
    *,
    other_f: ArrayLike = 0.0,
) -> Array:
    """The weight caught from one recruit over its life. `weight` is that of fish in the catch."""
    return _at_each(f, _yield, _checked(selectivity, weight, 1.0, m, plus_group, other_f=other_f))


def spawners_per_recruit(
    f: ArrayLike,
    selectivity: ArrayLike,
    weight: ArrayLike,
    maturity: ArrayLike,
    m: ArrayLike,
    plus_group: bool = True,
    *,
    spawning_time: float = 0.0,
    other_f: ArrayLike = 0.0,
) -> Array:
    """The mature weight that one recruit brings to all the spawning seasons of its life."""
    life = _checked(selectivity, weight, maturity, m, plus_group, spawning_time, other_f)
    _require_mortal(life)
    return _at_each(f, _spawners, life)


def spawning_potential(
    f: ArrayLike,
    selectivity: ArrayLike,
    weight: ArrayLike,
    maturity: ArrayLike,
    m: ArrayLike,
    plus_group: bool = True,
    *,
    spawning_time: float = 0.0,
    other_f: ArrayLike = 0.0,
) -> Array:
    """Spawners per recruit as a share of their value with no fishing by any fleet."""
    life = _checked(selectivity, weight, maturity, m, plus_group, spawning_time, other_f)
    unfished = _unfished_spawners(life)
    return _at_each(f, _spawners, life) / unfished


def f_at_spawning_potential(
    share: float,
    selectivity: ArrayLike,
    weight: ArrayLike,
    maturity: ArrayLike,
    m: ArrayLike,
    plus_group: bool = True,
    *,
    spawning_time: float = 0.0,
    other_f: ArrayLike = 0.0,
) -> float:
    """The F that leaves this `share` of the unfished spawners per recruit: 0.35 gives F35%.

    It is infinite if no fishing takes so much, and 0 if another fleet already takes more.
    """
    life = _checked(selectivity, weight, maturity, m, plus_group, spawning_time, other_f)
    share = Proportion(positive=True).check("the spawning potential", share)
    if not life.selectivity.any():
        raise InputError("selectivity must be above 0 at some age")
    found = _f_leaving(share, _unfished_spawners(life), life)
    _doubt_reach(f"F{100 * share:.3g}%", found, life)
    return found


def reference_points(
    selectivity: ArrayLike,
    weight: ArrayLike,
    maturity: ArrayLike,
    m: ArrayLike,
    plus_group: bool = True,
    *,
    spawning_time: float = 0.0,
    other_f: ArrayLike = 0.0,
    catch_weight: ArrayLike | None = None,
) -> ReferencePoints:
    """Fmax, F0.1 and F40%. Of several peaks Fmax is the highest.

    `weight` is that of spawners, and of the catch too unless there is a `catch_weight`.
    The search ends at a fishing mortality of 10,000 a year, and a point beyond 30 draws a warning.
    A plus group needs M above 0, or its unfished members would pile up for ever.
    A fish has one weight for a whole age class, which flatters very hard fishing and can hide a
    slight peak. Shorter classes lessen that.
    """
    life = _checked(
        selectivity, weight, maturity, m, plus_group, spawning_time, other_f, catch_weight
    )
    unfished = _unfished_spawners(life)
    fmax, f01 = _fmax_and_f01(life)
    f40 = _f_leaving(0.4, unfished, life)
    _doubt_reach("f40", f40, life)
    return ReferencePoints(fmax, f01, f40)


def fmax_and_f01(
    selectivity: ArrayLike,
    weight: ArrayLike,
    m: ArrayLike,
    plus_group: bool = True,
    *,
    other_f: ArrayLike = 0.0,
) -> tuple[float, float]:
    """The two `reference_points` that need no maturity. `weight` is that of fish in the catch."""
    life = _checked(selectivity, weight, 1.0, m, plus_group, other_f=other_f)
    _require_mortal(life)
    return _fmax_and_f01(life)


def _fmax_and_f01(life: _Schedules) -> tuple[float, float]:
    first_slope = _slope(0.0, life)
    if first_slope == 0:
        raise InputError("selectivity and weight must both be above 0 at some age, to give a yield")
    grid = SEARCH_GRID / life.selectivity.max()
    # The margin stops rounding error on a level curve from passing for a peak.
    to_beat = _yield(grid[-1], life) * (1 + ROUNDING)
    peaks = [f for f in _falls_to(0, _slope, life, grid) if _yield(f, life) > to_beat]
    fmax = max(peaks, key=lambda f: float(_yield(f, life)), default=math.inf)
    f01 = min(_falls_to(0.1 * float(first_slope), _slope, life, grid), default=math.inf)
    _doubt_reach("fmax", fmax, life)
    _doubt_reach("f01", f01, life)
    return fmax, f01


def _f_leaving(share: float, unfished: float, life: _Schedules) -> float:
    grid = SEARCH_GRID / life.selectivity.max()
    left = float(_spawners(0.0, life)) / unfished
    if left < share:
        warn(
            f"other_f alone leaves a spawning potential of {left:.1%}, so no F leaves "
            f"{share:.1%}; it is given as 0"
        )
    if left <= share * (1 + ROUNDING):
        return 0.0
    return min(_falls_to(share * unfished, _spawners, life, grid), default=math.inf)


def _doubt_reach(name: str, f: float, life: _Schedules) -> None:
    if MOST_USUAL_F < f * life.selectivity.max() < math.inf:
        warn(f"{name} is {f:.3g}, which is beyond any real fishery; treat it as not reached")


def _rates(f: ArrayLike, life: _Schedules) -> tuple[Array, Array, Array]:
    """s_a F, Z_a and the survivorship at each age."""
    s_f = np.multiply.outer(f, life.selectivity)
    z = s_f + life.m + life.other_f
    ell = np.ones_like(z)
    ell[..., 1:] = np.exp(-np.cumsum(z[..., :-1], axis=-1))
    return s_f, z, ell


def _years_lived(z: Array, plus_group: bool) -> Array:
    """Mean time spent in each age class by a fish that reaches it."""
    years = mean_survival(z)
    if plus_group:
        # Where Z is 0 so is F, and the time is only ever multiplied by F.
        years[..., -1] = 1 / np.maximum(z[..., -1], np.finfo(float).tiny)
    return years


def _yield(f: ArrayLike, life: _Schedules) -> Array:
    s_f, z, ell = _rates(f, life)
    return (ell * s_f * _years_lived(z, life.plus_group)) @ life.catch_weight


def _slope(f: ArrayLike, life: _Schedules) -> Array:
    """dY/dF: more effort catches more now, but fewer fish reach each age and they leave sooner."""
    s_f, z, ell = _rates(f, life)
    years, leaving = _years_lived(z, life.plus_group), np.exp(-z)
    if life.plus_group:
        leaving[..., -1] = 0
    fished_before = np.cumsum(s_f, axis=-1) - s_f
    change = years * (1 - fished_before) - ratio(s_f, z) * (years - leaving)
    return (ell * life.selectivity * change) @ life.catch_weight


def _spawners(f: ArrayLike, life: _Schedules) -> Array:
    _, z, ell = _rates(f, life)
    if life.plus_group:
        ell[..., -1] /= -np.expm1(-z[..., -1])
    return (ell * np.exp(-z * life.spawning_time)) @ (life.maturity * life.weight)


def _falls_to(
    level: float, curve: Callable[[ArrayLike, _Schedules], Array], life: _Schedules, grid: Array
) -> list[float]:
    """Every F at which a curve comes down through a level."""
    above = _at_each(grid, curve, life) > level
    return [
        brentq(lambda f: curve(f, life) - level, grid[k], grid[k + 1], xtol=1e-15)
        for k in np.flatnonzero(above[:-1] & ~above[1:])
    ]


def _at_each(
    f: ArrayLike, curve: Callable[[ArrayLike, _Schedules], Array], life: _Schedules
) -> Array:
    """A curve at any number of F, taken a few at a time to bound the memory."""
    f = checks.numbers("f", f)
    checks.within_limit("f x ages", f.size * life.m.size, MOST_CELLS)
    rates, found = f.ravel(), np.empty(f.size)
    for block in blocks(f.size, life.m.size):
        found[block] = curve(rates[block], life)
    return found.reshape(f.shape)[()]


def _unfished_spawners(life: _Schedules) -> float:
    _require_mortal(life)
    unfished = float(_spawners(0.0, life._replace(other_f=np.zeros_like(life.m))))
    if unfished == 0:
        raise InputError("maturity and weight must both be above 0 at some age that fish reach")
    left = math.exp(-life.m.sum())
    # Salmon and squid mature only as their lives end, and do die with many still alive.
    long_mature = np.sum(life.maturity >= 0.9 * life.maturity.max()) > max(2, life.m.size / 4)
    if not life.plus_group and life.weight[-1] and long_mature and left > MOST_USUAL_SURVIVORS:
        warn(
            f"life is cut short: {left:.0%} of an unfished cohort outlives the last age, so "
            "fishing seems to cost less than it does; add older ages or a plus group, or a last "
            "age of weight 0 if the fish do die there"
        )
    return unfished


def _require_mortal(life: _Schedules) -> None:
    if life.plus_group and life.m[-1] == 0:
        raise InputError(
            "m must be above 0 in the plus group, or unfished spawners would live for ever; "
            "pass plus_group=False to end life after the last age"
        )


def _checked(
    selectivity: ArrayLike,
    weight: ArrayLike,
    maturity: ArrayLike,
    m: ArrayLike,
    plus_group: bool,
    spawning_time: float = 0.0,
    other_f: ArrayLike = 0.0,
    catch_weight: ArrayLike | None = None,
) -> _Schedules:
    checks.flag("plus_group", plus_group)
    spawning_time = SPAWNING_TIME.check("spawning_time", spawning_time)
    apart = {} if catch_weight is None else {"catch_weight": catch_weight}
    selectivity, weight, maturity, m, other_f, *caught = _youngest_first(
        plus_group,
        selectivity=selectivity,
        weight=weight,
        maturity=maturity,
        m=m,
        other_f=other_f,
        **apart,
    )
    given = {
        "selectivity": checks.proportions("selectivity", selectivity),
        "weight": checks.numbers("weight", weight),
        "maturity": checks.proportions("maturity", maturity),
        "m": RATE_ANNUAL.array("m", m),
        "other_f": RATE_ANNUAL.array("other_f", other_f),
    }
    if caught:
        given["catch_weight"] = checks.numbers("catch_weight", caught[0])
    shapes = {name: values.shape for name, values in given.items() if values.ndim}
    shape, *others = set(shapes.values()) or {(1,)}
    if others or len(shape) > 1 or not shape[0]:
        found = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"each schedule must be one number, or one for each age; got {found}")
    checks.within_limit("the number of ages", shape[0], MOST_AGES, "use longer age classes")
    by_age = {name: np.broadcast_to(values, shape) for name, values in given.items()}
    if shape[0] > 2 and (np.diff(by_age["weight"]) < 0).all():
        warn("weight falls at every age; are the schedules listed oldest first?")
    by_age.setdefault("catch_weight", by_age["weight"])
    return _Schedules(**by_age, spawning_time=spawning_time, plus_group=plus_group)


def _youngest_first(plus_group: bool, **schedules: ArrayLike) -> list[ArrayLike]:
    """The schedules, with each Series in order of age and all of them on the same ages."""
    series = {name: one for name, one in schedules.items() if isinstance(one, pd.Series)}
    listed = [name for name, one in schedules.items() if isinstance(one, list | tuple | np.ndarray)]
    listed += [name for name, one in series.items() if labels.are_row_numbers(one.index)]
    for name, given in series.items():
        schedules[name] = ordered = labels.in_order(name, given, plus_group=True)
        if listed and not ordered.index.equals(given.index):
            warn(f"{name} was put in order of age, but {listed[0]} has no ages and stays as given")
        if not plus_group and any(labels.PLUS_GROUP.fullmatch(str(age)) for age in given.index):
            warn(f"{name} ends with {ordered.index[-1]!r}, but plus_group=False makes it one age")
    return list(labels.aligned(**schedules).values())
