"""Policy iteration, with a guard against cycles and a final check of every single flip."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.seasons.adjoint import Rule, backward, find_rule, switch
from eumetric.seasons.fishery import Fishery
from eumetric.seasons.problem import Problem

# A flip must gain this share of the objective, so that rounding cannot pass for a gain.
SMALLEST_GAIN = 1e-12


@dataclass(frozen=True, eq=False)
class Optimum:
    """The policy `open` (periods x gears), its objective `value` in dollars, and how it was found.

    `history` holds the policy that each sweep began from, and `values` their objectives. The sweeps
    `settled` if the last one changed nothing; if not, they cycled or ran out, and the best policy
    that they met was taken. `flips` counts the single changes that polishing then made.
    """

    open: Array
    value: float
    history: Array
    values: Array
    settled: bool
    flips: int

    @property
    def sweeps(self) -> int:
        """The number of forward and backward passes, including the one that changed nothing."""
        return len(self.history)


def optimise(
    fishery: Fishery,
    rule: str | Rule = "correct",
    *,
    start: ArrayLike | None = None,
    polish: bool | None = None,
    max_sweeps: int = 50,
) -> Optimum:
    """Choose seasons by policy iteration on the Lagrange conditions.

    `rule` is "correct", "thesis" or a `Rule`. By default the search starts with only the gears
    that now fish all year. With `polish`, which is the default for the correct rule alone, no
    single period of any gear can be switched for a gain. Changing several may still gain.
    """
    problem, rule = Problem(fishery), find_rule(rule)
    max_sweeps = checks.whole_number("max_sweeps", max_sweeps, minimum=1)
    polish = rule == Rule() if polish is None else polish
    checks.flag("polish", polish)
    first = problem.policy(fishery.open & fishery.open.all(axis=0) if start is None else start)
    if ((first != 0) & (first != 1)).any():
        raise InputError("start must be true or false for each period and gear")

    is_open = first.astype(bool)
    history: list[Array] = []
    values: list[float] = []
    seen: set[bytes] = set()
    while is_open.tobytes() not in seen and len(history) < max_sweeps:
        seen.add(is_open.tobytes())
        path = problem.forward(is_open)
        history.append(is_open)
        values.append(path.value)
        is_open = switch(problem, backward(problem, is_open, path, rule), rule)

    settled = np.array_equal(is_open, history[-1])
    chosen = -1 if settled and not polish else len(values) - 1 - int(np.argmax(values[::-1]))
    is_open, value, flips = history[chosen], values[chosen], 0
    if polish:
        is_open, value, flips = _climb(problem, is_open, value)
    return Optimum(
        checks.frozen(is_open),
        value,
        checks.frozen(np.array(history)),
        checks.frozen(np.array(values)),
        settled,
        flips,
    )


def _climb(problem: Problem, is_open: Array, value: float) -> tuple[Array, float, int]:
    """Take the best single flip until none gains. The value only rises, so this must end."""
    is_open, flips = is_open.copy(), 0
    while True:
        flipped = problem.flipped_values(is_open)
        best = np.unravel_index(flipped.argmax(), flipped.shape)
        if not flipped[best] - value > SMALLEST_GAIN * abs(value):
            return is_open, value, flips
        is_open[best] = not is_open[best]
        value, flips = float(flipped[best]), flips + 1
