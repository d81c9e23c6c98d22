"""Users' tables, and the record that holds them."""

import pickle
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, InputWarning, assessment, data_dir

TEMPLATE = data_dir("invented_assessment")


@pytest.fixture(scope="module")
def data():
    return assessment.read_data(TEMPLATE)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(TEMPLATE, tmp_path / "stock")


def edit(folder, name, change):
    path = folder / f"{name}.csv"
    change(pd.read_csv(path)).to_csv(path, index=False)


def test_the_template_has_its_blanks_and_fits_its_truth(data):
    assert data.years[np.isnan(data.total["survey1"])].tolist() == [2003]
    assert data.years[np.isnan(data.shares["survey2"]).all(axis=1)].tolist() == [*range(1991, 1996)]
    truth = assessment.invent(20, f=np.interp(range(20), [0, 12, 19], [0.2, 0.8, 0.3]), seed=1)
    np.testing.assert_allclose(data.total["catch"], truth.data.total["catch"], atol=0.5)
    np.testing.assert_allclose(assessment.fit(data).by_year.ssb_t, truth.by_year.ssb_t, rtol=0.3)


@pytest.mark.parametrize("form", ["xlsx", "continental"])
def test_other_formats_and_orders_give_the_same_data(data, folder, form):
    for path in sorted(folder.glob("*.csv")):
        table = (
            pd.read_csv(path).iloc[:: 1 if path.stem == "surveys" else -1, ::-1].assign(note="é")
        )
        path.unlink()
        if form == "xlsx":
            table.to_excel(path.with_suffix(".xlsx"), index=False)
        else:
            table.to_csv(path, index=False, sep=";", decimal=",", encoding="cp1252")
    options = {} if form == "xlsx" else {"decimal": ",", "encoding": "cp1252"}
    assert assessment.read_data(folder, **options) == data


def test_the_plus_group_may_have_its_sign(data, folder):
    edit(folder, "biology", lambda table: table.assign(age=[1, 2, 3, 4, 5, "6+"]))
    assert assessment.read_data(folder) == data


def test_optional_tables_may_be_left_out(data, folder):
    (folder / "survey_weights.csv").unlink()
    assert assessment.fit(assessment.read_data(folder)).nll == assessment.fit(data).nll
    (folder / "surveys.csv").unlink()
    with pytest.warns(InputWarning, match="only the catch"):
        assert assessment.read_data(folder).series == ("catch",)


def test_a_table_of_surveys_or_of_ages_may_have_no_rows(data, folder):
    edit(folder, "survey1_ages", lambda table: table.head(0))
    unaged = data.shares | {"survey1": np.full((20, 6), np.nan)}
    assert assessment.read_data(folder) == replace(data, shares=unaged)
    edit(folder, "surveys", lambda table: table.head(0))
    assert assessment.read_data(folder).series == ("catch",)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("series", lambda t: t.drop(index=3), "series.csv.*year 1994 is missing"),
        ("series", lambda t: t.drop(columns="survey2_cv"), "survey2_cv.*missing"),
        ("series", lambda t: t.assign(survey1=0), "survey1 is 0 in 1991"),
        ("series", lambda t: t.assign(catch_t=np.nan), "no catch in any year"),
        ("series", lambda t: t.assign(catch_cv=0), "row 2, column 'catch_cv'"),
        ("catch_ages", lambda t: t.drop(columns="age6"), "age6.*missing"),
        ("catch_ages", lambda t: t.assign(age3=0), "catch in 1991 sum to"),
        ("catch_ages", lambda t: t.assign(age3=30), "percentage"),
        ("catch_ages", lambda t: t.assign(year=t.year + 1), "row 21.*no year 2011"),
        ("biology", lambda t: t.drop(index=2), "age 3 is missing"),
        ("biology", lambda t: t.assign(maturity=0), "no spawning stock"),
        ("surveys", lambda t: t.assign(survey=["Catch", "survey2"]), "cannot be named"),
        ("surveys", lambda t: t.assign(year_fraction=9), "year_fraction"),
        ("survey_weights", lambda t: t[1:], "made in 1991, but a survey weight is blank"),
    ],
)
def test_an_impossible_table_is_refused(folder, name, change, message):
    edit(folder, name, change)
    with pytest.raises(InputError, match=message):
        assessment.read_data(folder)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("series", {"catch_cv": 10}, "percentage"),
        ("series", {"survey1_cv": np.nan}, "no cv in 1991"),
        ("series", {"catch_ess": np.nan}, "no ess in 1991"),
        ("biology", {"weight_kg": 1500}, "grams"),
    ],
)
def test_an_implausible_table_draws_a_warning(folder, name, change, message):
    edit(folder, name, lambda table: table.assign(**change))
    with pytest.warns(InputWarning, match=message):
        assessment.read_data(folder)


def test_the_record_is_locked_and_honours_labels(data):
    assert pickle.loads(pickle.dumps(data)) == data
    with pytest.raises(ValueError, match="read-only"):
        data.total["catch"][0] = 1
    catch = pd.Series(data.total["catch"], data.years)
    assert replace(data, total=data.total | {"catch": catch[::-1]}) == data
    with pytest.raises(InputError, match="labelled"):
        replace(data, total=data.total | {"catch": catch.set_axis(data.years + 1)})
    with pytest.raises(InputError, match="keys catch, survey1, survey2"):
        replace(data, cv={"catch": 0.1})
    with pytest.raises(InputError, match="rise by 1"):
        replace(data, years=data.years[::-1])
