# %% 1
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import coast, copy_tables
from eumetric.book import (
    Axis,
    Slider,
    area,
    check_prose,
    explore,
    lines,
    rule,
    show_table,
)

invented = coast.invented_coast().unmanaged()
FUTURE = range(2011, 2031)
GOALS = {"BIR": 15_000, "GOR": 4000}
# In a bad year a run can be below its goal. Each result lists those years in .problems.
warnings.simplefilter("ignore", coast.TargetWarning)

# %% 2
x, sigma = sp.Symbol("x", real=True), sp.Symbol("sigma", positive=True)
density = sp.exp(-(x**2) / 2) / sp.sqrt(2 * sp.pi)
# Completing the square leaves a shifted normal density, whose integral is 1.
mean_ev = sp.simplify(sp.exp(sigma * x) * density / density.subs(x, x - sigma))
assert mean_ev == sp.exp(sigma**2 / 2)

# %% 3
# The library's draws, averaged by Gauss-Hermite quadrature, have the same mean.
nodes, weights = np.polynomial.hermite_e.hermegauss(20)
library_mean = np.average(coast.LogNormal(0, 0.5).ev(nodes), weights=weights)
assert np.isclose(library_mean, float(mean_ev.subs(sigma, 0.5)))

# %% 4
troll = invented.fishery("North troll")
cut = dict.fromkeys(troll.harvest_rates, [1] * 10 + [0.8] * 20)
ceiling = invented.with_fishery(
    "North troll", ceiling=coast.Ceiling(dict.fromkeys(FUTURE, 66_000))
)
weak = coast.River(
    "Fir River",
    ["River net"],
    ["FIR", "GOR"],
    "weak",
    dict.fromkeys(FUTURE, (30_000, 4000)),
    survival=[0.85, 0.65],
)

# %% 5
POLICIES = {
    "Fixed effort": invented,
    "Ceiling": ceiling,
    "Lower effort": invented.with_fishery("North troll", policy=cut),
    "Ceiling and weak stock": replace(ceiling, rivers=[weak]),
}
games = {
    name: coast.monte_carlo(policy, games=1000, seed=1, progress=False)
    for name, policy in POLICIES.items()
}

# %% 6
STOCKS = {"Birch River": "BIR", "Gorse Creek": "GOR"}


def met(result, code):
    """Whether each game met the goal in each of its last ten years, to the nearest fish."""
    return result.escapement_of(code).loc[:, 2021:].round() >= GOALS[code]


def fan(policy, stock):
    code, result = STOCKS[stock], games[policy]
    bands = result.quantiles(code, [0.05, 0.25, 0.5, 0.75, 0.95]) / GOALS[code]
    bands.columns = ["lowest", "low", "median", "high", "highest"]
    bands["one"] = result.escapement_of(code).loc[0] / GOALS[code]
    paths = bands.rename(columns={"median": "Median", "one": "One game"})[
        ["Median", "One game"]
    ]
    return {
        "bands": bands.reset_index(),
        "paths": paths.reset_index().melt("year", var_name="line"),
        "caption": f"From 2021 on, the invented {stock} meets its goal of {GOALS[code]:,} in {met(result, code).mean(axis=None):.1%} of years. The bands hold 50% and 90% of 1,000 games.",
    }


def share_of_goal(column):
    return Axis(column, "Escapement, as a share of the goal", (0, 1.5), format="%")


year_axis = Axis("year", "Year", (2001, 2030), format="d")
explore(
    fan,
    area("bands", year_axis, share_of_goal("lowest"), "highest")
    + area("bands", year_axis, share_of_goal("low"), "high")
    + lines(
        "paths", year_axis, share_of_goal("value"), ("line", ["Median", "One game"])
    )
    + rule("Goal", y=1),
    alt_text="Escapement fans out after 2013. The ceiling raises the fan and widens it. Weak stock management gathers Gorse Creek's outcomes at its goal.",
    policy=Slider("Policy", POLICIES),
    stock=Slider("Stock", STOCKS),
)

# %% 7
def summary(result):
    late = result.catch[:, 20:]
    return {
        "Birch at goal": met(result, "BIR").mean(axis=None),
        "Birch in a bad year": np.quantile(
            result.escapement_of("BIR").loc[:, 2021:], 0.05
        ),
        "Gorse at goal": met(result, "GOR").mean(axis=None),
        "Troll catch": late[..., 0].mean(),
        "River catch": late[..., -1].mean(),
        "River closed": (late[..., -1] == 0).mean(),
    }


risks = pd.DataFrame({name: summary(result) for name, result in games.items()}).T
formats = {name: ",.0f" if risks[name].max() > 1 else ".1%" for name in risks}
for columns, caption in [
    (
        risks.columns[:3],
        "The invented stocks from 2021 to 2030: the share of years at the goal, and the escapement that Birch River falls below in one year in twenty.",
    ),
    (
        risks.columns[3:],
        "The invented fleets in the same years: mean catches, and the share of years with no river fishery.",
    ),
]:
    show_table(
        risks[columns].rename_axis("Policy"),
        caption,
        {name: formats[name] for name in columns},
    )

# %% 8
per_game = met(games["Ceiling"], "BIR").mean(axis=1)
print(f"{per_game.mean():.2%}, with a standard error of {per_game.sem():.2%}")

# %% 9
def in_river(policy, goal, stocks=("FIR", "GOR"), survival=1.0):
    river = coast.River(
        "Fir River",
        ["River net"],
        stocks,
        policy,
        dict.fromkeys(FUTURE, goal),
        forced_years=FUTURE,
        survival=survival,
    )
    return replace(invented, rivers=[river])


def troll_limit(level, years=FUTURE, **changes):
    return invented.with_fishery(
        "North troll", ceiling=coast.Ceiling(dict.fromkeys(years, level)), **changes
    )


big_scheme = replace(invented.stock("DOG").enhancement, brood_limit=0.02)
fish_on = coast.NonRetention(dict.fromkeys(FUTURE, coast.HarvestRatio()), 0.35, 0.9)
bay_quota = coast.Ceiling({2030: 72_000}, forced_years=[2030])
CASES = {
    "dam_loss_twice": ("A river rate of 27%", in_river("harvest_rate", 0.27)),
    "ignore_brood_limit": (
        "Little brood stock",
        replace(
            invented.with_stock("DOG", enhancement=big_scheme), density_dependent=False
        ),
    ),
    "first_survival_for_all": (
        "A river rate of 20%",
        in_river("harvest_rate", 0.2, survival=[0.85, 0.65]),
    ),
    "river_gives_up": (
        "A low goal, uneven rates",
        replace(in_river("combined", 8000), last_year=2011).with_fishery(
            "River net", policy={"GOR": 2}
        ),
    ),
    "deaths_exceed_fish": (
        "A large bay quota",
        invented.with_fishery("Bay net", ceiling=bay_quota),
    ),
    "closure_is_harmless": ("No troll landings", troll_limit(0, non_retention=fish_on)),
    "uncaught_stock_is_empty": (
        "Birch listed in Fir River",
        in_river("weak", [30_000, 1000], ["FIR", "BIR"], 0.85),
    ),
    "missing_ev_is_zero": ("No EV after 2010", invented),
    "ceilings_lapse": (
        "A ceiling ends in 2020",
        troll_limit(50_000, range(2011, 2021)),
    ),
}
effects = {}
for defect, (case, scenario) in CASES.items():
    right, wrong = (
        coast.simulate(replace(scenario, **{defect: on}))
        .stocks.tail(8)
        .set_index("stock")
        .escapement
        for on in (False, True)
    )
    change = (wrong / right - 1).round(6).dropna()
    worst = change.abs().idxmax()
    effects[defect] = [case, change[worst]]
effects = pd.DataFrame(effects, ["Case", "Error"]).T.astype({"Error": float})
show_table(
    effects.rename_axis("Defect"),
    "The largest error that each defect makes in any invented stock's escapement, in the last year of its case.",
    "+,.1%",
)

# %% 10
with tempfile.TemporaryDirectory() as folder:
    copy_tables("invented_coast", folder)
    table = Path(folder, "fisheries.csv")
    table.write_text(table.read_text().replace("North troll,0.3,", "North troll,0.2,"))
    mine = coast.read_coast(folder)
print(mine, mine.fishery("North troll").shaker_mortality)

# %% 11
past = np.log(invented.ev()[:10])
rules = {
    code: coast.LogNormal(logs.mean(), logs.std())
    for code, logs in zip(invented.stock_codes, past.T, strict=True)
}
independent = replace(invented, sampling=coast.Sampling(rules, start_year=2011))
draws = {
    "Bootstrap": games["Fixed effort"],
    "Lognormal": coast.monte_carlo(independent, 1000, 1, progress=False),
}
totals = pd.DataFrame(
    {name: result.catch[:, -1].sum(axis=1) for name, result in draws.items()}
)
show_table(
    totals.agg(["mean", "std"])
    .set_axis(["Mean", "Standard deviation"])
    .rename_axis("Catch"),
    "The invented coast's catch in 2030.",
    ",.0f",
)

# %% 12
def chance_at(effort):
    policy = dict.fromkeys(troll.harvest_rates, [1] * 10 + [effort] * 20)
    result = coast.monte_carlo(
        invented.with_fishery("North troll", policy=policy), 250, 1, progress=False
    )
    return met(result, "BIR").mean(axis=None)


chances = pd.Series({effort: chance_at(effort) for effort in (0.7, 0.6, 0.5, 0.4, 0.3)})
show_table(
    chances.rename_axis("Effort").to_frame("Birch at goal"),
    "Shares of the years 2021 to 2030.",
    {"Birch at goal": ".1%"},
)

# %% 13
check_prose(
    {
        "gift of 13%": library_mean - 1,
        "in 16% of years": risks["Birch at goal"]["Ceiling"],
        "against 13%": risks["Birch at goal"]["Lower effort"],
        "from 7%": risks["Gorse at goal"]["Ceiling"],
        "to 72%": risks["Gorse at goal"]["Ceiling and weak stock"],
        "closed in 28%": risks["River closed"]["Ceiling and weak stock"],
        "only 53%": totals.Lognormal.std() / totals.Bootstrap.std(),
        "fall to 0.4": chances.index[chances >= 0.75].max(),
        "only 49%": chances[0.6],
    }
)
assert (
    risks["Birch in a bad year"]["Ceiling"]
    < risks["Birch in a bad year"]["Lower effort"]
)
assert (
    abs(risks["Troll catch"]["Ceiling"] / risks["Troll catch"]["Lower effort"] - 1)
    < 0.05
)
assert (
    tuple(effects.index) == coast.DEFECTS
    and effects.Error.abs().between(0.001, np.inf, "neither").all()
)
assert effects.Error["missing_ev_is_zero"] == -1
assert abs(totals.Lognormal.mean() / totals.Bootstrap.mean() - 1) < 0.02
at_six_tenths = invented.with_fishery(
    "North troll", policy=dict.fromkeys(troll.harvest_rates, [1] * 10 + [0.6] * 20)
)
assert (
    coast.simulate(at_six_tenths).stocks.query("stock == 'BIR'").escapement.iloc[-1]
    >= 15_000
)
