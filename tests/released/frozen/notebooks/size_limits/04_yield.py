# %% 1
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp
from scipy.integrate import quad

from eumetric import troll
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
from eumetric.troll import funk
from eumetric.troll.prices import fish_value

stock = troll.funk_1983()
LIMITS, RATES = funk.grid()

# %% 2
group_4 = stock.alone(4)
legal_age = group_4.groups[0].growth.age(stock.fork_length_cm(26))


def biomass(age):
    return troll.abundance(group_4, 26, 0.1, "moderate", [age]).biomass_kg.item()


by_hand = 0
for season in stock.seasons_of(stock.group(4)):
    start = np.clip(legal_age, season.opens_months, season.closes_months)
    by_hand += 0.1 * season.selectivity * quad(biomass, start, season.closes_months)[0]

assert np.isclose(
    by_hand, troll.yield_per_recruit(group_4, 26, 0.1, "moderate"), rtol=1e-8
)
print(f"{by_hand:.4f} kg per recruit")

# %% 3
t, F = sp.symbols("t F", positive=True)
M, K, t0, W_inf, first, last = map(
    sp.Rational, ("0.1", "0.095", "-0.815", "2867", "3.72", "15")
)

landing_rate = (
    F * sp.exp(-(F + M) * (t - first)) * W_inf * (1 - sp.exp(-K * (t - t0))) ** 3
)
terms = [sp.powsimp(term) for term in sp.expand(landing_rate).args]
antiderivative = sum(term / sp.cancel(term.diff(t) / term) for term in terms)
grams = sp.lambdify(F, antiderivative.subs(t, last) - antiderivative.subs(t, first))

# %% 4
plaice = funk.table("plaice_yields")
plaice["ours"] = 1000 * troll.yield_per_recruit(
    funk.plaice(), 0, plaice.f_annual / 12, 0
)
assert np.allclose(plaice.ours, grams(plaice.f_annual), rtol=1e-8)

# %% 5
names = {
    "f_annual": "F (per year)",
    "beverton_holt_g": "Beverton and Holt",
    "funk_g": "Funk",
    "ours": "Ours",
}
show_table(
    plaice.rename(columns=names),
    "Plaice yield in grams per recruit (Funk's Appendix III).",
    ".2f",
)

# %% 6
flatfish = funk.plaice()
entry_years, f_annual = np.linspace(3.72, 14.5, 400), np.linspace(0, 1.5, 61)
entry_limits = flatfish.total_length_in(
    flatfish.groups[0].growth.length(12 * entry_years)
)
plaice_surface = 1000 * troll.yield_per_recruit(
    flatfish, entry_limits[:, None], f_annual / 12, 0
)

figure, axes = subplots()
contours = axes.contour(
    f_annual,
    entry_years,
    plaice_surface,
    [200, 250, 300, 350, 400],
    colors=INK,
    linewidths=0.7,
)
label_at = [(0.08, 8), (0.7, 4.9), (0.9, 6.2), (1.0, 7.5), (1.1, 9)]
axes.clabel(contours, fmt="%d g", manual=label_at)
axes.plot(
    f_annual[1:],
    entry_years[plaice_surface[:, 1:].argmax(axis=0)],
    linewidth=2.5,
    label="Eumetric curve",
)
axes.set(xlabel="Fishing mortality F (per year)", ylabel="Age at first capture (years)")
axes.grid(False)
axes.legend(loc="lower left", bbox_to_anchor=(0, 1))
show_figure(
    figure,
    "Contours of plaice yield per recruit. After Funk's Fig 8.",
    alt_text="The contours enclose a ridge that climbs to the right. Along it, the best age at first capture rises with fishing mortality.",
)

# %% 7
HOOKING = {
    "none": 0,
    "low": "low",
    "inverse-low": "inverse-low",
    "moderate": "moderate",
    "inverse-moderate": "inverse-moderate",
    "constant 50%": 0.5,
    "severe": "severe",
}
in_dollars = replace(stock, price_per_lb_times_kg=False)
FISH = {"all groups": in_dollars} | {
    f"group {name} alone": in_dollars.alone(name) for name in (3, 4, 5)
}
MEASURES = {
    "yield": (troll.yield_per_recruit, "{:.4f} kg"),
    "value": (troll.value_per_recruit, "{:.3f} dollars"),
}
LEVELS = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98]


def salmon_surface(hooking, fish, objective):
    per_recruit, unit = MEASURES[objective]
    z = per_recruit(FISH[fish], LIMITS[:, None], RATES, HOOKING[hooking])
    ridge = troll.best_limit(FISH[fish], LIMITS, RATES, HOOKING[hooking], objective)
    top = ridge.per_recruit.argmax()
    return surface_tables(RATES, LIMITS, z / z.max(), LEVELS) | {
        "ridge": pd.DataFrame({"x": RATES, "y": ridge.size_limit_in}),
        "caption": f"The highest point (the diamond) is {unit.format(z.max())} per recruit, at {ridge.size_limit_in[top]:g} in and F = {RATES[top]:.2f}. The line is the eumetric curve. After Funk's Figs 11 to 20 and 28 to 30.",
    }


f_axis, limit_axis = (
    Axis("x", "Fishing mortality F (per month)", (0.02, 0.4)),
    Axis("y", "Size limit (in)", (19, 33.5)),
)
share_axis = Axis("z", "Share of the highest point", (0.3, 1), format="%")
explore(
    salmon_surface,
    surface(f_axis, limit_axis, share_axis)
    + lines("ridge", f_axis, limit_axis, color="#d1302b"),
    alt_text="Contours of yield against fishing mortality and size limit. As hooking mortality rises, the peak moves to smaller limits and lighter fishing.",
    hooking=Slider("Hooking model", HOOKING),
    fish=Slider("Fish", FISH),
    objective=Slider("Measure", MEASURES),
)

# %% 8
constant_m = funk.constant_mortality(stock)
variants = {
    "Funk's main model": stock,
    "Constant M": constant_m,
    "Constant M, Henry's growth": funk.henry_growth(constant_m),
}
fine_limits = np.linspace(19, 33.5, 146)

figure, axes = subplots()
for name, variant in variants.items():
    yields = troll.yield_per_recruit(variant, fine_limits, 0.1, 0.5)
    axes.plot(fine_limits, yields, marker="o", markevery=[yields.argmax()], label=name)
axes.set(xlabel="Size limit (in)", ylabel="Yield (kg per recruit)", ylim=(0, 3.6))
axes.legend(loc="lower left")
show_figure(
    figure,
    "Yield at F = 0.1 with half of all shakers dying. Dots mark the best limits. After Funk's Figs 18 and 21.",
    alt_text="Two curves peak near 22.5 inches. The curve for Henry's growth is highest at the smallest limit.",
)

# %% 9
figure, axes = subplots()
for group in stock.groups:
    seasons = [
        np.linspace(s.opens_months, s.closes_months, 131)
        for s in stock.seasons_of(group)
    ]
    dollars = [
        np.append(fish_value(in_dollars, group, ages), np.nan) for ages in seasons
    ]
    ages = [np.append(ages, np.nan) for ages in seasons]
    axes.plot(
        np.concatenate(ages), np.concatenate(dollars), label=f"Group {group.name}"
    )
axes.set(
    xlabel="Age (months)", ylabel="Value of one fish (1981 dollars)", ylim=(0, None)
)
axes.legend()
show_figure(
    figure,
    "What one fish fetches in each season. The steps are changes of grade. After Funk's Fig 7.",
    alt_text="The value of a fish climbs from a dollar or two in its first season to between 50 and 100 dollars in its last.",
)

# %% 10
DEATH_RATES = np.arange(0, 0.81, 0.05)
POLICIES = ("policy", ["Best limit", "28 in"])


def against_hooking(f):
    z = troll.yield_per_recruit(stock, LIMITS[:, None], f, DEATH_RATES)
    best = troll.best_limit(stock, LIMITS, f, DEATH_RATES)
    yields = pd.DataFrame(
        {"x": DEATH_RATES, "Best limit": best.per_recruit, "28 in": z[LIMITS == 28][0]}
    )
    gentle, harsh = troll.best_limit(stock, LIMITS, f, [0.3, 0.5]).size_limit_in
    return surface_tables(DEATH_RATES, LIMITS, z / z.max(), LEVELS) | {
        "ridge": pd.DataFrame({"x": DEATH_RATES, "y": best.size_limit_in}),
        "yields": yields.melt("x", var_name="policy", value_name="kg"),
        "caption": f"The best limit (the line) is {gentle:g} in if 30% of shakers die, and {harsh:g} in if 50% do. After Funk's Figs 22 to 27 and 34.",
    }


h_axis = Axis("x", "Hooking mortality H", (0, 0.8), format="%")
explore(
    against_hooking,
    (
        surface(h_axis, limit_axis, share_axis)
        + lines("ridge", h_axis, limit_axis, color="#d1302b")
    ).properties(height=240),
    lines(
        "yields", h_axis, Axis("kg", "Yield (kg per recruit)", (0, 5)), POLICIES
    ).properties(height=170),
    alt_text="The best limit falls as hooking mortality rises, and the yield under a 28-inch limit drops further below the best.",
    f=Slider(
        "Fishing mortality F (per month)",
        [0.03, 0.055, 0.08, 0.1, 0.12, 0.15, 0.2],
        start=0.1,
    ),
)

# %% 11
show_printed(
    "funk1983",
    {
        "headline_abstract_limit": "Best limit for yield (in)",
        "headline_conclusion_gain": "Its gain over 28 in (%)",
        "headline_discussion_limit": "Best limit if H is a constant 40% (in)",
        "headline_discussion_gain": "Its gain over 28 in (%)",
        "headline_value_limit": "Best limit for value (in)",
        "headline_value_gain": "Its gain over 28 in (%)",
        "fig19_max_kg": "Summit, inverse-low hooking (kg)",
        "fig27_loss_at_28": "Loss at 28 in if F = 0.2, H = 60% (%)",
    },
    "The paper's main results.",
)

# %% 12
curve = troll.best_limit(stock, LIMITS, RATES, 0.5)
eumetric = pd.Series(curve.size_limit_in, RATES)
steps = eumetric[eumetric.diff() != 0].rename_axis("From F").to_frame("Best limit (in)")
show_table(
    steps,
    "Where the best limit changes, with half of all shakers dying.",
    {"From F": ".2f", "Best limit (in)": ".1f"},
)

# %% 13
flat = [troll.Grade("any", 0, 2.0)]
markets = {
    "One price": flat,
    "Premium over 11 lb": [*flat, troll.Grade("large", 11, 3.0)],
}
best = {
    name: troll.best_limit(
        replace(stock, prices=prices), LIMITS, 0.1, "moderate", "value"
    ).size_limit_in
    for name, prices in markets.items()
}
for name, limit in best.items():
    print(f"{name}: {limit:g} in")

# %% 14
def summit(objective):
    ridge = troll.best_limit(stock, LIMITS, RATES, "moderate", objective)
    return ridge.size_limit_in[ridge.per_recruit.argmax()], RATES[
        ridge.per_recruit.argmax()
    ]


group_3 = troll.yield_per_recruit(stock.alone(3), LIMITS, 0.1, 0)
at_55 = troll.best_limit(stock, LIMITS, 0.2, 0.55).per_recruit
check_prose(
    {
        "by 0.10%": (plaice.funk_g / plaice.beverton_holt_g - 1).abs().max(),
        "summit is at 25 in": summit("yield")[0],
        "$F = 0.14$": summit("yield")[1],
        "above 26.5 in": LIMITS[np.isclose(group_3, group_3.max())].max(),
        "until 30 in": troll.best_limit(stock.alone(5), LIMITS, 0.1, 0).size_limit_in,
        "to 27.5 in": summit("value")[0],
        "limit at 22.5 in": troll.best_limit(
            constant_m, LIMITS, 0.1, 0.5
        ).size_limit_in,
        "2.2 times": troll.value_per_recruit(in_dollars, 28, 0.1, 0)
        / troll.value_per_recruit(stock, 28, 0.1, 0),
        "is 15.9%": 1 - troll.yield_per_recruit(stock, 28, 0.2, 0.55) / at_55,
        "rises to 23 in": eumetric.max(),
        "back to 19.5 in": eumetric.iloc[-1],
        "24 in again": best["One price"],
        "lifts it to 26.5 in": best["Premium over 11 lb"],
    }
)
assert np.allclose(plaice.ours.round(2), plaice.funk_g)
assert [
    troll.best_limit(one, LIMITS, 0.1, 0.5).size_limit_in for one in variants.values()
] == [22.5, 22.5, 19]
at_bottom = (
    troll.best_limit(stock, LIMITS, [[0.055], [0.1], [0.2]], DEATH_RATES).size_limit_in
    == 19
)
assert set(DEATH_RATES[at_bottom.argmax(axis=1)].round(2)) == {0.6, 0.65}
