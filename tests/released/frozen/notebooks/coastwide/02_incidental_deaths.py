# %% 1
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import coast
from eumetric.book import (
    Axis,
    Slider,
    bars,
    check_prose,
    explore,
    lines,
    show_printed,
    show_table,
)
from eumetric.replication import crisp_theory

invented = coast.invented_coast().unmanaged()

# %% 2
fish = crisp_theory.table("shaker_example")
fish["vulnerable"] = 1 - fish.not_vulnerable
fish["catch"] = fish.run * fish.vulnerable * fish.harvest_rate
fish["weight"] = fish.groupby("stock").catch.transform("sum") / fish.catch.sum()
print(f"Catch {fish.catch.sum():,.1f}; weights", *fish.weight.unique().round(4))

# %% 3
fish["legal"] = fish.weight * fish.run * fish.vulnerable
fish["short"] = fish.weight * fish.run * fish.not_vulnerable
encounter_rate = fish.short.sum() / fish.legal.sum()
print(
    f"{fish.short.sum():,.0f} short / {fish.legal.sum():,.0f} legal = {encounter_rate:.4f}"
)

# %% 4
fish["share"] = fish.short / fish.short.sum()
all_shakers = 0.3 * encounter_rate * fish.catch.sum()
fish["shakers"] = fish.share * all_shakers

assert np.allclose(fish.shakers, coast.shaker_table(fish, 0.3).shakers)

# %% 5
headings = {
    "stock": "Stock",
    "age": "Age",
    "run": "Run",
    "catch": "Catch",
    "legal": "Legal",
    "short": "Short",
    "shakers": "Shaker deaths",
}
show_table(
    fish[list(headings)].rename(columns=headings),
    "The manual's Table 4.4, worked again. Legal and short fish are weighted by stock.",
    dict.fromkeys(headings.values(), ",.0f"),
)

# %% 6
N2, N3, s2, s3, U, H = sp.symbols("N_2 N_3 s_2 s_3 U H", positive=True)
legal, short = N2 * s2 + N3 * s3, N2 * (1 - s2) + N3 * (1 - s3)
deaths = H * (short / legal) * (U * legal)
young_deaths = sp.cancel(N2 * (1 - s2) / short * deaths)
assert sp.expand(young_deaths - H * U * N2 * (1 - s2)) == 0

# %% 7
one_stock = pd.DataFrame(
    {
        "stock": "A",
        "age": [2, 3],
        "run": [900, 400],
        "harvest_rate": 0.2,
        "vulnerable": [0.1, 0.7],
    }
)
by_formula = young_deaths.subs({N2: 900, s2: 0.1, U: 0.2, H: 0.3})
assert np.isclose(float(by_formula), coast.shaker_table(one_stock, 0.3).shakers[0])

# %% 8
def troll_year(share, method, legal_selectivity=0.35):
    limited = replace(invented, last_year=2001).with_fishery(
        "North troll",
        ceiling=coast.Ceiling({2001: share * usual.catch}),
        non_retention=coast.NonRetention({2001: method}, legal_selectivity, 0.9),
    )
    return coast.simulate(limited).fisheries.iloc[0]


usual = coast.simulate(invented).fisheries.iloc[0]
methods = {
    "Season length": coast.SeasonLength(retention_days=60, non_retention_days=40),
    "Harvest ratio": coast.HarvestRatio(),
    "Reported encounters": coast.Encounters(legal=300, sublegal=1200, landed=1000),
}

# %% 9
FATES = {
    "catch": "Landed",
    "shakers": "Shakers",
    "cnr_legal": "Non-retention, legal",
    "cnr_sublegal": "Non-retention, short",
}
seasons = {"No limit": usual} | {
    name: troll_year(0.6, method) for name, method in methods.items()
}
killed = pd.DataFrame(seasons).T[list(FATES)].astype(float).rename(columns=FATES)
killed["All deaths"] = killed.sum(axis=1)
show_table(
    killed.rename(index={"Reported encounters": "Reported"}).T.rename_axis("Fate"),
    "Deaths in the invented North troll fishery, with no limit and by each method. The observers' counts are invented too.",
    ",.0f",
)

# %% 10
LIMIT_SHARES = {f"{share:.0%}": share for share in (1, 0.8, 0.6, 0.4, 0.2, 0)}


def toll(selectivity):
    years = {
        label: troll_year(share, coast.HarvestRatio(), selectivity)
        for label, share in LIMIT_SHARES.items()
    }
    deaths = pd.DataFrame(years).T[list(FATES)].astype(float).rename(columns=FATES)
    total = deaths.sum(axis=1)
    return {
        "deaths": (deaths / 1000)
        .reset_index(names="limit")
        .melt("limit", var_name="fate"),
        "caption": f"With no landings the invented fleet still kills {total.iloc[-1]:,.0f} chinook, {total.iloc[-1] / total.iloc[0]:.0%} of its toll with no limit.",
    }


explore(
    toll,
    bars(
        "deaths",
        Axis("limit", "Share of usual landings", list(LIMIT_SHARES)),
        Axis("value", "Deaths (thousands)", (0, 125)),
        ("fate", list(FATES.values())),
    ),
    alt_text="As landings are cut, deaths during non-retention grow, so that total deaths fall more slowly and never reach zero.",
    selectivity=Slider(
        "Selectivity for legal fish during non-retention",
        [0, 0.2, 0.35, 0.6, 1],
        start=0.35,
    ),
)

# %% 11
proportions = pd.DataFrame(
    invented.sizes.vulnerable([50, 66, 80]),
    [50, 66, 80],
    [f"Age {age}" for age in (2, 3, 4, 5)],
)
show_table(
    proportions.rename_axis("Limit (cm)"), "Invented proportions vulnerable.", ".1%"
)

# %% 12
LIMITS = [40, 50, 55, 60, 66, 72, 80]
WHO = ["North troll", "Other fleets", "Whole coast"]


def under_limits(mortality):
    rows = []
    for limit in LIMITS:
        changed = invented.with_fishery(
            "North troll",
            vulnerable=invented.sizes.vulnerable(limit),
            shaker_mortality=mortality,
        )
        result = coast.simulate(changed)
        tonnes = (
            result.catches.query("year == 2030").groupby("fishery").catch_kg.sum()
            / 1000
        )
        birch = result.stocks.query("year == 2030 and stock == 'BIR'").escapement.item()
        rows.append(
            [
                tonnes["North troll"],
                tonnes.drop("North troll").sum(),
                tonnes.sum(),
                birch,
            ]
        )
    return pd.DataFrame(rows, pd.Index(LIMITS, name="limit"), [*WHO, "birch"])


OUTCOMES = {mortality: under_limits(mortality) for mortality in (0, 0.15, 0.3, 0.6)}


def size_limits(mortality):
    outcome = OUTCOMES[mortality]
    return {
        "landings": outcome[WHO].reset_index().melt("limit", var_name="fleet"),
        "birch": outcome.reset_index()[["limit", "birch"]],
        "caption": f"Of the limits tried, {outcome['North troll'].idxmax()} cm is best for the North troll fleet and {outcome['Whole coast'].idxmax()} cm for the invented coast, which then lands {outcome['Whole coast'].max():,.1f} tonnes in 2030.",
    }


limit_axis = Axis("limit", "North troll size limit (cm)", (40, 80))
explore(
    size_limits,
    lines(
        "landings",
        limit_axis,
        Axis("value", "Landings (tonnes)", (0, 1600)),
        ("fleet", WHO),
    ).properties(height=220),
    lines(
        "birch", limit_axis, Axis("birch", "Birch River spawners", (0, 20_000))
    ).properties(height=140),
    alt_text="A higher limit moves landings from the North troll fleet to the others and raises Birch River's escapement, while the total changes little.",
    mortality=Slider("Shaker mortality H", OUTCOMES, start=0.3, format=".0%"),
)

# %% 13
show_printed(
    "crisp-theory",
    {
        "t44_catch": "Catch",
        "t44_stock_weight_s1": "Weight of stock 1",
        "t44_encounter_rate": "Encounter rate",
        "t44_shakers": "Shaker deaths",
        "t44_shakers_s1_a2": "Of which stock 1, age 2",
    },
    "Table 4.4 of the manual.",
)

# %% 14
big_brood = fish.assign(run=fish.run.mask((fish.stock == 1) & (fish.age == 2), 60_000))
after = coast.shaker_table(big_brood, 0.3)
growth = {
    "Catch": after.catch.sum() / fish.catch.sum() - 1,
    "Shaker deaths": after.shakers.sum() / fish.shakers.sum() - 1,
    "Shaker deaths of stock 3": after.shakers[after.stock == 3].sum()
    / fish.shakers[fish.stock == 3].sum()
    - 1,
}
for name, change in growth.items():
    print(f"{name}: {change:+.2%}")

# %% 15
def all_deaths(share):
    return troll_year(share, coast.HarvestRatio())[list(FATES)].sum()


# Deaths are a straight line in the share landed, so two points fix it.
closed, unlimited = all_deaths(0), all_deaths(1)
share_needed = (unlimited / 2 - closed) / (unlimited - closed)
assert np.isclose(all_deaths(share_needed), unlimited / 2)
print(f"Landings must fall by {1 - share_needed:.2%}")

# %% 16
young = fish[fish.age == 2].sum() / fish.sum()
lower = OUTCOMES[0.3].loc[50] / OUTCOMES[0.3].loc[66] - 1
check_prose(
    {
        "gives 3% of": young.catch,
        "but 74% of": young.shakers,
        "by only 25%": 1 - killed["All deaths"]["Harvest ratio"] / unlimited,
        "still kills 37%": closed / unlimited,
        "adds 19%": lower["North troll"],
        "falls by 58%": -lower.birch,
        "rise by 65%": growth["Shaker deaths"],
        "fall by 6%": -growth["Shaker deaths of stock 3"],
        "fall by 80%": 1 - share_needed,
    }
)
assert round(fish.catch.sum() / all_shakers) == 2 and fish.shakers.idxmax() == 0
assert np.allclose(killed.loc["Season length"], killed.loc["Harvest ratio"])
assert (killed.loc["Reported encounters"] > killed.loc["Harvest ratio"]).iloc[2:].all()
assert 0 < lower["Whole coast"] < 0.02 and 0 < growth["Catch"] < 0.01
assert np.allclose(invented.fishery("North troll").vulnerable, proportions.loc[66])
