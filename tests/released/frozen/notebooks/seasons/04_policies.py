# %% 1
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd

from eumetric import seasons
from eumetric.book import (
    COLOURS,
    Slider,
    check_prose,
    data,
    explore,
    show_figure,
    show_printed,
    show_table,
    subplots,
)
from eumetric.replication.staley1978 import policies
from eumetric.seasons import staley

fishery = seasons.staley_1978("long")
SPORT, TROLL = 0, 1


def strips(table, rows, title, colour):
    months = alt.Axis(
        values=list(range(13)),
        tickCount=13,
        labelOverlap=False,
        labelExpr="substring('JFMAMJJASOND', datum.value, datum.value + 1)",
        labelAlign="left",
        labelOffset=4,
        labelFlush=False,
    )
    return (
        data(table)
        .mark_bar(color=colour, size=14)
        .encode(
            alt.X("opens:Q", title=None, scale=alt.Scale(domain=[0, 12]), axis=months),
            alt.Y("row:N", title=None, scale=alt.Scale(domain=rows)),
            x2="closes:Q",
            tooltip=alt.Tooltip("dates:N", title="Open"),
        )
        .properties(title=title, height=22 * len(rows))
    )


def calendars(rows):
    return strips("sport", rows, "Sport", COLOURS[0]), strips(
        "troll", rows, "Troll", COLOURS[1]
    )


def spans(named):
    def of_gear(j):
        rows = [
            (name, opens, closes, staley.dates(is_open[:, j]))
            for name, is_open in named.items()
            for opens, closes in np.flatnonzero(
                np.diff(np.r_[0, is_open[:, j], 0])
            ).reshape(-1, 2)
            / 2
        ]
        return pd.DataFrame(rows, columns=["row", "opens", "closes", "dates"])

    return {"sport": of_gear(SPORT), "troll": of_gear(TROLL)}

# %% 2
is_open = staley.printed_policy("start")
for sweep in range(1, 11):
    print(
        f"Sweep {sweep} starts from {seasons.objective(fishery, is_open):,.0f} dollars"
    )
    called_for = seasons.lagrange(fishery, is_open).gradient > 0
    if (called_for == is_open).all():
        break
    is_open = called_for

fixed_point = seasons.optimise(fishery, polish=False)
assert (fixed_point.open == is_open).all() and fixed_point.sweeps == sweep

# %% 3
SUMMERS = {"April to September": "long", "July and August": "short"}
SWEEPS = ["Start", "Sweep 1", "Sweep 2", "Sweep 3", "Sweep 4"]


def sweeps(rule, summer):
    found = seasons.optimise(seasons.staley_1978(SUMMERS[summer]), rule, polish=False)
    steps = dict(zip(SWEEPS, [*found.history, found.open], strict=False))
    return spans(steps | {"Printed": staley.printed_policy("final")}) | {
        "caption": f"Bars are open periods. Sweep {found.sweeps} changes nothing, and is the last. Sport: {staley.dates(found.open[:, SPORT])}. Troll: {staley.dates(found.open[:, TROLL])}. The objective is {found.value / 1e6:.3f} million dollars."
    }


explore(
    sweeps,
    *calendars([*SWEEPS, "Printed"]),
    alt_text="Open seasons after each sweep. The thesis rule ends on the printed seasons. The correct rule opens the troll much later.",
    rule=Slider("Rule", ["thesis", "correct"]),
    summer=Slider("Summer", SUMMERS),
)

# %% 4
show_printed(
    "staley1978",
    {
        "t3-it1-troll": "Table 3: troll opens, first policy (period)",
        "t3-it2-troll": "… second policy",
        "t3-final-troll": "… final policy",
        "t3-final-troll-correct": "… final, by the correct rule",
        "t3-dev-final": "Final policy: mean distance from targets (%)",
        "t4-sport": "Table 4, coho doubled: sport opens (period)",
        "t4-troll": "… troll opens",
        "t4-dev-coho1": "… young coho, from target (%)",
        "t4-dev-chinook2": "… age 2 chinook, from target (%)",
    },
    "Staley's Tables 3 and 4. Period 12 begins on 16 June, and period 17 on 1 September.",
)

# %% 5
LIMITS = {"present": 0, "20 in": 20, "26 in": 26}
RULES = {"Thesis rule": "thesis", "Correct rule": "correct"}


def variant(share=0.07, limit="present", efficiency=1, coho=1):
    model = replace(fishery, terminal_share=share).with_efficiency("sport", efficiency)
    return staley.with_limits(model.with_abundance("coho", coho), LIMITS[limit])


def fixed_points(model):
    return {
        name: seasons.optimise(model, rule, polish=False).open
        for name, rule in RULES.items()
    }


def experiment(**settings):
    model = variant(**settings)
    found = fixed_points(model)
    thesis, correct = (
        np.nanmean(seasons.deviations(model, one)) for one in found.values()
    )
    sport, troll = found["Correct rule"].sum(axis=0)
    return spans(found) | {
        "caption": f"The correct rule opens {sport} of the 24 periods to sport and {troll} to troll. On average the classes end {thesis:+z.1%} from their targets under the thesis rule, and {correct:+z.1%} under the correct one. After Staley's Figs 30 to 32 and Table 4.".replace(
            "-", "−"
        )
    }


explore(
    experiment,
    *calendars(list(RULES)),
    alt_text="Both seasons shrink as leftover fish gain value or anglers get better. The troll season grows as the size limit rises.",
    share=Slider("Terminal share r", [0, 0.07, 0.3, 1, 2, 5], start=0.07),
    limit=Slider("Size limit, both fleets", LIMITS),
    efficiency=Slider("Sport catchability, times", [1, 1.5, 2]),
    coho=Slider("Coho, times", [1, 2]),
)

# %% 6
def contest(model):
    plain = seasons.optimise(model, polish=False)
    starts = [plain.open, *np.random.default_rng(1).random((4, 24, 2))]
    climbs = [seasons.relax(model, start) for start in starts]
    return {
        "Fixed point": plain,
        "Polished": seasons.optimise(model),
        "Best windows": seasons.best_windows(model),
        "Relaxation": max(climbs, key=lambda climb: climb.value),
    }


usual = contest(fishery)

# %% 7
def show_contest(results, caption):
    rows = [
        (name, one.value, *map(staley.dates, one.open.T > 0.5))
        for name, one in results.items()
    ]
    show_table(
        pd.DataFrame(rows, columns=["Search", "Dollars", "Sport", "Troll"]),
        caption,
        ",.0f",
    )


show_contest(usual, "Four searches of the usual fishery, with the long summer.")

# %% 8
keen = variant(efficiency=2)
hard = contest(keen)
show_contest(hard, "The same searches, with sport catchability doubled.")

# %% 9
blend = np.linspace(0, 1, 41)
here, there = hard["Fixed point"].open, hard["Best windows"].open
between = seasons.objective(
    keen, (1 - blend[:, None, None]) * here + blend[:, None, None] * there
)

figure, axes = subplots(height=2.8)
axes.plot(blend, between / 1e6, marker="o", markevery=[0, -1])
axes.set(
    xlabel="Share of the way from fixed point to best windows",
    ylabel="Objective (million dollars)",
)
show_figure(
    figure,
    "With sport catchability doubled, a valley lies between two summits.",
    alt_text="The objective falls from the fixed point, reaches a low part of the way along, and then rises to a higher value.",
)

# %% 10
best = usual["Polished"].open
candidates = {
    "Present seasons": fishery,
    "Staley's optimum": replace(fishery, open=staley.printed_policy("final")),
    "Our optimum": replace(fishery, open=best),
    "Better anglers: fixed point": replace(keen, open=here),
    "Better anglers: best windows": replace(keen, open=there),
}
simulated = seasons.compare(candidates)
verdict = pd.DataFrame(
    {
        "Objective": [
            float(seasons.objective(one, one.open)) / 1e6 for one in candidates.values()
        ],
        "Simulated value": simulated.value_dollars / 1e6,
        "Chinook escapement": simulated.chinook_escapement_fish / 1000,
    }
)
show_table(
    verdict.rename_axis("Policy"),
    "Values in millions of dollars, and escapement in thousands.",
    ".2f",
)

# %% 11
rows = []
for share in (0.07, 0.5, 1, 1.5, 2):
    model = variant(share)
    is_open = seasons.optimise(model).open
    worst = seasons.deviations(model, is_open)[model.of_species("chinook")].min()
    rows.append((share, worst, staley.dates(is_open[:, TROLL])))
targets = pd.DataFrame(rows, columns=["r", "Worst class", "Troll"])
show_table(
    targets,
    "The chinook class furthest below its target.",
    {"r": ".2f", "Worst class": "+z.1%"},
)

# %% 12
earnings = {}
for name, multiplier in {"As calibrated": 1, "A third": 1 / 3}.items():
    model = fishery.with_efficiency("troll", multiplier, periods=range(19, 25))
    is_open = seasons.optimise(model).open
    earnings[name] = seasons.simulate(
        replace(model, open=is_open)
    ).totals.troll_value_dollars
    print(
        f"{name}: troll {staley.dates(is_open[:, TROLL])}, earning {earnings[name]:,.0f} dollars"
    )

# %% 13
cases = list(policies.cases())
searches = [seasons.optimise(case) for case in cases]
gains = np.array([one.value / one.values[-1] - 1 for one in searches])
today = [
    np.array_equal(case.catchability, fishery.catchability)
    and case.classes == fishery.classes
    for case in cases
]
opening = seasons.lagrange(keen, there)
first_year = seasons.simulate(replace(keen, open=there), years=1).catch
really_caught = first_year.query("period == 15 and gear == 'sport'").landed_fish.sum()
ours, now = verdict.loc["Our optimum"], verdict.loc["Present seasons"]
check_prose(
    {
        "fall 3.9% short": 1 - verdict.Objective["Staley's optimum"] / ours.Objective,
        "all 90,601 pairs": usual["Best windows"].tried,
        "gains 99 dollars": usual["Polished"].value - fixed_point.value,
        "in 24 million": fixed_point.value / 1e6,
        "by 1.2%": hard["Best windows"].value / hard["Fixed point"].value - 1,
        "ran 252 combinations": len(cases),
        "improved 70": sum(one.flips > 0 for one in searches),
        "at most 0.013%": gains[today].max(),
        "as much as 42%": gains.max(),
        "earns 0.4% less": 1 - ours["Simulated value"] / now["Simulated value"],
        "lets 15% more": ours["Chinook escapement"] / now["Chinook escapement"] - 1,
        "ends 15% short": -targets["Worst class"][0],
        "takes $r = 1.5$": targets.r[targets["Worst class"] > -0.01].min(),
        "counts 1.3 times": opening.effort[14, SPORT]
        * opening.landed_value[14, SPORT]
        / 25
        / really_caught,
        "fall by 63%": 1 - earnings["A third"] / earnings["As calibrated"],
    }
)
assert fixed_point.sweeps == 3 and staley.dates(best[:, TROLL]) == "1 Sep to 31 Dec"
assert all(one.settled and one.sweeps <= 5 for one in searches)
assert cases[gains.argmax()].classes != fishery.classes
assert 0 < 1 - usual["Best windows"].value / usual["Polished"].value < 1e-4
assert fixed_point.value > usual["Best windows"].value and usual["Polished"].flips == 1
assert np.allclose(usual["Relaxation"].open, best)
assert (
    hard["Polished"].flips == 0
    and hard["Fixed point"].settled
    and between[1] < between[0]
)
assert verdict["Simulated value"].iloc[-1] < 0.8 * verdict["Simulated value"].iloc[-2]
final = staley.printed_policy("final")
assert all(
    (fixed_points(variant(share))["Thesis rule"] == final).all()
    for share in (0, 0.14, 0.16, 0.2)
)
for name in RULES:

    def length(name=name, **settings):
        return fixed_points(variant(**settings))[name].sum(axis=0)

    assert length(share=2)[TROLL] == 0 < length(share=2)[SPORT]
    assert (
        length()[TROLL] < length(limit="20 in")[TROLL] <= length(limit="26 in")[TROLL]
    )
    summer = fixed_points(variant(2 if name == "Thesis rule" else 5))[name][:, SPORT]
    assert summer.any() and summer.sum() == summer[6:18].sum()
    assert (length(efficiency=2) < length()).all()
    assert length(coho=2).sum() < length().sum()
assert (
    targets.Troll[3] == "closed"
    and staley.dates(is_open[:, TROLL]) == "1 Sep to 31 Dec"
)
assert np.isclose(hard["Relaxation"].value, hard["Fixed point"].value)
anglers_limited = seasons.optimise(fishery.with_size_limit("sport", 20)).open
assert anglers_limited[:, TROLL].sum() > best[:, TROLL].sum()
enhanced = seasons.deviations(variant(coho=2), staley.printed_policy("enhanced"))
assert (enhanced[fishery.of_species("chinook")] < 0).all()
