from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from eumetric import ConvergenceError, InputError, InputWarning, crab
from eumetric.crab import reeves
from eumetric.replication import reeves1980

PAPER = crab.reeves_1980()
RUNS = reeves.run_options(PAPER)
LAST_TWO = [1978, 1979]
RELEASED = Path(__file__).parents[1] / "released/frozen/tables/reeves1980"


def test_the_1979_curve_gives_the_real_price_at_the_real_catch():
    """Neither 90 cents (Table 7-1) nor 108 million lb (the introduction) was in the fit."""
    run = crab.simulate(PAPER, effort_multiplier={1979: np.linspace(1, 2, 50)})
    price = crab.earnings(run).array("price_cents_per_lb")[:, -1]
    assert np.interp(108e6, run.array("catch_lb")[:, -1], price) == pytest.approx(90, abs=0.05)


def test_the_size_response_does_not_move_the_reference():
    returns = crab.earnings(RUNS["actual"], [0, 3]).array("return_usd")
    np.testing.assert_allclose(returns[0], returns[1])


def test_the_cost_is_that_of_the_potlifts_really_fished():
    doubled = crab.earnings(crab.simulate(PAPER, effort_multiplier=2))
    assert doubled.mean("cost_usd", 1979) == pytest.approx(2 * 316_300 * 17.10)
    closed = crab.earnings(crab.simulate(PAPER, quota_lb=0))
    assert closed.mean("cost_usd") == 0


def test_the_usual_weights_are_those_printed_for_the_actual_run():
    printed = reeves1980.printed().mean_weight["actual"]
    assert PAPER.market.usual_weight_lb.tolist() == printed.tolist()


@pytest.mark.parametrize("change", [{"size_limit_in": 5.25}, {"potlifts": 2 * PAPER.potlifts}])
def test_a_changed_stock_is_doubted_as_its_own_reference(change):
    run = crab.simulate(replace(PAPER, **change))
    with pytest.warns(InputWarning, match="original stock as reference"):
        crab.earnings(run, 1)
    with pytest.warns(InputWarning, match="original stock as reference"):
        crab.break_even(run, RUNS["actual"])


def test_a_copy_without_usual_weights_has_the_papers_and_so_is_doubted_too():
    copy = crab.read_stock(RELEASED)
    assert copy.market == PAPER.market
    with pytest.warns(InputWarning, match="original stock as reference"):
        crab.earnings(crab.simulate(replace(copy, size_limit_in=5.25)), 1)


def test_a_year_with_a_price_of_its_own_is_not_given_the_papers_weight(tmp_path):
    for table in RELEASED.iterdir():
        (tmp_path / table.name).write_text(table.read_text().replace("1979,418.62", "1979,500"))
    assert crab.read_stock(tmp_path).market.usual_weight_lb[-2:].tolist() == [5.43, 0]


def test_a_changed_stock_earns_what_the_argument_does_against_the_same_reference():
    changed = crab.earnings(crab.simulate(replace(PAPER, size_limit_in=5.25)), 1, RUNS["actual"])
    assert changed.by_year.equals(crab.earnings(RUNS["limit525"], 1).by_year)


def test_the_actual_run_is_rightly_its_own_reference_without_usual_weights():
    stock = replace(PAPER, market=replace(PAPER.market, usual_weight_lb=None))
    assert crab.earnings(crab.simulate(stock), 2).by_year.equals(
        crab.earnings(RUNS["actual"], 2).by_year
    )


def test_other_biology_may_be_priced_against_its_own_actual_run():
    stock = replace(PAPER, male_recruits=[38e6] * 10)
    run = crab.simulate(stock, 5.25)
    assert crab.earnings(run, 2).by_year.equals(crab.earnings(run, 2, crab.simulate(stock)).by_year)


def test_a_changed_limit_is_doubted_under_any_effort():
    with pytest.warns(InputWarning, match="original stock as reference"):
        crab.earnings(crab.simulate(replace(PAPER, size_limit_in=6), effort_multiplier=2), 1)


def test_a_break_even_over_unequal_spans_is_doubted():
    with pytest.warns(InputWarning, match="different lengths"):
        crab.break_even(RUNS["limit525"], crab.simulate(PAPER, years=9))


def test_responses_broadcast_with_scenarios():
    many = crab.earnings(crab.simulate(PAPER, [5.25, 6]), [[0], [1], [2]])
    assert many.shape == (3, 2)
    np.testing.assert_allclose(
        many.array("return_usd")[2, 1], crab.earnings(RUNS["limit600"], 2).array("return_usd")
    )


@pytest.mark.parametrize("option", ["effort2x", "limit525", "limit600", "limit525_effort2x"])
def test_returns_are_equal_at_the_exact_break_even(option):
    response = crab.break_even(RUNS[option], RUNS["actual"], LAST_TWO)
    ours, theirs = (crab.earnings(RUNS[name], response) for name in (option, "actual"))
    assert ours.mean("return_usd", LAST_TWO) == pytest.approx(theirs.mean("return_usd", LAST_TWO))


@pytest.mark.parametrize("option", ["extended2x", "actual"])
def test_returns_that_never_cross_are_reported(option):
    with pytest.raises(ConvergenceError, match="do not cross"):
        crab.break_even(RUNS[option], RUNS["actual"], LAST_TWO)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: crab.earnings(crab.simulate(replace(PAPER, market=None))), "no market"),
        (lambda: crab.earnings(RUNS["actual"], -1), "size_response"),
        (lambda: crab.earnings(PAPER), "results of crab.simulate"),
        (lambda: crab.earnings(RUNS["actual"], 1, crab.simulate(PAPER, years=3)), "reach 1979"),
        (lambda: crab.earnings(RUNS["actual"], 1, crab.simulate(PAPER, 7, 0)), "nothing in 1970"),
        (lambda: crab.break_even(crab.simulate(PAPER, [6, 7]), RUNS["actual"]), "single run"),
        (lambda: RUNS["actual"].mean("catch_lb", [1980]), "from 1970 to 1979"),
        (lambda: RUNS["actual"].array("catch"), "'catch_lb'"),
    ],
)
def test_a_bad_request_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_both_price_equations_keep_the_actual_prices_and_have_the_printed_flexibilities():
    usual = crab.earnings(RUNS["actual"]).array("price_cents_per_lb")
    printed = {"Kodiak": (-0.311061, 2.12009), "Bering Sea": (-1.21167, 3.11236)}
    supply = RUNS["actual"].array("catch_lb") / 1e6 + PAPER.market.other_catch_million_lb

    def price(market, **changes):
        run = crab.simulate(replace(PAPER, market=replace(market, **changes)))
        return crab.earnings(run).array("price_cents_per_lb")

    for port, market in reeves.markets().items():
        np.testing.assert_allclose(price(market), usual)
        doubled = (
            price(market, other_catch_million_lb=market.other_catch_million_lb + supply),
            price(market, disposable_income=2 * market.disposable_income),
        )
        np.testing.assert_allclose(np.log2(doubled / usual).T, [printed[port]] * 10)


def test_the_two_equations_imply_much_the_same_income():
    """With Kodiak's intercept as the scan has it, they would differ about 6,000-fold."""
    kodiak, bering = (market.disposable_income for market in reeves.markets().values())
    np.testing.assert_allclose(kodiak, bering, rtol=0.16)


@pytest.mark.parametrize("half", [{"income_flexibility": 2}, {"disposable_income": [900] * 10}])
def test_income_needs_its_flexibility(half):
    with pytest.warns(InputWarning, match="without the other"):
        replace(PAPER.market, **half)


def test_stability_by_hand():
    catches = crab.Yearly(np.arange(2000, 2004), (2,), {"lb": np.array([[2, 6, 4, 9], [0] * 4])})
    assert catches.cv("lb", range(2000, 2003)).tolist() == [0.5, 0]
    assert catches.mean_change("lb", range(2000, 2003)).tolist() == [0.75, 0]
    with pytest.raises(InputError, match="two or more"):
        catches.cv("lb", 2000)
    with pytest.raises(InputError, match="no gap"):
        catches.mean_change("lb", [2000, 2002])


def test_every_option_is_scored_as_its_printed_years_give():
    scores = reeves.scores(RUNS, range(1975, 1980))
    assert list(scores.index) == list(RUNS)
    printed = reeves1980.printed().loc["limit525_effort2x"].loc[1975:].mean()
    columns = ["exploitation_rate", "crabs_per_potlift", "revenue_usd"]
    expected = [printed.exploitation_rate, printed.cpue, 1e6 * printed.gross_revenue]
    np.testing.assert_allclose(scores.loc["limit525_effort2x", columns], expected, rtol=0.01)
    for option in ("actual", "effort2x", "effort4x", "limit525"):
        catch = reeves1980.printed().catch_million_lb[option].loc[1975:]
        assert scores.catch_cv[option] == pytest.approx(catch.std() / catch.mean(), abs=0.002)
