"""Mortality summed over a fish's life: the exponent of Funk's survival equation (Appendix I)."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric.growth import Linear
from eumetric.troll.hooking import Hooking
from eumetric.troll.stock import Group, Stock

HookingLike: TypeAlias = ArrayLike | Hooking | str
ALWAYS_FATAL = Hooking(1.0)
LOG_AGE_RULE = roots_legendre(32)


def resolve_hooking(stock: Stock, hooking: HookingLike) -> tuple[Hooking, Array]:
    """Split hooking mortality into a shape in length, and a level that broadcasts."""
    if isinstance(hooking, str):
        hooking = stock.hooking(hooking)
    if isinstance(hooking, Hooking):
        return hooking, np.ones(())
    return ALWAYS_FATAL, checks.proportions("hooking", hooking)


def natural_hazard(group: Group, since: float, age: Array) -> Array:
    """The integral of natural mortality from the age `since` to each `age`."""
    hazard = group.m_monthly * (age - since)
    if not group.kappa_kg_per_month:
        return hazard
    growth = group.growth
    if isinstance(growth, Linear):
        # Appendix I's power law, in a form that keeps its digits near an exponent of 1.
        first_length = growth.length(since)
        log_growth = np.log(growth.length(age) / first_length)
        power = 1 - group.length_weight.exponent
        shape = np.expm1(power * log_growth) / power if power else log_growth
        scale = first_length / (growth.rate * group.length_weight.weight(first_length))
        return hazard + group.kappa_kg_per_month * scale * shape
    # No closed form; 1 / weight is steep in age but smooth in log age.
    span = np.log((age - growth.t0) / (since - growth.t0))
    for node, weight in zip(*LOG_AGE_RULE, strict=True):
        elapsed = (since - growth.t0) * np.exp(span * (node + 1) / 2)
        rate = group.kappa_kg_per_month / group.weight_kg(np.maximum(growth.t0 + elapsed, since))
        hazard = hazard + weight / 2 * span * elapsed * rate
    return hazard


def exposure(stock: Stock, group: Group, age: Array, model: Hooking = ALWAYS_FATAL) -> Array:
    """Months of fishing met before `age`, weighted by selectivity and the chance of death."""
    opens, closes, selectivity = np.array(
        [(s.opens_months, s.closes_months, s.selectivity) for s in stock.seasons_of(group)]
    ).T
    reached = np.minimum(np.maximum(age[..., None], opens), closes)
    if model is ALWAYS_FATAL:
        return (reached - opens) @ selectivity
    both = np.concatenate([opens, reached.ravel()])
    integrals = model.integral(group.growth, both, clip_mean=stock.clip_mean_hooking)
    return (integrals[opens.size :].reshape(reached.shape) - integrals[: opens.size]) @ selectivity
