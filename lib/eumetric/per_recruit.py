"""What one recruit yields and spawns over its life, and the reference points that follow.

A schedule has one entry for each age, youngest first, or is one number for all ages. Selectivity
and maturity are proportions. Rates are instantaneous and per year, and F is the rate at a
selectivity of 1. Fish spawn at the start of the year. With `plus_group`, the last age also holds
every older fish; without it, none outlive that age. Results are in the unit of `weight`, and have
the shape of `f`.

Age classes may be shorter than a year, if they are all equal and every rate is per class.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.numerics import ratio
from eumetric.catch import mean_survival

__all__ = [
    "ReferencePoints",
    "reference_points",
    "spawners_per_recruit",
    "spawning_potential",
    "yield_per_recruit",
]

# Fishing mortalities on the most selected age, between which the reference points are sought.
SEARCH_GRID = np.concatenate([[0], np.geomspace(1e-4, 1e4, 400)])


@dataclass(frozen=True)
class ReferencePoints:
    """Three fishing mortalities per year. One that no amount of fishing reaches is infinite.

    `fmax` gives the highest yield per recruit. It is infinite if the curve has no peak, or if very
    hard fishing beats every peak. At `f01` the curve's slope first falls to a tenth of its slope at
    F = 0. At `f40` spawning potential is 40%; it is infinite if more than that is spawned before
    the gear can catch the fish.
    """

    fmax: float
    f01: float
    f40: float


class _Schedules(NamedTuple):
    selectivity: Array
    weight: Array
    maturity: Array
    m: Array
    plus_group: bool


def yield_per_recruit(
    f: ArrayLike, selectivity: ArrayLike, weight: ArrayLike, m: ArrayLike, plus_group: bool = True
) -> Array:
    """The weight caught from one recruit over its life."""
    return _yield(checks.numbers("f", f), _checked(selectivity, weight, 1.0, m, plus_group))


def spawners_per_recruit(
    f: ArrayLike,
    selectivity: ArrayLike,
    weight: ArrayLike,
    maturity: ArrayLike,
    m: ArrayLike,
    plus_group: bool = True,
) -> Array:
    """The mature weight that one recruit brings to all the spawning seasons of its life."""
    life = _checked(selectivity, weight, maturity, m, plus_group)
    _require_mortal(life)
    return _spawners(checks.numbers("f", f), life)


def spawning_potential(
    f: ArrayLike,
    selectivity: ArrayLike,
    weight: ArrayLike,
    maturity: ArrayLike,
    m: ArrayLike,
    plus_group: bool = True,
) -> Array:
    """Spawners per recruit as a share of their value with no fishing."""
    life = _checked(selectivity, weight, maturity, m, plus_group)
    return _spawners(checks.numbers("f", f), life) / _unfished_spawners(life)


def reference_points(
    selectivity: ArrayLike,
    weight: ArrayLike,
    maturity: ArrayLike,
    m: ArrayLike,
    plus_group: bool = True,
) -> ReferencePoints:
    """Fmax, F0.1 and F40%. Of several peaks Fmax is the highest.

    The search ends at a fishing mortality of 10,000 a year. A plus group needs M above 0, or its
    unfished members would pile up for ever.
    """
    life = _checked(selectivity, weight, maturity, m, plus_group)
    unfished = _unfished_spawners(life)
    first_slope = _slope(0.0, life)
    if first_slope == 0:
        raise InputError("selectivity and weight must both be above 0 at some age, to give a yield")
    grid = SEARCH_GRID / life.selectivity.max()
    # The margin stops rounding error on a level curve from passing for a peak.
    to_beat = _yield(grid[-1], life) * (1 + 1e-12)
    peaks = [f for f in _falls_to(0, _slope, life, grid) if _yield(f, life) > to_beat]
    return ReferencePoints(
        fmax=max(peaks, key=lambda f: float(_yield(f, life)), default=math.inf),
        f01=min(_falls_to(0.1 * float(first_slope), _slope, life, grid), default=math.inf),
        f40=min(_falls_to(0.4 * unfished, _spawners, life, grid), default=math.inf),
    )


def _falls_to(
    level: float, curve: Callable[[ArrayLike, _Schedules], Array], life: _Schedules, grid: Array
) -> list[float]:
    """Every F at which a curve comes down through a level."""
    above = curve(grid, life) > level
    return [
        brentq(lambda f: curve(f, life) - level, grid[k], grid[k + 1], xtol=1e-15)
        for k in np.flatnonzero(above[:-1] & ~above[1:])
    ]


def _rates(f: ArrayLike, life: _Schedules) -> tuple[Array, Array, Array]:
    """Fishing and total mortality at each age, and the share of recruits that reach it."""
    fishing = np.multiply.outer(f, life.selectivity)
    z = fishing + life.m
    reaching = np.ones_like(z)
    reaching[..., 1:] = np.exp(-np.cumsum(z[..., :-1], axis=-1))
    return fishing, z, reaching


def _years_lived(z: Array, plus_group: bool) -> Array:
    """Mean time spent in each age class by a fish that reaches it."""
    years = mean_survival(z)
    if plus_group:
        # Where Z is 0 so is F, and the time is only ever multiplied by F.
        years[..., -1] = 1 / np.maximum(z[..., -1], np.finfo(float).tiny)
    return years


def _yield(f: ArrayLike, life: _Schedules) -> Array:
    fishing, z, reaching = _rates(f, life)
    return (reaching * fishing * _years_lived(z, life.plus_group)) @ life.weight


def _slope(f: ArrayLike, life: _Schedules) -> Array:
    """dY/dF: more effort catches more now, but fewer fish reach each age and they leave sooner."""
    fishing, z, reaching = _rates(f, life)
    years, leaving = _years_lived(z, life.plus_group), np.exp(-z)
    if life.plus_group:
        leaving[..., -1] = 0
    fished_before = np.cumsum(fishing, axis=-1) - fishing
    change = years * (1 - fished_before) - ratio(fishing, z) * (years - leaving)
    return (reaching * life.selectivity * change) @ life.weight


def _spawners(f: ArrayLike, life: _Schedules) -> Array:
    _, z, alive = _rates(f, life)
    if life.plus_group:
        alive[..., -1] /= -np.expm1(-z[..., -1])
    return alive @ (life.maturity * life.weight)


def _unfished_spawners(life: _Schedules) -> float:
    _require_mortal(life)
    unfished = float(_spawners(0.0, life))
    if unfished == 0:
        raise InputError("maturity and weight must both be above 0 at some age that fish reach")
    return unfished


def _require_mortal(life: _Schedules) -> None:
    if life.plus_group and life.m[-1] == 0:
        raise InputError(
            "m must be above 0 in the plus group, or unfished spawners would live for ever; "
            "pass plus_group=False to end life after the last age"
        )


def _checked(
    selectivity: ArrayLike, weight: ArrayLike, maturity: ArrayLike, m: ArrayLike, plus_group: bool
) -> _Schedules:
    checks.flag("plus_group", plus_group)
    given = {
        "selectivity": checks.proportions("selectivity", selectivity),
        "weight": checks.numbers("weight", weight),
        "maturity": checks.proportions("maturity", maturity),
        "m": checks.numbers("m", m),
    }
    shapes = {name: values.shape for name, values in given.items() if values.ndim}
    shape, *others = set(shapes.values()) or {(1,)}
    if others or len(shape) > 1 or not shape[0]:
        found = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"each schedule must be one number, or one for each age; got {found}")
    by_age = {name: np.broadcast_to(values, shape) for name, values in given.items()}
    return _Schedules(**by_age, plus_group=plus_group)
