"""The numbers on the page "Rebuilding Reeves and Marasco", and the effects in their errata."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support import ROOT
from support.audits import check_audit

from eumetric import crab, recruitment
from eumetric.crab import reeves
from eumetric.replication import reeves1980

PAPER = crab.reeves_1980()
PRINTED = reeves.as_printed(PAPER)
PAGE = (ROOT / "chapters/reference/audit/reeves1980.md").read_text("utf-8")
READINGS = {
    "Calibrated": PAPER,
    "Printed inputs alone": PRINTED,
    "Calibrated, no December growth": replace(PAPER, december_growth=False),
    "Calibrated, no December bug": replace(PAPER, december_bug=False),
}


@cache
def runs(reading):
    return reeves.run_options(READINGS[reading])


def least_share_of_actual_recruits(**changes):
    options = reeves.run_options(replace(PAPER, **changes), years=16)
    recruits = np.array([run.array("male_recruits") for run in options.values()])
    return (recruits / options["actual"].array("male_recruits")).min()


def test_the_six_calibrated_inputs():
    results = reeves1980.printed()
    males = reeves1980.initial_males(PRINTED, results)
    assert np.allclose(1e6 * males.round(2), PAPER.males.initial_crabs[1:6])
    for printed, fitted in zip(PRINTED.males.initial_crabs[1:6] / 1e6, males, strict=True):
        assert f"| {printed:.1f} | {fitted:.2f} |" in PAGE
    q = reeves1980.last_catchability(PAPER, results)
    assert f"| {1e6 * PRINTED.catchability[-1]:.1f} | {1e6 * q:.2f} |" in PAGE


@pytest.mark.parametrize("reading", READINGS)
def test_how_far_each_reading_is_from_the_printed_catches(reading):
    printed = reeves1980.printed().catch_million_lb.dropna()
    ours = [runs(reading)[option].mean("catch_lb", year) / 1e6 for option, year in printed.index]
    differences = (ours / printed - 1).abs()
    assert f"| {reading} | {differences.median():.2%} | {differences.max():.1%} |" in PAGE
    check_audit("reeves1980", {"over 55 yearly results": len(printed)})


def test_the_mean_catches_with_the_bug_and_without():
    for option in ("actual", "extended2x", "effort2x", "limit525", "limit525_effort2x"):
        kept, corrected = (
            runs(reading)[option].mean("catch_lb", range(1975, 1980)) / 1e6
            for reading in ("Calibrated", "Calibrated, no December bug")
        )
        assert f"| {reeves.labels()[option]} | {kept:.1f} | {corrected:.1f} |" in PAGE


@pytest.mark.parametrize("reading", [name for name in READINGS if "December" in name])
def test_either_december_slip_puts_double_effort_ahead_at_a_response_of_two(reading):
    mended, kept = (
        crab.break_even(options["effort2x"], options["actual"], [1978, 1979])
        for options in (runs(reading), runs("Calibrated"))
    )
    assert mended < 2 < kept


def test_the_two_price_equations_imply_a_like_income():
    incomes = np.array([market.disposable_income for market in reeves.markets().values()])
    check_audit("reeves1980", {"within 16%": abs(incomes[0] / incomes[1] - 1).max()})
    assert np.allclose(incomes[:, -1] / incomes[:, 0], 2, atol=0.2)


def test_the_females_of_1971_move_the_ricker_curve_but_not_the_verdict():
    pairs = reeves.spawners_and_recruits()
    filled, left_out = (
        recruitment.fit_ricker(seen.spawners, seen.recruits) for seen in (pairs, pairs.drop(1977))
    )
    check_audit(
        "reeves1980",
        {
            "falls from 7.8": filled.alpha,
            "to 5.9": left_out.alpha,
            "productivity of 7.8303": np.exp(np.log(filled.alpha).round(3)),
        },
    )
    unfilled = recruitment.Ricker(left_out.alpha, left_out.beta / 1e6)
    for curve in (unfilled, reeves.curves()["Ricker"]):
        assert least_share_of_actual_recruits(recruitment=curve) == 1


def test_a_lag_of_seven_years_leaves_the_verdict():
    for curve in reeves.curves().values():
        assert least_share_of_actual_recruits(recruitment=curve, recruit_lag_years=7) > 0.98


def test_mating_in_april_or_may_moves_the_share_mated_little():
    moves = [
        abs(run.array("share_mated") - runs("Calibrated")[option].array("share_mated")).max()
        for month in (4, 5)
        for option, run in reeves.run_options(
            replace(PAPER, mating=replace(PAPER.mating, month=month))
        ).items()
    ]
    assert round(max(moves), 2) == 0.04


def test_the_estimates_of_mortality():
    periods = reeves.mortality().dropna()
    potlifts = reeves.table("survey_and_fishery").set_index("year").potlifts
    with_1979 = periods.m.copy()
    with_1979[1979] = (
        periods.z[1979] - reeves.catchability().loc[1977:].mean() * potlifts.loc[1977:].mean()
    )
    check_audit(
        "reeves1980",
        {
            "$Z$ of 0.64": periods.z[1970],
            "from 0.15": periods.m[1979],
            "to 0.13": with_1979[1979],
            "nine at 0.25": with_1979.mean(),
        },
    )
