# %% 1
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import coast, recruitment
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

# %% 2
invented = coast.invented_coast().unmanaged()
run = coast.simulate(invented)

# %% 3
NAMES = {stock.code: stock.name for stock in invented.stocks}
landed = run.catches.query("year == 2030").pivot_table(
    "catch", "stock", "fishery", "sum"
)
shares = landed.div(landed.sum(axis=1), axis=0)[invented.fishery_names]
show_table(
    shares.rename_axis("Stock"),
    "Who lands each invented stock, as shares of its catch in 2030.",
    ".0%",
)

# %% 4
figure, axes = subplots(height=4.3)
stages = [
    "Cohorts, ages 1 to 5",
    "Ocean run",
    "Fish left at sea",
    "Terminal run",
    "Fish past the nets",
    "Spawners",
]
steps = [
    "natural deaths",
    "preterminal fishing",
    "some mature",
    "terminal fishing",
    "dams",
]
arrow = {"arrowstyle": "-|>", "color": INK, "linewidth": 1.2}
for level, stage in enumerate(stages):
    edge = COLOURS[0] if level < 3 else COLOURS[1]
    axes.text(
        0,
        -level,
        stage,
        ha="center",
        va="center",
        bbox={
            "boxstyle": "round,pad=0.4",
            "facecolor": "none",
            "edgecolor": edge,
            "linewidth": 1.6,
        },
    )
for level, step in enumerate(steps):
    axes.annotate("", (0, -level - 0.76), (0, -level - 0.24), arrowprops=arrow)
    axes.text(0.04, -level - 0.5, step, va="center", style="italic")
for side, level, start, label in [
    (1, 2, 0.3, "the rest\ngrow a\nyear older"),
    (-1, 5, 0.2, "their young\nare age 1\nnext year"),
]:
    axes.plot(
        [side * start, side * 0.66, side * 0.66],
        [-level, -level, 0],
        color=INK,
        linewidth=1.2,
        linestyle="solid",
    )
    axes.annotate(
        "", (side * 0.37, 0), (side * 0.665, 0), arrowprops=arrow | {"shrinkA": 0}
    )
    axes.text(
        side * 0.7,
        -level / 2,
        label,
        ha="left" if side > 0 else "right",
        va="center",
        style="italic",
    )
axes.set(xlim=(-1.1, 1.1), ylim=(-5.4, 0.4))
axes.axis("off")
show_figure(
    figure,
    "One year. The first three boxes are at sea, and the last three on the way home. After the manual's Fig 4.1.",
    alt_text="Cohorts suffer natural deaths and preterminal fishing. Some mature and pass terminal fishing and dams to spawn. The rest, and the spawners' young, start the next year.",
)

# %% 5
fir = invented.stock("FIR")
books = run.ages.query("stock == 'FIR' and year == 2001 and age >= 2")


def landed_share(*names):
    return sum(
        f.vulnerable * f.harvest_rates["FIR"] for f in map(invented.fishery, names)
    )


ocean_run = (invented.natural_survival * fir.cohorts)[1:]
left = (
    ocean_run * (1 - landed_share("North troll", "South troll"))
    - books.preterminal_incidental
)
terminal_run = fir.maturation * left
spawners = fir.dam_survival * terminal_run * (1 - landed_share("River net"))

assert np.allclose(spawners, books.spawners)
print(f"Escapement: {spawners.iloc[1:].sum():,.0f}")

# %% 6
log_alpha = fir.productivity
beta = log_alpha * (0.5 - 0.07 * log_alpha) / fir.optimum_spawners
ricker = recruitment.Ricker(np.exp(log_alpha), beta)
print(
    f"Goal {fir.optimum_spawners:,.0f}; exact optimum of the fitted curve {ricker.smsy:,.0f}"
)

# %% 7
survives = dict(enumerate(sp.symbols("ell_1:6"), start=1))
matures = dict(enumerate(sp.symbols("m_2:6"), start=2))

at_sea, returned = survives[1], 0
for age in (2, 3, 4, 5):
    at_sea *= survives[age]
    returned += at_sea * matures[age]
    at_sea *= 1 - matures[age]

formula = sp.lambdify([list(survives.values()), list(matures.values())], returned)
per_recruit = formula(invented.natural_survival, fir.maturation)
assert np.isclose(
    per_recruit, coast.returns_per_recruit(invented.natural_survival, fir.maturation)
)
print(f"{per_recruit:.5f} adults for each age-1 fish")

# %% 8
figure, (wild, reared) = subplots(1, 2, height=3.6, sharey=True)
few = np.linspace(0, 12_000, 121)
apart = replace(invented, density_dependent=False)
curves = [
    (wild, invented, "DOG", 2010, "Wild only"),
    (wild, invented, "DOG", 2011, "Supplemented, competing"),
    (wild, apart, "DOG", 2011, "Supplemented, added on"),
]
for panel, scenario, code, year, label in curves:
    panel.plot(
        few / 1000, coast.age_one_fish(scenario, code, few, year) / 1000, label=label
    )
reared.plot(
    few / 1000, coast.age_one_fish(invented, "CED", few, 2011) / 1000, color=COLOURS[3]
)
wild.set(
    title="Dogwood Creek",
    xlabel="Spawners (thousands)",
    ylabel="Age-1 fish (thousands)",
    ylim=(0, None),
)
reared.set(title="Cedar Hatchery", xlabel="Spawners (thousands)")
figure.legend(loc="outside upper left")
show_figure(
    figure,
    "Production on the invented coast. After the manual's Figs 4.3, 4.6 and 4.7.",
    alt_text="The wild curve bends over and levels off, and supplementation lifts it a little. The hatchery line climbs steeply to its capacity, then gently, then is level.",
)

# %% 9
SHOWN = {code: NAMES[code] for code in ("ALD", "BIR", "GOR", "ELM")}
YEARS = np.array(invented.years)


def with_effort(effort):
    scalar = np.where(YEARS >= 2011, effort, 1)
    fleets = [
        replace(f, policy=dict.fromkeys(f.harvest_rates, scalar))
        for f in invented.fisheries
    ]
    return coast.simulate(replace(invented, fisheries=fleets))


def outlook(effort):
    result = with_effort(effort)
    escapement = result.stocks.pivot(index="year", columns="stock", values="escapement")
    relative = (escapement / escapement.loc[2001])[list(SHOWN)].rename(columns=SHOWN)
    catch = result.fisheries.groupby("year", as_index=False).catch.sum()
    return {
        "stocks": relative.reset_index().melt("year"),
        "catch": catch.assign(catch=catch.catch / 1000),
        "caption": f"In 2030 the invented coast lands {catch.catch.iloc[-1]:,.0f} fish, and Birch River has {escapement.BIR[2030]:,.0f} spawners against a goal of 15,000.",
    }


year_axis = Axis("year", "Year", (2001, 2030), format="d")
explore(
    outlook,
    lines(
        "stocks",
        year_axis,
        Axis("value", "Escapement, relative to 2001", (0, 3)),
        ("stock", list(SHOWN.values())),
    ).properties(height=220),
    lines("catch", year_axis, Axis("catch", "Catch (thousands)", (0, 450))).properties(
        height=130
    ),
    alt_text="As effort rises, the two weak wild stocks dwindle while the total catch holds up.",
    effort=Slider(
        "Effort from 2011 (base = 1)",
        [0.5, 0.75, 1, 1.25, 1.5, 1.75, 2],
        start=1,
    ),
)

# %% 10
brood = run.ages.query("stock == 'FIR' and year - age == 2012").set_index("age")
came_home = brood[
    ["spawners", "dam_loss", "terminal_catch", "terminal_incidental"]
].sum(axis=1)
killed_at_sea = brood.preterminal_catch + brood.preterminal_incidental

cohort = {6: 0}
for age in (5, 4, 3, 2, 1):
    before_fishing = killed_at_sea[age] + came_home[age] + cohort[age + 1]
    cohort[age] = before_fishing / invented.natural_survival[age - 1]

rebuilt = coast.cohort_analysis(brood, invented.natural_survival)
assert np.allclose(rebuilt.cohort, [cohort[age] for age in brood.index])

# %% 11
recovered = pd.DataFrame(
    {
        "Cohort": rebuilt.cohort.loc[2:],
        "Share maturing": rebuilt.maturation.loc[2:],
        "True share": fir.maturation,
        "Landed at sea": rebuilt.preterminal_rate.loc[2:],
        "True rate": landed_share("North troll", "South troll"),
    }
).rename_axis("Age")
show_table(
    recovered,
    "Rates recovered from one invented brood, beside those that made it.",
    dict.fromkeys(recovered, ".4f") | {"Cohort": ",.0f"},
)

# %% 12
guessed = coast.cohort_analysis(brood, [0.8] * 5)
change = (guessed / rebuilt - 1)[["cohort", "preterminal_rate"]]
change.columns = ["Cohort", "Share landed at sea"]
show_table(change.rename_axis("Age"), "Error from assuming a survival of 0.8.", "+z.1%")

# %% 13
schemes = {
    "None": invented.with_stock("DOG", enhancement=None),
    "Competing": invented,
    "Added on": apart,
}
dogwood = {
    name: coast.simulate(scheme).stocks.query("stock == 'DOG'").escapement.iloc[-1]
    for name, scheme in schemes.items()
}
for name, escapement in dogwood.items():
    print(f"{name}: {escapement:,.0f} spawners")

# %% 14
def in_2030(effort):
    result = with_effort(effort)
    birch = result.stocks.query("year == 2030 and stock == 'BIR'").escapement.item()
    return np.array([result.fisheries.query("year == 2030").catch.sum(), birch])


harder = in_2030(1.5) / in_2030(1) - 1
check_prose(
    {
        "it is 0.175": per_recruit,
        "for 5.7 fish": 1 / per_recruit,
        "full at 5,000": invented.stock("CED").optimum_spawners,
        "is 12% higher": harder[0],
        "lost 81%": -harder[1],
        "57.5% too small": -change.Cohort[1],
        "only 3.5% too low": -change["Share landed at sea"][4],
        "add 4%": dogwood["Competing"] / dogwood["None"] - 1,
        "and 23% if": dogwood["Added on"] / dogwood["None"] - 1,
    }
)
assert abs(ricker.smsy / fir.optimum_spawners - 1) < 0.01
assert shares["North troll"].count() == 7
assert shares.loc["BIR", ["Bay net", "River net"]].isna().all()
assert np.allclose(recovered["Share maturing"], recovered["True share"])
assert np.allclose(recovered["Landed at sea"], recovered["True rate"])
assert invented.stock("BIR").optimum_spawners == 15_000
assert set(invented.stock("DOG").enhancement.smolts.values()) == {500_000}
