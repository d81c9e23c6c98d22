import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, catch, data_dir, seasons
from eumetric.seasons.loading import Closure, read_base_year


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(data_dir("staley1978"), tmp_path / "mine")


def test_the_reconstruction_repeats_its_base_year(strait):
    base, year = read_base_year(data_dir("staley1978")), seasons.simulate(strait, years=1)
    np.testing.assert_allclose(year.catch.landed_fish, base.catch.ravel(), rtol=1e-9)
    np.testing.assert_allclose(year.effort.effort_boat_days, base.draft.base_effort.ravel())


def test_catchability_agrees_with_the_shared_catch_equation(strait):
    year = seasons.simulate(strait, years=1)
    numbers = year.fish.query("species == 'coho' and age == 2").start_fish
    landed = year.catch.query("species == 'coho' and age == 2").groupby("period").landed_fish.sum()
    f = (strait.catchability[:, 1] * strait.base_effort * strait.open).sum(axis=1)
    np.testing.assert_allclose(f, catch.solve_f_from_start(landed, numbers, 0.02))


def test_rows_may_come_in_any_order_and_from_a_workbook(folder, strait):
    for name in ("classes", "catch", "weights", "effort", "prices", "species", "gears"):
        pd.read_csv(folder / f"{name}.csv")[::-1].to_csv(folder / f"{name}.csv", index=False)
    pd.read_csv(folder / "classes.csv").to_excel(folder / "classes.xlsx", index=False)
    (folder / "classes.csv").unlink()
    expected, totals = (
        seasons.simulate(fishery).totals for fishery in (strait, seasons.read_fishery(folder))
    )
    np.testing.assert_allclose(totals[expected.index], expected)


def test_an_invented_fishery_of_three_gears_and_four_quarters(tmp_path):
    span = "first_period,last_period"
    files = {
        "fishery": "name,value\nperiods,4",
        "species": "species,reference_length_in,reference_weight_lb,weight_exponent,log_weight_sd,"
        "run_mean_periods,run_sd_periods\ntrout,12,1,3,0.2,3,1",
        "gears": "gear,release_mortality,base_limit_in,paid_by,response\n"
        "fly,0.1,9,effort,proportional\nnet,1,0,weight,fixed\ntrap,0,0,weight,fixed",
        "classes": "species,age,initial_fish,target_fish,m_per_period\ntrout,0,9000,0,0.1",
        "weights": f"species,age,{span},weight_lb\ntrout,0,1,4,2",
        "effort": f"gear,{span},boat_days\nfly,1,4,400\nnet,2,3,20\ntrap,4,4,5",
        "prices": f"gear,{span},dollars\nfly,1,4,30\nnet,1,4,2\ntrap,1,4,3",
        "catch": f"gear,species,age,{span},catch_fish\n"
        "fly,trout,0,1,4,800\nnet,trout,0,2,3,1500\ntrap,trout,0,4,4,100",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    fishery = seasons.read_fishery(tmp_path)
    totals = seasons.simulate(fishery).totals
    assert totals.net_landed_fish == pytest.approx(1500)
    assert totals.value_usd == pytest.approx(400 * 30 + 1500 * 2 * 2 + 100 * 2 * 3)
    assert seasons.optimise(fishery).open.shape == (4, 3)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("gears", "sport,0.8", "sport,80", r"gears.csv, row 2, column 'release_mortality'.*0\.8"),
        ("gears", "saturating,8.584", "saturating,", r"gears.csv, row 3.*half_saturation_cpue"),
        ("classes", "chinook,3,490000,142000,0.0075,,1,maturing\n", "", "age 3 is missing"),
        ("classes", "0.015,0.03", "0.015,3", r"classes.csv, row 5, column 'maturing'.*0\.03"),
        ("classes", "490000,142000", "490000,420000", "mine: chinook 3 cannot end on its target"),
        ("classes", "coho,2,1080000", "coho,2,108000", r"mine: the catch of coho 2 in period \d+"),
        ("weights", "coho,2,5,6,1.2,\n", "", "weights.csv.*coho 2 has no value for period 5"),
        ("prices", "sport,13,16", "sport,12,16", "prices.csv, row 3.*period 12 is also in row 2"),
        ("prices", "sport,13,16", "sport,16,13", "prices.csv, row 3, column 'last_period'"),
        ("prices", "sport,17,24", "sport,17,25", "prices.csv, row 4, column 'last_period'"),
        ("catch", "sport,coho,2,1,2", "sport,coho,3,1,2", r"catch.csv, row \d+, column 'age'"),
        ("catch", "sport,coho,2,1,2", "seine,coho,2,1,2", r"catch.csv, row \d+, column 'gear'"),
        ("catch", "1187,,yes", "1187,,", "catch.csv, row 2.*coho 1 enters in period 15"),
        ("effort", "troll,9,10,4693", "troll,9,10,0", "catch.csv.*no effort to take it"),
        ("effort", "troll,8,8", "troll,7,7,10,\ntroll,8,8", "stand_ins.csv, row 2.*were fished"),
        ("stand_ins", "1,7,8", "1,7,20", "stand_ins.csv, row 2, column 'like_period'"),
    ],
)
def test_a_mistake_is_placed(folder, name, old, new, message):
    path = folder / f"{name}.csv"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        seasons.read_fishery(folder)


def test_responsive_effort_that_caught_nothing_is_refused(folder):
    (folder / "stand_ins.csv").unlink()
    with (folder / "effort.csv").open("a") as file:
        file.write("troll,1,1,10,\n")
    with pytest.raises(InputError, match="troll has effort but no catch in period 1"):
        seasons.read_fishery(folder)


CLOSURES = "gear,species,first_period,last_period,like_period,catchability_multiplier\n"


def test_a_base_year_with_a_closure_and_emigrants_is_repeated(folder):
    (folder / "closures.csv").write_text(CLOSURES + "troll,coho,1,12,13,0.5")
    classes = pd.read_csv(folder / "classes.csv")
    classes.loc[4, ["emigrating", "terminal_value_usd"]] = 0.15, -2
    classes.to_csv(folder / "classes.csv", index=False)
    base, fishery = read_base_year(folder), seasons.read_fishery(folder)
    year = seasons.simulate(fishery, years=1)
    np.testing.assert_allclose(year.catch.landed_fish, base.catch.ravel(), rtol=1e-9)
    assert year.fish.end_fish.iloc[-3] == pytest.approx(142_000)
    assert year.totals.troll_coho_release_deaths_fish > 0
    hooked = (fishery.catchability + fishery.shaker_catchability)[:, 1, 1]
    np.testing.assert_allclose(hooked[:12], hooked[12] / 2)
    assert [one.terminal_value_usd for one in fishery.classes[3:5]] == [None, -2]

    plain = read_base_year(data_dir("staley1978"))
    changed = list(plain.draft.classes)
    changed[4] = replace(changed[4], emigrating=0.15, terminal_value_usd=-2)
    closure = Closure(1, "coho", 0, 12, 12, 0.5)
    assert replace(plain, draft=replace(plain.draft, classes=changed), closures=[closure]) == base

    # Opened early, the troll keeps only coho of legal size, and those are rare in April.
    early = fishery.with_species_season("troll", "coho", range(1, 25))
    april = seasons.simulate(early, years=1).catch.query("period == 8 and gear == 'troll'").iloc[1]
    assert april.landed_lb > 3 * april.landed_fish > 0
    assert april.landed_fish < april.released_fish / 100


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("troll,coho,1,13,14,", "no catch of coho in its closure, periods 1 to 13"),
        ("troll,coho,1,6,9,", "some in the like_period, 9"),
        ("troll,pink,1,12,13,", "closures.csv, row 2, column 'species'"),
        ("troll,coho,1,12,13,\ntroll,coho,12,12,13,", "period 12 is also in row 2"),
        ("troll,coho,1,12,13,20", "coho 2"),
    ],
)
def test_a_mistaken_closure_is_refused(folder, rows, message):
    (folder / "closures.csv").write_text(CLOSURES + rows)
    with pytest.raises(InputError, match=message):
        seasons.read_fishery(folder)
