"""The optional files that change a stock or a fishery from year to year."""

import math
import re
from collections.abc import Callable
from difflib import get_close_matches
from statistics import fmean

import numpy as np

from eumetric._core.checks import Array
from eumetric._core.errors import errors_in
from eumetric.coast.axes import FISHED_AGES
from eumetric.coast.crisp.base import Coast
from eumetric.coast.crisp.source import NUMBER, Source
from eumetric.coast.records import (
    MOST_MATURING,
    Ceiling,
    Encounters,
    Enhancement,
    HarvestRatio,
    Method,
    NonRetention,
    SeasonLength,
)
from eumetric.coast.sampling import Bootstrap, LogNormal, Normal

AGES = len(FISHED_AGES)
RULE_WORDS = ("bootstrap", "lognormal", "normal", "indep")
# A year of maturation rates that is further than this from any other was probably mistyped.
WIDEST_GAP = 3
# The non-retention methods, in the order of their numbers: how each is built, and from what.
METHODS: tuple[tuple[Callable[..., Method], tuple[str, ...]], ...] = (
    (HarvestRatio, ()),
    (SeasonLength, ("the legal season", "the non-retention season")),
    (Encounters, ("legal encounters", "sublegal encounters", "the landed catch")),
    (SeasonLength.from_share, ("the share of the season with retention",)),
)


def read_maturation(listing: Source, coast: Coast) -> None:
    """A .msc file, and the .mat file that it names. The oldest age keeps its rate."""
    source = listing.next_file("maturation")
    count = 0
    while listing.more_lines():
        listing.text("a stock")
        count += 1
    rates: dict[int, Array] = {}
    lines: dict[int, int] = {}
    seen: set[str] = set()
    while not seen or source.more_lines():
        what = f"the year above each {count} stocks, as many as {listing.path.name} lists"
        year = source.record(what).year(what, coast.years)
        source.once(str(year), seen)
        lines[year] = source.line_number
        for _ in range(count):
            row = source.record(f"a stock's rates for {year}").code(coast.codes)
            source.once(f"{coast.codes[row]} in {year}", seen)
            maturing = source.numbers(AGES - 1, "a maturation rate", maximum=MOST_MATURING)
            equivalents = source.numbers(AGES - 1, "an adult equivalent")
            if year in coast.years:
                if row not in rates:
                    rates[row] = np.tile(coast.stocks[row].maturation, (len(coast.years), 1))
                rates[row][coast.years.index(year), :-1] = maturing
                coast.adult_equivalents[row, coast.years.index(year), :-1] = equivalents
    known = {*lines, *coast.years}
    for year in sorted(lines.keys() - coast.years):
        if known & set(range(year - WIDEST_GAP, year + WIDEST_GAP + 1)) == {year}:
            source.warn(f"{year} is far from the other years, and has no effect", lines[year])
    for row, maturation in rates.items():
        coast.change_stock(source, row, maturation=maturation)


def read_ev(
    source: Source, coast: Coast, count: int, corrected: bool
) -> dict[str, Bootstrap | Normal]:
    """An .evo file. The result is its sampling rules, in the order of the file."""
    years, seen = source.span(coast.years), set[str]()
    # The broods of the last two years are never fished.
    missing = [year for year in coast.years[:-2] if year not in years]
    if missing and not corrected:
        source.warn(f"there is no EV for {missing[0]}, so the original's defect makes it 0")
    else:
        _doubt_years(source, coast, years)
    rules: dict[str, Bootstrap | Normal] = {}
    group = 0
    for listed in range(count):
        what = f"stock {listed + 1} of the {count} that the option file asks for"
        if not source.stream().peek():
            raise source.error(f"the file ends before {what}")
        row, line = source.position("stock", len(coast.stocks)), source.line_number
        source.once(f"stock {row + 1}", seen)
        ev = {year: source.number(f"the EV of {year}", -math.inf) for year in years}
        if NUMBER.fullmatch(word := source.peek_line()):
            raise source.error(
                f"after the EV of {years[-1]} comes {word}; the row that begins on line {line} "
                f"must have exactly {len(years)} values"
            )
        coast.change_stock(source, row, ev=ev)
        if word.lower() == "bootstrap":
            source.word("the rule")
            if NUMBER.fullmatch(source.peek_line()):
                group = source.integer("the seed") or group
            rules[coast.codes[row]] = Bootstrap(group)
        elif word.lower() in ("log", "normal") and word != coast.codes[row]:
            rules[coast.codes[row]] = _normal_rule(source)
        else:
            _doubt_remark(source, source.rest_of_line())
    _doubt_remark(source, source.stream().peek())
    return rules


def _normal_rule(source: Source) -> Normal:
    logarithmic = source.word("the rule").lower() == "log"
    normal = not logarithmic or source.word("the word Normal").lower() == "normal"
    # The original takes any word for Indep. If there were none, mu would be lost.
    if not normal or NUMBER.fullmatch(source.word("the word Indep")):
        raise source.error("expected Log Normal Indep or Normal Indep, and then mu and sigma")
    mu, sigma = source.number("mu", -math.inf), source.number("sigma")
    with errors_in(source.at()):
        return LogNormal(mu, sigma) if logarithmic else Normal(mu, sigma)


def _doubt_remark(source: Source, remark: str) -> None:
    if any(get_close_matches(word, RULE_WORDS, cutoff=0.8) for word in remark.lower().split()):
        source.warn(
            f"{remark[:40]!r} is read as a remark, so it makes no stock random; a rule is "
            "Bootstrap, Log Normal Indep or Normal Indep, straight after the last EV"
        )


def read_dam_survival(source: Source, coast: Coast) -> None:
    """An .idl file."""
    seen: set[str] = set()
    for _ in range(source.integer("the number of stocks", 0, len(coast.stocks))):
        row = source.code(coast.codes)
        source.once(coast.codes[row], seen)
        years = _streamed_span(source, coast)
        given = source.numbers(len(years), f"a survival of {coast.codes[row]}")
        survival = _from_then_on(coast.stocks[row].dam_survival, given, years, coast.years)
        coast.change_stock(source, row, dam_survival=survival)
    source.doubt_surplus(source.peek(), "the last year's survival")


def read_enhancement(source: Source, coast: Coast, count: int) -> None:
    """An .enh file."""
    years, seen = source.span(coast.years), set[str]()
    _doubt_years(source, coast, years)
    source.stream()
    for _ in range(count):
        row = source.position("stock", len(coast.stocks))
        source.once(f"stock {row + 1}", seen)
        productivity = source.number("the enhanced productivity", -math.inf)
        survival = source.number("smolt survival", maximum=1)
        limit = source.number("the share that may be taken for brood", maximum=1)
        line = source.line_number
        smolts = {year: source.number(f"the smolts of {year}", -math.inf) for year in years}
        with errors_in(source.at(line)):
            enhancement = Enhancement(smolts, productivity, survival, limit)
        coast.change_stock(source, row, enhancement=enhancement)
    source.doubt_surplus(source.peek_line(), f"the smolts of {years[-1]}")


def read_size_limits(source: Source, coast: Coast) -> None:
    """A .pnv file."""
    row = source.position("fishery", len(coast.fisheries))
    years = _streamed_span(source, coast)
    too_small = source.numbers(AGES * len(years), "a proportion not vulnerable", maximum=1)
    source.doubt_surplus(source.peek(), f"the {AGES} ages of {years[0]} to {years[-1]}")
    given = 1 - too_small.reshape(AGES, -1).T
    fishery = coast.fisheries[row]
    fishery.vulnerable = _from_then_on(fishery.vulnerable, given, years, coast.years)


def read_non_retention(source: Source, coast: Coast, count: int) -> None:
    """A .cnr file."""
    years, seen = source.span(coast.years), set[str]()
    _doubt_years(source, coast, years)
    for listed in range(count):
        what = f"fishery {listed + 1} of the {count} that the option file asks for"
        row = source.record(what).position("fishery", len(coast.fisheries))
        source.once(f"fishery {row + 1}", seen)
        source.record("the selectivities").refuse_commas_in_numbers()
        (legal, sublegal), line = source.numbers(2, "a selectivity"), source.line_number
        methods, misplaced = {}, []
        for year in years:
            if source.next_integer(f"whether {year} has non-retention", -math.inf):
                build, names = METHODS[source.integer("the method", 0, len(METHODS) - 1)]
                values = [source.number(name) for name in names]
                if names and re.fullmatch("[0-9]{3}", source.peek_line()):  # As from 12,000.
                    source.doubt_surplus(source.peek_line(), names[-1])
                if year in coast.years:
                    with errors_in(source.at()):
                        methods[year] = build(*values)
            remarked = source.rest_of_line().rpartition(" ")[2]
            if (
                re.fullmatch("[0-9]{4}", remarked)
                and int(remarked) in years
                and int(remarked) != year
            ):
                misplaced.append((source.line_number, year, remarked))
        for at, year, remarked in misplaced[:1]:
            source.warn(f"by its position this line is for {year}, not {remarked}", at)
        with errors_in(source.at(line)):
            non_retention = NonRetention(methods, legal, sublegal)
        coast.fisheries[row].keywords["non_retention"] = non_retention


def read_ceilings(source: Source, coast: Coast) -> None:
    """A .cei file."""
    base = source.span(coast.years, "the base period")
    if base[0] != coast.years[0]:
        problem = f"the base period must begin with the run, in {coast.years[0]}; got {base[0]}"
        raise source.error(problem, source.line_number - 1)
    managed = source.span(coast.years, "ceiling management")
    if managed[0] <= base[-1]:
        problem = f"ceilings must begin after the base period ends in {base[-1]}"
        raise source.error(problem, source.line_number - 1)
    _doubt_years(source, coast, managed)
    count = source.count("the number of fisheries")
    changes = [managed[0], *_listed_years(source, "change year", managed[1:])]
    if changes != sorted(set(changes)):
        raise source.error("the change years must ascend, with none twice")

    seen: set[str] = set()
    for _ in range(count):
        source.line("the heading of a fishery")
        row = source.record("a fishery's number").position("fishery", len(coast.fisheries))
        source.once(f"fishery {row + 1}", seen)
        base_catch = fmean(_catch(source, "catch", year) for year in base)
        if not base_catch:
            raise source.error("the base period has no catch, so ceilings cannot be scaled to it")
        steps = {year: _catch(source, "ceiling", year) for year in changes}
        forced = _listed_years(source, "forced year", managed)
        if twice := {year for year in forced if forced.count(year) > 1}:
            source.warn(f"{min(twice)} is forced twice; was another year meant?")
        levels = {
            year: steps[max(step for step in steps if step <= year)]
            for year in coast.years
            if year in managed
        }
        if levels:
            quotas = levels.keys() & forced
            with errors_in(source.at()):
                ceiling = Ceiling(levels, forced_years=quotas, base_catch=base_catch)
            coast.fisheries[row].keywords["ceiling"] = ceiling


def _listed_years(source: Source, what: str, allowed: range) -> list[int]:
    """A count, and then that many years on any number of lines."""
    count, years = source.next_integer(f"the number of {what}s"), []
    source.stream()
    for _ in range(count):
        years.append(source.integer(f"one of the {count} {what}s"))
        if years[-1] not in allowed:
            raise source.error(
                f"by this file's years of management, a {what} must be from {allowed.start} to "
                f"{allowed.stop - 1}; got {years[-1]}"
            )
    if re.fullmatch("[0-9]{4}", source.peek_line()) and int(source.peek_line()) not in years:
        source.doubt_surplus(source.peek_line(), f"the {count} {what}s")
    return years


def _catch(source: Source, kind: str, year: int) -> float:
    what = f"the {kind} of {year}"
    fish = source.record(what).number(what)
    if (given := source.integer(f"the year of {what}")) != year:
        raise source.error(f"expected {what}; got that of {given}")
    return fish


def _streamed_span(source: Source, coast: Coast) -> range:
    """The years of values whose last one is held to the end of the run."""
    first = source.year("the first year", coast.years)
    years = range(first, source.year("the last year", coast.years, first) + 1)
    if first > coast.years[-1]:
        _doubt_years(source, coast, years)
    return years


def _doubt_years(source: Source, coast: Coast, years: range) -> None:
    if years[-1] < coast.years[0] or years[0] > coast.horizon:
        source.warn(
            f"the data for {years[0]} to {years[-1]} have no effect on a run from "
            f"{coast.years[0]} to {coast.years[-1]}"
        )


def _from_then_on(before: Array | float, given: Array, years: range, run: range) -> Array:
    """Values for each year of a run: as `before` until they begin, and the last one held."""
    offset = np.array(run) - years[0]
    values = given[offset.clip(0, len(years) - 1)]
    values[offset < 0] = np.broadcast_to(before, values.shape)[offset < 0]
    return values
