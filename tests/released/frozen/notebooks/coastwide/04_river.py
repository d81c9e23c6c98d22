# %% 1
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import coast
from eumetric.book import (
    COLOURS,
    INK,
    Axis,
    Slider,
    check_prose,
    explore,
    lines,
    show_figure,
    show_table,
    subplots,
)

invented = coast.invented_coast().unmanaged()
FUTURE = range(2011, 2031)

# %% 2
q, E, k = sp.symbols("q E k", positive=True)
escapes = sp.limit((1 - q * E / k) ** k, k, sp.oo)
assert escapes == sp.exp(-q * E)

# %% 3
figure, axes = subplots()
efforts = np.linspace(0, 4, 81)
for colour, rate in zip(COLOURS, (0.5, 0.1), strict=False):
    axes.plot(
        efforts,
        1 - (1 - rate) ** efforts,
        color=colour,
        linestyle="solid",
        linewidth=1.4 + 2 * rate,
        label=f"Poisson, U = {rate}",
    )
    axes.plot(
        efforts,
        rate * efforts,
        color=colour,
        linestyle="dashed" if rate > 0.1 else "dotted",
        label=f"Linear, U = {rate}",
    )
axes.axhline(1, color=INK, linewidth=0.7, linestyle="solid")
axes.set(
    xlabel="Effort (base period = 1)",
    ylabel="Share of the run caught",
    xlim=(0, 4),
    ylim=(0, 1.25),
)
figure.legend(loc="outside upper left", ncols=2)
show_figure(
    figure,
    "The two catch equations agree at efforts of 0 and 1. After the manual's Fig 4.10.",
    alt_text="At a base rate of one half, the linear catch passes the whole run at an effort of 2, while the Poisson catch bends below it. At a base rate of one tenth they hardly differ.",
)

# %% 4
U, deaths_ratio, effort_ratio = sp.symbols("U rho_deaths rho_effort", positive=True)
share_caught = 1 - escapes.subs({q: -sp.log(1 - U), E: effort_ratio})
(update,) = sp.solve(share_caught - deaths_ratio * U, effort_ratio)
assert sp.simplify(update - sp.log(1 - deaths_ratio * U) / sp.log(1 - U)) == 0
next_factor = sp.lambdify([deaths_ratio, U], update)

# %% 5
books = coast.simulate(invented).ages.query(
    "year == 2001 and stock == 'FIR' and age >= 3"
)
run = books.terminal_run.to_numpy()
rates = invented.fishery("River net").harvest_rates["FIR"][1:]
spare, mean_rate = run.sum() - 30_000 / 0.85, np.average(rates, weights=run)

effort, steps = 1.0, []
while True:
    deaths = run @ (1 - (1 - rates) ** effort)
    factor = next_factor(spare / deaths, mean_rate)
    steps.append([effort, 0.85 * (run.sum() - deaths), factor])
    if abs(factor - 1) <= 1e-5:
        break
    effort *= factor

# %% 6
def fir_alone(goal, **defects):
    river = coast.River(
        "Fir River",
        ["River net"],
        ["FIR"],
        "combined",
        {2001: goal},
        forced_years=[2001],
        survival=0.85,
    )
    return coast.simulate(replace(invented, last_year=2001, rivers=[river], **defects))


assert np.isclose(effort, fir_alone(30_000).fisheries.rel_hr.iloc[-1], rtol=1e-9)
show_table(
    pd.DataFrame(steps, columns=["Effort", "Spawners", "Next factor"]).rename_axis(
        "Step"
    ),
    "Closing in on 30,000 invented spawners. The library ends at the same effort.",
    {"Effort": ".5f", "Spawners": ",.1f", "Next factor": ".5f"},
)

# %% 7
warnings.simplefilter("ignore", coast.TargetWarning)  # we will read the list instead
show_table(
    fir_alone(70_000).problems.rename(columns=str.capitalize), "What the run reports."
)

# %% 8
def managed(policy, goal, survival=(0.85, 0.65), scenario=invented):
    goals = dict.fromkeys(FUTURE, goal)
    river = coast.River(
        "Fir River",
        ["River net"],
        ["FIR", "GOR"],
        policy,
        goals,
        forced_years=FUTURE,
        survival=survival,
    )
    result = coast.simulate(replace(scenario, rivers=[river]))
    spawners = result.stocks.pivot(index="year", columns="stock", values="escapement")
    catch = result.fisheries.query("fishery == 'River net'").set_index("year").catch
    return spawners[["FIR", "GOR"]].assign(catch=catch)

# %% 9
def under_rules(gorse_goal):
    rules = {
        "Strong": ("strong", [30_000, gorse_goal]),
        "Weak": ("weak", [30_000, gorse_goal]),
        "Combined": ("combined", 30_000 + gorse_goal),
    }
    return pd.concat(
        {name: managed(*terms) for name, terms in rules.items()}, names=["policy"]
    )


PATHS = {goal: under_rules(goal) for goal in (2000, 3000, 4000, 5000)}


def river(goal):
    last = PATHS[goal].xs(2030, level="year")
    return {
        "paths": PATHS[goal].reset_index(),
        "caption": f"In 2030 the invented river lands {last.catch['Strong']:,.0f} fish under the strong rule and {last.catch['Weak']:,.0f} under the weak one. Gorse Creek has {last.GOR['Strong']:,.0f} and {last.GOR['Weak']:,.0f} spawners.",
    }


year_axis, policies = (
    Axis("year", "Year", (2001, 2030), format="d"),
    ("policy", ["Strong", "Weak", "Combined"]),
)
explore(
    river,
    lines(
        "paths", year_axis, Axis("GOR", "Gorse Creek spawners", (0, 5500)), policies
    ).properties(height=180),
    lines(
        "paths", year_axis, Axis("catch", "River catch", (0, 90_000)), policies
    ).properties(height=180),
    alt_text="Weak stock management holds Gorse Creek at its goal with a small catch. Strong and combined management give a large catch while Gorse Creek declines.",
    goal=Slider("Gorse Creek's goal (spawners)", PATHS, start=4000),
)

# %% 10
better_fir = invented.with_stock(
    "FIR", ev=invented.stock("FIR").ev | dict.fromkeys(FUTURE, 1.5)
)
gorse = {
    name: managed("strong", [30_000, 4000], scenario=scenario).GOR[2030]
    for name, scenario in {
        "Fir as before": invented,
        "Fir improved": better_fir,
    }.items()
}
for name, spawners in gorse.items():
    print(f"{name}: {spawners:,.1f} spawners in Gorse Creek")

# %% 11
ladders = invented.with_stock(
    "GOR", dam_survival=np.where(np.array(invented.years) >= 2011, 0.85, 0.65)
)
catches = {
    "Old ladders": PATHS[4000].catch["Weak", 2030],
    "New ladders": managed("weak", [30_000, 4000], (0.85, 0.85), ladders).catch[2030],
}
for name, catch in catches.items():
    print(f"{name}: {catch:,.0f} fish landed")

# %% 12
last = {goal: paths.xs(2030, level="year") for goal, paths in PATHS.items()}
weak, strong, combined = (
    last[4000].loc[name] for name in ("Weak", "Strong", "Combined")
)
check_prose(
    {
        "gives up 60%": 1 - weak.catch / strong.catch,
        "about 13 fish": (strong.catch - weak.catch) / (weak.GOR - strong.GOR),
        "sink to 1,346": strong.GOR,
        "only 14%": 1 - last[2000].catch["Weak"] / last[2000].catch["Strong"],
        "loses 70%": 1 - gorse["Fir improved"] / gorse["Fir as before"],
        "rises by 105%": catches["New ladders"] / catches["Old ladders"] - 1,
    }
)
assert PATHS[4000].catch["Weak"].eq(0).sum() == 3
sinking = PATHS[4000].GOR["Strong"]
assert sinking[2030] < sinking[2026] and strong.GOR < combined.GOR < 2000
assert weak.FIR > 45_000
runs = (
    coast.simulate(invented)
    .stocks.query("year == 2001")
    .set_index("stock")
    .terminal_run
)
assert runs["GOR"] < 0.1 * runs["FIR"]
assert catches["New ladders"] - catches["Old ladders"] > 10 * (
    4000 / 0.65 - 4000 / 0.85
)
assert abs(steps[1][1] - 30_000) < 0.02 * abs(steps[0][1] - 30_000)
