# %% 1
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp
from scipy.optimize import brentq

from eumetric import troll
from eumetric.book import (
    Axis,
    Slider,
    bars,
    check_prose,
    explore,
    lines,
    rule,
    show_figure,
    show_printed,
    show_table,
    subplots,
)
from eumetric.troll import funk

stock = troll.funk_1983()

# %% 2
Sxx, Sxy, Syy, slope = sp.symbols("S_xx S_xy S_yy slope")
misses = Syy - 2 * slope * Sxy + slope**2 * Sxx

(best_slope,) = sp.solve(sp.diff(misses, slope), slope)
sp.Tuple(best_slope, misses.subs(slope, best_slope))

# %% 3
sums = funk.table("covariance_sums").set_index("source")
names = {"sxx": "Sxx", "sxy": "Sxy", "syy": "Syy"}
rows = {
    "treble": "Within treble hooks",
    "single": "Within single hooks",
    "between": "Between the two",
}
show_table(
    sums[list(names)].rename(index=rows, columns=names).rename_axis("Source"),
    "Weighted sums from Funk's Table 4. We infer the units, centimetres and degrees, from his results.",
    dict.fromkeys(names.values(), ",.0f"),
)

# %% 4
def residual(row):
    return row.syy - row.sxy**2 / row.sxx


treble, single, between = sums.loc["treble"], sums.loc["single"], sums.loc["between"]
separate = residual(treble) + residual(single)  # 12 points, 4 parameters
parallel = residual(treble + single)  # 3 parameters
one_line = residual(treble + single + between)  # 2 parameters

ratios = [
    (parallel - separate) / (separate / 8),
    (one_line - parallel) / (parallel / 9),
]

table = troll.compare_regressions(sums.drop("between"), between)
assert np.allclose(ratios, table.f_ratio[["slopes", "adjusted_means"]])

# %% 5
tests = table.loc[["slopes", "adjusted_means"], ["ss", "f_ratio", "p_value"]]
tests.index = pd.Index(
    ["Do the slopes differ?", "Do the heights differ?"], name="Question"
)
tests.columns = ["Extra residual", "Variance ratio", "Chance of so large a ratio"]
show_table(
    tests,
    "The two tests of Funk's Table 4.",
    dict(zip(tests.columns, [",.1f", ".3f", ".4f"], strict=True)),
)

# %% 6
given = funk.constants()


def killed(hook, fork_cm):
    angle = given[f"{hook}_intercept_degrees"] + table.slope["pooled"] * fork_cm
    return np.sin(np.radians(angle)) ** 2

# %% 7
fork_cm = np.linspace(40, 100, 61)
figure, axes = subplots()
for hook in ("single", "treble"):
    axes.plot(fork_cm, 100 * killed(hook, fork_cm), label=f"{hook.capitalize()} hooks")
axes.plot(
    fork_cm, 100 * stock.hooking("low").mortality(fork_cm), label="Funk's “low” model"
)
axes.set(xlabel="Fork length (cm)", ylabel="Killed (%)", xlim=(40, 100), ylim=(0, 40))
axes.legend()
show_figure(
    figure,
    "The fitted curves for the two hooks, and the straight line that Funk drew between them. After his Fig 5.",
    alt_text="Mortality rises with length for both hooks, and is about twice as high for single hooks at middle lengths.",
)

# %% 8
models = pd.DataFrame(
    {
        "Model": model.name,
        "20 in, fork": model.mortality(20 * 2.54),
        "30 in, fork": model.mortality(30 * 2.54),
        "26.5 in, total": model.mortality(stock.fork_length_cm(26.5)),
    }
    for model in stock.hooking_models
)
show_table(
    models,
    "Hooking mortality at three lengths. The library takes any of these names.",
    ".1%",
)

# %% 9
INCHES = np.arange(10, 34.1, 1)
PIVOT_CM = float(stock.fork_length_cm(26.5))
corrected = replace(stock, clip_mean_hooking=False)


def tilted(level, tilt):
    per_cm = tilt / 100 / 25.4
    model = troll.Hooking(level - per_cm * PIVOT_CM, per_cm)
    fates = troll.fates(corrected, 28, 0.1, model)
    by_age = 100 * fates.groupby("age")[["released", "release_deaths"]].sum().loc[:4]
    outcomes = pd.DataFrame(
        {"Die": by_age.release_deaths, "Live": by_age.released - by_age.release_deaths}
    )
    outcomes = (
        outcomes.rename(index="Age {}".format)
        .reset_index()
        .melt("age", var_name="outcome", value_name="fish")
    )
    return {
        "line": pd.DataFrame(
            {"inches": INCHES, "h": model.mortality(stock.fork_length_cm(INCHES))}
        ),
        "outcomes": outcomes,
        "caption": f"Under a 28 in limit at F = 0.1, 100 recruits are released {by_age.released.sum():.1f} times and {by_age.release_deaths.sum():.2f} of them die of it.",
    }


line = lines(
    "line",
    Axis("inches", "Total length (in)", (10, 34)),
    Axis("h", "Hooking mortality H", (0, 1), format="%"),
)
shakers = bars(
    "outcomes",
    Axis("fish", "Releases per 100 recruits", (0, 45)),
    Axis("age", "", ["Age 2", "Age 3", "Age 4"]),
    ("outcome", ["Die", "Live"]),
)
explore(
    tilted,
    (line + rule("26.5 in", x=26.5)).properties(height=200),
    shakers.properties(height=110),
    alt_text="A line of hooking mortality pivots at 26.5 inches. Bars below show releases at each age, split into those that die and those that live.",
    level=Slider("H at 26.5 in", [0.15, 0.3, 0.4, 0.5, 0.65], start=0.4, format=".0%"),
    tilt=Slider("Rise in H over 10 in (points)", range(-20, 21, 5), start=10),
)

# %% 10
for name, fish in {"As listed": stock, "Corrected": corrected}.items():
    deaths = 100 * troll.fates(fish, 28, 0.1, "low").release_deaths.sum()
    print(f"{name}: {deaths:.3f} shakers die per 100 recruits")

# %% 11
show_printed(
    "funk1983",
    {
        "t4_F_slopes": "Variance ratio, slopes",
        "t4_F_adjusted_means": "Variance ratio, heights",
        "t4_slope_pooled": "Shared slope (degrees per cm)",
        "icy_strait_20": "Killed at 30 in, both hooks (%)",
        "t4_intercept_single": "Intercept, single hooks (degrees)",
    },
    "Funk's Table 4 and what he drew from it.",
)

# %% 12
def saving(fork_cm):
    return (killed("single", fork_cm) - killed("treble", fork_cm)) / 2


quoted_cm = brentq(lambda fork_cm: saving(fork_cm) - 0.059, 40, 100)
print(
    f"5.9 points at {quoted_cm:.1f} cm, or {stock.total_length_in(quoted_cm):.1f} in total length"
)
print(f"{100 * saving(50):.2f} points at 50 cm")

# %% 13
averages = {}
for model in stock.hooking_models:
    fates = troll.fates(corrected, 28, 0.1, model)
    averages[model.name] = {
        "Label": model.mortality(PIVOT_CM),
        "Average": fates.release_deaths.sum() / fates.released.sum(),
    }
averages = pd.DataFrame(averages).T.rename_axis("Model")
show_table(
    averages, "Hooking mortality at 26.5 in, and averaged over all releases.", ".1%"
)

# %% 14
def deaths_with(tilt):
    outcomes = tilted(0.4, tilt)["outcomes"]
    return outcomes.fish[outcomes.outcome == "Die"].sum()


def releases(limit):
    return troll.fates(corrected, limit, 0.1, "moderate").released.sum()


low = stock.hooking("low")
check_prose(
    {
        "ratio of 1.22": ratios[0],
        "chance 30%": table.p_value["slopes"],
        "ratio of 21.8": ratios[1],
        "Some 83%": releases(26.5) / releases(28),
        "from 19.5": deaths_with(10),
        "to 23.8": deaths_with(-10),
        "under 26 cm": -low.intercept / low.slope_per_cm,
        "to 0.3195": table.slope["pooled"],
        "fish of 30 inches": stock.total_length_in(quoted_cm),
        "4.5 points": 100 * saving(50),
        "kills 35%": averages.Average["moderate"],
        "kills 45%": averages.Average["inverse-moderate"],
    }
)
assert round(1000 * table.p_value["adjusted_means"]) == 1
for model in stock.hooking_models:
    deaths = [
        troll.fates(one, 28, 0.1, model).release_deaths for one in (stock, corrected)
    ]
    assert np.allclose(*deaths) == (model.name != "low")
