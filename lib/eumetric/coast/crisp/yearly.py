"""The files that change a rate from year to year."""

import math

import numpy as np

from eumetric._core.checks import Array
from eumetric.coast.crisp.base import Coast
from eumetric.coast.crisp.source import NUMBER, Source
from eumetric.coast.fields import FISHED_AGES
from eumetric.coast.sampling import Bootstrap, LogNormal, Normal
from eumetric.coast.stocks import MOST_MATURING, Enhancement

AGES = len(FISHED_AGES)


def read_maturation(listing: Source, coast: Coast) -> None:
    """A .msc file, and the .mat file that it names. The oldest age keeps its rate."""
    what = "the name of the maturation file"
    source = listing.named_file(listing.record(what).word(what), listing.path.parent)
    count = 0
    while listing.more_lines():
        listing.text("a stock")
        count += 1
    rates: dict[int, Array] = {}
    seen: set[str] = set()
    while not seen or source.more_lines():
        year = source.record("a year").year("a year")
        source.once(str(year), seen)
        for _ in range(count):
            row = source.record(f"a stock's rates for {year}").code(coast.codes)
            source.once(f"{coast.codes[row]} in {year}", seen)
            maturing = source.numbers(AGES - 1, "a maturation rate", maximum=MOST_MATURING)
            source.numbers(AGES - 1, "an adult equivalent")
            if year in coast.years:
                usual = np.tile(coast.stocks[row].maturation, (len(coast.years), 1))
                rates.setdefault(row, usual)[coast.years.index(year), :-1] = maturing
    for row, maturation in rates.items():
        coast.change_stock(source, row, maturation=maturation)


def read_ev(source: Source, coast: Coast, count: int) -> dict[str, Bootstrap | Normal]:
    """An .evo file. The result is its sampling rules, in the order of the file."""
    years, seen = source.span(), set[str]()
    rules: dict[str, Bootstrap | Normal] = {}
    group = 0
    for listed in range(count):
        what = f"stock {listed + 1} of the {count} that the option file asks for"
        row = source.record(what).position("stock", len(coast.stocks))
        source.once(f"stock {row + 1}", seen)
        ev = {year: source.number(f"the EV of {year}", -math.inf) for year in years}
        coast.change_stock(source, row, ev=ev)
        if not source.peek():
            continue
        if source.peek().lower() == "bootstrap":
            source.word("the rule")
            if NUMBER.fullmatch(source.peek()):
                group = source.integer("the seed") or group
            rules[coast.codes[row]] = Bootstrap(group)
        else:
            rules[coast.codes[row]] = _normal_rule(source, years)
    return rules


def _normal_rule(source: Source, years: range) -> Normal:
    logarithmic = source.peek().lower() == "log"
    for expected in ("log", "normal", "indep")[not logarithmic :]:
        if (word := source.word("the sampling rule is complete")).lower() != expected:
            raise source.error(
                f"after the EV of {years[-1]} expected Bootstrap, Log Normal Indep or "
                f"Normal Indep; got {word[:40]!r}"
            )
    mu, sigma = source.number("mu", -math.inf), source.number("sigma")
    return LogNormal(mu, sigma) if logarithmic else Normal(mu, sigma)


def read_dam_survival(source: Source, coast: Coast) -> None:
    """An .idl file."""
    seen: set[str] = set()
    for _ in range(source.integer("the number of stocks", 0, len(coast.stocks))):
        row = source.code(coast.codes)
        source.once(coast.codes[row], seen)
        years = _streamed_span(source)
        given = source.numbers(len(years), f"a survival of {coast.codes[row]}")
        survival = _from_then_on(coast.stocks[row].dam_survival, given, years, coast.years)
        coast.change_stock(source, row, dam_survival=survival)


def read_enhancement(source: Source, coast: Coast, count: int) -> None:
    """An .enh file."""
    years, seen = source.span(), set[str]()
    source.stream()
    for _ in range(count):
        row = source.position("stock", len(coast.stocks))
        source.once(f"stock {row + 1}", seen)
        productivity = source.number("the enhanced productivity", -math.inf)
        survival = source.number("smolt survival", maximum=1)
        limit = source.number("the share that may be taken for brood", maximum=1)
        line = source.line_number
        smolts = {year: source.number(f"the smolts of {year}", -math.inf) for year in years}
        with source.checking(line):
            enhancement = Enhancement(smolts, productivity, survival, limit)
        coast.change_stock(source, row, enhancement=enhancement)


def read_size_limits(source: Source, coast: Coast) -> None:
    """A .pnv file."""
    row = source.position("fishery", len(coast.fisheries))
    years = _streamed_span(source)
    too_small = source.numbers(AGES * len(years), "a proportion not vulnerable", maximum=1)
    given = 1 - too_small.reshape(AGES, -1).T
    vulnerable = _from_then_on(coast.fisheries[row].vulnerable, given, years, coast.years)
    coast.change_fishery(source, row, vulnerable=vulnerable)


def _streamed_span(source: Source) -> range:
    first = source.year("the first year")
    return range(first, source.year("the last year", first) + 1)


def _from_then_on(before: Array | float, given: Array, years: range, run: range) -> Array:
    """Values for each year of a run: as `before` until they begin, and the last one held."""
    offset = np.array(run) - years[0]
    values = given[offset.clip(0, len(years) - 1)]
    values[offset < 0] = np.broadcast_to(before, values.shape)[offset < 0]
    return values
