# %% 1
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import crab
from eumetric.book import (
    INK,
    Axis,
    Slider,
    check_prose,
    explore,
    lines,
    points,
    show_figure,
    show_printed,
    show_table,
    subplots,
)
from eumetric.crab import reeves

stock = crab.reeves_1980()
LABELS, CURVES = reeves.labels(), reeves.curves()

# %% 2
runs = reeves.run_options(stock)
SHOWN = ["actual", "effort4x", "limit525", "limit525_effort2x"]
figure, axes = subplots()
for name in SHOWN:
    axes.plot(runs[name].years, runs[name].array("share_mated"), label=LABELS[name])
axes.set(xlabel="Year", ylabel="Share of females mated", ylim=(0, 1.05))
axes.legend(loc="lower left")
show_figure(
    figure,
    "Mating under the actual policy and three hard ones. After the paper's Fig 21.",
    alt_text="Under the actual policy nearly all females mate from 1974. Under the low limit with double effort the share dips to about 0.6 in 1977.",
)

# %% 3
figure, axes = subplots()
for name in SHOWN[:3]:
    mean_stock = runs[name].by_age.groupby(["sex", "age"]).january_crabs.mean() / 1e6
    axes.plot(mean_stock["male"], label=f"Males: {LABELS[name].lower()}")
axes.bar(
    stock.ages,
    mean_stock["female"],
    color=INK,
    alpha=0.2,
    label="Females: every policy",
)
axes.set(xlabel="Age (years)", ylabel="Crabs in January (millions)", xticks=stock.ages)
axes.legend()
show_figure(
    figure,
    "The mean stock of 1970-79 by age. After the paper's Fig 22.",
    alt_text="Females are mostly aged 5 and 6. Males outnumber them from age 6 to about age 10 under every policy, though fishing thins the older ones.",
)

# %% 4
S, alpha, beta = sp.symbols("S alpha beta", positive=True)
forms = {
    "Ricker": alpha * S * sp.exp(-beta * S),
    "Beverton-Holt": alpha * S / (1 + beta * S),
}
slopes = {name: sp.simplify(S * R.diff(S) / R) for name, R in forms.items()}

at_100_million = {}
for name, curve in CURVES.items():
    at_100_million[name] = float(slopes[name].subs({beta: curve.beta, S: 1e8}))
    measured = np.log(curve.recruits(1.000001e8) / curve.recruits(1e8)) / 1e-6
    assert np.isclose(at_100_million[name], measured, rtol=1e-4)
sp.Tuple(*slopes.values())

# %% 5
females = np.linspace(0, 210, 211)
spawners = runs["actual"].array("spawners")[4:] / 1e6
figure, axes = subplots()
for name, curve in CURVES.items():
    axes.plot(females, curve.recruits(1e6 * females) / 1e6, label=name)
seen = reeves.table("spawner_recruit").set_index("year")
mothers, young = (
    seen.mature_females_millions.loc[:1973],
    seen.adjusted_recruits_millions.loc[1974:],
)
axes.plot(females, females * young.mean() / mothers.mean(), label="Proportional")
axes.plot(mothers, young, "o", color=INK, markersize=4, label="Survey")
axes.axvspan(spawners.min(), spawners.max(), color=INK, alpha=0.08, linewidth=0)
axes.set(
    xlabel="Spawning females (millions)",
    ylabel="Male recruits (millions)",
    ylim=(0, 130),
)
axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
show_figure(
    figure,
    "Three views of recruitment. The shaded band spans the simulated spawners of 1974-79. The proportional line is ours, through the mean of the points. After the paper's Fig 24.",
    alt_text="All six survey points lie to the left of the band of simulated spawners. In the band, Beverton-Holt is flat near 60 million and Ricker is near zero.",
)

# %% 6
projected = {
    name: reeves.run_options(replace(stock, recruitment=curve), years=16)
    for name, curve in CURVES.items()
}

# %% 7
figure, panels = subplots(1, 2, height=3.4, sharey=True)
for axes, (curve, options) in zip(panels, projected.items(), strict=True):
    for name in SHOWN:
        axes.plot(
            range(1980, 1986),
            options[name].array("male_recruits")[10:] / 1e6,
            label=LABELS[name],
        )
    axes.set(title=curve, xlabel="Year", xticks=[1980, 1982, 1984], ylim=(0, 70))
panels[0].set(ylabel="Male recruits (millions)")
panels[0].legend(loc="upper left", fontsize=9)
show_figure(
    figure,
    "Projected recruitment. After the paper's Fig 23.",
    alt_text="With the Ricker curve recruitment falls almost to nothing by 1983, and harder fishing gives a little more. With Beverton-Holt all four policies stay near 61 million.",
)

# %% 8
show_printed(
    "reeves1980",
    {
        f"T6-8_limit525_effort2x_fraction_copulated_{year}": str(year)
        for year in range(1975, 1980)
    },
    "The share of females mated, with a 5.25 in limit and double effort (Table 6-8).",
)

# %% 9
real = pd.DataFrame(
    {
        "landed": [107.8, 129.9, 33.6, 3.0, 0, 4.2, 4.2],
        "potlifts": [315, 567, 542, 142, 0, 113, 85],
        "males": [38.0, 51.3, 18.4, 12.0, 5.7, 9.1, 7.6],
        "females": [58.2, 75.5, 56.1, 51.3, 9.1, 20.6, 6.3],
    },
    pd.RangeIndex(1979, 1986, name="year"),
)
headings = ["Landed", "Pot-lifts", "Mature males", "Mature females"]
show_table(
    real.set_axis(headings, axis=1).rename_axis("Year"),
    "Landings in million lb, pot-lifts in thousands, and the survey's crabs in millions. Maturity is not defined as it was in the paper.",
    ".1f",
)

# %% 10
later = real.loc[1980:]
real_effort = pd.DataFrame(
    {"year": later.index, "month": 9, "potlifts": 1000 * later.potlifts.to_numpy()}
)


def landings(run):
    return run.by_year.set_index("year").catch_lb.loc[1980:] / 1e6


onward = {
    name: landings(
        crab.simulate(replace(stock, recruitment=curve), potlifts=real_effort)
    )
    for name, curve in CURVES.items()
}

# %% 11
show_table(
    pd.DataFrame({"Real": later.landed, **onward}).rename_axis("Year"),
    "Landings in million lb: real, and from the 1980 model with each curve.",
    ".1f",
)

# %% 12
BAD_YEARS = range(1980, 1985)
RATES = np.arange(0.2, 1.61, 0.1).round(1)
trials = crab.simulate(
    stock, potlifts=real_effort, m_male=dict.fromkeys(BAD_YEARS, RATES)
)
SERIES = ("series", ["With this M", "The 1980 model"])
unchanged = crab.simulate(stock, potlifts=real_effort).array("catch_lb")[9:] / 1e6


def die_off(m):
    landed = trials.array("catch_lb")[list(RATES).index(m), 9:] / 1e6
    both = pd.DataFrame(
        {"year": real.index, "With this M": landed, "The 1980 model": unchanged}
    )
    return {
        "model": both.melt("year", var_name="series", value_name="landed"),
        "real": real.landed.reset_index(),
        "caption": f"The model lands {landed[2]:.2f} million lb in 1981 and {landed[3]:.2f} in 1982. The dots are the real landings, 33.6 and 3.0.",
    }


year_axis, landed_axis = (
    Axis("year", "Year", (1979, 1985), format="d"),
    Axis("landed", "Landings (million lb)", (0, 240)),
)
explore(
    die_off,
    lines("model", year_axis, landed_axis, SERIES)
    + points("real", year_axis, landed_axis),
    alt_text="The 1980 model's landings soar above 200 million pounds while the real ones crash. With natural mortality a little above 1, the model follows the crash.",
    m=Slider("M of all males in 1980-84", RATES, format=".1f"),
)

# %% 13
DIE_OFF = {
    "m_male": dict.fromkeys(BAD_YEARS, 1.02),
    "m_female": dict.fromkeys(BAD_YEARS, 1.16),
}
stories = {
    "Higher M": DIE_OFF,
    "Deadly handling": {"handling_mortality": dict.fromkeys(later.index, 1)},
    "Lost young": {"male_recruits": dict.fromkeys(range(1977, 1986), 0)},
}
told = {
    name: landings(crab.simulate(stock, potlifts=real_effort, **story))
    for name, story in stories.items()
}

# %% 14
show_table(
    pd.DataFrame({"Real": later.landed, **told}).rename_axis("Year"),
    "Landings in million lb under three stories.",
    ".1f",
)

# %% 15
corrected = replace(stock, december_bug=False)
LIMITS, MULTIPLES = [5.25, 6, 6.5, 7], [0, 0.5, 1, 2, 4]
SEAS = {"die-off": DIE_OFF, "no die-off": {}}
POLICIES, FROM_1975 = ("policy", ["Your policy", "Actual"]), range(1975, 1986)
replays = {
    sea: crab.simulate(
        corrected,
        dict.fromkeys(FROM_1975, np.c_[LIMITS]),
        dict.fromkeys(FROM_1975, MULTIPLES),
        potlifts=real_effort,
        **changes,
    )
    for sea, changes in SEAS.items()
}


def big_males(run):
    """Millions of males aged 8 and over in January, by scenario and year."""
    big = run.by_age.query("sex == 'male' and age >= 8").january_crabs.to_numpy()
    return big.reshape(*run.shape, len(run.years), -1).sum(axis=-1) / 1e6


big = {sea: big_males(run)[..., 5:] for sea, run in replays.items()}
total = {
    sea: run.array("catch_lb")[..., 5:].sum(axis=-1) / 1e6
    for sea, run in replays.items()
}
ACTUAL = LIMITS.index(6.5), MULTIPLES.index(1)


def replay(limit, effort, sea):
    yours = LIMITS.index(limit), MULTIPLES.index(effort)
    both = pd.DataFrame(
        {"year": FROM_1975, "Your policy": big[sea][yours], "Actual": big[sea][ACTUAL]}
    )
    return {
        "males": both.melt("year", var_name="policy", value_name="males"),
        "caption": f"Your policy lands {total[sea][yours]:.0f} million lb in 1975-85, and leaves {big[sea][yours][-1]:.2f} million large males in January 1985. The actual one lands {total[sea][ACTUAL]:.0f} and leaves {big[sea][ACTUAL][-1]:.2f}.",
    }


explore(
    replay,
    lines(
        "males",
        Axis("year", "Year", (1975, 1985), format="d"),
        Axis("males", "Males aged 8 and over (millions)", (0, 200)),
        POLICIES,
    ),
    alt_text="Large males peak in 1980. With the die-off they fall to a few million by 1985 under every policy, even with no fishing.",
    limit=Slider("Size limit (in)", LIMITS, start=6.5),
    effort=Slider("Effort (times actual)", MULTIPLES, start=2),
    sea=Slider("The sea", SEAS),
)

# %% 16
patterns = reeves.table("option_effort")
options = reeves.table("options").set_index("option")
outcomes = pd.DataFrame(columns=["Landed (million lb)", "Spawners (millions)"])
for name in ("actual", "effort2x", "limit525", "extended2x"):
    limit, pattern, label = options.loc[name]
    effort = pd.concat([patterns[patterns.pattern == pattern], real_effort])
    run = crab.simulate(corrected, limit, potlifts=effort, **DIE_OFF)
    pounds = run.array("catch_lb")[5:].sum()
    outcomes.loc[label] = pounds / 1e6, run.mean("spawners", 1983) / 1e6
show_table(
    outcomes.rename_axis("Option"), "Landings of 1975-85, and spawners of 1983.", ".1f"
)

# %% 17
months = [(year, month) for year in BAD_YEARS for month in range(9, 13)]
autumns = pd.DataFrame(months, columns=["year", "month"])
autumns["potlifts"] = 150_000
quotas = dict.fromkeys(BAD_YEARS, np.array([60e6, 20e6]))
capped = crab.simulate(corrected, potlifts=autumns, quota_lb=quotas, **DIE_OFF)
caught = pd.DataFrame(
    capped.array("exploitation_rate").T,
    capped.years,
    ["60 million lb", "20 million lb"],
).loc[1980:1983]
show_table(caught.rename_axis("Year"), "Share of legal males caught.", ".1%")

# %% 18
hardest, usual = (
    projected["Beverton-Holt"][name].array("male_recruits")[10:]
    for name in ("limit525_effort2x", "actual")
)
unfished = big["die-off"][ACTUAL[0], 0]
check_prose(
    {
        "only to 60%": min(run.array("share_mated").min() for run in runs.values()),
        "costs 0.05%": at_100_million["Beverton-Holt"] / 100,
        "brings 4% more": -at_100_million["Ricker"] / 100,
        "at most 2%": (1 - hardest / usual).max(),
        "about 62 million": usual.mean() / 1e6,
        "6.5 times": onward["Ricker"][1981] / real.landed[1981],
        "17 times": onward["Ricker"][1982] / real.landed[1982],
        "turn 219 million": onward["Ricker"][1981],
        "into 34": real.landed[1981],
        "fell by 88%": 1 - real.females[1983] / real.females[1980],
        "from 10%": caught.iloc[0, 1],
        "to 28%": caught.iloc[-1, 1],
        "has 74 million": outcomes.iloc[0, 1],
        "fall by 97%": 1 - unfished[-1] / unfished[5],
    }
)
assert np.allclose(*(landed.loc[:1982] for landed in onward.values()))
ricker = {
    name: run.array("male_recruits")[10:] for name, run in projected["Ricker"].items()
}
assert (ricker["limit525_effort2x"] > ricker["actual"]).all() and ricker["actual"][
    3
] < 1e5
assert spawners.min() > mothers.max()
assert (stock.males.weight_kg > stock.females.weight_kg).all()
misfit = np.abs(trials.array("catch_lb")[:, 10:] / 1e6 - later.landed.to_numpy()).sum(
    axis=1
)
assert 1 <= RATES[misfit.argmin()] <= 1.2 and abs(np.exp(-1.1) - 1 / 3) < 0.01
miss = {
    name: (landed - later.landed).loc[1981:1982].abs() for name, landed in told.items()
}
assert (miss["Lost young"] < miss["Higher M"]).all() and miss["Deadly handling"][
    1981
] > 100
assert total["die-off"][0, 3] > total["die-off"][2, 3] > total["die-off"][ACTUAL]
assert max(males.max() for males in big.values()) < 200
landed, left = outcomes.T.to_numpy()
assert (
    landed.argmin() == 0
    and left.max() == left[0]
    and landed.argmax() == left.argmin() == 2
)
assert (capped.mean("catch_lb", 1983) < quotas[1983]).all()
