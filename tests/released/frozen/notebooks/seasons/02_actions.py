# %% 1
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import seasons
from eumetric.book import Axis, Slider, check_prose, explore, lines, points, show_table
from eumetric.growth import LengthWeight
from eumetric.replication.staley1978 import predictions, size_trials
from eumetric.seasons import staley
from eumetric.seasons.loading import read_base_year
from eumetric.seasons.reconstruction import reconstruct

fishery = seasons.staley_1978()
printed = staley.table("predictions").set_index(["table", "action"])

# %% 2
options = {
    "Present rules": fishery,
    "Troll opens 1 June": fishery.with_season("troll", range(11, 19)),
    "Sport chinook 20 in": fishery.with_size_limit("sport", 20, "chinook"),
}
for name, fish in seasons.compare(options).chinook_escapement_fish.items():
    print(f"{name}: {fish:,.0f} chinook escape")

# %% 3
runs = seasons.compare(staley.scenarios(fishery))
actions = pd.DataFrame(
    {
        "Description": staley.table("actions").description,
        "Printed": printed.chinook_escapement_fish[6] / 1000,
        "Ours": runs.chinook_escapement_fish[6] / 1000,
    }
)
show_table(
    actions.rename_axis("Action"),
    "Chinook escapement in thousands (Staley's Table 6).",
    {"Printed": ".0f", "Ours": ".1f"},
)

# %% 4
RESULTS = {
    name.replace("-", " "): column for name, column in predictions.INDICATORS.items()
}
TABLES = {"6: usual": 6, "7: gentle release": 7, "8: fixed effort": 8, "9: both": 9}
SOURCES = ("source", ["Ours", "Printed"])


def beside(result, table):
    ours, theirs = (frame[RESULTS[result]][TABLES[table]] for frame in (runs, printed))
    present = printed[RESULTS[result]][6, 0]
    both = pd.DataFrame({"Printed": theirs / present, "Ours": ours / present})
    error = (ours / theirs.where(theirs > 0) - 1).abs().round(6)
    return {
        "cells": both.reset_index(names="action").melt("action", var_name="source"),
        "caption": f"On this scale 1 is {present:,}. The median error is {error.median():.1%}, and the largest is {error.max():.1%}, at action {error.idxmax()}. Numbers that the scan misread are shown repaired.",
    }


explore(
    beside,
    points(
        "cells",
        Axis("action", "Action", (-0.5, 15.5), format="d"),
        Axis("value", "Multiple of Table 6, action 0", (0, 4.5)),
        SOURCES,
        filled=False,
        size=90,
    ),
    alt_text="Our predictions lie on the printed ones for most actions. Troll chinook catch is too low in actions 4, 5 and 12.",
    result=Slider("Result", RESULTS),
    table=Slider("Table", TABLES),
)

# %% 5
cells = predictions.errors(fishery)
tested = cells.query("table > 5 and sample == 'out'")
unchanged = tested.indicator.map(
    cells.query("table == 6 and row == 0").set_index("indicator").printed
)
lazy = tested.assign(
    error=unchanged / tested.printed - 1,
    within=(unchanged - tested.printed).abs() <= tested.tolerance,
)
groups = {
    "In sample": cells.query("table > 5 and sample == 'in'"),
    "Out of sample": tested,
    **{f"… Table {number}": rows for number, rows in tested.groupby("table")},
    "Guess “no change”": lazy,
}
HEADINGS = {
    "cells": "Cells",
    "median": "Median",
    "90th": "90% are under",
    "worst": "Worst",
    "misses": "Misses",
}
FORMATS = {"Cells": ".0f", "Misses": ".0f"} | dict.fromkeys(
    ["Median", "90% are under", "Worst"], ".1%"
)
scores = pd.DataFrame(
    {name: predictions.summary(rows) for name, rows in groups.items()}
).T
show_table(
    scores.rename(columns=HEADINGS).rename_axis("Cells tested"),
    "The size of our errors in Tables 6 to 9.",
    FORMATS,
)

# %% 6
POLICIES = {
    1: "Present",
    2: "Optimal seasons",
    3: "Optimal, all limits 20 in",
    4: "Action 13",
}
five = cells.query("table == 5")
five = pd.DataFrame(
    {
        "Policy": five.row.map(POLICIES),
        "Result": five.indicator.str.replace("-", " ")
        + np.where(five["sample"] == "in", "*", ""),
        "Printed": five.printed / 1000,
        "Ours": five.ours / 1000,
        "Error": five.error,
    }
).reset_index(drop=True)
show_table(
    five,
    "Staley's Table 5, in thousands of fish or dollars. A star marks a result that is in sample.",
    {"Printed": ",.1f", "Ours": ",.1f", "Error": "z.1%"},
)

# %% 7
t, F, start, usual = sp.symbols("t F N_0 N_base", positive=True)
N = sp.Function("N")
solution = sp.dsolve(N(t).diff(t) + F / usual * N(t) ** 2, ics={N(0): start})
survivors = solution.rhs.subs(t, 1)

passed_on = sp.simplify((survivors.diff(start) * start / survivors).subs(start, usual))
passed_on

# %% 8
STEPS = 500
simple = seasons.Fishery(
    [seasons.Species("fish", LengthWeight(1), 0.3, 0, 1)],
    [seasons.AgeClass("fish", 1, initial_fish=1500, target_fish=0, m_per_period=0)],
    [seasons.Gear("sport", release_mortality=0, response="proportional")],
    weight_lb=np.ones((STEPS, 1)),
    catchability=1 / STEPS,
    base_effort=1,
    base_cpue=1000 / STEPS,
    price=1,
)
left = seasons.simulate(simple, years=1).fish.end_fish.iloc[-1]
assert np.isclose(
    left, float(survivors.subs({F: 1, start: 1500, usual: 1000})), rtol=1e-3
)

# %% 9
ANGLERS = {
    "Anglers respond": fishery,
    "Anglers fixed": fishery.with_gear("sport", response="fixed"),
}
chosen = [2, 6, 7, 8, 9, 15]
pairs = seasons.compare(
    {
        (name, action): staley.act(one, action)
        for name, one in ANGLERS.items()
        for action in [0, *chosen]
    }
)
spawners = pairs.escapement_fish.unstack(level=0)[list(ANGLERS)[::-1]]
gains = (spawners - spawners.loc[0]).loc[chosen] / 1000
show_table(
    gains.set_axis(actions.Description[chosen]).rename_axis("Action"),
    "Extra spawners of both species, in thousands.",
    "z.1f",
)

# %% 10
LIMITS, DYING = np.arange(13, 28, 2), np.array([0, 0.2, 0.4, 0.6, 0.8, 1])
sweeps = pd.concat(
    seasons.sweep_size_limits(one, "sport", LIMITS, DYING[:, None], "chinook").assign(
        anglers=name
    )
    for name, one in ANGLERS.items()
)


def sport_limit(dying):
    rows = sweeps[sweeps.release_mortality == dying]
    rows = rows.assign(spawners=rows.chinook_escapement_fish / 1000)
    ends = rows.groupby("anglers").spawners.agg(["first", "last"])
    respond, fixed = (ends["last"] / ends["first"] - 1)[list(ANGLERS)]
    return {
        "curves": rows[["size_limit_in", "spawners", "anglers"]],
        "caption": f"Going from 13 to 27 in changes chinook escapement by {respond:+z.1%} if anglers respond, and by {fixed:+z.1%} if they do not.",
    }


explore(
    sport_limit,
    lines(
        "curves",
        Axis("size_limit_in", "Sport limit on chinook (in)", (13, 27)),
        Axis("spawners", "Chinook escapement (thousands)", (30, 70)),
        ("anglers", list(ANGLERS)),
    ),
    alt_text="With high shaker mortality, a size limit raises escapement much only if anglers fish less. With low mortality it works either way.",
    dying=Slider("Sport shaker mortality H", DYING, start=0.8, format=".0%"),
)

# %% 11
trials = size_trials.trials(fishery)
NAMES = {
    "spread": "Fit the spread of log weight: {:.2f}",
    "weight": "Fit the weight at 18 in: {:.2f} lb",
    "exponent": "Fit the exponent of length: {:.2f}",
    "funk": "Borrow Funk's curve",
    "total length": "… with troll limits in total length",
    "chinook only": "… and both for chinook only",
}
held_out = (cells["sample"] == "out") & (cells.index != "t6-a05-troll-chinook-catch")
verdicts = pd.DataFrame(
    {
        name: {
            "Repair": NAMES[name].format(fitted),
            "Mended": (held_out & new.within & ~cells.within).sum(),
            "Broken": (held_out & ~new.within & cells.within).sum(),
            "Worst error": new.error[held_out].abs().max(),
        }
        for name, (fitted, new) in trials.items()
    }
).T.infer_objects()
show_table(
    verdicts,
    "What each repair does to the held-out cells of Tables 5 to 9. There are 23 misses to mend.",
    {"Worst error": ".1%"},
)

# %% 12
base = read_base_year(staley.FOLDER)


def with_runs(shift):
    species = [
        replace(one, run_mean_periods=one.run_mean_periods + shift)
        for one in fishery.species
    ]
    shifted = reconstruct(replace(base, draft=replace(base.draft, species=species)))
    totals = seasons.simulate(shifted).totals
    for one in species:
        column = f"{one.name}_escapement_fish"
        share = one.escapement_share * printed[column][6, 0] / totals[column]
        shifted = shifted.with_species(one.name, escapement_share=share)
    return shifted


variants = {
    "As assumed": fishery,
    "Runs a half-month earlier": with_runs(-1),
    "Runs a month later": with_runs(2),
    "Spread of log weight 0.15": size_trials.resize(fishery, sd=0.15),
    "Spread of log weight 0.45": size_trials.resize(fishery, sd=0.45),
    "Half-saturation 5": fishery.with_gear("troll", half_saturation_cpue=5),
    "Half-saturation 15": fishery.with_gear("troll", half_saturation_cpue=15),
}
robust = pd.DataFrame(
    {
        name: predictions.summary(predictions.errors(one).loc[tested.index])
        for name, one in variants.items()
    }
).T
show_table(
    robust.drop(columns="cells").rename(columns=HEADINGS).rename_axis("Inputs"),
    "Out-of-sample errors in Tables 6 to 9 under other assumptions.",
    FORMATS,
)

# %% 13
late_troll = staley.act(fishery, 7)
closures = {
    "None": [],
    "August": [15, 16],
    "July and August": range(13, 17),
    "June to September": range(11, 19),
}
closed = seasons.compare(
    {
        name: late_troll.with_season("sport", set(range(1, 25)) - set(periods))
        for name, periods in closures.items()
    }
)
ratios = (closed / runs.loc[6, 0])[["chinook_escapement_fish", "value_dollars"]]
ratios.columns = ["Chinook escapement", "Value"]
show_table(
    ratios.rename_axis("Sport closure"),
    "Multiples of the present, with trolling from 1 June.",
    ".3f",
)

# %% 14
sweep = seasons.sweep_size_limits(
    fishery, "troll", [[18], [22]], [0, 0.5, 1], "chinook"
)
sweep = sweep.set_index(["size_limit_in", "release_mortality"])
names = {
    "troll_chinook_landed_lb": "Troll (lb)",
    "sport_chinook_landed_lb": "Sport (lb)",
    "chinook_escapement_fish": "Escapement",
}
effect = (sweep.loc[22] / sweep.loc[18] - 1)[list(names)].rename(columns=names)
show_table(
    effect.rename_axis("H"),
    "The change in chinook from raising the troll limit to 22 in.",
    "+.1%",
)

# %% 15
out = scores.loc["Out of sample"]
check_prose(
    {
        "the 50 that": (cells["sample"] == "misread").sum(),
        "median error is 1.7%": out["median"],
        "93% of cells": 1 - out.misses / out.cells,
        "362 separate": out.cells,
        "The 24 misses": out.misses,
        "saving: 42%": 1
        - gains.loc[2, "Anglers respond"] / gains.loc[2, "Anglers fixed"],
        "adds 45 thousand": (printed.loc[8, 2] - printed.loc[8, 0]).iloc[:2].sum()
        / 1000,
        "and 30 thousand": (printed.loc[6, 2] - printed.loc[6, 0]).iloc[:2].sum()
        / 1000,
        "as 48% too low": -tested.error.min(),
        "breaks 5 cells": verdicts.Broken["exponent"],
        "mends 13 cells": verdicts.Mended["chinook only"],
        "never passes 2.0%": robust["median"].max(),
        "lose 65%": 1 - ratios.Value.iloc[-1],
        "only 1.86 times": ratios["Chinook escapement"].max(),
    }
)
for column in ("Printed", "Ours"):
    assert list(actions.index[actions[column] > 2 * actions[column][0]]) == [1, 3]
assert 0.45 < scores.misses.iloc[-1] / out.cells < 0.55
assert set(tested.row[tested.error.abs() > 0.3]) == {4, 5, 12}
assert set(tested.indicator[tested.error.abs() > 0.3]) == {"troll-chinook-catch"}
assert five.Error.abs().max() < 0.1
assert passed_on == 1 / (F + 1)
assert (
    list(gains["Anglers respond"] > gains["Anglers fixed"]) == [False] * 3 + [True] * 3
)
at_80 = (
    sweeps.query("release_mortality == 0.8")
    .groupby("anglers")
    .chinook_escapement_fish.agg(np.ptp)
)
assert at_80["Anglers fixed"] < at_80["Anglers respond"] / 2
assert set(tested.row[~tested.within]) <= {4, 5, 8, 9, 10, 11, 12}
assert (held_out & ~cells.within).sum() == 23
assert (verdicts.Broken > verdicts.Mended)[:2].all() and verdicts.Broken[
    "chinook only"
] == 0
for name in ("weight", "exponent"):
    error = trials[name].cells.error
    assert error["t6-a10-sport-chinook-catch"] > 0.2
assert robust.worst.min() > 0.4
assert (effect["Troll (lb)"] < 0).all() and (effect.iloc[0, 1:] > 0).all()
assert (effect.iloc[:, 1:].diff().dropna() < 0).all(axis=None)
assert (
    printed.troll_value_dollars[7][[4, 5]] < printed.troll_value_dollars[7, 0]
).all()
