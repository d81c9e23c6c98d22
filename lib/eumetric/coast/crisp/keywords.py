"""The files that are written in keywords: rivers, Monte Carlo settings and their output list."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from eumetric._core.errors import errors_in
from eumetric.coast.crisp.base import Coast
from eumetric.coast.crisp.source import NUMBER, Source
from eumetric.coast.records import SEPARATE_GOALS, River
from eumetric.coast.sampling import Bootstrap, Normal, Sampling

MONTE_WORDS = ("seed", "games", "start_year", "track", "output_config_file")
GOAL_LISTS = {"escapements", "harvest_rates", "a stock's escapements"}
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
        source.rest_of_line()
        for _ in _block(source, ["river"], may_stop=True):
            rivers.append(_river(source, coast, by_rate, seen))
    if not rivers:
        raise source.error("the file ends before its first river")
    return rivers


def read_monte_carlo(
    source: Source, coast: Coast, rules: dict[str, Bootstrap | Normal]
) -> tuple[Sampling, list[str]]:
    """A .monte file, joined to the rules of the EV file, and the reports that it asks for."""
    _one_of(source, ["monte"])
    if setting := re.search(r"\b(seed|games|start_year) \d+", source.rest_of_line()):
        source.warn(f"{setting[0]!r} is read as a remark; give it a line of its own")
    settings: dict[str, Any] = {}
    outputs: list[str] = []
    for keyword in _block(source, MONTE_WORDS, may_stop=True):
        if keyword in settings:
            source.warn(f"{keyword} is given twice, and only the last counts")
        if keyword == "seed":
            settings["seed"] = source.integer("the seed") or None
        elif keyword == "games":
            settings["games"] = source.integer("the number of games", 1)
        elif keyword == "start_year":
            settings["start_year"] = start = source.year("the start year", coast.years)
            if start > coast.horizon:
                source.warn(f"the run ends before {start}, so no year is random")
        elif keyword == "track":
            if (tracked := source.word("what to track")) != "escapement":
                source.warn(f"track {tracked[:40]} has no effect; the original tracks escapement")
        else:
            outputs = _output_list(source.named_file(after=keyword), coast)
    if "start_year" not in settings and any(isinstance(r, Bootstrap) for r in rules.values()):
        raise source.error("there is no start_year, so a bootstrap has no earlier years to pick")
    with errors_in(source.at()):
        return Sampling(rules, settings.pop("start_year", coast.years[0]), **settings), outputs


def _output_list(source: Source, coast: Coast) -> list[str]:
    """The kinds of report in a .config file. Games keeps every stock and year."""
    outputs = []
    _one_of(source, ["config"])
    while source.peek_line() not in ("", "output", "end"):
        source.word("a remark")
    for _ in _block(source, ["output"]):
        outputs.append(_one_of(source, ["escapement", "escapement_quantiles"]))
        for keyword in _block(source, ["stocks", "years"]):
            for _ in range(source.integer(f"the number of {keyword}")):
                if keyword == "stocks":
                    source.code(coast.codes)
                else:
                    source.integer("a year")
    return outputs


def _river(source: Source, coast: Coast, by_rate: bool, seen: set[str]) -> River:
    line = source.line_number
    name = source.rest_of_line() or f"river at line {line}"
    policy, fisheries = "combined", []
    years: list[int] = []
    forced: list[int] = []
    joint: dict[str, list[float]] = {}
    stocks: dict[str, dict[str, list[float]]] = {}
    lines: dict[str, int] = {}
    for keyword in _block(source, RIVER_WORDS):
        if keyword in lines and keyword not in ("fishery", "stock", "mgmt_years"):
            source.warn(f"{keyword} is given twice, and only the last counts")
        lines[keyword] = source.line_number
        if keyword == "fishery":
            fisheries.append(_fishery(source, coast))
            source.once(f"the fishery {fisheries[-1]}", seen)
        elif keyword == "mgmt_type":
            policy = _one_of(source, [*SEPARATE_GOALS, "combined"])
        elif keyword == "mgmt_years":
            source.once(f"mgmt_years of the river at line {line}", seen)
            years = _years(source, coast.years)
            if years != sorted(years):
                doubt = "mgmt_years are out of order, but values are read earliest first"
                source.warn(doubt, lines[keyword])
                years.sort()
        elif keyword == "forced_years":
            forced = _years(source, coast.years)
        elif keyword == "stock":
            code = coast.codes[source.code(coast.codes)]
            source.once(f"the stock {code}", seen)
            lists = dict(list(stocks.values())[-1]) if stocks else {}
            for word in _block(source, ["mgmt_idls", "escapements"]):
                lines[f"a stock's {word}"] = source.line_number
                lists[word] = _values(source, word, years)
            stocks[code] = lists
        else:
            joint[keyword] = _values(source, keyword, years)

    def by_stock(word: str, default: float) -> list[Any]:
        return list(np.transpose([s.get(word, [default] * len(years)) for s in stocks.values()]))

    if by_rate and policy in SEPARATE_GOALS:
        source.warn("mgmt_type has no effect on a combined harvest rate", lines["mgmt_type"])
    policy = "harvest_rate" if by_rate else policy
    needed = "harvest_rates" if by_rate else "escapements"
    if not years or not stocks or not (policy in SEPARATE_GOALS or needed in joint):
        missing = "mgmt_years" if not years else "stock" if not stocks else needed
        raise source.error(f"the river {name} has no {missing}", line)
    goals = by_stock("escapements", 0.0) if policy in SEPARATE_GOALS else joint[needed]
    used = "a stock's escapements" if policy in SEPARATE_GOALS else needed
    for unused in sorted((lines.keys() & GOAL_LISTS) - {used}):
        source.warn(f"{unused} have no effect under the policy {policy!r}", lines[unused])
    if idle := set(forced) - set(years):
        doubt = f"{min(idle)} is not among mgmt_years, so forcing it has no effect"
        source.warn(doubt, lines["forced_years"])
    with errors_in(source.at(line)):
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
    return years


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


def _block(source: Source, keywords: Sequence[str], may_stop: bool = False) -> Iterator[str]:
    """Each keyword up to the block's end, or the file's if it `may_stop`. The caller reads on."""
    while source.peek() or not may_stop:
        if (keyword := _one_of(source, [*keywords, "end"])) == "end":
            source.rest_of_line()
            return
        yield keyword


def _one_of(source: Source, words: Sequence[str]) -> str:
    expected = " or ".join(words)
    if (word := source.word(expected)) not in words:
        raise source.error(f"expected {expected}; got {word[:40]!r}")
    return word
