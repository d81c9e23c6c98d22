"""Tables 3 and 4, and the claims of sections 5 and 6 about optimal seasons."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from eumetric import seasons
from eumetric._core.checks import Array
from eumetric.replication.paper import Rows
from eumetric.seasons import Fishery, staley

SPORT, TROLL = 0, 1
WINTER = slice(0, 6)  # January to March
# A claim counts as reproduced only if it holds in all three.
READINGS = (("short", "correct"), ("long", "correct"), ("long", "thesis"))


def rows() -> Rows:
    fishery = seasons.staley_1978("long")
    yield from _table_3(fishery)
    yield from _table_4(fishery.with_abundance("coho", 2))
    verdicts = [dict(_claims(seasons.staley_1978(summer), rule)) for summer, rule in READINGS]
    for claim in verdicts[0]:
        yield claim, all(verdict[claim] for verdict in verdicts)

    searches = (seasons.optimise(case, polish=False) for case in cases())
    yield "s51-iterations", all(found.settled and found.sweeps <= 5 for found in searches)
    yield "s51-closed", not staley.printed_policy("first").any()
    yield "s61-quadratic", _sport_catch_is_quadratic(fishery)
    all_year_troll = staley.printed_policy("final") | [False, True]
    yield "s54-26-surplus", _mean_deviation_pct(staley.with_limits(fishery, 26), all_year_troll)


def cases() -> Iterator[Fishery]:
    """252 variants that span the thesis's experiments."""
    for summer, coho, efficiency, limit in product(
        staley.SUMMERS, (1, 2), (1, 1.5, 2), (0, 20, 26)
    ):
        fishery = seasons.staley_1978(summer).with_abundance("coho", coho)
        fishery = staley.with_limits(fishery.with_efficiency("sport", efficiency), limit)
        for share in (0, 0.07, 0.15, 0.3, 0.5, 1, 2):
            yield replace(fishery, terminal_share=share)


def first_open(is_open: Array) -> Array:
    """The period, from 1, in which each gear first opens; NaN if it never does."""
    return np.where(is_open.any(axis=0), is_open.argmax(axis=0) + 1, np.nan)


def _table_3(fishery: Fishery) -> Rows:
    history = seasons.optimise(fishery, "thesis").history
    # Ours takes one step fewer than the thesis's, so its second iterate is our next to last.
    for name, is_open in {"it1": history[1], "it2": history[-2], "final": history[-1]}.items():
        yield from zip((f"t3-{name}-sport", f"t3-{name}-troll"), first_open(is_open), strict=True)
    yield "t3-final-troll-correct", first_open(seasons.optimise(fishery).open)[TROLL]
    for row, name in {"start": "start", "it1": "first", "it2": "second", "final": "final"}.items():
        yield f"t3-dev-{row}", _mean_deviation_pct(fishery, staley.printed_policy(name))


def _table_4(enhanced: Fishery) -> Rows:
    opens = first_open(seasons.optimise(enhanced, "thesis").open)
    yield from zip(("t4-sport", "t4-troll"), opens, strict=True)
    deviations = seasons.deviations(enhanced, staley.printed_policy("enhanced"))
    for one, deviation in zip(enhanced.classes, deviations, strict=True):
        yield f"t4-dev-{one.species}{one.age}", 100 * deviation
    yield "t4-dev-mean", 100 * np.nanmean(deviations)
    yield "s56-enhancement", (deviations[enhanced.of_species("chinook")] < 0).all()


def _claims(fishery: Fishery, rule: str) -> Rows:
    def best(variant: Fishery, share: float = fishery.terminal_share) -> Array:
        # The claims are about the fixed points of policy iteration, so nothing is polished.
        return seasons.optimise(replace(variant, terminal_share=share), rule, polish=False).open

    present = best(fishery)
    at_20, at_26 = best(staley.with_limits(fishery, 20)), best(staley.with_limits(fishery, 26), 0)
    yield "s53-shorter", _both_shorten(lambda share: best(fishery, share), (0.07, 0.3, 1, 2, 5))
    yield "s53-jump", (best(fishery, 0.14) != best(fishery, 0.16))[:, SPORT].any()
    yield "s54-troll-expands", at_20[:, TROLL].sum() > present[:, TROLL].sum()
    yield "s54-same-season", (at_20[:, TROLL] == at_20[:, SPORT]).all()
    yield "s54-26-troll", at_26[:, TROLL].all()
    yield "s54-26-sport", not at_26[WINTER, SPORT].any()
    yield (
        "s55-efficiency",
        _both_shorten(lambda x: best(fishery.with_efficiency("sport", x)), (1, 1.25, 1.5, 2, 3)),
    )
    yield "s61-winter", not present[WINTER, SPORT].any()
    near_zero, high = (_mean_deviation_pct(fishery, one) for one in (present, best(fishery, 2)))
    yield "s61-near-zero", abs(near_zero) < abs(high)


def _both_shorten(best: Callable[[float], Array], steps: Sequence[float]) -> bool:
    """Whether neither season ever lengthens from step to step, and both end up shorter."""
    lengths = np.array([best(step).sum(axis=0) for step in steps])
    return bool((np.diff(lengths, axis=0) <= 0).all() and (lengths[-1] < lengths[0]).all())


def _sport_catch_is_quadratic(fishery: Fishery) -> bool:
    def first_revenue(variant: Fishery) -> float:
        year = seasons.lagrange(variant, variant.open)
        return year.effort[0, SPORT] * year.landed_value[0, SPORT]

    doubled = (
        fishery.with_efficiency("sport", 2),
        fishery.with_abundance("coho", 2).with_abundance("chinook", 2),
    )
    return np.allclose([first_revenue(one) for one in doubled], 4 * first_revenue(fishery))


def _mean_deviation_pct(fishery: Fishery, is_open: Array) -> float:
    return 100 * float(np.nanmean(seasons.deviations(fishery, is_open)))
