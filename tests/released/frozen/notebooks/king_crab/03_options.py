# %% 1
from dataclasses import replace
from functools import cache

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
    show_figure,
    show_printed,
    show_table,
    subplots,
    surface,
    surface_tables,
)
from eumetric.crab import reeves

stock = crab.reeves_1980()
corrected = replace(stock, december_bug=False)
LABELS = reeves.labels()
LAST_TWO, LAST_FIVE = [1978, 1979], range(1975, 1980)

# %% 2
runs = reeves.run_options(stock)

# %% 3
SHOWN = ["actual", "effort2x", "limit525", "limit525_effort2x", "extended2x"]
figure, (top, bottom) = subplots(2, height=5, sharex=True)
for name in SHOWN:
    top.plot(runs[name].years, runs[name].array("catch_lb") / 1e6, label=LABELS[name])
    bottom.plot(runs[name].years, runs[name].array("mean_weight_lb"))
top.set(ylabel="Catch (million lb)", ylim=(0, None))
top.legend(loc="upper left")
bottom.set(xlabel="Year", ylabel="Mean weight (lb)", ylim=(3, 6.2))
show_figure(
    figure,
    "Catch and the weight of the average crab, in five of the runs. After the paper's Figs 9, 14 and 19.",
    alt_text="The 5.25 inch limit lands far more in 1978 and 1979, but its crabs weigh under 4 pounds against more than 5. The second season lands the heaviest crabs.",
)

# %% 4
Y, other, P0 = sp.symbols("Y Y_other P_0", positive=True)
phi = sp.Symbol("varphi")
price = P0 * (Y + other) ** phi
worth = 1 + sp.simplify(sp.diff(price * Y, Y) / price - 1)
worth

# %% 5
# Our price is the library's.
market, landed = stock.market, runs["actual"].array("catch_lb")[-1] / 1e6
in_1979 = {
    Y: landed,
    other: market.other_catch_million_lb[-1],
    P0: market.price_scale[-1],
    phi: market.price_flexibility,
}
assert np.isclose(
    float(price.subs(in_1979)),
    crab.earnings(runs["actual"]).mean("price_cents_per_lb", 1979),
)

# %% 6
money = {name: crab.earnings(run, [0, 2], runs["actual"]) for name, run in runs.items()}
EFFORTS = ["actual", "effort2x", "effort3x", "effort4x"]


def millions(name, column, years):
    return money[name].mean(column, years) / 1e6


accounts = pd.DataFrame(
    {
        LABELS[name]: {
            "Revenue": millions(name, "revenue_usd", LAST_FIVE)[0],
            "Cost": millions(name, "cost_usd", LAST_FIVE)[0],
            "Return": millions(name, "return_usd", LAST_FIVE)[0],
            "Return if ε = 2": millions(name, "return_usd", LAST_FIVE)[1],
        }
        for name in EFFORTS
    }
).T
show_table(
    accounts.rename_axis("Option"),
    "Relaxed quotas: means for 1975-79, in million dollars. After Tables 6-1 to 6-4.",
    ".2f",
)

# %% 7
LIMITS, MULTIPLES = [5.25, 5.5, 6, 6.5, 7], [0.5, 1, 1.5, 2, 3, 4]
RESPONSES = [0, 0.5, 1, 1.5, 2, 3]
POLICIES = ("policy", ["Your policy", "Actual"])
policies = crab.simulate(stock, np.c_[LIMITS], dict.fromkeys(LAST_FIVE, MULTIPLES))
returns = {
    response: crab.earnings(policies, response).array("return_usd") / 1e6
    for response in RESPONSES
}
actual_returns = money["actual"].array("return_usd")[0] / 1e6


def your_policy(limit, effort, response):
    yours = returns[response][LIMITS.index(limit), MULTIPLES.index(effort)]
    both = pd.DataFrame(
        {"year": policies.years, "Your policy": yours, "Actual": actual_returns}
    )
    return {
        "returns": both.melt("year", var_name="policy", value_name="usd"),
        "caption": f"The mean return for 1978-79 is {yours[-2:].mean():.2f} million dollars, against {actual_returns[-2:].mean():.2f}. The limit applies from 1970, and the effort from 1975, in the months that were really fished. After Figs 7, 10, 13 and 15.",
    }


explore(
    your_policy,
    lines(
        "returns",
        Axis("year", "Year", (1970, 1979), format="d"),
        Axis("usd", "Annual return (million dollars)", (-20, 180)),
        POLICIES,
    ),
    alt_text="Annual returns climb to a peak in 1978. A low limit lifts the peak when price ignores size, and lowers it when price depends strongly on size.",
    limit=Slider("Size limit (in)", LIMITS),
    effort=Slider("Effort (times actual)", MULTIPLES, start=1),
    response=Slider("Size response ε", RESPONSES),
)

# %% 8
def table_3(reading):
    options = reeves.run_options(reading)
    means = {
        LABELS[name]: crab.earnings(options[name], [0, 2], options["actual"]).mean(
            "return_usd", LAST_TWO
        )
        / 1e6
        for name in SHOWN
    }
    return pd.DataFrame(means, ["ε = 0", "ε = 2"]).T


papers, mended = table_3(stock), table_3(corrected)
show_table(
    papers.join(mended.add_suffix(", no bug")).rename_axis("Option"),
    "Mean annual return for 1978-79, in million dollars: our version of the paper's Table 3, then the same with the December bug corrected.",
    ".2f",
)

# %% 9
responses = np.linspace(0, 2.5, 51)
figure, axes = subplots(height=3.8)
for name in SHOWN:
    curve = crab.earnings(runs[name], responses, runs["actual"]).mean(
        "return_usd", LAST_TWO
    )
    axes.plot(responses, curve / 1e6, label=LABELS[name])
axes.plot(
    [0, 2],
    papers.loc[LABELS["limit525_effort2x"]],
    "o-",
    color=INK,
    linewidth=0.7,
    markersize=3,
    label="The authors' straight line",
)
axes.set(
    xlabel="Size response ε",
    ylabel="Mean return, 1978-79 (million dollars)",
    ylim=(30, 175),
)
axes.legend(loc="upper right", fontsize=9)
show_figure(
    figure,
    "Returns against the size response. After the paper's Figs 12, 16, 18 and 20.",
    alt_text="The curves for the low limit start highest and fall through the others near a response of 1. A straight line between their ends crosses later. The second season rises gently.",
)

# %% 10
def break_evens(name, versus):
    pair = runs[name], runs[versus]
    return [
        crab.break_even(*pair, LAST_TWO, method=method) for method in ("line", "exact")
    ]


line, exact = break_evens("limit525", "actual")
start, end = papers.loc["5.25 in"] - papers.loc["Actual"]
assert np.isclose(line, 2 * start / (start - end))

# %% 11
CONTESTS = [
    ("effort2x", "actual"),
    ("limit525", "actual"),
    ("limit600", "actual"),
    ("limit525_effort2x", "actual"),
    ("limit525_effort2x", "extended2x"),
]
published = reeves.table("published").set_index("id").printed
contests = pd.DataFrame(
    [
        [
            LABELS[name],
            LABELS[versus],
            published[f"breakeven_{name}_vs_{versus}"],
            *break_evens(name, versus),
        ]
        for name, versus in CONTESTS
    ],
    columns=["Option", "Against", "Printed", "Line", "Exact"],
)
show_table(
    contests, "Break-even size responses. The authors read theirs from graphs.", ".2f"
)

# %% 12
limits, multiples = np.linspace(5.25, 7, 15), np.linspace(0.5, 4, 15)
steady = {"male_recruits": stock.male_recruits.mean(), "years": 20}

from_1975 = crab.simulate(
    corrected,
    dict.fromkeys(LAST_FIVE, limits[:, None]),
    dict.fromkeys(LAST_FIVE, multiples),
)
long_run = crab.simulate(corrected, limits[:, None], multiples, **steady)
print(long_run)

# %% 13
HORIZONS = {
    "1975-79": (from_1975, crab.simulate(corrected), LAST_FIVE),
    "long run": (long_run, crab.simulate(corrected, **steady), 1989),
}


@cache
def against_actual(horizon, response):
    grid, actual, years = HORIZONS[horizon]
    ours, theirs = (
        crab.earnings(run, response, actual).mean("return_usd", years)
        for run in (grid, actual)
    )
    return ours / theirs - 1


def best(horizon, response):
    gain = against_actual(horizon, response)
    row, column = np.unravel_index(gain.argmax(), gain.shape)
    return limits[row], multiples[column], gain.max()


def policy_surface(horizon, response):
    limit, effort, gain = best(horizon, response)
    levels = [-0.3, -0.2, -0.1, -0.05, 0, 0.025, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6]
    return surface_tables(
        multiples, limits, against_actual(horizon, response), levels
    ) | {
        "caption": f"The best policy (the diamond) is {limit:g} in with {effort:g} times the effort. It earns {gain:.2%} more than the actual policy, which is an effort of 1 at 6.5 in. The darkest band holds every loss of more than 20%.",
    }


explore(
    policy_surface,
    surface(
        Axis("x", "Effort (times actual)", (0.5, 4)),
        Axis("y", "Size limit (in)", (5.25, 7)),
        Axis("z", "Return, against the actual policy", (-0.3, 0.6), format="%"),
    ),
    alt_text="Contours of return against effort and size limit. The peak moves to higher limits as the size response rises, and is much lower in the long run.",
    horizon=Slider("Horizon", HORIZONS),
    response=Slider("Size response ε", np.arange(0, 3.01, 0.25)),
)

# %% 14
show_printed(
    "reeves1980",
    {
        "T3_actual_r0": "Actual",
        "T3_effort2x_r0": "Double effort, ε = 0",
        "T3_effort2x_r2": "Double effort, ε = 2",
        "T3_limit525_r0": "5.25 in, ε = 0",
        "T3_limit525_effort2x_r0": "5.25 in and double effort, ε = 0",
        "T3_limit525_effort2x_r2": "5.25 in and double effort, ε = 2",
        "T3_extended2x_r2": "Second season, ε = 2",
        "T6-8_limit525_effort2x_annual_return_r0_1975": "5.25 in and double effort, ε = 0, in 1975",
    },
    "Annual returns in million dollars, from Tables 3 and 6-8.",
)

# %% 15
ordinary = np.delete(stock.male_recruits, 7).mean()
classes = {1977: [stock.male_recruits[7], ordinary]}
both = crab.simulate(stock, [[5.25], [6.5]], male_recruits=classes)
low, usual = crab.earnings(both).mean("return_usd", LAST_TWO) / 1e6
real_gain, ordinary_gain = low - usual
print(f"With the great year class: {real_gain:.2f} million dollars a year")
print(f"With an ordinary one: {ordinary_gain:.2f}")

# %% 16
efforts = np.arange(0.2, 3, 0.05)
outlook = crab.earnings(crab.simulate(corrected, 6.5, efforts, **steady))
revenue = outlook.mean("revenue_usd", 1989)
cost = outlook.mean("cost_usd", 1989)
best_effort = {}
for times in (1, 2, 3, 4):
    best_effort[times] = efforts[(revenue - times * cost).argmax()]
found = pd.Series(best_effort, name="Best effort").rename_axis("Cost")
show_table(found.to_frame(), "Both as multiples of the actual.", ".2f")

# %% 17
check_prose(
    {
        "only 77%": float(worth.subs(in_1979)),
        "gives 90 cents": float(price.subs(in_1979 | {Y: 108})),
        "about 2 lb": runs["actual"].mean("mean_weight_lb", LAST_TWO)
        - runs["limit525"].mean("mean_weight_lb", LAST_TWO),
        "by 8.4 million": accounts.Return["Double effort"] - accounts.Return["Actual"],
        "113 million": stock.male_recruits[7] / 1e6,
        "stops at 0.94": exact,
        "gains 67%": best("1975-79", 0)[2],
        "limit is 6.5 in": best("long run", 0)[0],
        "only 6%": best("long run", 0)[2],
        "from 43 million": real_gain,
        "a year to 4": ordinary_gain,
        "from 1.85 times": best_effort[1],
        "to 1.2 when": best_effort[3],
    }
)
assert all(
    runs[name].mean("catch_lb", LAST_TWO) > runs["actual"].mean("catch_lb", LAST_TWO)
    for name in SHOWN[1:]
)
assert [
    name
    for name in SHOWN
    if runs[name].mean("mean_weight_lb", LAST_TWO)
    > runs["actual"].mean("mean_weight_lb", LAST_TWO)
] == ["extended2x"]
assert in_1979[Y] > in_1979[other]
assert accounts.Return.idxmax() == "Double effort"
assert (
    accounts["Return if ε = 2"]["Double effort"] - accounts.Return["Actual"] < 8.4 / 2
)
assert set(np.argsort(returns[0][0, 1] - actual_returns)[-2:]) == {8, 9}
assert (returns[0][0, 1] > actual_returns).all()
assert returns[0][0, 1, -2:].mean() > returns[0][3, :, -2:].mean(axis=1).max()
assert returns[1][0, 1, -2:].mean() < actual_returns[-2:].mean()
assert stock.male_recruits[7] > 2 * np.delete(stock.male_recruits, 7).max()
assert papers["ε = 0"].idxmax() == papers["ε = 2"].idxmin() == "5.25 in, double effort"
assert papers["ε = 2"].idxmax() == "Second season"
moved = papers.rank() != mended.rank()
assert not moved["ε = 0"].any() and list(papers.index[moved["ε = 2"]]) == [
    "Actual",
    "Double effort",
]
assert best("1975-79", 0)[:2] == (5.25, 2)
assert all(best(horizon, 2)[0] == 7 for horizon in HORIZONS)
assert all(
    best(horizon, response)[1] > 1
    for horizon in HORIZONS
    for response in np.arange(0, 3.01, 0.25)
)
assert all(table.min() > -20 and table.max() < 180 for table in returns.values())
