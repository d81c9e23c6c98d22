"""Harvest rules: what a manager knows before each season, and what a rule may order."""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric.coast.arrays import Year, shared
from eumetric.coast.doubts import MOST_KEPT_EFFORT, seems_scaled
from eumetric.coast.scenario import Scenario
from eumetric.coast.targets import MOST_EFFORT, Orders

ORDERS = ("ceiling", "effort_multiplier")


class Known(NamedTuple):
    """What a manager knows as `year` begins. Each name has a read-only array over games, in fish.

    `forecast` is each fishery's abundance index for the coming season, with error. `escapement`, by
    stock, and `catch`, by fishery, are last year's. They are NaN in the first year.
    """

    year: int
    forecast: Mapping[str, Array]
    escapement: Mapping[str, Array]
    catch: Mapping[str, Array]


Rule: TypeAlias = Callable[[Known], Mapping[str, Any] | None]


def _ceilings(what: str, value: Any) -> Array:  # noqa: ANN401
    """To the model, no ceiling is NaN. A rule says infinity, since its NaN would be a mistake."""
    try:
        lifted = np.isposinf(np.asarray(value))
    except (TypeError, ValueError):
        return checks.numbers(what, value)
    if np.asarray(value).dtype == bool:
        raise InputError(f"{what} must be in fish; got True or False")
    finite = np.ma.where(lifted, 0, value) if lifted.any() else value
    return np.where(lifted, np.nan, checks.numbers(what, finite))


class Manager:
    """A rule at work on one block of games. `errors` is year x fishery x game.

    It notes the fisheries that the rule has `steered`, and its `doubts` about the rule's orders.
    """

    def __init__(self, scenario: Scenario, rule: Rule, errors: Array) -> None:
        self.scenario, self.rule, self.errors = scenario, rule, errors
        self.name = f"the rule {getattr(rule, '__name__', type(rule).__name__)}"
        self.games = errors.shape[-1]
        self.rows = {name: row for row, name in enumerate(scenario.fishery_names)}
        self.rivers = {name: river.name for river in scenario.rivers for name in river.fisheries}
        self.steered: set[str] = set()
        self.doubts: dict[tuple[str, str], str] = {}

    def orders(self, t: int, standing: Orders, index: Array, last: Year | None) -> Orders:
        """The scenario's `standing` orders, as the rule changes them."""
        known = Known(
            self.scenario.years[t],
            self._by_name(self.scenario.fishery_names, index * self.errors[t]),
            self._by_name(self.scenario.stock_codes, last.escapement if last else np.nan),
            self._by_name(self.scenario.fishery_names, last.catch if last else np.nan),
        )
        ceilings, multipliers = self._ask(known)
        every_game = np.ones(self.games)
        effort, limits = standing.effort * every_game, standing.limits * every_game
        forced = standing.forced.copy()
        for name, ceiling in ceilings.items():
            row = self.rows[name]
            effort[row], limits[row], forced[row] = 1, ceiling, False
            # A rule that responds may all but close a fishery. A fixed number is likelier a slip.
            if not ceiling.ndim:
                self._doubt_ceiling(name, known.year, ceiling.item(), index[row].min())
        for name, multiplier in multipliers.items():
            effort[self.rows[name]] *= multiplier
            self._doubt_effort(name, known.year, multiplier, forced[self.rows[name]].item())
        self.steered |= {*ceilings, *multipliers}
        return Orders(standing.fleet, shared(effort), shared(limits), forced)

    def _by_name(self, names: Sequence[str], values: Array | float) -> Mapping[str, Array]:
        rows = checks.frozen(np.broadcast_to(values, (len(names), self.games)))
        return MappingProxyType(dict(zip(names, rows, strict=True)))

    def _ask(self, known: Known) -> list[dict[str, Array]]:
        """The rule's ceilings and its multipliers, checked."""
        place = f"{self.name}, in {known.year}"
        try:
            answer = self.rule(known)
        except Exception as problem:
            problem.add_note(f"Raised by {place}. What it knows are arrays over games.")
            raise
        answer = {} if answer is None else answer
        if not isinstance(answer, Mapping):
            wanted = f"a dict with {' or '.join(ORDERS)}"
            raise InputError(f"{place}, must return {wanted}; got {type(answer).__name__}")
        for kind, by_fishery in answer.items():
            checks.choice(f"{place}: each key", kind, ORDERS)
            if not isinstance(by_fishery, Mapping | pd.Series):
                given = type(by_fishery).__name__
                raise InputError(f"{place}: {kind} must be a dict by fishery name; got {given}")
        return [
            {
                name: self._checked(place, kind, name, value)
                for name, value in answer.get(kind, {}).items()
            }
            for kind in ORDERS
        ]

    def _checked(self, place: str, kind: str, fishery: str, value: Any) -> Array:  # noqa: ANN401
        checks.choice(f"{place}: each fishery of {kind}", fishery, self.rows)
        what = f"{place}: the {kind} of {fishery}"
        if fishery in self.rivers:
            raise InputError(
                f"{what} cannot be set, because the river {self.rivers[fishery]} sets that "
                "fishery's effort; take it out of the scenario's rivers"
            )
        value = labels.in_order(what, value, "game", range(self.games))
        if kind == "effort_multiplier":
            values = checks.numbers(what, value, maximum=MOST_EFFORT)
        else:
            values = _ceilings(what, value)
        if values.shape not in ((), (1,), (self.games,)):
            raise InputError(
                f"{what} must be one number, or one for each of the {self.games} games in this "
                f"block; got shape {values.shape}"
            )
        return values

    def _doubt_ceiling(self, fishery: str, year: int, ceiling: float, index: float) -> None:
        if index and seems_scaled(ceiling, ceiling / index):
            doubt = f"the ceiling of {fishery} is {ceiling:g} fish; is it in thousands, or a share?"
            self.doubts.setdefault((fishery, "small"), f"{self.name}, in {year}: {doubt}")

    def _doubt_effort(self, fishery: str, year: int, multiplier: Array, has_quota: bool) -> None:
        what = f"{self.name}, in {year}: the effort_multiplier of {fishery}"
        if has_quota and (multiplier != 1).any():
            doubt = f"{what} has no effect, since it has a quota; give it a ceiling too"
            self.doubts.setdefault((fishery, "quota"), doubt)
        if multiplier.max() > MOST_KEPT_EFFORT:
            doubt = f"{what} is {multiplier.max():g}; is it a percentage?"
            self.doubts.setdefault((fishery, "percentage"), doubt)
