"""The numbers and claims of the page "Rebuilding Funk", and the measured effects of its errata."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from support.audits import check_audit

from eumetric import troll
from eumetric.troll import funk

STOCK, READINGS = troll.funk_1983(), funk.readings()
LIMITS, RATES = funk.grid()
CORRECTED = replace(STOCK, clip_mean_hooking=False)


def best_limits(stock, f=0.1, hooking="moderate"):
    return [
        troll.best_limit(stock, LIMITS, f, hooking, objective).size_limit_in
        for objective in ("yield", "value")
    ]


def test_the_programs_slips_move_no_recommended_limit():
    for slip in ("daily hooking clipped", "value in dollars", "whole-month prices"):
        assert best_limits(READINGS[slip]) == best_limits(STOCK)
    listed, corrected = (
        100 * troll.fates(stock, 28, 0.1, "low").release_deaths.sum()
        for stock in (STOCK, CORRECTED)
    )
    check_audit("funk1983", {"kills 5.6": listed, "6.2 when": corrected})


def test_the_calibrated_choices_and_their_alternatives():
    def gain(hooking):
        monthly = READINGS["whole-month prices"]
        best = troll.best_limit(monthly, LIMITS, 0.1, hooking, "value").per_recruit
        return best / troll.value_per_recruit_usd(monthly, 28, 0.1, hooking) - 1

    claims = {
        "gives 24 in": best_limits(STOCK)[0],
        "gives 23.5 in": best_limits(STOCK, hooking=0.4)[0],
        "give 1.75%": gain("moderate"),
        "give 1.6%": gain(0.4),
    }
    check_audit("funk1983", claims)


@pytest.mark.filterwarnings("ignore:the best limit is the")  # Where most shakers die, it is 19 in.
def test_conclusion_3_needs_fragile_shakers_except_for_yield_in_the_texts_season():
    hooking, short = np.arange(14) * 0.05, READINGS["text season"]
    as_stated, for_value, as_listed = (
        troll.best_limit(stock, LIMITS, RATES[:5, None], hooking, objective).size_limit_in <= 26
        for stock, objective in ((short, "yield"), (short, "value"), (STOCK, "yield"))
    )
    assert as_stated.all()
    assert (for_value.all(axis=0) == as_listed.all(axis=0)).all()
    first = as_listed.all(axis=0).argmax()
    assert as_listed[:, first:].all()
    check_audit("funk1983", {"70 pairs": as_listed.size, "of 25% or more": hooking[first]})


def test_the_small_numbers():
    areas = funk.table("shaker_areas")
    sums = funk.table("covariance_sums").set_index("source")
    lines = troll.compare_regressions(sums.drop("between"), sums.loc["between"])
    claims = {
        "543 landings": 14_045 - areas.landings[areas.restored == "no"].sum(),
        "2.0553 kg": troll.yield_per_recruit_kg(STOCK, 26, 0.055, 0.12),
        "to 0.3195": lines.slope["pooled"],
    }
    check_audit("funk1983", claims)


def test_only_the_final_formula_of_appendix_1_solves_its_equation():
    t, start, v, c, b, kappa, f, h0, h1 = sp.symbols("t L_0 v c b kappa F h_0 h_1", positive=True)
    length, scale = start + v * t, kappa / (c * v * (1 - b))
    hooked = f * t * (h0 + h1 * (start + length) / 2)
    final = -scale * (length ** (1 - b) - start ** (1 - b)) - hooked  # ln(N / N_0)
    scanned = -scale * (length ** (1 - b) - start) - hooked
    death_rate = kappa / (c * length**b) + f * (h0 + h1 * length)

    assert sp.simplify(final.diff(t) + death_rate) == 0
    assert sp.simplify(final.diff(t) - death_rate) != 0
    assert final.subs(t, 0) == 0
    assert sp.simplify(scanned.subs(t, 0)) != 0


def test_newton_raphson_finds_the_closure_factor_with_the_true_slope_only():
    m, months, ratio = 0.1 / 12, 4.17, 0.905

    def share(g, f):
        return g * f / (g * f + m) * (1 - np.exp(-(g * f + m) * months))

    def true(g, f):
        z = g * f + m
        return f * (m + (g * f * z * months - m) * np.exp(-z * months)) / z**2

    def scanned(g, f):
        z = g * f + m
        return (m + (z * (1 - g * f * months) - g * f) * np.exp(-z * months)) / z**2

    def guesses(slope):
        found = [1.0]
        for _ in range(8):
            g = found[-1]
            found.append(g - (share(g, 0.1) - ratio * share(1, 0.1)) / slope(g, 0.1))
        return found

    for g, f in ((1, 0.1), (0.6, 0.25)):
        assert true(g, f) == pytest.approx((share(g + 1e-5, f) - share(g - 1e-5, f)) / 2e-5)
    assert guesses(true)[5] == pytest.approx(troll.closure_factor(ratio, 0.1, m, months), rel=1e-10)
    assert (np.diff(guesses(scanned)) > 0).all()
    assert scanned(1, 0.1) < 0 < scanned(1, 0.06)


def test_the_errata_quote_the_effects_that_rank_them():
    effects = funk.table("errata").set_index("where").effect
    for_yield, for_value = best_limits(STOCK, f=0.108)
    assert for_yield == best_limits(STOCK)[0]
    assert f"for value would be {for_value:g} in" in effects["Table 3"]

    listed, corrected = (
        troll.yield_per_recruit_kg(stock, LIMITS[:, None], RATES, "low")
        for stock in (STOCK, CORRECTED)
    )
    assert f"by up to {(1 - corrected / listed).max():.0%}" in effects["Appendix II, HOOK"]
