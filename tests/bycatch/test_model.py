import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eumetric import InputError, bycatch
from eumetric.bycatch import AtSea, GrowthCap, Inshore, Stock, yield_loss

STOCK, CATCH = bycatch.major_1983(), bycatch.catch_1979()
TOTALS = ["catch_fish", "catch_kg", "adult_equivalents", "loss_kg"]
RATES = st.floats(0, 2)


def table(*rows):
    return pd.DataFrame(rows, columns=["quarter", "sex", "ocean_age", "catch"])


def by_the_papers_recipe(catch, m_annual, share, multiplier):
    """The text of the paper, followed one fish at a time."""
    q, loss = m_annual / 12, 0
    weights = {(c.quarter, c.sex, c.ocean_age): c.mean_weight_kg for c in STOCK.at_sea}
    caps = {(cap.quarter, cap.sex): cap.max_growth_monthly for cap in STOCK.growth_caps}
    for quarter, sex, age, fish in catch[catch.catch > 0].itertuples(index=False):
        months = {run: 12 * (run.ocean_age - age) + 7 - 3 * quarter for run in STOCK.inshore}
        months = {run: t for run, t in months.items() if run.sex == sex and t > 0}
        predicted = {run: run.share / math.exp(-q * t) for run, t in months.items()}
        for run, t in months.items():
            weight = weights[quarter, sex, age]
            g = max(math.log(run.mean_weight_kg / weight) / t, 0)
            g = min(g, caps[quarter, sex]) if run.ocean_age == age else g
            cell = share * fish * weight * predicted[run] / sum(predicted.values())
            loss += cell * math.exp((multiplier * g - q) * t)
    return loss


@given(RATES, st.floats(0, 1), RATES, st.integers(0, 1000))
def test_any_catch_agrees_with_the_papers_recipe(m, share, multiplier, seed):
    random = np.random.default_rng(seed)
    catch = CATCH.assign(catch=CATCH.catch * random.random(len(CATCH))).sample(
        30, random_state=seed
    )
    result = yield_loss(STOCK, catch, m, share, multiplier)
    assert result.loss_kg == pytest.approx(by_the_papers_recipe(catch, m, share, multiplier), 1e-12)
    for name in TOTALS:
        assert result.cells[name].sum() == pytest.approx(getattr(result, name))
    for name in ("adult_equivalents", "loss_kg"):
        by_year = result.cells.groupby("years_later")[name].sum()
        assert np.allclose(result.by_year[name][by_year.index], by_year)
    assert result.adult_equivalents <= result.catch_fish * (1 + 1e-12)


def test_a_case_worked_by_hand():
    # Invented. Half of each year's fish die, so equal runs at 2 and 3 are 1 to 2 at sea.
    run = [Inshore("male", 2, 4, 0.5), Inshore("male", 3, 10, 0.5)]
    stock = Stock([AtSea(3, "male", 1, 2)], run, m_annual=math.log(2), return_months=7.5)
    result = yield_loss(stock, table((3, "male", 1, 300)))
    assert np.allclose(result.cells.catch_fish, [100, 200])
    assert np.allclose(result.by_year.adult_equivalents, [0, 50, 50])
    assert (result.loss_kg, result.net_loss_kg, result.ratio) == pytest.approx((700, 100, 7 / 6))
    assert result.mean_return_age == pytest.approx(8 / 3)


@given(RATES)
def test_the_survivors_have_the_inshore_age_composition(m):
    adults = yield_loss(STOCK, table((4, "male", 0, 1000)), m).cells.adult_equivalents
    assert np.allclose(adults / adults.sum(), [0.115, 0.397, 0.425, 0.063])


@given(RATES, RATES)
def test_a_tilt_can_stand_in_for_mortality_in_the_schedule(m, tilt):
    tilted = bycatch.maturity_schedule(replace(STOCK, maturity_tilt=tilt), m)
    assert np.allclose(tilted.share, bycatch.maturity_schedule(STOCK, m + tilt).share)
    ages = yield_loss(STOCK, CATCH, [m, m + tilt], maturity_tilt=[tilt, 0]).mean_return_age
    assert ages[0] == pytest.approx(ages[1])


def test_with_no_growth_and_no_deaths_nothing_changes():
    result = yield_loss(STOCK, CATCH, m_annual=0, growth_multiplier=0)
    assert (result.ratio, result.adult_equivalents) == pytest.approx((1, result.catch_fish))


def test_arrays_broadcast_and_match_single_calls_across_blocks():
    m, growth = np.linspace(0, 0.7, 600)[:, None], np.array([0.9, 1.1])
    many = yield_loss(STOCK, CATCH, m_annual=m, growth_multiplier=growth)
    expected = {
        at: yield_loss(STOCK, CATCH, m[at[0], 0], None, growth[at[1]])
        for at in [(0, 1), (256, 0), (599, 1)]
    }
    m[:] = 9
    for at, one in expected.items():
        for name in ("ratio", "mean_return_age", *TOTALS):
            assert getattr(many, name)[at] == pytest.approx(getattr(one, name), 1e-12)
        for name in ("cells", "by_year"):
            rows = getattr(many, name).query(f"draw == {2 * at[0] + at[1]}").drop(columns="draw")
            pd.testing.assert_frame_equal(rows.reset_index(drop=True), getattr(one, name))


def test_a_keyword_left_out_takes_the_records_value():
    changes = {"m_annual": 0.3, "stock_share": 0.5, "growth_multiplier": 0.8, "maturity_tilt": -1}
    expected = yield_loss(STOCK, CATCH, **changes).loss_kg
    assert yield_loss(replace(STOCK, **changes), CATCH).loss_kg == expected


def test_order_spelling_and_absent_classes_change_nothing():
    untidy = CATCH[CATCH.catch > 0][::-1].rename(columns=str.upper).assign(vessel="A")
    untidy["SEX"] = untidy.SEX.str[0].str.upper()
    assert yield_loss(STOCK, untidy).cells.equals(yield_loss(STOCK, CATCH).cells)


def test_no_catch_is_no_loss():
    nothing = yield_loss(STOCK, CATCH.assign(catch=0))
    assert (nothing.loss_kg, nothing.ratio, len(nothing.cells)) == (0, 0, 0)
    others = yield_loss(STOCK, CATCH, stock_share=0)
    assert (others.loss_kg, others.ratio) == (0, yield_loss(STOCK, CATCH).ratio)


def test_the_caps_and_the_floor_touch_only_their_cells():
    cells = yield_loss(STOCK, CATCH).cells
    change = cells.growth_monthly - cells.raw_growth_monthly
    assert ((change < 0).sum(), (change > 0).sum()) == (8, 3)
    assert (cells.years_later[change != 0] == 0).all()
    free = yield_loss(replace(STOCK, growth_caps=(), no_weight_loss=False), CATCH).cells
    assert set(free.return_weight_kg.round(9)) == {run.mean_weight_kg for run in STOCK.inshore}


@pytest.mark.parametrize(
    ("catch", "message"),
    [
        (table((3, "male", 4, 1)), "quarter 3, male, ocean age 4, but .* no mean weight"),
        (table((1, "male", 2, -1)), "catch, row 0, column 'catch'"),
        (table((1, "male", 2, np.nan)), "catch, row 0, column 'catch': a value is missing"),
        (table((5, "male", 2, 1)), "column 'quarter'"),
        (table((1, "both", 2, 1)), "column 'sex'"),
        (table((1, "male", 0.2, 1)), "column 'ocean_age': expected a whole number"),
        (table((1, "male", 2, 1), (1, "M", 2, 3)), "row 1.*repeats"),
        (CATCH.drop(columns="sex"), "column 'sex': this column is missing"),
        (CATCH.to_dict(), "catch must be a DataFrame"),
    ],
)
def test_a_bad_catch_is_refused(catch, message):
    with pytest.raises(InputError, match=message):
        yield_loss(STOCK, catch)


def test_fish_too_old_to_return_are_refused():
    stock = replace(STOCK, at_sea=[AtSea(3, "male", 5, 18)])
    with pytest.raises(InputError, match="ocean age 5, but the stock has no later age"):
        yield_loss(stock, table((3, "male", 5, 1)))


@pytest.mark.parametrize(
    "change",
    [
        {"m_annual": -0.1},
        {"m_annual": "0.2"},
        {"stock_share": 90},
        {"growth_multiplier": 110},
        {"maturity_tilt": np.nan},
        {"m_annual": [0.1, 0.2], "stock_share": [1, 1, 1]},
    ],
)
def test_a_bad_number_is_named_as_an_argument_and_as_a_field(change):
    with pytest.raises(InputError, match=next(iter(change))):
        yield_loss(STOCK, CATCH, **change)
    with pytest.raises(InputError, match=next(iter(change))):
        replace(STOCK, **change)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: yield_loss(CATCH, STOCK), "stock must be"),
        (lambda: replace(STOCK, inshore=STOCK.inshore[1:]), "male shares sum to 0.885"),
        (lambda: replace(STOCK, at_sea=STOCK.at_sea * 2), "twice"),
        (lambda: replace(STOCK, at_sea=[]), "one or more"),
        (lambda: replace(STOCK, growth_caps=0.1), "list of bycatch.GrowthCap"),
        (lambda: AtSea(1, "male", 2, 0), "mean_weight_kg"),
        (lambda: GrowthCap(0, "male", 0.1), "quarter"),
    ],
)
def test_a_bad_record_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()
