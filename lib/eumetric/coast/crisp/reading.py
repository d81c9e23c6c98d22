"""From an option file to a scenario."""

from os import PathLike
from typing import Any

from eumetric._core import checks
from eumetric._core.paths import as_path
from eumetric.coast.crisp import keywords, limits, yearly
from eumetric.coast.crisp.base import read_coast
from eumetric.coast.crisp.options import read_options
from eumetric.coast.crisp.source import Source
from eumetric.coast.sampling import Sampling
from eumetric.coast.scenario import DEFECTS, Scenario


def read_crisp(path: str | PathLike[str], corrected: bool = False) -> Scenario:
    """Read a CRiSP Harvest option file, and all the files that it names from the same folder.

    The scenario has the original's defects, so that old runs reproduce, unless it is `corrected`.
    """
    checks.flag("corrected", corrected)
    source = Source(as_path("path", path))
    options = read_options(source)
    files, counts = options.files, options.counts
    coast = read_coast(files["bse"], files["stk"], files["fp"], options.years)

    if "msc" in files:
        yearly.read_maturation(files["msc"], coast)
    rules = yearly.read_ev(files["evo"], coast, counts["evo"]) if "evo" in files else {}
    if "idl" in files:
        yearly.read_dam_survival(files["idl"], coast)
    if "enh" in files:
        yearly.read_enhancement(files["enh"], coast, counts["enh"])
    if "cnr" in files:
        limits.read_non_retention(files["cnr"], coast, counts["cnr"])
    for size_limits in options.size_limits:
        yearly.read_size_limits(size_limits, coast)
    if "cei" in files:
        limits.read_ceilings(files["cei"], coast)

    rivers = keywords.read_rivers(files["riv"], coast) if "riv" in files else []
    for row, fishery in enumerate(coast.fisheries):
        if any(fishery.name in river.fisheries for river in rivers):
            coast.change_fishery(files["riv"], row, ceiling=None)
    settings: dict[str, Any] = {"start_year": None}
    if "monte" in files:
        settings = keywords.read_monte_carlo(files["monte"], coast)

    defects: dict[str, Any] = dict.fromkeys(DEFECTS, not corrected)
    with source.checking():
        return Scenario(
            coast.stocks,
            coast.fisheries,
            options.years[0],
            options.years[-1],
            coast.natural_survival,
            title=options.title,
            rivers=rivers,
            density_dependent=options.density_dependent,
            sampling=Sampling(rules, **settings) if rules or "monte" in files else None,
            **defects,
        )
