"""Two other searches, against which to hold the answer of policy iteration."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from eumetric._core.checks import Array
from eumetric._core.errors import ConvergenceError, InputError
from eumetric.seasons.adjoint import Rule, backward
from eumetric.seasons.fishery import Fishery
from eumetric.seasons.problem import Problem

MOST_POLICIES = 50_000_000
BATCH = 4096


class Found(NamedTuple):
    """A policy (periods x gears), its objective in dollars, and how many policies were tried."""

    open: Array
    value: float
    tried: int


def best_windows(fishery: Fishery) -> Found:
    """Try every policy in which each gear has one unbroken season in the calendar year, or none."""
    problem, periods, gears = Problem(fishery), fishery.periods, len(fishery.gears)
    choices = 1 + periods * (periods + 1) // 2
    count = choices**gears
    if count > MOST_POLICIES:
        raise InputError(f"{count:,} single-window policies are too many to try; use optimise")
    first, last = np.triu_indices(periods)
    k = np.arange(periods)
    windows = np.vstack([k < 0, (first[:, None] <= k) & (k <= last[:, None])])

    best = Found(fishery.open, -np.inf, count)
    for begin in range(0, count, BATCH):
        picks = np.unravel_index(np.arange(begin, min(begin + BATCH, count)), (choices,) * gears)
        policies = np.stack([windows[pick] for pick in picks], axis=-1)
        values = problem.value(policies)
        if values.max() > best.value:
            best = Found(policies[values.argmax()].copy(), float(values.max()), count)
    return best


def relax(fishery: Fishery, start: ArrayLike) -> Found:
    """Let gears be partly open, and climb from `start` by L-BFGS-B to a local summit."""
    problem = Problem(fishery)
    first = problem.policy(start).astype(float)
    scale = abs(problem.forward(np.ones(first.shape)).value) / first.size or 1.0

    def loss(flat: Array) -> tuple[float, Array]:
        is_open = flat.reshape(first.shape)
        path = problem.forward(is_open)
        gradient = backward(problem, is_open, path, Rule()).gradient
        return -path.value / scale, -gradient.ravel() / scale

    options = {"ftol": 1e-13, "gtol": 1e-7}
    bounds = [(0, 1)] * first.size
    result = minimize(
        loss, first.ravel(), jac=True, method="L-BFGS-B", bounds=bounds, options=options
    )
    if not result.success:
        raise ConvergenceError(f"the relaxation did not converge: {result.message}")
    return Found(result.x.reshape(first.shape), -result.fun * scale, result.nfev)
