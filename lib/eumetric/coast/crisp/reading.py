"""From an option file to a scenario."""

import re
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from eumetric._core import checks
from eumetric._core.errors import error_at, errors_in
from eumetric._core.paths import as_path
from eumetric.coast.crisp import keywords, yearly
from eumetric.coast.crisp.base import read_coast
from eumetric.coast.crisp.reports import CrispScenario, Requests
from eumetric.coast.crisp.source import LATEST_YEAR, Source, find_file
from eumetric.coast.sampling import Sampling
from eumetric.coast.scenario import DEFECTS, Scenario


@dataclass
class Options:
    """The settings of a run, and its files by their usual extension, opened but not yet read."""

    title: str
    years: range
    files: dict[str, Source] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    size_limits: list[Source] = field(default_factory=list)
    density_dependent: bool = True
    youngest_age: int = 3
    requests: Requests = field(default_factory=Requests)


def read_crisp(path: str | PathLike[str], corrected: bool = False) -> Scenario:
    """Read a CRiSP Harvest option file, and all the files that it names.

    Every name is a path from the option file's folder. No file may be over 50 MB.
    The scenario has the original's defects, so that old runs reproduce, unless it is `corrected`.
    """
    return read_run(path, corrected)[0]


def read_run(path: str | PathLike[str], corrected: bool = False) -> tuple[Scenario, Requests]:
    """The scenario, and the reports that its files ask for."""
    checks.flag("corrected", corrected)
    with errors_in(given := as_path("path", path)):
        option_file = find_file(Path(), str(given))
    if option_file is None:
        raise error_at(given, "there is no such file")
    options = _read_options(Source(option_file, option_file))
    files, counts = options.files, options.counts
    coast = read_coast(files["bse"], files["stk"], files["fp"], options.years)

    if "msc" in files:
        yearly.read_maturation(files["msc"], coast)
    if "idl" in files:
        yearly.read_dam_survival(files["idl"], coast)
    if "enh" in files:
        yearly.read_enhancement(files["enh"], coast, counts["enh"])
    rules = yearly.read_ev(files["evo"], coast, counts["evo"], corrected) if "evo" in files else {}
    # These come last because they are many, and each change to a stock checks it all again.
    for row, factors in enumerate(coast.adult_equivalents):
        by_year = dict(zip(coast.years, factors, strict=True))
        coast.change_stock(files["stk"], row, adult_equivalents=by_year)
    if "cnr" in files:
        yearly.read_non_retention(files["cnr"], coast, counts["cnr"])
    for size_limits in options.size_limits:
        yearly.read_size_limits(size_limits, coast)
    if "cei" in files:
        yearly.read_ceilings(files["cei"], coast)

    rivers = keywords.read_rivers(files["riv"], coast) if "riv" in files else []
    fisheries = []
    for parts in coast.fisheries:
        if any(parts.name in river.fisheries for river in rivers):
            parts.keywords["ceiling"] = None
        with errors_in(f"{option_file}, fishery {parts.name!r}"):
            fisheries.append(parts.build())
    sampling = Sampling(rules, None) if rules else None
    if "monte" in files:
        sampling, outputs = keywords.read_monte_carlo(files["monte"], coast, rules)
        options.requests.monte_carlo = outputs

    defects: dict[str, Any] = dict.fromkeys(DEFECTS, not corrected)
    with errors_in(option_file):
        scenario = CrispScenario(
            coast.stocks,
            fisheries,
            options.years[0],
            options.years[-1],
            coast.natural_survival,
            title=options.title,
            rivers=rivers,
            density_dependent=options.density_dependent,
            sampling=sampling,
            youngest_age=options.youngest_age,
            **defects,
        )
    return scenario, options.requests


def _read_options(source: Source) -> Options:
    """Read every item in its fixed order."""
    title = source.line("the title").strip()
    first = source.next_integer("the first year", 0, LATEST_YEAR)
    length = source.next_integer("the last year, or the years after the first", 0, LATEST_YEAR)
    options = Options(title, range(first, (length if length > first else first + length) + 1))
    files, counts = options.files, options.counts

    files["bse"], files["stk"] = source.next_file("base"), source.next_file("stock")
    if _yes(source, "whether to calibrate"):
        raise source.error("calibration runs are not supported; this item must be N")
    if source.record("the maturation list").peek().upper() != "NONE":
        files["msc"] = source.named_file()
    counts["evo"] = source.next_integer("the number of stocks with EV scalars")
    if counts["evo"]:
        files["evo"] = source.next_file("EV")
    if _yes(source, "whether pre-spawning survival is yearly"):
        files["idl"] = source.next_file("pre-spawning survival")
    options.requests = _read_requests(source)

    counts["enh"] = source.next_integer("the number of enhanced stocks")
    if counts["enh"]:
        switch = source.next_integer("the density dependence switch", -float("inf"))
        options.density_dependent = switch != 0
        files["enh"] = source.next_file("enhancement")
    counts["cnr"] = source.next_integer("the number of non-retention fisheries")
    if counts["cnr"]:
        files["cnr"] = source.next_file("non-retention")
    for _ in range(source.count("the number of size limit files")):
        options.size_limits.append(source.next_file("size limit"))
    files["fp"] = source.next_file("fishery policy")
    options.youngest_age = source.next_integer("the youngest age in the terminal run table", 2, 5)
    if _yes(source, "whether there are ceilings"):
        files["cei"] = source.next_file("ceiling")

    # The file may end before any of the remaining items.
    if source.more_lines():
        source.next_integer("the first projected year")
    if source.more_lines() and _yes(source, "whether there are Monte Carlo settings"):
        files["monte"] = source.next_file("Monte Carlo")
    if source.more_lines() and _yes(source, "whether to write brood tables"):
        for _ in range(source.count("the number of brood tables")):
            options.requests.broods.append(source.next_integer("the stock of a brood table", 1))
    if source.more_lines() and _yes(source, "whether rivers are managed"):
        files["riv"] = source.next_file("river")
    if source.stream().peek().upper() in ("Y", "YES"):
        source.warn("this Y follows the last item and is not read; is a line above it doubled?")
    return options


def _read_requests(source: Source) -> Requests:
    requests = Requests()
    if _yes(source, "whether to write tables"):
        requests.prefix = source.record("the prefix of the tables").peek()
        requests.tables = [suffix for suffix in ("cat", "trm", "esc") if _choice(source)[0]]
        methods = {suffix: _choice(source)[0] for suffix in ("ohr", "thr")}
        requests.methods = {suffix: method for suffix, method in methods.items() if method}
        requests.mortality_code, requests.mortality_stocks = _choice(source)
        if _choice(source)[0]:
            requests.tables += ["tim", "lim", "sim"]
        for _ in range(source.count("the number of abundance indices")):
            requests.indices.append(source.next_integer("the fishery of an abundance index", 1))
    # Around the one item that the original reads, it counts lines, even blank ones.
    for _ in range(2):
        source.line("the choice of reports")
    if source.text("whether to write the RelHR table").startswith(("Y", "y")):
        requests.tables.append("rt")
    for _ in range(8):
        source.line("the choice of reports")
    return requests


def _choice(source: Source) -> tuple[int, list[str]]:
    """A table's number, and the words after it. A slip here spoils no result, so it is let by."""
    first, *words = source.text("the choice of tables").partition(",")[0].split() or [""]
    if number := re.match(r"[+-]?\d{1,9}", first):
        return int(number[0]), words
    return int(first.startswith(("Y", "y"))), words


def _yes(source: Source, what: str) -> bool:
    answer = source.record(what).word(what)
    if answer[0] not in "YyNn" and answer != "0":
        source.warn(f"expected Y or N for {what}; {answer[:40]!r} counts as N")
    return answer[0] in "Yy"
