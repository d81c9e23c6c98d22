"""A stock and its history from a user's folder."""

import pandas as pd
import pytest

from eumetric import InputError, InputWarning, copy_tables, data_dir
from eumetric.equilibrium import read_history, read_stock, spawners_and_recruits

TEMPLATE = data_dir("invented_groundfish")


@pytest.fixture
def with_ages(tmp_path):
    def read(change):
        copy_tables("invented_groundfish", tmp_path)
        change(pd.read_csv(tmp_path / "ages.csv")).to_csv(tmp_path / "ages.csv", index=False)
        return read_stock(tmp_path)

    return read


def test_ages_may_be_in_any_order_and_end_in_a_plus(with_ages):
    found = with_ages(lambda ages: ages.assign(age=[*range(1, 10), "10+"])[::-1])
    assert found == read_stock(TEMPLATE)


def test_optional_columns_may_be_absent_or_blank(with_ages):
    stock = with_ages(lambda ages: ages.drop(columns="other_f").assign(catch_weight_kg=None))
    assert stock.other_f == 0 and stock.catch_weight_kg is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda ages: ages.drop(4), "age 5 is missing"),
        (lambda ages: ages.assign(other_f=ages.other_f[:4]), "row 6, column 'other_f': a value is"),
        (lambda ages: ages[:4], "within ages 1 to 4"),
        (lambda ages: ages.assign(maturity=100 * ages.maturity), "percentage"),
    ],
)
def test_refusals(with_ages, change, message):
    with pytest.raises(InputError, match=message):
        with_ages(change)


def test_weights_in_grams_draw_a_warning(with_ages):
    with pytest.warns(InputWarning, match="in grams"):
        with_ages(lambda a: a.assign(weight_kg=1000 * a.weight_kg, catch_weight_kg=None))


def test_decimal_commas(tmp_path):
    for name in ("stock", "ages", "history"):
        text = (TEMPLATE / f"{name}.csv").read_text()
        (tmp_path / f"{name}.csv").write_text(text.replace(",", ";").replace(".", ","))
    assert read_stock(tmp_path, decimal=",") == read_stock(TEMPLATE)
    pd.testing.assert_frame_equal(read_history(tmp_path, decimal=","), read_history(TEMPLATE))


def test_spawners_are_paired_by_year_and_not_by_row():
    history = pd.DataFrame(
        {
            "year": [2005, 2000, 2001, 2002, 2003, 2007],
            "ssb_t": [15, 10, 11, 12, 13, 17],
            "recruits_thousands": [5, 9, 1, 2, 3, None],
        }
    )
    pairs = spawners_and_recruits(history, 2)
    assert pairs.reset_index().to_numpy().tolist() == [[2000, 10, 2], [2001, 11, 3], [2003, 13, 5]]
    with pytest.raises(InputError, match="no spawners have recruits 20 years later"):
        spawners_and_recruits(history, 20)


@pytest.mark.parametrize("names", [{"other_f": "F other"}, {"catch_weight_kg": "Landed wt"}])
def test_an_optional_column_under_another_name_draws_a_warning(with_ages, names):
    with pytest.warns(InputWarning, match="is not read"):
        with_ages(lambda ages: ages.rename(columns=names))


def test_a_plus_on_the_last_age_must_agree_with_the_setting(with_ages, tmp_path):
    with_ages(lambda ages: ages.assign(age=[*range(1, 10), "10+"]))
    (tmp_path / "stock.csv").write_text("name,value\nplus_group,no\nspawning_time,0\n")
    with pytest.raises(InputError, match=r"10\+ is a plus group"):
        read_stock(tmp_path)
