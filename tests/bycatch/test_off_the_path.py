"""Labels, changed records, slips of unit and absurd sizes."""

import tracemalloc
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eumetric import InputError, InputWarning, bycatch
from eumetric.bycatch import AtSea, GrowthCap, Inshore, Stock, yield_loss

STOCK, CATCH = bycatch.major_1983(), bycatch.catch_1979()


def test_draws_are_paired_by_their_labels():
    m = pd.Series({"low": 0.1, "high": 0.3})
    growth = pd.Series({"high": 1.1, "low": 0.9})
    right = [yield_loss(STOCK, CATCH, a, None, b).ratio for a, b in [(0.1, 0.9), (0.3, 1.1)]]
    assert yield_loss(STOCK, CATCH, m, None, growth).ratio == pytest.approx(right)


@given(
    st.fixed_dictionaries(
        {
            "m_annual": st.just(0.0) | st.floats(0.02, 2),
            "return_months": st.floats(0, 12),
            "stock_share": st.floats(0, 1),
            "no_weight_loss": st.booleans(),
            "growth_multiplier": st.floats(0, 3),
            "maturity_tilt": st.floats(-2, 2),
        }
    ),
    st.floats(0.9, 1.1),
    st.floats(0, 1),
)
def test_replace_equals_loading(tmp_path_factory, settings, scale, cap):
    parts = {
        "at_sea": [replace(f, mean_weight_kg=scale * f.mean_weight_kg) for f in STOCK.at_sea],
        "inshore": [replace(f, mean_weight_kg=f.mean_weight_kg / scale) for f in STOCK.inshore],
        "growth_caps": [replace(one, max_growth_monthly=cap) for one in STOCK.growth_caps],
    }
    folder = tmp_path_factory.mktemp("stock")
    pd.Series(settings, name="value").to_csv(folder / "stock.csv", index_label="name")
    for name, records in parts.items():
        pd.DataFrame(map(asdict, records)).to_csv(folder / f"{name}.csv")
    assert replace(STOCK, **settings, **parts) == bycatch.read_stock(folder)


def test_a_run_that_skips_an_age_is_doubted():
    run = [Inshore("male", 2, 3, 0.5), Inshore("male", 4, 11, 0.5)]
    with pytest.warns(InputWarning, match="no male of ocean age 3"):
        replace(STOCK, inshore=run)


def test_a_fish_caught_at_the_peak_of_the_run_stays_out_a_year():
    run = [Inshore("male", 2, 4, 0.5), Inshore("male", 3, 10, 0.5)]
    stock = Stock([AtSea(2, "male", 2, 3)], run, m_annual=0.2, return_months=4.5)
    catch = pd.DataFrame([(2, "male", 2, 100)], columns=CATCH.columns)
    assert yield_loss(stock, catch).loss_kg == pytest.approx(100 * np.exp(-0.2) * 10)


def scaled(records, factor):
    return [replace(fish, mean_weight_kg=factor * fish.mean_weight_kg) for fish in records]


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: AtSea(1, "male", 2, 2090), "grams"),
        (lambda: replace(STOCK, at_sea=scaled(STOCK.at_sea, 2.2)), "both in kg"),
        (lambda: replace(STOCK, at_sea=scaled(STOCK.at_sea, 1e-3)), "both in kg"),
        (lambda: GrowthCap(1, "male", 10.8), "percentage"),
        (lambda: replace(STOCK, m_annual=20), "percentage"),
        (lambda: replace(STOCK, m_annual=10), r"write 0\.1"),
        (lambda: yield_loss(STOCK, CATCH, [0.2, 10]), r"write 0\.1"),
        (lambda: bycatch.maturity_schedule(STOCK, 200), "percentage"),
    ],
)
def test_a_slip_of_unit_draws_a_warning(slip, message):
    with pytest.warns(InputWarning, match=message):
        slip()


@pytest.mark.parametrize("points", [5_000, 100_000])
def test_an_absurd_grid_is_refused(points):
    axis = np.linspace(0.1, 0.9, points)
    with pytest.raises(InputError, match="over the limit"):
        yield_loss(STOCK, CATCH, axis, axis[:, None])


def test_memory_does_not_grow_with_ages_times_draws():
    sexes, ages = ("male", "female"), range(50)
    classes = [(q, sex, age) for q in (1, 2, 3, 4) for sex in sexes for age in ages]
    at_sea = [AtSea(q, sex, age, 1 + age / 2) for q, sex, age in classes]
    inshore = [Inshore(sex, a + 1, 2 + a / 2, 0.02) for sex in sexes for a in ages]
    catch = pd.DataFrame(classes, columns=CATCH.columns[:3]).assign(catch=100)
    stock = Stock(at_sea, inshore, 0.1, 5.5)
    tracemalloc.start()
    ratios = yield_loss(stock, catch, np.linspace(0.05, 0.1, 1000)).ratio
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert ratios[-1] == pytest.approx(yield_loss(stock, catch).ratio, rel=1e-9)
    assert peak < 50e6


def test_a_monthly_m_and_a_growth_percentage_are_doubted():
    stock, catch = bycatch.major_1983(), bycatch.catch_1979()
    with pytest.warns(InputWarning, match="monthly rate"):
        replace(stock, m_annual=0.017)
    with pytest.warns(InputWarning, match="growth_multiplier is 10.*percentage"):
        bycatch.yield_loss(stock, catch, growth_multiplier=10)
    assert bycatch.yield_loss(replace(stock, m_annual=0), catch, growth_multiplier=2).ratio > 1
