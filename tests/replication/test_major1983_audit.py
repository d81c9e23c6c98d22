"""The numbers on the page "Rebuilding Major"."""

import pytest
from scipy.optimize import brentq
from support.audits import check_audit

from eumetric import bycatch, scorecard
from eumetric.replication.major1983 import own_cells

STOCK, CATCH = bycatch.major_1983(), bycatch.catch_1979()


def loss(catch=CATCH, **inputs):
    return bycatch.yield_loss(STOCK, catch, **inputs)


@pytest.fixture(scope="module")
def card():
    return scorecard("major1983").set_index("id")


def test_what_we_followed_and_restored():
    base = loss()
    change = base.cells.growth_monthly - base.cells.raw_growth_monthly
    restored = (CATCH.quarter == 4) & (CATCH.sex == "male")
    claims = {
        "99 cells": len(base.cells),
        "ratio is 2.3594": base.ratio,
        "2% too high": 0.017 / (STOCK.m_annual / 12) - 1,
        "would be 2.343": loss(m_annual=12 * 0.017).ratio,
        "affects 8 cells": (change < 0).sum(),
        "further 3 cells": (change > 0).sum(),
        "12,452 fish": CATCH.catch[restored].sum(),
        "12% lower": 1 - loss(CATCH[~restored]).loss_kg / base.loss_kg,
        "100,167 fish": CATCH.catch.sum(),
        "279,908 kg": base.catch_kg,
    }
    check_audit("major1983", claims)


def test_where_his_rounding_shows(card):
    base, own = loss(), card.join(own_cells().rename("own"), how="inner")
    schedule = bycatch.maturity_schedule(STOCK)
    males = schedule.query("sex == 'male' and earliest_return_age == 2 and return_age == 4")
    claims = {
        "gets 660,583 kg": card.computed["loss_kg"],
        "is 660,407 kg": base.loss_kg,
        "printed as 0.472": card.printed["t3_male_from2_at4"],
        "has 0.470": males.share,
        "get 0.471": card.computed["t3_male_from2_at4"],
        "has 14,954 fish": own.printed["t4_n_q1_female_2_4"],
        "has 14,947 fish": base.cells.catch_fish[base.cells.loss_kg.idxmax()],
        "sums to 2.349": card.computed["ratio_from_table5"],
        "growth of 1.23": card.computed["t6_growth_low_sens"],
        "sensitivity is 1.21": (1 - loss(growth_multiplier=0.9).ratio / base.ratio) / 0.1,
        "only 211": ((own.own - own.printed).abs() <= own.tolerance).sum(),
        "493 entries": len(own),
    }
    check_audit("major1983", claims)


def test_what_we_calibrated(card):
    def tilt_for(age):
        return brentq(lambda tilt: loss(maturity_tilt=tilt).mean_return_age - age, -2, 2)

    tilts = [tilt_for(3.62), tilt_for(3.98)]
    extremes = {"growth_multiplier": [0.9, 1.1], "m_annual": [0.3, 0.1]}
    two_inputs, tilted = loss(**extremes).ratio, loss(maturity_tilt=tilts).ratio
    all_three = loss(**extremes, maturity_tilt=tilts).ratio
    claims = {
        "get 1.75": two_inputs[0],
        "to 3.21": two_inputs[1],
        "ratios of 2.28": tilted[0],
        "and 2.40, against": tilted[1],
        "ratio, 1.73": all_three[0],
        "to 3.33": all_three[1],
    }
    check_audit("major1983", claims)
    assert set(card.status[["range_low", "range_high"]]) == {"input-lost"}
