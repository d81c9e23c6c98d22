# %% 1
from dataclasses import replace

import numpy as np
import pandas as pd

from eumetric import troll
from eumetric.book import (
    Axis,
    Slider,
    check_prose,
    explore,
    lines,
    points,
    rule,
    show_printed,
    show_table,
)
from eumetric.troll import funk

stock = troll.funk_1983()
LIMITS, _ = funk.grid()

# %% 2
PER_RECRUIT = {"yield": troll.yield_per_recruit, "value": troll.value_per_recruit}


def advise(fish, f=0.1):
    row = {}
    for objective, per_recruit in PER_RECRUIT.items():
        best = troll.best_limit(fish, LIMITS, f, "moderate", objective)
        row[f"Best for {objective} (in)"] = best.size_limit_in
        row[f"Gain in {objective}"] = (
            best.per_recruit / per_recruit(fish, 28, f, "moderate") - 1
        )
    return row


readings = funk.readings()
advice = pd.DataFrame({name: advise(fish) for name, fish in readings.items()}).T

# %% 3
FORMATS = {
    "Gain in yield": ".1%",
    "Gain in value": ".1%",
    "Best for yield (in)": ".1f",
    "Best for value (in)": ".1f",
}
show_table(
    advice.rename(index=str.capitalize).rename_axis("Reading"),
    "The best limit, and its gain over 28 in, under each reading.",
    FORMATS,
)

# %% 4
short = readings["text season"]
squeezed_f = 0.1 * 6.5 / 4.17
seasons = pd.DataFrame(
    {
        "6.5 months, F = 0.1": advise(stock),
        "4.17 months, F = 0.1": advise(short),
        f"4.17 months, F = {squeezed_f:.3f}": advise(short, squeezed_f),
    }
).T

# %% 5
show_table(
    seasons.rename_axis("Season"),
    "The program's season, and two versions of the text's.",
    FORMATS,
)

# %% 6
FINE_LIMITS = np.arange(19, 32.1, 0.25)
SHOWN = ["listing", "text season", "counted at release", "no length conversion"]


def shortfall(fish, objective, limits, f):
    best = troll.best_limit(fish, LIMITS, f, "moderate", objective).per_recruit
    return 1 - PER_RECRUIT[objective](fish, limits, f, "moderate") / best


def flatness(reading, f):
    fish = readings[reading]
    shares = {
        name.capitalize(): 1 - shortfall(fish, name, FINE_LIMITS, f)
        for name in PER_RECRUIT
    }
    return {
        "curves": pd.DataFrame({"limit": FINE_LIMITS, **shares}).melt(
            "limit", var_name="measure", value_name="share"
        ),
        "caption": f"Under this reading, 24 in gives up {shortfall(fish, 'yield', 24, f):.2%} of the best yield, and 26.5 in gives up {shortfall(fish, 'value', 26.5, f):.2%} of the best value.",
    }


limit_axis = Axis("limit", "Size limit (in)", (19, 32))
explore(
    flatness,
    lines(
        "curves",
        limit_axis,
        Axis("share", "Share of the best", (0.7, 1.04), format="%"),
        ("measure", ["Yield", "Value"]),
    )
    + rule("24", x=24)
    + rule("26.5", x=26.5),
    alt_text="Yield and value against the size limit are broad, low hills. Their tops shift with the reading, but stay near 24 and 26.5 inches.",
    reading=Slider("Reading", SHOWN),
    f=Slider(
        "Fishing mortality F (per month)",
        [0.055, 0.075, 0.1, 0.125, 0.156, 0.2],
        start=0.1,
    ),
)

# %% 7
def states(f_range=(0.055, 0.2), h_range=(0.3, 0.5), count=30):
    middles = (np.arange(count) + 0.5) / count
    f = f_range[0] * (f_range[1] / f_range[0]) ** middles
    return f[:, None], h_range[0] + (h_range[1] - h_range[0]) * middles


f, hooking = states()
yields = troll.yield_per_recruit(stock, LIMITS[:, None, None], f, hooking)
losses = 1 - yields / yields.max(axis=0)

risk = troll.expected_loss(stock, LIMITS, f, hooking).set_index("size_limit_in")
assert np.allclose(risk.mean_loss, losses.mean(axis=(1, 2)))

# %% 8
names = {
    "mean_loss": "Expected loss",
    "worst_loss": "Worst loss",
    "chance_best": "Chance that it is best",
}
chosen = risk.loc[[21, 22.5, 23.5, 24, 25, 26.5, 28], list(names)].rename(columns=names)
show_table(
    chosen.rename_axis("Limit (in)"),
    "Yield given up by each limit, over Funk's ranges of F and H.",
    dict.fromkeys(chosen, ".2%") | {"Limit (in)": ".1f"},
)

# %% 9
DOUBTS = {
    "known: 40%": (0.4, 0.4),
    "30% to 50%": (0.3, 0.5),
    "20% to 60%": (0.2, 0.6),
    "10% to 70%": (0.1, 0.7),
}
SEASONS = {"6.5 months": stock, "4.17 months": short}
KINDS = {"mean_loss": "Expected loss", "worst_loss": "Worst loss"}


def risk_of(doubt, season, objective):
    cases = states(h_range=DOUBTS[doubt])
    return troll.expected_loss(SEASONS[season], LIMITS, *cases, objective).set_index(
        "size_limit_in"
    )


def risks(doubt, season, objective):
    table = risk_of(doubt, season, objective)
    curves = table[list(KINDS)].rename(columns=KINDS).rename_axis("limit").reset_index()
    safest = table.mean_loss.idxmin()
    return {
        "curves": curves.melt("limit", var_name="kind", value_name="loss"),
        "safest": pd.DataFrame({"limit": [safest], "loss": [table.mean_loss[safest]]}),
        "caption": f"The expected loss of {objective} is least at {safest:g} in (the dot), where it is {table.mean_loss[safest]:.2%}. At 28 in it is {table.mean_loss[28]:.2%}.",
    }


axes = limit_axis, Axis("loss", "Share of the best given up", (0, 0.4), format="%")
explore(
    risks,
    lines("curves", *axes, ("kind", list(KINDS.values())))
    + points("safest", *axes)
    + rule("28 in", x=28),
    alt_text="Expected and worst loss against the size limit form two valleys, with floors in the middle twenties.",
    doubt=Slider("Hooking mortality H", DOUBTS, start="30% to 50%"),
    season=Slider("Season", SEASONS),
    objective=Slider("Measure", PER_RECRUIT),
)

# %% 10
show_printed(
    "funk1983",
    {
        "range_low": "Best limit if F = 0.055, H = 50% (in)",
        "range_high": "Best limit if F = 0.2, H = 30% (in)",
        "headline_abstract_limit": "Recommended for yield (in)",
        "headline_value_limit": "Recommended for value (in)",
    },
    "The corners of Funk's range, and his advice. The caption of his Fig 34 swaps the two values of H.",
)

# %% 11
as_described = replace(
    short,
    groups=readings["text kappa"].groups,
    recruit_age_months=0,
    clip_mean_hooking=False,
    price_per_lb_times_kg=False,
)
described = advise(as_described)
show_table(pd.DataFrame([described]), "The model of the text.", FORMATS)
print(
    f"24 in gives up {shortfall(as_described, 'yield', 24, 0.1):.2%} of the best yield."
)

# %% 12
def spawners(limit, f):
    return troll.fates(stock, limit, f, "moderate").matured.sum()


rates = np.linspace(0.1, 0.06, 9)
equal_f = np.interp(spawners(28, 0.1), [spawners(24, f) for f in rates], rates)
old, new = troll.yield_per_recruit(stock, [28, 24], [0.1, equal_f], "moderate")
print(
    f"Spawners per recruit: {spawners(28, 0.1):.4f} at 28 in, {spawners(24, 0.1):.4f} at 24 in"
)
print(
    f"Equal spawners at F = {equal_f:.4f}, where yield changes by {new / old - 1:+.2%}"
)

# %% 13
check_prose(
    {
        "900 equally": losses[0].size,
        "56% more": 6.5 / 4.17 - 1,
        "23 in either way": seasons["Best for yield (in)"].iloc[1:].drop_duplicates(),
        "from 24.5": seasons["Best for value (in)"].iloc[1],
        "to 27 in": seasons["Best for value (in)"].iloc[2],
        "Only 1.4%": shortfall(short, "value", 26.5, 0.1),
        "only 0.6%": risk.mean_loss[24],
        "lose 7.7%": risk.mean_loss[28],
        "only 2.0%": risk_of("30% to 50%", "6.5 months", "value").mean_loss[28],
        "are 23 in": described["Best for yield (in)"],
        "and 24.5 in": described["Best for value (in)"],
        "loses 0.4%": shortfall(as_described, "yield", 24, 0.1),
        "22% fewer": 1 - spawners(24, 0.1) / spawners(28, 0.1),
        "to 0.080": equal_f,
        "from 8.1%": advice["Gain in yield"]["listing"],
        "to 1%": new / old - 1,
    }
)
assert (advice.loc["listing"] - advice.loc["text season"]).iloc[[0, 2]].tolist() == [
    1,
    2,
]
assert (
    abs(
        risk_of("10% to 70%", "6.5 months", "yield").mean_loss.idxmin()
        - risk.mean_loss.idxmin()
    )
    <= 0.5
)
for fish in readings.values():
    *lower, in_force = troll.yield_per_recruit(fish, [23, 24, 28], 0.1, "moderate")
    assert min(lower) > 1.05 * in_force
