"""Deaths while a fishery must release every chinook (equations 4.26 to 4.37).

Each method says how much fishing is done without retention. Its deaths are then those of the
retention season, scaled.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.numerics import ratio
from eumetric.coast import fields


@dataclass(frozen=True)
class HarvestRatio:
    """The effort that a ceiling removes from the retention season goes on without retention."""


@dataclass(frozen=True)
class SeasonLength:
    """The lengths of the two seasons, in days."""

    retention_days: float
    non_retention_days: float

    def __post_init__(self) -> None:
        checks.number("retention_days", self.retention_days, positive=True)
        checks.number("non_retention_days", self.non_retention_days)

    @classmethod
    def from_share(cls, retention_share: float) -> "SeasonLength":
        """The seasons, from the share of the whole in which chinook may be kept."""
        share = checks.number("retention_share", retention_share, maximum=1, positive=True)
        return cls(share, 1 - share)


@dataclass(frozen=True)
class Encounters:
    """Fish reported as released without retention, and the catch landed with it."""

    legal: float
    sublegal: float
    landed: float

    def __post_init__(self) -> None:
        checks.number("legal", self.legal)
        checks.number("sublegal", self.sublegal)
        checks.number("landed", self.landed, positive=True)


Method: TypeAlias = HarvestRatio | SeasonLength | Encounters


@dataclass(frozen=True, eq=False)
class NonRetention:
    """`methods` maps each year of non-retention to a HarvestRatio, SeasonLength or Encounters.

    The selectivities say how often the fleet then meets chinook, where 1 is as often as when it
    may keep them. Reported encounters already allow for that.
    """

    methods: Mapping[int, Method]
    legal_selectivity: float = 1.0
    sublegal_selectivity: float = 1.0

    def __post_init__(self) -> None:
        checks.number("legal_selectivity", self.legal_selectivity)
        checks.number("sublegal_selectivity", self.sublegal_selectivity)
        fields.settle(self, methods=fields.by_year("methods", self.methods, _method))


class Ratios(NamedTuple):
    """One year's non-retention, each field with a row for each fishery."""

    legal_per_effort: Array
    sublegal_per_effort: Array
    sublegal_per_landed: Array
    legal_per_lost_effort: Array
    sublegal_per_lost_effort: Array

    @classmethod
    def of(cls, rules: Sequence[NonRetention | None], year: int) -> "Ratios":
        return cls(*np.array([_ratios(rule, year) for rule in rules]).T[..., None])

    def efforts(
        self, effort: Array, encounter_rate: Array, closure_is_harmless: bool
    ) -> tuple[Array, Array]:
        """The efforts that would hook as many legal and sublegal fish as non-retention does.

        Equations 4.32 and 4.33 divide by effort and then multiply by it. Here the two have been
        cancelled, so that a closed fishery has an answer.
        """
        lost = np.maximum(1 - effort, 0)
        if closure_is_harmless:
            lost *= effort > 0
        reported = ratio(self.sublegal_per_landed, encounter_rate)
        return (
            effort * self.legal_per_effort + lost * self.legal_per_lost_effort,
            effort * (self.sublegal_per_effort + reported) + lost * self.sublegal_per_lost_effort,
        )


def _ratios(rule: NonRetention | None, year: int) -> tuple[float, ...]:
    if rule is None or year not in rule.methods:
        return 0, 0, 0, 0, 0
    method = rule.methods[year]
    if isinstance(method, Encounters):
        return method.legal / method.landed, 0, method.sublegal / method.landed, 0, 0
    if isinstance(method, SeasonLength):
        longer = method.non_retention_days / method.retention_days
        return rule.legal_selectivity * longer, rule.sublegal_selectivity * longer, 0, 0, 0
    return 0, 0, 0, rule.legal_selectivity, rule.sublegal_selectivity


def _method(name: str, method: object) -> Method:
    if not isinstance(method, Method):
        raise InputError(
            f"{name} must be a HarvestRatio(), SeasonLength(...) or Encounters(...); got {method!r}"
        )
    return method
