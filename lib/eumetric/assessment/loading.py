"""Build the data of an assessment from a folder of tables."""

from collections.abc import Mapping
from os import PathLike

import pandas as pd

from eumetric import tables
from eumetric._core.errors import warn
from eumetric._core.fields import simplify
from eumetric._core.records import columns
from eumetric._core.units import WHOLE
from eumetric.assessment.records import CATCH, CV, SURVEY_WEIGHT, Data, Observed, Share
from eumetric.tables.layout import EmptyTable

BIOLOGY = {"age": tables.Age(whole=True)} | columns(Data, "weight_kg", "maturity", "m")
SURVEYS = {"survey": tables.Label(), "year_fraction": tables.Proportion()}


def read_data(
    folder: str | PathLike[str], *, decimal: str | None = None, encoding: str | None = None
) -> Data:
    """Read the tables biology, series, catch_ages, surveys and each survey's own ages.

    survey_weights is read if it is there. `data/invented_assessment/` is such a folder, and its
    README describes the columns. The keywords are needed only if an error asks for them: the
    decimal mark, or the code page of a text file.
    """
    files = tables.Folder(folder, decimal=decimal, encoding=encoding)
    biology = _in_order(files.read("biology", BIOLOGY, key=["age"]), "age")
    surveys = {}
    if files.has("surveys"):
        surveys = _surveys(_any_rows(files, "surveys", SURVEYS, "survey"))
    else:
        warn(f"{folder} has no table surveys, so only the catch is read")

    totals = {CATCH: "catch_t"} | {name: name for name in surveys}
    wanted: dict[str, tables.Column] = {"year": WHOLE}
    for name, total in totals.items():
        wanted |= {total: Observed(), f"{name}_cv": CV, f"{name}_ess": Observed()}
    series = _in_order(files.read("series", wanted, key=["year"]), "year")

    def at_age(name: str, cell: tables.Column) -> pd.DataFrame:
        """A table of years by ages. A year that has no row is blank."""
        ages = {f"age{age}": cell for age in biology.index}
        table = _any_rows(files, name, {"year": WHOLE} | ages, "year")
        for row, year in table.rows.year[~table.rows.year.isin(series.index)].items():
            raise table.error(f"the table series has no year {year}", row=row, column="year")
        return table.rows.set_index("year").reindex(series.index).astype(float)

    shares = {name: at_age(f"{name}_ages", Share()) for name in totals}
    weights = at_age("survey_weights", SURVEY_WEIGHT) if files.has("survey_weights") else None
    with tables.errors_in(folder):
        return Data(
            years=series.index.to_numpy(),
            ages=biology.index.to_numpy(),
            **dict(biology.items()),
            surveys=surveys,
            total={name: series[total] for name, total in totals.items()},
            cv={name: series[f"{name}_cv"] for name in totals},
            ess={name: series[f"{name}_ess"] for name in totals},
            shares=shares,
            survey_weight_kg=weights,
        )


def _any_rows(
    files: tables.Folder, name: str, wanted: Mapping[str, tables.Column], key: str
) -> tables.Table:
    """A table that may have a header and no rows."""
    try:
        return files.read(name, wanted, key=[key])
    except EmptyTable:
        return tables.Table(tables.find(files.path, name), pd.DataFrame(columns=list(wanted)))


def _in_order(table: tables.Table, key: str) -> pd.DataFrame:
    table.require_consecutive(key)
    return table.rows.set_index(key).sort_index()


def _surveys(table: tables.Table) -> dict[str, float]:
    for row, name in table.rows.survey.items():
        if simplify(name) in (CATCH, "catch_t", "year"):
            raise table.error(f"a survey cannot be named {name!r}", row=row, column="survey")
    return dict(zip(table.rows.survey, table.rows.year_fraction, strict=True))
