"""The option file, which names all the others."""

from dataclasses import dataclass, field

from eumetric.coast.crisp.source import LATEST_YEAR, Source


@dataclass
class Options:
    """The settings of a run, and its files by their usual extension, opened but not yet read."""

    title: str
    years: range
    files: dict[str, Source] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    size_limits: list[Source] = field(default_factory=list)
    density_dependent: bool = True


def read_options(source: Source) -> Options:
    """Read every item in its fixed order. Those that only choose reports are passed over."""
    title = source.line("the title").strip()
    first = source.next_integer("the first year", 0, LATEST_YEAR)
    length = source.next_integer("the last year, or the years after the first", 0, LATEST_YEAR)
    options = Options(title, range(first, (length if length > first else first + length) + 1))
    files, counts = options.files, options.counts

    files["bse"], files["stk"] = _file(source, "base"), _file(source, "stock")
    if _yes(source, "whether to calibrate"):
        raise source.error("calibration runs are not supported; this item must be N")
    if source.record("the maturation list").peek().upper() != "NONE":
        files["msc"] = source.named_file(source.word("the maturation list"), source.path.parent)
    counts["evo"] = source.next_integer("the number of stocks with EV scalars")
    if counts["evo"]:
        files["evo"] = _file(source, "EV")
    if _yes(source, "whether pre-spawning survival is yearly"):
        files["idl"] = _file(source, "pre-spawning survival")
    _skip_reports(source)

    counts["enh"] = source.next_integer("the number of enhanced stocks")
    if counts["enh"]:
        switch = source.next_integer("the density dependence switch", -float("inf"))
        options.density_dependent = switch != 0
        files["enh"] = _file(source, "enhancement")
    counts["cnr"] = source.next_integer("the number of non-retention fisheries")
    if counts["cnr"]:
        files["cnr"] = _file(source, "non-retention")
    for _ in range(source.count("the number of size limit files")):
        options.size_limits.append(_file(source, "size limit"))
    files["fp"] = _file(source, "fishery policy")
    source.next_integer("the youngest age in the terminal run table", 2, 3)
    if _yes(source, "whether there are ceilings"):
        files["cei"] = _file(source, "ceiling")

    # The file may end before any of the remaining items.
    if source.more_lines():
        source.next_integer("the first projected year")
    if source.more_lines() and _yes(source, "whether there are Monte Carlo settings"):
        files["monte"] = _file(source, "Monte Carlo")
    if source.more_lines() and _yes(source, "whether to write brood tables"):
        for _ in range(source.count("the number of brood tables")):
            source.next_integer("the stock of a brood table", 1)
    if source.more_lines() and _yes(source, "whether rivers are managed"):
        files["riv"] = _file(source, "river")
    return options


def _skip_reports(source: Source) -> None:
    if _yes(source, "whether to write tables"):
        for _ in range(8):
            source.line("the choice of tables")
        for _ in range(source.count("the number of abundance indices")):
            source.next_integer("the fishery of an abundance index", 1)
    for _ in range(11):
        source.line("the choice of reports")


def _yes(source: Source, what: str) -> bool:
    return source.record(what).word(what)[0] in "Yy"


def _file(source: Source, kind: str) -> Source:
    what = f"the name of the {kind} file"
    return source.named_file(source.record(what).word(what), source.path.parent)
