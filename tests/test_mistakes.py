"""Slips that any model's user may make. Each is refused or doubted by name, or simply works."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, InputWarning, bycatch, copy_tables, crab, seasons, troll
from eumetric.growth import LengthWeight
from eumetric.troll import funk

FUNK, REEVES, STALEY = troll.funk_1983(), crab.reeves_1980(), seasons.staley_1978()
SUMS = pd.DataFrame({"df": [5, 5], "sxx": [1, 2], "sxy": [1, np.nan], "syy": [3, 4]})
SKIPS_AN_AGE = pd.Series([5, 9, 4], index=[2, 4, 5])
# Each model's reader, and one number that all its tables go into.
MODELS = {
    "funk1983": (troll.read_stock, lambda x: troll.value_per_recruit_usd(x, 28, 0.1, "low")),
    "major1983": (bycatch.read_stock, lambda x: bycatch.yield_loss(x, bycatch.catch_1979()).ratio),
    "reeves1980": (crab.read_stock, lambda x: crab.earnings(crab.simulate(x)).mean("return_usd")),
    "staley1978": (seasons.read_fishery, lambda x: seasons.objective(x, x.open)),
}


@pytest.mark.parametrize("name", MODELS)
def test_a_folder_saved_with_semicolons_and_then_pickled_gives_the_same_answer(name, tmp_path):
    read, answer = MODELS[name]
    copy_tables(name, tmp_path)
    expected = answer(read(tmp_path))
    for path in tmp_path.glob("*.csv"):
        cells = pd.read_csv(path, dtype=str).replace(r"^(-?\d+)\.([\de-]+)$", r"\1,\2", regex=True)
        cells.to_csv(path, sep=";", index=False)
    assert answer(pickle.loads(pickle.dumps(read(tmp_path)))) == expected


def test_tables_are_copied_to_the_home_folder_that_they_are_read_from(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    copy_tables("funk1983", "~/mine")
    assert troll.read_stock("~/mine") == FUNK


@pytest.mark.parametrize("line", ["15.14,0.39", "-10.1,0.39", "15.14,0.0039", "40,-0.04"])
def test_a_hooking_line_in_percentages_is_refused(line, tmp_path):
    copy_tables("funk1983", tmp_path)
    (tmp_path / "hooking.csv").write_text(f"name,intercept,slope_per_cm\nmine,{line}\n")
    with pytest.raises(InputError, match=r"hooking\.csv, row 2: .*if that is a percentage"):
        troll.read_stock(tmp_path)


def test_shares_that_a_table_accepts_are_accepted_by_the_stock():
    first, second, _ = FUNK.groups
    stock = replace(FUNK, groups=[replace(first, share=0.5), replace(second, share=0.499)])
    assert len(stock.groups) == 2


@pytest.mark.parametrize("ages", [3, [3], {3}, np.array([3.0]), pd.Series([3], index=[4])])
def test_sheltered_ages_may_be_given_in_any_form(ages):
    sheltered = troll.shelter_ages(FUNK, ages, 0)
    assert [season.age for season in sheltered.seasons if not season.selectivity] == [3]


def test_a_size_limit_beyond_every_fish_lands_nothing():
    with pytest.warns(InputWarning, match="in cm"):
        assert seasons.sweep_size_limits(STALEY, "troll", 1e300).troll_landed_lb[0] == 0


def test_a_length_weight_curve_passes_through_its_point():
    assert LengthWeight.through(18, 3, 2.7).weight(18) == pytest.approx(3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: troll.yield_per_recruit_kg(troll.funk_1983, 28, 0.1, 0),
            "troll.Stock; got function",
        ),
        (lambda: troll.best_limit(REEVES, [28], 0.1, 0), "troll.Stock; got crab.Stock"),
        (lambda: troll.fates(28, FUNK, 0.1, 0), "troll.Stock; got int"),
        (lambda: troll.abundance(None, 28, 0.1, 0, 30), "troll.Stock"),
        (lambda: troll.shelter_ages(None, [3], 0.5), "troll.Stock"),
        (lambda: replace(FUNK, whole_month_prices="no"), "whole_month_prices must be one of True"),
        (lambda: replace(FUNK, hooking_models=FUNK.hooking_models * 2), "'low' twice"),
        (lambda: troll.back_calculate(SKIPS_AN_AGE, [1, 2, 3], 0.01, 4), "from 2 to 4"),
        (lambda: troll.back_calculate([], [], 0.01, 4), "one entry for each age"),
        (lambda: troll.back_calculate([1, 2], [1, 2], 1e6, 4), "m_monthly"),
        (lambda: troll.close_areas([1, 2], [1, 2], [[True], [True, False]]), "True or False"),
        (lambda: troll.compare_regressions(SUMS, SUMS.iloc[0]), "sxy must be a finite"),
        (lambda: troll.compare_regressions([1, 2], 3), "DataFrame"),
        (lambda: funk.table("tags"), "tag_recoveries"),
        (lambda: copy_tables("funk1983", None), "folder must be a path"),
        (lambda: crab.simulate(REEVES, 6.5, pd.Series({1978: 2, 1979: 2})), "look like years"),
        (
            lambda: crab.simulate(REEVES, 6.5, pd.Series(2, pd.Index([1978] * 2, name="year"))),
            "more than once",
        ),
        (lambda: crab.break_even(*[crab.simulate(REEVES)] * 2, reference=SUMS), "single run"),
        (lambda: seasons.sweep_size_limits(FUNK, "troll", 20), "seasons.Fishery"),
        (lambda: seasons.optimise(STALEY, polish="no"), "polish"),
        (lambda: seasons.Rule(reversed_switch="no"), "reversed_switch"),
        (lambda: STALEY.with_species("coho", name=1), "name must be text"),
    ],
)
def test_a_slip_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
