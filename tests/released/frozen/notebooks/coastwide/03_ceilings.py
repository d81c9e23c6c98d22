# %% 1
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import coast
from eumetric.book import (
    Axis,
    Slider,
    check_prose,
    explore,
    lines,
    rule,
    show_printed,
    show_table,
)
from eumetric.replication import crisp_theory

invented = coast.invented_coast().unmanaged()
FUTURE = range(2011, 2031)

# %% 2
example = crisp_theory.table("ceiling_example").set_index("year")
base, real_ceilings = example.loc[:1984], example.observed_catch.loc[1985:]

scalars = real_ceilings / base.observed_catch.mean()
model_mean = (base.model_preterminal + base.model_terminal).mean()
assert np.allclose(scalars, coast.ceiling_scalars(real_ceilings, base.observed_catch))

# %% 3
scaled = pd.DataFrame(
    {
        "Real ceiling": real_ceilings,
        "Scalar": scalars,
        "Model's ceiling": scalars * model_mean,
    }
)
show_table(
    scaled.rename_axis("Year"),
    "The manual's Table 4.6, worked again with no rounding.",
    {"Scalar": ".4f", "Model's ceiling": ",.0f"},
)

# %% 4
one_year = replace(invented, last_year=2001).with_fishery(
    "Strait sport", terminal_for=["CED", "DOG"]
)
CEILINGS = pd.Series({"Strait sport": 4000, "Coast net": 15_000})


def catch_at(efforts):
    trial = one_year
    for name, effort in efforts.items():
        trial = trial.with_fishery(
            name, policy=dict.fromkeys(trial.stock_codes, effort)
        )
    return coast.simulate(trial).fisheries.set_index("fishery").catch[efforts.index]

# %% 5
effort = pd.Series(1.0, CEILINGS.index)
passes = [catch_at(effort)]
while (abs(passes[-1] / CEILINGS - 1) > 1e-5).any():
    effort *= CEILINGS / passes[-1]
    passes.append(catch_at(effort))

# %% 6
capped = one_year
for name, level in CEILINGS.items():
    capped = capped.with_fishery(name, ceiling=coast.Ceiling({2001: level}))
solved = coast.simulate(capped).fisheries.set_index("fishery").rel_hr
assert np.allclose(solved[effort.index], effort, rtol=2e-5)

show_table(
    pd.DataFrame(passes).reset_index(drop=True).rename_axis("Adjustments"),
    "Catches on the way to ceilings of 4,000 and 15,000 invented fish.",
    ",.2f",
)

# %% 7
N_A, N_B, U_A, U_B, C_max = sp.symbols("N_A N_B U_A U_B C_max", positive=True)
birch_rate = C_max * U_B / (U_A * N_A + U_B * N_B)
response = sp.cancel(birch_rate.diff(N_A) * N_A / birch_rate)
assert sp.cancel(response + U_A * N_A / (U_A * N_A + U_B * N_B)) == 0

# %% 8
troll_capped = one_year.with_fishery(
    "North troll", ceiling=coast.Ceiling({2001: 60_000})
)
nudged = troll_capped.with_stock("ALD", cohorts=1.0001 * invented.stock("ALD").cohorts)
before, after = coast.simulate(troll_capped), coast.simulate(nudged)

measured = (after.fisheries.rel_hr[0] / before.fisheries.rel_hr[0] - 1) / 0.0001
by_stock = before.catches.query("fishery == 'North troll'").groupby("stock").catch.sum()
alder_share = by_stock["ALD"] / by_stock.sum()
assert np.isclose(measured, -alder_share, rtol=1e-3)
print(f"Response {measured:.4f}; Alder's share of the catch {alder_share:.4f}")

# %% 9
RULES = {
    "Fixed effort": None,
    "Ceiling": coast.Ceiling(dict.fromkeys(FUTURE, 66_000)),
    "Quota": coast.Ceiling(dict.fromkeys(FUTURE, 66_000), forced_years=FUTURE),
}


def birch_under(scenario, ceiling):
    result = coast.simulate(scenario.with_fishery("North troll", ceiling=ceiling))
    effort = result.fisheries.query("fishery == 'North troll'").set_index("year").rel_hr
    spawners = result.stocks.query("stock == 'BIR'").set_index("year").escapement
    rate = effort * scenario.fishery("North troll").harvest_rates["BIR"][-1]
    return pd.DataFrame({"spawners": spawners, "rate": rate})


def with_alder(production):
    return invented.with_stock(
        "ALD", ev=invented.stock("ALD").ev | dict.fromkeys(FUTURE, production)
    )


PATHS = {
    production: pd.concat(
        {
            name: birch_under(with_alder(production), ceiling)
            for name, ceiling in RULES.items()
        },
        names=["policy"],
    )
    for production in (0.5, 0.75, 1, 1.5, 2)
}


def neighbours(production):
    last = PATHS[production].xs(2030, level="year").spawners
    return {
        "birch": PATHS[production].reset_index(),
        "caption": f"In 2030 the invented Birch River has {last['Fixed effort']:,.0f} spawners under fixed effort, {last['Ceiling']:,.0f} under the ceiling and {last['Quota']:,.0f} under the quota.",
    }


year_axis, policies = (
    Axis("year", "Year", (2001, 2030), format="d"),
    ("policy", list(RULES)),
)
explore(
    neighbours,
    (
        lines(
            "birch",
            year_axis,
            Axis("spawners", "Birch River spawners", (0, 20_000)),
            policies,
        )
        + rule("Goal", y=15_000)
    ).properties(height=220),
    lines(
        "birch",
        year_axis,
        Axis("rate", "Troll rate on legal fish", (0, 0.36), format="%"),
        policies,
    ).properties(height=150),
    alt_text="Under a ceiling or quota, Birch River's escapement rises with Alder River's production. When Alder fails, a quota drives Birch below its level under fixed effort.",
    production=Slider(
        "Alder River's production from 2011 (times the old)", PATHS, start=1
    ),
)

# %% 10
show_printed(
    "crisp-theory",
    {
        "t46_mean_total": "Model's mean catch",
        "t46_scalar_1985": "Scalar for 1985",
        "t46_ceiling_total_1985": "Model's ceiling for 1985",
        "t46_ceiling_terminal_1987": "Terminal part for 1987",
    },
    "Table 4.6 of the manual.",
)

# %% 11
no_elm = invented.with_stock(
    "ELM", ev=invented.stock("ELM").ev | dict.fromkeys(FUTURE, 0)
)
closure = pd.DataFrame(index=list(RULES))
for label, scenario in {"Elm open": invented, "Elm closed": no_elm}.items():
    closure[label] = [birch_under(scenario, c).spawners[2030] for c in RULES.values()]
closure["Change"] = closure["Elm closed"] / closure["Elm open"] - 1
show_table(
    closure.rename_axis("Rule"),
    "Birch River's spawners in 2030.",
    {"Elm open": ",.0f", "Elm closed": ",.0f", "Change": "+.1%"},
)

# %% 12
def highest_ceiling(scenario):
    for level in range(66_000, 0, -4000):
        ceiling = coast.Ceiling(dict.fromkeys(FUTURE, level))
        if birch_under(scenario, ceiling).spawners[2030] >= 15_000:
            return level


enough = {
    production: highest_ceiling(with_alder(production)) for production in (1, 0.5)
}
for production, level in enough.items():
    print(f"Alder's production times {production}: a ceiling of {level:,}")

# %% 13
last = {production: paths.xs(2030, level="year") for production, paths in PATHS.items()}
check_prose(
    {
        "caught 3.3% more": model_mean / base.observed_catch.mean() - 1,
        "to 12,675": last[1].spawners["Ceiling"],
        "reaches 17,087": last[2].spawners["Ceiling"],
        "from 24%": last[2].rate["Fixed effort"],
        "to 12%": last[2].rate["Ceiling"],
        "falls to 7,377": last[0.5].spawners["Quota"],
        "loses 10%": -closure.Change["Ceiling"],
        "of 54,000": enough[1],
        "be 38,000": enough[0.5],
    }
)
free = coast.simulate(invented).fisheries.query(
    "fishery == 'North troll' and year < 2011"
)
assert round(1 - 66_000 / free.catch.mean(), 1) == 0.2
assert (passes[1] > CEILINGS).all() and len(passes) <= 5
assert last[0.5].rate["Ceiling"] == last[0.5].rate["Fixed effort"]
assert PATHS[1].rate["Ceiling", 2011] == PATHS[1].rate["Fixed effort", 2011]
assert PATHS[1].spawners["Ceiling"].idxmin() == 2011
assert all(
    abs(one.spawners["Fixed effort"] / 10_000 - 1) < 0.05 for one in last.values()
)
assert abs(closure.Change["Fixed effort"]) < 0.03
