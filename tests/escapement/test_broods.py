"""Brood tables: by hand, from untidy tables, and from the Kuskokwim's files."""

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, InputWarning, copy_tables, data_dir, escapement
from eumetric.escapement import brood_table, read_broods

RUNS = pd.DataFrame(
    {
        "year": range(2000, 2006),
        "escapement": [10, 20, 60, 100, 150, 300],
        "harvest": [0, 0, 40, 100, 250, 500],
        "age_2": [0.5, 0.5, 0.2, 0.4, 0.6, 0.8],
        "age_3": [0.5, 0.5, 0.8, 0.6, 0.4, 0.2],
    }
)
NET = pd.DataFrame({"year": RUNS.year, "fishery": "net", "harvest": 10})


def changed(row, **cells):
    runs = RUNS.astype(dict.fromkeys(cells, float))
    runs.loc[row, list(cells)] = list(cells.values())
    return runs


def test_recruits_lie_along_a_diagonal_and_the_last_broods_are_marked():
    broods = brood_table(RUNS)
    np.testing.assert_allclose(broods.age_2, [20, 80, 240, 640, np.nan, np.nan])
    np.testing.assert_allclose(broods.recruits, [140, 240, 400, np.nan, np.nan, np.nan])
    assert broods.complete.tolist() == [True] * 3 + [False] * 3
    assert broods.spawners.tolist() == RUNS.escapement.tolist()


def test_the_order_of_rows_does_not_matter():
    order = [3, 0, 5, 1, 4, 2]
    net = NET.assign(harvest=range(6), age_3=1)
    found = brood_table(RUNS.iloc[order], net.iloc[order[::-1]])
    pd.testing.assert_frame_equal(found, brood_table(RUNS, net))


@pytest.mark.parametrize("none", [0, np.nan])
def test_a_year_with_no_sample_takes_the_mean_shares(none):
    broods = brood_table(changed(2, age_2=none, age_3=none))
    assert broods.recruits[0] == pytest.approx(0.56 * 100 + 120)
    np.testing.assert_allclose(broods.unsampled_share[:3], [56 / 176, 0, 0], atol=1e-12)


def test_an_unknown_count_spoils_every_brood_that_needs_it():
    assert brood_table(changed(4, harvest=np.nan)).complete.tolist()[:3] == [True, False, False]
    assert brood_table(changed(1, escapement=np.nan)).complete.tolist()[:3] == [True, False, True]


def test_a_fishery_has_its_own_ages_or_else_those_of_the_run():
    assert brood_table(RUNS, NET.assign(age_3=1)).recruits[0] == pytest.approx(150)
    with pytest.warns(InputWarning, match="'net' has no ages"):
        assert brood_table(RUNS, NET).recruits[0] == pytest.approx(140 + 2 + 6)


def test_an_age_that_only_a_fishery_has_delays_the_broods_and_an_empty_one_does_not():
    assert brood_table(RUNS, NET.assign(age_4=1)).complete.sum() == 2
    assert brood_table(RUNS.assign(age_4=0)).complete.sum() == 3


@pytest.mark.parametrize(
    ("runs", "harvests", "message"),
    [
        (RUNS.drop(2), None, "year 2002 is missing"),
        (RUNS.drop(columns="harvest"), None, "'harvest': this column is missing"),
        (RUNS.assign(harvest=np.nan), None, "'harvest': this column is blank"),
        (RUNS.drop(columns=["age_2", "age_3"]), None, "no year has ages"),
        (RUNS.rename(columns={"age_3": "1.1"}), None, "row 0: the shares at age sum to 0.5"),
        (RUNS.assign(**{"age 4+": 0.01}), None, "a plus group has no one brood"),
        (changed(1, age_2=50, age_3=50), None, "percentage"),
        (RUNS, NET.drop(3), "'net' has no row for 2003"),
        (RUNS[1:], NET, "2000 is not a year of the table runs"),
    ],
)
def test_refusals(runs, harvests, message):
    with pytest.raises(InputError, match=message):
        brood_table(runs, harvests)


@pytest.mark.parametrize(
    ("runs", "harvests", "message"),
    [
        (RUNS, NET.assign(harvest=RUNS.harvest, age_3=1), "count twice"),
        (RUNS.assign(escapement=RUNS.escapement / 1000), None, "both in fish"),
    ],
)
def test_doubts(runs, harvests, message):
    with pytest.warns(InputWarning, match=message):
        brood_table(runs, harvests)


def test_a_folder_with_decimal_commas_and_a_code_page(tmp_path):
    copy_tables("invented_salmon", tmp_path)
    for path in tmp_path.glob("*.csv"):
        rows = pd.read_csv(path).replace("invented gillnet", "pêche")
        rows.to_csv(path, sep=";", decimal=",", encoding="cp1252", index=False)
    with pytest.raises(InputError, match="encoding="):
        read_broods(tmp_path)
    found = read_broods(tmp_path, decimal=",", encoding="cp1252")
    pd.testing.assert_frame_equal(found, read_broods(data_dir("invented_salmon")))


def test_the_kuskokwim_from_its_raw_files(public_data):
    folder = public_data / "kuskokwim"
    totals = pd.read_csv(folder / "run-harv-ests-cv.csv", index_col="year")
    caught = {"com": totals.H_com_tot_obs, "sub": totals.H_sub_tot_obs}

    def ages(part):
        sexes = pd.read_csv(folder / f"{part}-age-sex-comp.csv", index_col="year")
        return pd.DataFrame({f"age_{a}": sexes[f"f{a}"] + sexes[f"m{a}"] for a in range(4, 8)})

    runs = ages("esc").assign(escapement=totals.N_tot_obs - sum(caught.values()), harvest=0)
    harvests = pd.concat(ages(name).assign(fishery=name, harvest=caught[name]) for name in caught)
    broods, derived = brood_table(runs, harvests), pd.read_csv(folder / "brood_table_derived.csv")
    found = broods[["brood_year", "spawners", "recruits"]].round()
    np.testing.assert_array_equal(found, derived)

    fit = escapement.fit(broods)
    plain, residuals = fit.independent, fit.independent.residuals
    assert fit.brood_years.tolist() == list(range(1976, 2013))
    assert plain.alpha == pytest.approx(5.75542, abs=5e-6)
    assert plain.beta == pytest.approx(9.42546e-6, abs=5e-12)
    assert plain.smsy == pytest.approx(70_327, abs=0.5)
    assert plain.sigma == pytest.approx(0.43546, abs=5e-6)
    assert np.corrcoef(residuals[1:], residuals[:-1])[0, 1] == pytest.approx(0.684, abs=5e-4)


def test_a_harvest_in_thousands_draws_a_warning_but_no_harvest_does_not():
    with pytest.warns(InputWarning, match="almost none of the run"):
        brood_table(RUNS.assign(harvest=RUNS.harvest / 1000))
    assert brood_table(RUNS.assign(harvest=0)).recruits[0] == pytest.approx(72)


def test_a_second_column_of_harvest_is_not_dropped_in_silence():
    with pytest.warns(InputWarning, match="'Sport catch' is not read") as caught:
        brood_table(RUNS.assign(**{"Sport catch": 5, "harvest_rate": 0.5}))
    assert len(caught) == 1
