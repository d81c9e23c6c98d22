# %% 1
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp
from scipy.integrate import solve_ivp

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
)

# %% 2
stock = troll.funk_1983()

# %% 3
parameters = pd.DataFrame(
    {
        "Group": group.name,
        "Share": group.share,
        "v (cm a month)": group.growth.rate,
        "c × 10⁶": 1e6 * group.length_weight.coefficient,
        "b": group.length_weight.exponent,
        "κ (kg a month)": group.kappa_kg_per_month,
    }
    for group in stock.groups
)
show_table(
    parameters,
    "The three groups, as Funk's program has them. Weight is in kg.",
    {"Share": ".4f", "c × 10⁶": ".3f"},
)

# %% 4
figure, axes = subplots()
for group in stock.groups:
    ages = np.array([0, stock.seasons_of(group)[-1].closes_months])
    inches = stock.total_length_in(group.growth.length(ages))
    axes.plot(ages, inches, marker="o", markevery=[1], label=f"Group {group.name}")
for season in stock.seasons:
    axes.axvspan(
        season.opens_months, season.closes_months, color=INK, alpha=0.08, linewidth=0
    )
    axes.text(season.opens_months + 3.25, 1, f"age {season.age}", ha="center")
axes.axhline(28, color=INK, linewidth=0.8)
axes.text(0.5, 28.6, "28 in")
axes.set(xlabel="Age (months)", ylabel="Total length (in)", xlim=(0, 54), ylim=(0, 45))
axes.legend(loc="upper left", ncols=3)
axes.grid(False)
show_figure(
    figure,
    "Growth of each group until it leaves to spawn (the dot). Fishing seasons are shaded. After Funk's Figs 1 and 2.",
    alt_text="Three rising lines cross the 28-inch limit at about 23, 28 and 35 months of age.",
)

# %% 5
figure, axes = subplots(height=2.9)
for group in stock.groups:
    ages = np.linspace(0, stock.seasons_of(group)[-1].closes_months, 100)
    axes.semilogy(ages, group.natural_mortality(ages), label=f"Group {group.name}")
axes.set(xlabel="Age (months)", ylabel="Natural mortality M (per month)", xlim=(0, 54))
axes.yaxis.set_major_formatter("{x:g}")
axes.legend()
show_figure(
    figure,
    "Natural mortality falls more than a thousandfold over a life. The scale is logarithmic. After Funk's Fig 3.",
    alt_text="Three curves fall from about 4 per month at release to about 0.001 at spawning.",
)

# %% 6
t, L, L0, v, c, b, kappa, F = sp.symbols("t L L_0 v c b kappa F", positive=True)
h0, h1 = sp.symbols("h_0 h_1", real=True)
length = L0 + v * t

by_length = sp.integrate(kappa / (c * v) * L**-b, L, conds="none")
natural = by_length.subs(L, length) - by_length.subs(L, L0)
natural

# %% 7
hooked = sp.factor(sp.integrate(F * (h0 + h1 * length), (t, 0, t)))
hooked

# %% 8
survival = sp.exp(-natural - hooked)
death_rate = kappa / (c * length**b) + F * (h0 + h1 * length)
log_slope = sp.diff(-natural - hooked, t)
printed_start = sp.exp(kappa / (c * v * (1 - b)) * L0 - by_length.subs(L, L0))

tests = {
    "The final formula obeys dN/dt = −(M + FH) N": log_slope + death_rate,
    "It obeys the printed dN/dt = +(M + FH) N": log_slope - death_rate,
    "The final formula starts at N₀": survival.subs(t, 0) - 1,
    "With the printed constant it starts at N₀": printed_start - 1,
}
holds = [sp.simplify(difference) == 0 for difference in tests.values()]
assert holds == [True, False, True, False]

# %% 9
show_table(
    pd.DataFrame({"Claim": list(tests), "True?": holds}), "Appendix I, line by line."
)

# %% 10
group, hooking = stock.group(4), stock.hooking("moderate")
values = {L0: group.growth.initial_length, v: group.growth.rate}
values |= {c: group.length_weight.coefficient, b: group.length_weight.exponent}
values |= {kappa: group.kappa_kg_per_month, F: 0.1}
values |= {h0: hooking.intercept, h1: hooking.slope_per_cm}

ages = np.array([1, 6, 12, 24])
formula = sp.lambdify(t, survival.subs(values))(ages)

# %% 11
rate = sp.lambdify(t, death_rate.subs(values))
steps = solve_ivp(
    lambda age, n: -rate(age) * n, (0, 24), [1], t_eval=ages, rtol=1e-10, atol=1e-14
)
assert np.allclose(formula, steps.y[0], rtol=1e-7)

# %% 12
one_season = [troll.Season(4, 0, 24)]
always_open = replace(stock.alone(4), seasons=one_season, recruit_age_months=0)

library = troll.abundance(always_open, 99, 0.1, hooking, ages).numbers
assert np.allclose(formula, library, rtol=1e-12)

# %% 13
three_ways = {
    "Age (months)": ages,
    "Formula": formula,
    "Solver": steps.y[0],
    "Library": library,
}
show_table(
    pd.DataFrame(three_ways),
    "The share of group 4 still alive, computed three ways.",
    ".8f",
)

# %% 14
MONTHS = np.arange(10, 52.6, 0.5)
GROUPS = ("group", [f"Group {group.name}" for group in stock.groups])


def year_class(f, hooking):
    life = troll.abundance(stock, 28, f, hooking, MONTHS)
    before, after = (
        life[life.group == "4"].set_index("age_months").biomass_kg[[22, 28.5]]
    )
    life = life.assign(group="Group " + life.group, numbers=100 * life.numbers)
    return {
        "life": life[["group", "age_months", "numbers", "biomass_kg"]],
        "caption": f"In its second season (22 to 28.5 months), group 4 goes from {before:.3f} kg to {after:.3f} kg per recruit, under a 28 in limit. After Funk's Figs 9 and 10.",
    }


age = Axis("age_months", "Age (months)", (10, 54))
explore(
    year_class,
    lines(
        "life", age, Axis("numbers", "Alive, of 100 recruits", (0, 75)), GROUPS
    ).properties(height=190),
    lines(
        "life", age, Axis("biomass_kg", "Biomass (kg per recruit)", (0, 7)), GROUPS
    ).properties(height=190),
    alt_text="Numbers of each group fall in steps at each season. Biomass rises between seasons, and flattens or falls within them.",
    f=Slider("Fishing mortality F (per month)", np.arange(0, 0.41, 0.05), start=0.1),
    hooking=Slider(
        "Hooking mortality H", np.arange(0, 1.01, 0.1), start=0.5, format=".0%"
    ),
)

# %% 15
show_printed(
    "funk1983",
    {
        "length_g3_t16.5": "Group 3 at 16.5 months (in)",
        "length_g4_t22": "Group 4 at 22 months (in)",
        "length_g4_t34": "Group 4 at 34 months (in)",
        "length_g5_t40.5": "Group 5 at 40.5 months (in)",
        "kappa_group5": "κ of group 5 (kg a month)",
    },
    "Lengths quoted in the paper, and one parameter on which it disagrees with itself.",
)

# %% 16
columns = ["kept", "release_deaths", "yield_kg"]
totals = pd.DataFrame(
    [troll.fates(stock, limit, 0.1, 0.5)[columns].sum() for limit in (28, 24)],
    pd.Index(["28 in", "24 in"], name="Limit"),
)
totals["deaths_per_kept"] = totals.release_deaths / totals.kept
headings = ["Kept", "Died after release", "Yield (kg)", "Deaths per fish kept"]
show_table(totals.set_axis(headings, axis=1), "What becomes of one recruit.", ".4f")

# %% 17
from_release = replace(stock, recruit_age_months=0)
young = troll.abundance(from_release, 28, 0, 0, [10]).set_index("group")[["numbers"]]
young["share"] = young.numbers / young.numbers.sum()
show_table(
    young.rename_axis("Group").rename(columns=str.capitalize),
    "Survivors at 10 months, per fish that left the hatchery.",
    ".5f",
)

# %% 18
def second_season_gain(f, hooking):
    before, after = troll.abundance(
        stock.alone(4), 28, f, hooking, [22, 28.5]
    ).biomass_kg
    return after / before


check_prose(
    {
        "70% of the fish": group.share,
        "28.4 months": group.growth.age(stock.fork_length_cm(28)),
        "only 6%": formula[0],
        "0.325 times": stock.seasons[0].selectivity,
        "1.12 shakers": totals.deaths_per_kept["28 in"],
        "is 0.41": totals.deaths_per_kept["24 in"],
        "to 47%": young.share["3"],
        "to 2.5%": young.share["5"],
    }
)
assert 1 < second_season_gain(0.2, 0.5) < 1.1
assert round(group.weight_kg(28.5) / group.weight_kg(22)) == 2
assert round(group.weight_kg(36) / group.weight_kg(24)) == 3
assert round(1000 * group.weight_kg(0)) == 4
assert all(one.growth.initial_length == 8 for one in stock.groups)
assert totals.yield_kg["24 in"] > totals.yield_kg["28 in"]
