"""The base, stock and fishery policy files, which every run has."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from eumetric import tables
from eumetric._core.checks import Array
from eumetric._core.errors import InputError
from eumetric._core.paths import data_dir
from eumetric.coast.axes import AGES, FISHED_AGES
from eumetric.coast.crisp.source import NUMBER, Source
from eumetric.coast.records import MOST_MATURING, Fishery, Stock

GEARS = "TNS"  # troll, net and sport: the last letter of a fishery's name
BUILT_IN_SURPLUS = {
    "stock": tables.Label(),
    "surplus_like": tables.Label(),
    "surplus_limit": tables.Number(),
}


@dataclass
class FisheryParts:
    """A fishery is slow to check, so it is built only when every file has had its say."""

    name: str
    harvest_rates: dict[str, Array]
    vulnerable: Array
    release_mortality: float
    keywords: dict[str, Any]

    def build(self) -> Fishery:
        rates, dying = self.harvest_rates, self.release_mortality
        return Fishery(self.name, rates, self.vulnerable, dying, **self.keywords)


@dataclass
class Coast:
    """The stocks and fisheries, which the optional files go on to change.

    `horizon` is the last year of the policy file. Data up to then may be meant for a longer run.
    `adult_equivalents` is stock x year x age.
    """

    years: range
    horizon: int
    natural_survival: Array
    stocks: list[Stock]
    fisheries: list[FisheryParts]
    adult_equivalents: Array
    doubts: set[str]

    @property
    def codes(self) -> list[str]:
        return [stock.code for stock in self.stocks]

    def change_stock(self, source: Source, index: int, **changes: Any) -> None:  # noqa: ANN401
        with _new_doubts_at(source, self.doubts):
            self.stocks[index] = replace(self.stocks[index], **changes)


@contextmanager
def _new_doubts_at(source: Source, known: set[str]) -> Iterator[None]:
    """A changed stock repeats its doubts. Give each once, at the line that first raised it."""
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            yield
    except InputError as problem:
        raise source.error(str(problem)) from None
    for doubt in (str(warning.message) for warning in caught):
        if doubt not in known:
            known.add(doubt)
            source.warn(doubt)


def read_coast(base: Source, stock_file: Source, policy_file: Source, years: range) -> Coast:
    """Read the three files, for a run of these years."""
    ages = len(FISHED_AGES)
    stock_count = base.count("the number of stocks", 1)
    base.next_integer("the number of ages", len(AGES), len(AGES))
    fishery_count = base.count("the number of fisheries", 1)
    if (first := base.next_integer("the first year")) != years[0]:
        raise base.error(f"the first year is {first}, but the option file has {years[0]}")
    net_age = base.next_integer("the age from which net catches are terminal")
    names = _fishery_names(base, fishery_count)

    base.stream()
    too_small = base.numbers(fishery_count * ages, "a proportion not vulnerable", maximum=1)
    dying = base.numbers(len(AGES), "a natural mortality rate", maximum=math.nextafter(1, 0))
    release_mortality = base.numbers(len(GEARS), "a shaker mortality rate", maximum=1)
    ocean_net = _flags(base, fishery_count, "an ocean net flag")
    terminal = _flags(base, stock_count * fishery_count, "a terminal flag").reshape(stock_count, -1)
    base.doubt_surplus(base.peek_line(), "the terminal flags")

    stocks, equivalents, rates, seen = [], [], [], set[str]()
    lines, doubts = [], set[str]()
    for _ in range(stock_count):
        stocks.append(_stock(base, stock_file, doubts))
        base.once(f"the stock {stocks[-1].code}", seen)
        lines.append(base.line_number)
        what = f"an adult equivalent of {stocks[-1].code}"
        equivalents.append([stock_file.numbers(ages, what)] * len(years))
        what = f"a harvest rate of {stocks[-1].code}"
        rates.append(stock_file.numbers(fishery_count * ages, what).reshape(-1, ages))
    stock_file.doubt_surplus(stock_file.peek(), f"the harvest rates of {stocks[-1].code}")
    _add_surplus(base, stocks, lines, doubts)
    policy, horizon = _policy(policy_file, years, stock_count, fishery_count)

    fisheries = []
    for column, name in enumerate(names):
        taken = {row: stock.code for row, stock in enumerate(stocks) if rates[row][column].any()}
        keywords = {
            "terminal_for": [stocks[row].code for row in np.flatnonzero(terminal[:, column])],
            "terminal_from_age": net_age if ocean_net[column] else None,
            "policy": {code: policy[:, row, column] for row, code in taken.items()},
        }
        harvest_rates = {code: rates[row][column] for row, code in taken.items()}
        vulnerable = 1 - too_small.reshape(-1, ages)[column]
        released = release_mortality[GEARS.index(name[-1])]
        fisheries.append(FisheryParts(name, harvest_rates, vulnerable, released, keywords))
    return Coast(years, horizon, 1 - dying, stocks, fisheries, np.array(equivalents), doubts)


def _policy(source: Source, years: range, stocks: int, fisheries: int) -> tuple[Array, int]:
    """The scalars as year x stock x fishery, and the last year that the file has."""
    each_year = stocks * fisheries
    run = f"the run is from {years[0]} to {years[-1]}"
    policy = [source.numbers(each_year, f"a policy scalar for {year} ({run})") for year in years]
    spare, line = 0, source.line_number
    while NUMBER.fullmatch(source.peek()):
        source.word("a policy scalar")
        spare, line = spare + 1, source.line_number
    if spare % each_year:
        source.warn(
            f"the last year has {spare % each_year} of its {each_year} scalars; "
            "if one was lost or doubled, all those after it have shifted",
            line,
        )
    return np.reshape(policy, (len(years), stocks, fisheries)), years[-1] + spare // each_year


def _fishery_names(base: Source, count: int) -> list[str]:
    names, seen = [], set[str]()
    for _ in range(count):
        name = base.text("the name of a fishery").replace("\t", " ")
        if name[-1] not in GEARS:
            raise base.error(f"a fishery's name must end in T, N or S; got {name[:40]!r}")
        base.once(f"the fishery {name}", seen)
        names.append(name)
    return names


def _flags(base: Source, count: int, what: str) -> Array:
    return np.array([base.integer(what, 0, 1) for _ in range(count)], bool)


def _stock(base: Source, stock_file: Source, doubts: set[str]) -> Stock:
    parts = base.text("the line of a stock").split(",")
    if len(parts) < 4 or len(parts[1].split()) != 5:
        raise base.error("expected a stock's name, five numbers, code and age-1 factor")
    base.take_from(",".join(parts[1:]))
    productivity = base.number("the productivity", -math.inf)
    optimum, survival = base.number("the optimum spawners"), base.number("pre-spawning survival")
    hatchery, past_optimum = _flags(base, 2, "the hatchery or truncation flag").tolist()
    code, age_one_factor = base.word("the stock code"), base.number("the age-1 factor")

    if (found := stock_file.word(f"the stock {code}")) != code:
        raise stock_file.error(
            f"expected the stock {code}, as in the base file; got {found[:40]!r}"
        )
    ages = len(FISHED_AGES)
    cohorts = stock_file.numbers(ages, f"a cohort of {code}")
    maturation = stock_file.numbers(ages, f"a maturation rate of {code}", maximum=MOST_MATURING)
    if not hatchery and not maturation.any():
        raise stock_file.error(f"{code} never matures")
    with _new_doubts_at(base, doubts):
        return Stock(
            code,
            np.array([cohorts[0] * age_one_factor, *cohorts]),
            maturation,
            productivity,
            optimum,
            name=parts[0].strip(),
            hatchery=hatchery,
            past_optimum=past_optimum,
            dam_survival=survival,
        )


def _add_surplus(base: Source, stocks: list[Stock], lines: list[int], doubts: set[str]) -> None:
    """The original knows by its code the hatchery whose spare fish spawn in the wild."""
    built_in = tables.read(data_dir("crisp-theory") / "built_in_surplus.csv", BUILT_IN_SURPLUS)
    natural = [stock.code for stock in stocks if not stock.hatchery]
    for code, like, limit in built_in.rows.itertuples(index=False):
        for row, stock in enumerate(stocks):
            if stock.code == code and stock.hatchery:
                if like not in natural:
                    problem = f"spare {code} fish spawn like {like}, which must be a natural stock"
                    raise base.error(problem, lines[row])
                with _new_doubts_at(base, doubts):
                    stocks[row] = replace(stock, surplus_like=like, surplus_limit=limit)
