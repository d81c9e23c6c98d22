"""The files that are written in keywords: rivers, Monte Carlo settings and their output list."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from eumetric.coast.crisp.base import Coast
from eumetric.coast.crisp.source import NUMBER, Source
from eumetric.coast.management import SEPARATE_GOALS, River

RIVER_WORDS = (
    "fishery",
    "mgmt_type",
    "mgmt_years",
    "forced_years",
    "escapements",
    "harvest_rates",
    "stock",
)


def read_rivers(source: Source, coast: Coast) -> list[River]:
    """A .riv file."""
    rivers, seen = [], set[str]()
    policies = 0
    while not policies or source.peek():
        policies += 1
        _one_of(source, ["policy"])
        by_rate = _one_of(source, ["fixed_escapement", "combined_harvest_rate"]).endswith("rate")
        rivers += [_river(source, coast, by_rate, seen) for _ in _block(source, ["river"])]
    return rivers


def read_monte_carlo(source: Source, coast: Coast) -> dict[str, Any]:
    """A .monte file, as the fields of a Sampling other than its rules."""
    _one_of(source, ["monte"])
    keywords = ["seed", "games", "start_year", "track", "output_config_file"]
    _name(source, keywords)
    settings: dict[str, Any] = {}
    for keyword in _block(source, keywords):
        if keyword == "seed":
            settings["seed"] = source.integer("the seed") or None
        elif keyword == "games":
            settings["games"] = source.integer("the number of games", 1)
        elif keyword == "start_year":
            settings["start_year"] = source.year("the start year")
        elif keyword == "track":
            _one_of(source, ["escapement"])
        else:
            name = source.word("the name of the output list")
            _check_output_list(source.named_file(name, source.path.parent), coast)
    if "start_year" not in settings:
        raise source.error("the settings have no start_year")
    return settings


def _check_output_list(source: Source, coast: Coast) -> None:
    """A .config file only selects output, and Games keeps it all."""
    _one_of(source, ["config"])
    _name(source, ["output"])
    for _ in _block(source, ["output"]):
        _one_of(source, ["escapement", "escapement_quantiles"])
        for keyword in _block(source, ["stocks", "years"]):
            for _ in range(source.integer(f"the number of {keyword}")):
                if keyword == "stocks":
                    source.code(coast.codes)
                else:
                    source.year("a year")


def _river(source: Source, coast: Coast, by_rate: bool, seen: set[str]) -> River:
    line = source.line_number
    name = _name(source, RIVER_WORDS) or f"river at line {line}"
    policy, fisheries = "combined", []
    years: list[int] = []
    forced: list[int] = []
    joint: dict[str, list[float]] = {}
    stocks: dict[str, dict[str, list[float]]] = {}
    for keyword in _block(source, RIVER_WORDS):
        if keyword == "fishery":
            fisheries.append(_fishery(source, coast))
            source.once(f"the fishery {fisheries[-1]}", seen)
        elif keyword == "mgmt_type":
            policy = _one_of(source, [*SEPARATE_GOALS, "combined"])
        elif keyword == "mgmt_years":
            source.once(f"mgmt_years of the river at line {line}", seen)
            years = _years(source, coast.years)
        elif keyword == "forced_years":
            forced = _years(source, coast.years)
        elif keyword == "stock":
            code = coast.codes[source.code(coast.codes)]
            source.once(f"the stock {code}", seen)
            lists = dict(list(stocks.values())[-1]) if stocks else {}
            for word in _block(source, ["mgmt_idls", "escapements"]):
                lists[word] = _values(source, word, years)
            stocks[code] = lists
        else:
            joint[keyword] = _values(source, keyword, years)

    def by_stock(word: str, default: float) -> list[Any]:
        return list(np.transpose([s.get(word, [default] * len(years)) for s in stocks.values()]))

    policy = "harvest_rate" if by_rate else policy
    needed = "harvest_rates" if by_rate else "escapements"
    if not years or not stocks or not (policy in SEPARATE_GOALS or needed in joint):
        missing = "mgmt_years" if not years else "stock" if not stocks else needed
        raise source.error(f"the river {name} has no {missing}", line)
    goals = by_stock("escapements", 0.0) if policy in SEPARATE_GOALS else joint[needed]
    with source.checking(line):
        return River(
            name,
            fisheries,
            list(stocks),
            policy,
            dict(zip(years, goals, strict=True)),
            forced_years=set(forced) & set(years),
            survival=dict(zip(years, by_stock("mgmt_idls", 1.0), strict=True)),
        )


def _fishery(source: Source, coast: Coast) -> str:
    wanted = source.rest_of_line()
    for fishery in coast.fisheries:
        if fishery.name.replace(",", " ").split() == wanted.split():
            return fishery.name
    raise source.error(f"the base file has no fishery {wanted[:40]!r}")


def _years(source: Source, run: range) -> list[int]:
    years, seen = [], set[str]()
    while NUMBER.fullmatch(source.peek()):
        years.append(source.integer("a year of river management", run[0], run[-1]))
        source.once(str(years[-1]), seen)
    return sorted(years)


def _values(source: Source, keyword: str, years: list[int]) -> list[float]:
    line, values = source.line_number, []
    if not years:
        raise source.error(f"mgmt_years must come before {keyword}")
    while NUMBER.fullmatch(source.peek()):
        most = 1 if keyword == "harvest_rates" else np.inf
        values.append(source.number(f"one of the {keyword}", maximum=most))
    if len(values) != len(years):
        problem = f"{keyword} has {len(values)} values for {len(years)} management years"
        raise source.error(problem, line)
    return values


def _name(source: Source, keywords: Sequence[str]) -> str:
    """The free words that follow a block's keyword on its line."""
    words = []
    while source.peek_line() not in ("", "end", *keywords):
        words.append(source.word("a name"))
    return " ".join(words)


def _block(source: Source, keywords: Sequence[str]) -> Iterator[str]:
    """Each keyword up to the block's end. The caller reads what follows it."""
    while (keyword := _one_of(source, [*keywords, "end"])) != "end":
        yield keyword
    source.rest_of_line()


def _one_of(source: Source, words: Sequence[str]) -> str:
    expected = " or ".join(words)
    if (word := source.word(expected)) not in words:
        raise source.error(f"expected {expected}; got {word[:40]!r}")
    return word
