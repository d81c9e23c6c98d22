"""The numbers and conclusions of the page "Rebuilding Staley"."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import ROOT
from support.audits import check_audit

from eumetric import seasons, troll
from eumetric.replication import staley1978
from eumetric.seasons import Rule, staley
from eumetric.seasons.loading import read_base_year, reconstruct

PAGE = (ROOT / "chapters/reference/audit/staley1978.md").read_text("utf-8")
SPORT, TROLL = 0, 1
STALEYS_RULE = Rule(no_cross_terms=True, unweighted_switch=True)


@pytest.fixture(scope="module")
def plain():
    return seasons.staley_1978()


@pytest.fixture(scope="module")
def long_summer():
    return seasons.staley_1978("long")


@pytest.fixture(scope="module")
def printed():
    return staley.table("predictions").set_index(["table", "action"])


@pytest.fixture(scope="module")
def cells(plain):
    return staley1978.errors(plain, every_column=True)


@pytest.fixture(scope="module")
def unseen(cells):
    return cells.query("table > 5 and sample in ['out', 'misread']")


def is_main(rows):
    return rows.indicator.isin(list(staley1978.INDICATORS))


def test_the_derived_and_calibrated_inputs(plain):
    fitted = staley.fit(plain)
    shaker_q = 1e6 * plain.shaker_catchability[-1]
    check_audit(
        "staley1978",
        {
            "0.25 at age 3": plain.classes[4].maturing,
            "0.63 at age 4": plain.classes[5].maturing,
            "0.68 at age 5": plain.classes[6].maturing,
            "0.36 for coho 1": shaker_q[0, SPORT],
            "1.6 for chinook 1": shaker_q[2, SPORT],
            "5.9 for chinook 2": shaker_q[3, TROLL],
            "0.26 of chinook": fitted.chinook_escapement_share,
            "0.47 of coho": fitted.coho_escapement_share,
            "1.42 dollars a pound": fitted.troll_price_per_lb,
            "8.6 fish a boat-day": fitted.half_saturation_cpue,
            "3.1 times late": fitted.autumn_multiplier,
            "9,400 boat-days": staley.constant("reduced_troll_boat_days"),
        },
    )


def test_the_cells_that_pass(plain, cells, unseen):
    status = staley.table("published").set_index("id").status
    passes = unseen[status[unseen.index] == "reproduces"]
    copied = staley1978.scored(passes, "copied").within.sum()
    check_audit("staley1978", {"counts 694 cells": len(passes), "and 353 of": copied})
    assert (unseen.within & (status[unseen.index] == "calibrated")).sum() == 9
    assert cells.query("table == 5").error.abs().max() < 0.1

    def from_april(one):
        return one.with_season("troll", range(7, 25))

    april = staley1978.errors(plain, from_april).query("table == 5 and row == 3")
    failed = april[~april.within]
    assert set(failed.indicator) == {"chinook-escapement", "troll-landed-value"}
    assert (status[failed.index] == "calibrated").all()


def test_the_printed_shakers_contradict_the_printed_catches(printed):
    assert (printed.coho_release_deaths_fish[8][[10, 11]] > 750e3).all()
    assert (printed.coho_escapement_fish[8][[10, 11]] == 122e3).all()
    to_coho = printed.loc[8, 8] / printed.loc[8, 9]
    assert to_coho.chinook_release_deaths_fish > 1.25
    assert to_coho.chinook_escapement_fish == to_coho.sport_chinook_landed_fish == 1
    # The chinook column gains several deaths for each fish that the limit puts back.
    added = printed.loc[8, 9] - printed.loc[8, 0]
    assert added.chinook_release_deaths_fish > -5 * added.sport_chinook_landed_fish


def test_the_fuller_reconstruction_mends_little_and_breaks_more(unseen, printed):
    fuller = staley1978.errors(seasons.staley_1978(fuller=True), every_column=True)
    now, main = fuller.within[unseen.index], is_main(unseen)
    assert now[unseen.indicator.str.endswith("shakers")].mean() < 0.05
    assert (now & ~unseen.within & main).sum() <= 2
    assert (~now & unseen.within & main).sum() >= 24
    assert fuller.ours["t8-a07-coho-escapement"] > 1.05 * fuller.ours["t8-a00-coho-escapement"]
    assert printed.coho_escapement_fish[8, 7] < printed.coho_escapement_fish[8, 0]


def test_other_guesses_fit_about_as_well(plain, unseen, printed):
    base = read_base_year(staley.FOLDER)

    def with_runs(shift):
        species = [
            replace(one, run_mean_periods=one.run_mean_periods + shift) for one in plain.species
        ]
        shifted = reconstruct(replace(base, draft=replace(base.draft, species=species)))
        totals = seasons.simulate(shifted).totals
        for one in species:
            column = f"{one.name}_escapement_fish"
            share = one.escapement_share * printed[column][6, 0] / totals[column]
            shifted = shifted.with_species(one.name, escapement_share=share)
        return shifted

    guesses = [
        plain,
        *map(with_runs, (-1, 2)),
        *(staley1978.resize(plain, sd=sd) for sd in (0.15, 0.45)),
        *(plain.with_gear("troll", half_saturation_cpue=half) for half in (5, 15)),
    ]
    main = unseen.index[is_main(unseen)]
    scores = pd.DataFrame([staley1978.summary(staley1978.errors(one).loc[main]) for one in guesses])
    check_audit("staley1978", {"never passes 2.0%": scores["median"].max()})
    assert scores.worst.min() > 0.4


def test_the_repairs(plain):
    before, trials = staley1978.errors(plain), staley1978.trials(plain)
    held_out = before["sample"].isin(["out", "misread"])
    held_out &= before.index != "t6-a05-troll-chinook-catch"
    mended, broken = {}, {}
    for name, (_, after) in trials.items():
        mended[name] = (held_out & after.within & ~before.within).sum()
        broken[name] = (held_out & ~after.within & before.within).sum()
    rows = {
        "spread": "spread of sizes",
        "weight": "weight at 18 in",
        "exponent": "exponent of length",
        "chinook only": "as total lengths",
    }
    for name, words in rows.items():
        assert f"{words} | {mended[name]} | {broken[name]} |" in PAGE
    borrowings = ("funk", "total length", "chinook only")
    assert min(borrowings, key=broken.get) == "chinook only"
    check_audit("staley1978", {"exponent is 2.2": trials["exponent"].fitted})

    for name, field in {"weight": "anchor_lb", "exponent": "exponent"}.items():
        assert trials[name].cells.error["t6-a10-sport-chinook-catch"] > 0.2
        repaired = staley1978.resize(plain, **{field: trials[name].fitted})
        sweep = seasons.sweep_size_limits(repaired, "troll", [18, 22], 0, "chinook")
        assert sweep.troll_chinook_landed_lb.is_monotonic_decreasing
    # By Funk's curves, a fish of 20 in total length is under the present limit of 3 lb.
    funk = troll.funk_1983()
    assert funk.group(4).length_weight.weight(funk.fork_length_cm(20)) < 3 * 0.4536


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ("reversed_switch", "are reversed"),
        ("unweighted_switch", "weights are missing"),
        ("no_cross_terms", "classes are missing"),
        ("negative_payoff", "minus sign"),
        ("payoff_per_class", "as one fish"),
    ],
)
def test_what_each_slip_costs(long_summer, slip, words):
    found = seasons.optimise(long_summer, Rule(**{slip: True}))
    lost = 1 - found.value_usd / seasons.optimise(long_summer).value_usd
    shown = "Under 0.01%" if lost < 1e-4 else f"{lost:.0%}"
    assert f"{words} | {shown} | {staley.dates(found.open[:, TROLL])} |" in PAGE


def test_three_slips_were_only_in_print(long_summer):
    with_both = replace(STALEYS_RULE, negative_payoff=True, payoff_per_class=True)
    for rule in (STALEYS_RULE, with_both):
        assert (seasons.optimise(long_summer, rule).open == staley.printed_policy("final")).all()
    for rule in (
        STALEYS_RULE,
        replace(STALEYS_RULE, negative_payoff=True),
        replace(STALEYS_RULE, payoff_per_class=True),
        with_both,
    ):
        low, *higher = (
            seasons.optimise(replace(long_summer, terminal_share=share), rule).open.sum()
            for share in (0.07, 0.3, 1, 2)
        )
        assert (min(higher) < low) == (rule is STALEYS_RULE)
    for rule in (Rule(reversed_switch=True), replace(with_both, reversed_switch=True)):
        assert not seasons.optimise(long_summer, rule).open.any()


def test_what_fails_to_match_tables_3_and_4(long_summer):
    final = staley.printed_policy("final")
    apart = np.nanmean(seasons.deviations(long_summer, final))
    check_audit("staley1978", {"end 7% below": -apart})
    enhanced = seasons.optimise(long_summer.with_abundance("coho", 2), "thesis").open
    assert list(staley1978.first_open(enhanced)) == [7, 13]
    assert list(staley1978.first_open(staley.printed_policy("enhanced"))) == [9, 13]
    for share in (0, 0.14, 0.16, 0.2):
        found = seasons.optimise(replace(long_summer, terminal_share=share), "thesis", polish=False)
        assert (found.open == final).all()

    shares = [-1, -0.3, 0, 0.07, 0.15, 0.3, 0.75, 1, 1.5]
    plain, fuller = (
        seasons.sweep_terminal_shares(one, shares, "thesis").set_index("terminal_share").mean_miss
        for one in (long_summer, seasons.staley_1978("long", fuller=True))
    )
    assert fuller[0] == fuller[0.07] == fuller.min() > 0.04
    assert plain.idxmin() > 0.3


def test_a_local_search_improves_some_fixed_points(long_summer):
    cases = list(staley1978.cases())
    searches = [seasons.optimise(case) for case in cases]
    gains = np.array([one.value_usd / one.values[-1] - 1 for one in searches])
    usual_coho = np.array([case.classes == long_summer.classes for case in cases])
    usual_anglers = [np.array_equal(case.catchability, long_summer.catchability) for case in cases]
    check_audit(
        "staley1978",
        {
            "ran 252 combinations": len(cases),
            "improved 70": sum(one.flips > 0 for one in searches),
            "at most 0.013%": gains[usual_coho & usual_anglers].max(),
            "as much as 42%": gains.max(),
        },
    )
    assert all(one.settled and one.sweeps <= 5 for one in searches)
    assert not usual_coho[gains.argmax()]


@pytest.mark.parametrize("summer", staley.SUMMERS)
@pytest.mark.parametrize("fuller", [False, True])
def test_the_simulations_search_ends_alike_from_two_starts(summer, fuller):
    fishery = seasons.staley_1978(summer, fuller=fuller)
    starts = staley.printed_policy("final") | [True, False], seasons.optimise(fishery).open
    first, second = (seasons.optimise_simulation(fishery, start=one).open for one in starts)
    assert (first == second).all()


def test_the_coho_alone_close_the_spring_troll(plain):
    guess = staley.printed_policy("final") | [True, False]
    start = seasons.optimise_simulation(plain, start=guess).open
    coho_alone = staley.rebuild(emigration=False, price_rise=0)
    assert start[:12, TROLL].any()
    assert not seasons.optimise_simulation(coho_alone, start=start).open[:12, TROLL].any()
