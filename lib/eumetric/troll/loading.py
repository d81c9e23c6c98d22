"""Build a stock from a folder of tables."""

import math
from os import PathLike

from eumetric import growth, tables
from eumetric._core.errors import InputError
from eumetric._core.records import columns
from eumetric.tables import Label, Number
from eumetric.troll.records import SHARE_TOLERANCE, Grade, Group, Hooking, Season, Stock

LINEAR = {
    "initial_length_cm": Number(optional=True),
    "growth_cm_per_month": Number(positive=True, optional=True),
}
VON_BERTALANFFY = {
    "l_inf_cm": Number(positive=True, optional=True),
    "k_per_month": Number(positive=True, optional=True),
    "t0_months": Number(minimum=-math.inf, optional=True),
}
WEIGHT = {"weight_coefficient": Number(positive=True), "weight_exponent": Number(positive=True)}
# A blank stays blank here, so that a row with no natural mortality at all can be refused.
MORTALITY = {"kappa_kg_per_month": Number(optional=True), "m_monthly": Number(optional=True)}
GROUPS = {"group": Label()} | columns(Group) | LINEAR | VON_BERTALANFFY | WEIGHT | MORTALITY
SEASONS = columns(Season, required=["selectivity"])
HOOKING = columns(Hooking, required=["name", "slope_per_cm"])
PRICES = {"grade": Label()} | columns(Grade, required=["monthly_rise_usd_per_lb"])


def read_stock(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> Stock:
    """Read the tables stock, groups and seasons, and hooking and prices if they are there.

    `data/invented_stock/` is such a folder, and its README describes the columns.
    `decimal` and `encoding` give the decimal mark and code page of files that leave them in doubt.
    """
    files = tables.Folder(folder, decimal=decimal, encoding=encoding)
    settings = files.settings("stock", columns(Stock, required=["recruit_age_months"]))
    groups = files.read("groups", GROUPS, key=["group"])
    groups.require_sum_to_one("share", tolerance=SHARE_TOLERANCE)
    hooking = files.read("hooking", HOOKING, key=["name"], optional=True)
    prices = files.read("prices", PRICES, key=["min_weight_lb"], optional=True)
    with tables.errors_in(folder):
        return Stock(
            groups.records(_group),
            _seasons(tables.find(folder, "seasons"), files.options),
            hooking_models=hooking.records(Hooking),
            prices=prices.records(lambda grade, **price: Grade(grade, **price)),
            **settings,
        )


def read_seasons(
    path: str | PathLike[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> list[Season]:
    """Read a table of seasons, in any order. An age may have several, but none may be skipped.

    The keywords are those of `tables.Options`.
    """
    return _seasons(path, tables.Options(decimal=decimal, encoding=encoding, sheet=sheet))


def _seasons(path: str | PathLike[str], options: tables.Options) -> list[Season]:
    table = tables.read(path, SEASONS, key=["opens_months"], options=options)
    table.require_consecutive("age")
    return table.records(Season)


def _group(group: str, share: float, last_age: int, **cells: float) -> Group:
    def filled(names: dict[str, Number]) -> dict[str, float]:
        return {name: cells[name] for name in names if not math.isnan(cells[name])}

    curve = filled(LINEAR | VON_BERTALANFFY)
    if curve.keys() not in (LINEAR.keys(), VON_BERTALANFFY.keys()):
        raise InputError(
            f"for growth, fill in either {' and '.join(LINEAR)}, or {', '.join(VON_BERTALANFFY)}"
        )
    if not filled(MORTALITY):
        raise InputError("for natural mortality, fill in kappa_kg_per_month or m_monthly, or both")
    kind = growth.Linear if curve.keys() == LINEAR.keys() else growth.VonBertalanffy
    length_weight = growth.LengthWeight(*filled(WEIGHT).values())
    return Group(group, share, last_age, kind(*curve.values()), length_weight, **filled(MORTALITY))
