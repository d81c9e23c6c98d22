"""The reconstruction as a whole, against the thesis. The scorecard tests it cell by cell."""

from dataclasses import replace

import numpy as np
import pytest

from eumetric import seasons
from eumetric.replication import staley1978
from eumetric.seasons import staley


@pytest.fixture(scope="module")
def cells(strait):
    return staley1978.errors(strait)


def test_tables_6_to_9_are_predicted_out_of_sample(cells):
    summary = staley1978.summary(cells.query("table > 5 and sample == 'out'"))
    assert summary.cells == 362
    assert summary["median"] <= 0.03
    assert summary["90th"] <= 0.10
    assert summary.misses <= 0.1 * summary.cells


def test_table_5_is_within_ten_percent(cells):
    errors = cells.query("table == 5").error
    assert len(errors) == 16
    assert errors.abs().max() <= 0.10


def test_every_miss_of_escapement_catch_or_effort_is_a_size_limit_action(cells):
    misses = cells.query("not within")
    assert len(misses) == 29
    assert set(misses.row) == {4, 5, 8, 10, 12}


def test_the_stored_inputs_are_the_fitted_ones_from_any_start(strait):
    spoiled = staley.with_autumn(strait, 1).with_gear("troll", half_saturation_cpue=20)
    fitted = staley.fit(spoiled.with_species("coho", escapement_share=1))
    stored = [
        *(one.escapement_share for one in strait.species),
        strait.price_usd[0, 1],
        strait.gears[1].half_saturation_cpue,
        staley.table("stand_ins").catchability_multiplier.max(),
    ]
    np.testing.assert_allclose(fitted, stored, rtol=2e-4)
    assert strait.terminal_price_usd_per_lb == strait.price_usd[-1, 1]


def test_the_repaired_tables_agree_with_the_undamaged_cells(strait):
    repaired = staley1978.errors(strait, every_column=True).printed
    published = staley.table("published").set_index("id").loc[repaired.index]
    assert (np.isclose(repaired, published.printed) == (published.status != "scan-error")).all()


def test_the_fuller_reconstruction_meets_the_numbers_that_it_is_calibrated_to():
    cells = staley1978.errors(seasons.staley_1978(fuller=True), every_column=True)
    fitted = ["t6-a00-coho-escapement", "t6-a00-chinook-escapement", "t6-a00-troll-value"]
    assert cells.error[[*fitted, "t5-r2-troll-landed-value"]].abs().max() < 1e-5


def test_rebuilding_with_no_new_part_gives_the_plain_reconstruction(strait):
    rebuilt = staley.rebuild(emigration=False, spring_coho=0, price_rise=0)
    np.testing.assert_allclose(*(staley1978.errors(one).ours for one in (rebuilt, strait)), 5e-4)


def test_no_fitted_size_change_mends_the_misses_without_making_others(strait, cells):
    trials = staley1978.trials(strait)
    held = (cells["sample"] == "out") & cells.within
    for name in ("spread", "weight", "exponent"):
        assert trials[name].cells.error["t6-a05-troll-chinook-catch"] == pytest.approx(0, abs=1e-5)
        assert not trials[name].cells.within[held].all()
    assert trials["chinook only"].cells.within[held].all()


def test_neither_rule_cycles_and_flips_improve_70_of_the_252_cases():
    cases = list(staley1978.cases())
    assert all(seasons.optimise(case, "thesis").settled for case in cases)
    assert (len(cases), sum(seasons.optimise(case).flips > 0 for case in cases)) == (252, 70)


def test_the_printed_terminal_share_is_not_identified():
    for share in (0, 0.1, 0.2):
        fishery = replace(seasons.staley_1978("long"), terminal_share=share)
        assert (seasons.optimise(fishery, "thesis").open == staley.printed_policy("final")).all()


def test_the_printed_biology_cannot_meet_table_2(strait):
    printed = staley.table("life_history").maturing.to_numpy()
    solved = np.array([one.maturing for one in strait.classes])
    assert (solved[-3:] < printed[-3:] - 0.1).all()


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        (range(12, 25), "16 Jun to 31 Dec"),
        ([1, 2, 3, 4, 9], "1 Jan to 28 Feb, 1 May to 15 May"),
        (range(1, 25), "all year"),
        ([], "closed"),
    ],
)
def test_a_season_is_put_in_words(strait, periods, words):
    assert staley.dates(strait.with_season("troll", periods).open[:, 1]) == words
