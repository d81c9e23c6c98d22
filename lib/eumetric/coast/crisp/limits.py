"""The ceiling and non-retention files."""

from collections.abc import Callable
from statistics import fmean

from eumetric.coast.crisp.base import Coast
from eumetric.coast.crisp.source import Source
from eumetric.coast.management import Ceiling
from eumetric.coast.non_retention import (
    Encounters,
    HarvestRatio,
    Method,
    NonRetention,
    SeasonLength,
)

# In the order of their numbers in the file: how each is built, and from what.
METHODS: tuple[tuple[Callable[..., Method], tuple[str, ...]], ...] = (
    (HarvestRatio, ()),
    (SeasonLength, ("the legal season", "the non-retention season")),
    (Encounters, ("legal encounters", "sublegal encounters", "the landed catch")),
    (SeasonLength.from_share, ("the share of the season with retention",)),
)


def read_non_retention(source: Source, coast: Coast, count: int) -> None:
    """A .cnr file."""
    years, seen = source.span(), set[str]()
    for listed in range(count):
        what = f"fishery {listed + 1} of the {count} that the option file asks for"
        row = source.record(what).position("fishery", len(coast.fisheries))
        source.once(f"fishery {row + 1}", seen)
        legal, sublegal = source.record("the selectivities").numbers(2, "a selectivity")
        methods = {}
        for year in years:
            if not source.next_integer(f"whether {year} has non-retention", 0, 1):
                continue
            build, names = METHODS[source.integer("the method", 0, len(METHODS) - 1)]
            values = [source.number(name) for name in names]
            if year in coast.years:
                with source.checking():
                    methods[year] = build(*values)
        coast.change_fishery(source, row, non_retention=NonRetention(methods, legal, sublegal))


def read_ceilings(source: Source, coast: Coast) -> None:
    """A .cei file."""
    base = source.span("the base period")
    if base[0] != coast.years[0]:
        problem = f"the base period must begin with the run, in {coast.years[0]}; got {base[0]}"
        raise source.error(problem, source.line_number - 1)
    managed = source.span("ceiling management")
    if managed[0] <= base[-1]:
        problem = f"ceilings must begin after the base period ends in {base[-1]}"
        raise source.error(problem, source.line_number - 1)
    count = source.count("the number of fisheries")
    changes = [managed[0], *_listed_years(source, "change years")]
    if changes[1:] != sorted(set(changes[1:])) or min(changes) < managed[0]:
        raise source.error(f"the change years must ascend, from {managed[0]} at the earliest")

    seen: set[str] = set()
    for _ in range(count):
        source.line("the heading of a fishery")
        row = source.record("a fishery's number").position("fishery", len(coast.fisheries))
        source.once(f"fishery {row + 1}", seen)
        base_catch = fmean(_catch(source, "catch", year) for year in base)
        if not base_catch:
            raise source.error("the base period has no catch, so ceilings cannot be scaled to it")
        steps = {year: _catch(source, "ceiling", year) for year in changes}
        forced = _listed_years(source, "forced years")
        levels = {
            year: steps[max(step for step in steps if step <= year)]
            for year in coast.years
            if year in managed
        }
        if levels:
            ceiling = Ceiling(levels, forced_years=levels.keys() & forced, base_catch=base_catch)
            coast.change_fishery(source, row, ceiling=ceiling)


def _listed_years(source: Source, what: str) -> list[int]:
    count = source.next_integer(f"the number of {what}")
    if count:
        source.record(f"the {what}")
    return [source.year(f"one of the {count} {what}") for _ in range(count)]


def _catch(source: Source, kind: str, year: int) -> float:
    what = f"the {kind} of {year}"
    fish = source.record(what).number(what)
    if (given := source.year(f"the year of {what}")) != year:
        raise source.error(f"expected {what}; got that of {given}")
    return fish
