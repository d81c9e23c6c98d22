"""What the scorecard says of Staley (1978): its counts, its evidence, and its own claim."""

from dataclasses import replace

import pandas as pd
import pytest
from support.evidence import mislabelled

from eumetric import copy_tables, scorecard
from eumetric.replication import staley1978, summary
from eumetric.seasons import model, staley_1978

MORTALITY, RESPONSE = model.mortality, model.response
TERMS, SORT, LAST = model.recursion_terms, model.sort_catch, model.last_costates


@pytest.fixture(scope="module")
def card():
    return scorecard("staley1978").set_index("id", drop=False)


@pytest.fixture(scope="module")
def cells():
    return staley1978.errors(staley_1978(), every_column=True).query("table > 5")


def deadlier(patch):
    patch.setattr(model, "mortality", lambda now, effort: 3 * MORTALITY(now, effort))


def harmless(patch):
    patch.setattr(model, "mortality", lambda now, effort: MORTALITY(now, 0 * effort))


def unresponsive(patch):
    def fixed(fishery):
        gears = [replace(gear, response="fixed") for gear in fishery.gears]
        return RESPONSE(replace(fishery, gears=gears))

    patch.setattr(model, "response", fixed)


def overvalued(patch):
    def terms(problem, u, numbers):
        effort, v_land, earned, attracted = TERMS(problem, u, numbers)
        return effort, v_land, 4 * earned, attracted

    patch.setattr(model, "recursion_terms", terms)


def no_payoff(patch):
    patch.setattr(model, "last_costates", lambda problem, numbers: 0 * numbers[-1])


def vast_payoff(patch):
    patch.setattr(model, "last_costates", lambda problem, numbers: 18 * LAST(problem, numbers))


def wasteful(patch):
    def sort_catch(fishery):
        kept, released, weight_lb = SORT(fishery)
        return kept / 2, released + kept / 2, weight_lb

    patch.setattr(model, "sort_catch", sort_catch)


def test_the_rows_of_the_model_move_when_it_is_broken():
    breaks = deadlier, harmless, unresponsive, overvalued, no_payoff, vast_payoff, wasteful
    assert mislabelled("staley1978", *breaks) == []


def test_the_counts(card):
    assert summary(card).loc["staley1978"].to_dict() == {
        "model": 1100,
        "reproduced": 715,
        "calibrated": 64,
        "missed": 321,
        "side": 204,
        "side_reproduced": 21,
        "not_computed": 71,
    }
    assert (card.status == "calibrated").sum() == 238


def test_all_twenty_columns_of_the_four_tables_are_on_the_card(card, cells):
    assert card.id.str.match(r"t[6-9]-a").sum() == 4 * 16 * 20
    assert len(cells) == 4 * 16 * 19


def test_a_cell_that_we_miss_is_never_put_down_to_the_scan(card, cells):
    status = card.status[cells.index]
    assert cells.within[status == "scan-error"].all()
    assert not cells.within[~status.isin(["reproduces", "calibrated", "scan-error"])].any()
    tested = cells[cells.indicator.isin(list(staley1978.INDICATORS))]
    assert (~tested.within).sum() == 29


def test_the_claim_counts_what_doing_nothing_would_pass(card, cells):
    passes = cells[card.status[cells.index] == "reproduces"]
    idle = staley1978.scored(passes, "copied").within
    assert f"Of the {len(passes)} that we reproduce, {idle.sum()} would" in staley1978.PAPER.claim
    earned = ~idle & passes.indicator.isin(list(staley1978.INDICATORS))
    assert f"Only {earned.sum()} are" in staley1978.PAPER.claim
    shakers = cells[cells.indicator.str.endswith("shakers") & (cells.printed > 0)]
    assert not shakers.within.any()
    assert f"all {len(shakers)} shaker cells" in staley1978.PAPER.claim


def test_no_reproduction_rests_on_our_reading_of_the_bag_limit(card):
    # The thesis's own limit of 2.5 fish a boat lies between these two.
    def passes(fish):
        def adjust(one):
            return one.with_bag_limit("sport", fish, "chinook") if one.bag_limit.any() else one

        return staley1978.errors(staley_1978(), adjust, every_column=True).query("row == 15").within

    either = passes(2) | passes(3)
    assert not either.all()
    assert either[card.status[either.index] == "reproduces"].all()


def test_no_reproduction_rests_on_our_reading_of_the_seasons_in_table_5(card):
    def from_april(one):
        return one.with_season("troll", range(7, 25))

    within = staley1978.errors(staley_1978(), from_april).query("table == 5 and row == 3").within
    assert within.sum() == 2
    assert within.equals(card.status[within.index] == "reproduces")


def test_the_fuller_parts_mend_neither_the_shakers_nor_the_size_limits(cells):
    tested = cells[cells["sample"].isin(["out", "misread"])]
    shakers = tested.indicator.str.endswith("shakers")
    trials = staley1978.fuller_trials()
    assert trials["shakers"].cells.error["t6-a01-coho-shakers"] == pytest.approx(0, abs=0.002)
    for _, trial in trials.values():
        within = trial.within[tested.index]
        assert within[shakers].mean() < 0.05
        assert within.sum() <= tested.within.sum()


def test_a_copy_of_the_predictions_without_the_later_columns_gives_the_same_errors(
    tmp_path, monkeypatch
):
    expected = staley1978.errors(staley_1978())
    copy_tables("staley1978", tmp_path / "staley1978")
    path = tmp_path / "staley1978" / "predictions.csv"
    pd.read_csv(path).loc[:, :"sport_chinook_mean_lb"].to_csv(path, index=False)
    monkeypatch.setenv("EUMETRIC_DATA", str(tmp_path))
    pd.testing.assert_frame_equal(staley1978.errors(staley_1978()), expected)
