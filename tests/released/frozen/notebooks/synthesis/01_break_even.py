# %% 1
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import sympy as sp
from scipy.optimize import brentq

from eumetric import bycatch, catch, coast, crab, seasons, troll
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

# %% 2
t, F, M, g, dt = sp.symbols("t F M g Delta_t", positive=True)
later = sp.integrate(F * sp.exp((g - F - M) * t), (t, 0, dt), conds="none")

tidy = F / (F + M - g) * (1 - sp.exp(-(F + M - g) * dt))
assert sp.simplify(later - tidy) == 0


def worth_later(f, m, growth, years):
    return f * years * catch.mean_survival((f + m - growth) * years)


assert np.isclose(
    worth_later(0.8, 0.2, 0.5, 3), float(tidy.subs({F: 0.8, M: 0.2, g: 0.5, dt: 3}))
)

# %% 3
H = sp.symbols("H")
(break_even,) = sp.solve((1 - H) * F / (F + M - g) - 1, H)
break_even

# %% 4
RATES = np.linspace(0.02, 3, 100)
STAYS = {"Stays 1 year": 1, "Stays 2 years": 2, "Stays 4 years": 4}


def one_fish(growth, m):
    curves = pd.DataFrame(
        {
            name: 1 - 1 / worth_later(RATES, m, growth, years)
            for name, years in STAYS.items()
        }
    )
    best = curves["Stays 2 years"].idxmax()
    most = curves["Stays 2 years"][best]
    verdict = (
        f"can bear at most {most:.1%} hooking mortality, at F = {RATES[best]:.2f}"
        if most > 0
        else "is never worth releasing"
    )
    return {
        "curves": curves.assign(f=RATES).melt("f", var_name="stay", value_name="h"),
        "caption": f"A fish that stays two years {verdict}. Release pays below a curve, and loses above it.",
    }


explore(
    one_fish,
    lines(
        "curves",
        Axis("f", "Fishing mortality F (per year)", (0, 3)),
        Axis("h", "Break-even mortality H*", (0, 1), format="%"),
        ("stay", list(STAYS)),
    ),
    alt_text="Break-even mortality against fishing mortality rises to a hump and then declines. It is higher for fish that stay longer.",
    growth=Slider("Growth g (per year)", np.arange(0.4, 1.61, 0.2), start=1.2),
    m=Slider("Natural mortality M (per year)", [0.1, 0.2, 0.3, 0.4], start=0.2),
)

# %% 5
chinook = troll.funk_1983().alone(4)
group, (_, this_season, next_season, _) = chinook.groups[0], chinook.seasons
age = float(group.growth.age(chinook.fork_length_cm(25)))

seasons_left = [replace(this_season, opens_months=age), next_season]
released = replace(chinook, recruit_age_months=age, seasons=seasons_left)
rho = troll.yield_per_recruit(released, 0, 0.1, 0) / group.weight_kg(age)


def gain_from_raising(h):
    below, above = troll.yield_per_recruit(chinook, [24.999, 25.001], 0.1, h)
    return above - below


flat = brentq(gain_from_raising, 0, 1)
assert np.isclose(1 - 1 / rho, flat, atol=1e-6)
print(f"Worth {rho:.4f} times its weight later, so it breaks even at H = {flat:.2%}")

# %% 6
DEATHS = np.linspace(0, 1, 51)
FUNK, STRAIT, CRAB = troll.funk_1983(), seasons.staley_1978(), crab.reeves_1980()
COAST = coast.invented_coast()
TROLLERS = ["North troll", "South troll"]


def alaska(fishing):
    low, high = troll.yield_per_recruit(FUNK, [[19], [24]], 0.1 * fishing, DEATHS)
    return high / low - 1, high / low - 1


def king_crab(fishing, stock=CRAB):
    low, high = crab.yield_per_recruit(stock, [[5.25], [6.5]], 0.8 * fishing, DEATHS)
    return high / low - 1, high / low - 1


def strait(fishing, fishery=STRAIT):
    fishery = fishery.with_efficiency("sport", fishing).with_efficiency(
        "troll", fishing
    )
    low, high = (
        seasons.sweep_size_limits(fishery, "sport", limit, DEATHS, species="chinook")[
            ["chinook_landed_lb", "sport_chinook_landed_lb"]
        ]
        for limit in (13, 18)
    )
    return (high / low - 1).to_numpy().T


def coastwide(fishing, managed=False):
    scenario = COAST if managed else COAST.unmanaged()
    for fishery in scenario.fisheries:
        rates = {
            code: fishing * by_age for code, by_age in fishery.harvest_rates.items()
        }
        scenario = scenario.with_fishery(fishery.name, harvest_rates=rates)

    def landed(limit_cm, h, scenario=scenario):
        for name in TROLLERS:
            scenario = scenario.with_fishery(
                name, vulnerable=COAST.sizes.vulnerable(limit_cm), shaker_mortality=h
            )
        kg = (
            coast.simulate(scenario)
            .catches.query("year > 2020")
            .groupby("fishery")
            .catch_kg.sum()
        )
        return np.array([kg.sum(), kg[TROLLERS].sum()])

    # These runs are the slow ones, and the curves are nearly straight: join a few points.
    few = [0, 0.15, 0.3, 0.6, 1]
    changes = np.array([landed(66, h) / landed(45, h) - 1 for h in few])
    return [np.interp(DEATHS, few, column) for column in changes.T]


def crossing(change):
    return np.interp(0, -change, DEATHS) if change[0] > 0 else np.nan


MODELS = {
    "Alaska troll": alaska,
    "Georgia Strait": strait,
    "Invented coast": coastwide,
    "King crab": king_crab,
}
COUNTED = ["all fisheries", "regulated fleet"]


@cache
def changes(fishing):
    results = {name: model(fishing) for name, model in MODELS.items()}
    return {
        who: pd.DataFrame({name: both[i] for name, both in results.items()})
        for i, who in enumerate(COUNTED)
    }

# %% 7
def four_models(fishing, counted):
    table = changes(fishing)[counted]
    points = {name: crossing(curve.to_numpy()) for name, curve in table.items()}
    verdicts = [
        f"{name}, {'never pays' if np.isnan(h) else f'{h:.0%}'}"
        for name, h in points.items()
    ]
    return {
        "curves": table.assign(h=DEATHS).melt(
            "h", var_name="model", value_name="change"
        ),
        "caption": f"A curve crosses zero at its break-even mortality: {'; '.join(verdicts)}. The crab curve leaves the chart.",
    }


axes = (
    Axis("h", "Share of released animals that die, H", (0, 1), format="%"),
    Axis("change", "Change in weight landed", (-0.4, 0.25), format="%"),
)
explore(
    four_models,
    (lines("curves", *axes, ("model", list(MODELS))) + rule("", y=0)).properties(
        height=320
    ),
    alt_text="Four falling curves. Those for two salmon models cross zero near one half, the invented coast near one fifth, and the crab below one tenth.",
    fishing=Slider("Fishing, as a multiple of the usual", [0.5, 1, 1.25], start=1),
    counted=Slider("Whose landings count", COUNTED),
)

# %% 8
young = troll.abundance(chinook, 0, 0, 0, [22, 34])
strait_ages = [one.name for one in STRAIT.classes if one.species == "chinook"][1:3]
strait_index = [
    [one.name for one in STRAIT.classes].index(name) for name in strait_ages
]
strait_weights = STRAIT.weight_lb[STRAIT.periods // 2, strait_index]
strait_m = (
    sum(STRAIT.classes[i].m_per_period for i in strait_index) * STRAIT.periods / 2
)
coast_weights = COAST.sizes.landed_weight_kg(np.ones(4))
seven = list(CRAB.ages).index(7)

year_on = pd.DataFrame(
    [
        (
            "Alaska troll, age 3",
            young.weight_kg[1] / young.weight_kg[0],
            young.numbers[1] / young.numbers[0],
        ),
        (
            "Georgia Strait, age 2",
            strait_weights[1] / strait_weights[0],
            np.exp(-strait_m),
        ),
        (
            "Invented coast, age 2",
            coast_weights[1] / coast_weights[0],
            COAST.natural_survival[2],
        ),
        (
            "King crab, age 7",
            CRAB.males.weight_kg[seven + 1] / CRAB.males.weight_kg[seven],
            np.exp(-CRAB.males.m_annual[seven]),
        ),
    ],
    columns=["Animal", "Weight multiplies by", "Natural survival"],
)
year_on["Product"] = year_on["Weight multiplies by"] * year_on["Natural survival"]
show_table(year_on, "One unfished year. Each model counts ages in its own way.", ".2f")

# %% 9
first_weight = CRAB.males.weight_kg[0]
quick_crab = replace(
    CRAB,
    males=replace(
        CRAB.males, weight_kg=first_weight * (CRAB.males.weight_kg / first_weight) ** 3
    ),
)
steady_effort = STRAIT.with_gear("sport", response="fixed").with_gear(
    "troll", response="fixed"
)
usual, own = (changes(1)[who] for who in COUNTED)

experiments = pd.DataFrame(
    [
        ("King crab", "Growth rate tripled", king_crab(1, quick_crab)[0]),
        (
            "Alaska troll",
            "Fishing halved",
            changes(0.5)["all fisheries"]["Alaska troll"],
        ),
        (
            "Invented coast",
            "Ceilings and river goals on",
            coastwide(1, managed=True)[0],
        ),
        ("Invented coast", "Only trollers count", own["Invented coast"]),
        ("Georgia Strait", "Only anglers count", own["Georgia Strait"]),
        (
            "Georgia Strait",
            "Only anglers count, effort fixed",
            strait(1, steady_effort)[1],
        ),
    ],
    columns=["Model", "Change", "curve"],
).set_index("Change")
experiments["Before"] = [crossing(usual[name].to_numpy()) for name in experiments.Model]
experiments["After"] = [crossing(np.asarray(curve)) for curve in experiments.curve]
shown = experiments.reset_index()[["Model", "Change", "Before"]]
shown["After"] = [
    "never pays" if np.isnan(h) else f"{h:.0%}" for h in experiments.After
]
show_table(
    shown, "Break-even mortality, before and after one assumption is changed.", ".0%"
)

# %% 10
trawled = bycatch.yield_loss(bycatch.major_1983(), bycatch.catch_1979())
print(f"Worth {trawled.ratio:.4f} times its weight later")
print(f"Release would break even at H = {1 - 1 / trawled.ratio:.2%}")

# %% 11
show_printed(
    "funk1983",
    {
        "fig25_opt_h0.0": "Best limit if H = 0 (in)",
        "fig25_opt_h0.6": "Best limit if H = 60% (in)",
        "fig25_opt_h0.65": "Best limit if H = 65% (in)",
    },
    "Funk's Fig 25, at F = 0.1 a month.",
)
show_printed("major1983", {"ratio": "Yield-loss ratio"}, "Major's main result.")

# %% 12
rockfish = worth_later(f=0.2, m=0.08, growth=0.15, years=20)
print(f"Break-even mortality {1 - 1 / rockfish:.2%}")
for h in (0.6, 0.2):
    print(
        f"With H = {h:.0%}, each kilogram released returns {(1 - h) * rockfish:.3f} kg"
    )

# %% 13
by_age = trawled.cells.groupby("ocean_age")[["catch_kg", "loss_kg"]].sum()
lowest_share = by_age.catch_kg / by_age.loss_kg
show_table(
    lowest_share.rename_axis("Ocean age").to_frame("U needed"),
    "The coastal harvest rate at which harmless release breaks even.",
    ".0%",
)

# %% 14
check_prose(
    {
        "both break even at 49%": crossing(usual["Alaska troll"].to_numpy()),
        "even at 49%": crossing(usual["Georgia Strait"].to_numpy()),
        "even at 22%": crossing(usual["Invented coast"].to_numpy()),
        "only 8%": crossing(usual["King crab"].to_numpy()),
        "only 15%": year_on.Product[3] - 1,
        "even at 47%": experiments.After["Growth rate tripled"],
        "falls to 33%": experiments.After["Fishing halved"],
        "let 42%": 1 / trawled.ratio,
        "mortality is 30%": 1 - 1 / rockfish,
        "only 0.57 kg": 0.4 * rockfish,
        "1.14 kg": 0.8 * rockfish,
        "takes 26%": lowest_share[1],
        "needs 83%": lowest_share[4],
    }
)
assert sp.simplify(break_even - (g - M) / F) == 0
assert (usual.iloc[0] > 0).all() and (usual.iloc[-1] < 0).all()
assert set(year_on.Product[:3].round()) <= {2, 3}
assert year_on.Product.is_monotonic_decreasing
assert usual.apply(lambda curve: crossing(curve.to_numpy())).is_monotonic_decreasing
assert experiments.After.isna().tolist() == [False, False, False, True, True, False]
assert experiments.After.iloc[2] < experiments.Before.iloc[2]
assert lowest_share[5] > 1
assert (changes(0.5)["all fisheries"].iloc[0] < usual.iloc[0]).all()
assert all(
    changes(fishing)["all fisheries"]["King crab"].iloc[-1] < -0.4
    for fishing in (0.5, 1.25)
)
