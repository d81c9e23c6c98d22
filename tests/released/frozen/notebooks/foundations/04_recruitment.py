# %% 1
from itertools import permutations

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import InputError, data_dir, recruitment
from eumetric.book import (
    INK,
    Axis,
    Slider,
    check_prose,
    explore,
    lines,
    points,
    show_figure,
    show_table,
    subplots,
)

# %% 2
S, alpha, beta, t = sp.symbols("S alpha beta t", positive=True)
N = sp.Function("N")

competing = sp.Eq(N(t).diff(t), -beta / alpha * N(t) ** 2)
young = sp.dsolve(competing, ics={N(0): alpha * S}).rhs
beverton_holt = sp.simplify(young.subs(t, 1))

by_algebra = float(beverton_holt.subs({alpha: 4, beta: 0.01, S: 150}))
assert np.isclose(by_algebra, recruitment.BevertonHolt(4, 0.01).recruits(150))
beverton_holt

# %% 3
CURVES = {
    "Ricker": (recruitment.Ricker, 0.01),
    "Beverton-Holt": (recruitment.BevertonHolt, 0.02),
}
SPAWNERS = np.linspace(0, 360, 91)
PARTS = ["Recruits", "Replacement, R = S", "Largest surplus"]


def surplus(kind, productivity):
    shape, crowding = CURVES[kind]
    curve = shape(productivity, crowding)
    best = curve.smsy
    parts = [
        (SPAWNERS, curve.recruits(SPAWNERS)),
        ([0, 360], [0, 360]),
        ([best, best], [best, best + curve.msy]),
    ]
    verdict = (
        f"The largest surplus is {curve.msy:.2f} fish, from {best:.2f} spawners, at a harvest rate of {curve.umsy:.1%}."
        if curve.msy
        else "There is no surplus: the stock cannot grow even when it is left alone."
    )
    return {
        "parts": pd.concat(
            pd.DataFrame({"line": name, "s": s, "r": r})
            for name, (s, r) in zip(PARTS, parts, strict=True)
        ),
        "caption": f"An invented stock with β = {crowding}. {verdict}",
    }


explore(
    surplus,
    lines(
        "parts",
        Axis("s", "Spawners S (fish)", (0, 360)),
        Axis("r", "Recruits R (fish)", (0, 360)),
        ("line", PARTS),
    ),
    alt_text="A recruitment curve arches over the straight line of replacement. An upright line marks the widest gap between them.",
    kind=Slider("Curve", CURVES),
    productivity=Slider("Productivity α", [0.8, 1, 1.5, 2, 3, 4, 5, 6, 7, 8], start=6),
)

# %% 4
ricker = alpha * S * sp.exp(-beta * S)
(smsy,) = sp.solve(sp.Eq(ricker.diff(S), 1), S)

salmon = recruitment.Ricker(alpha=6, beta=0.01)
assert np.isclose(float(smsy.subs({alpha: 6, beta: 0.01})), salmon.smsy)
assert np.isclose(salmon.umsy, salmon.beta * salmon.smsy)
print(f"Smsy = {salmon.smsy:.3f}, Umsy = {salmon.umsy:.5f}")

# %% 5
def hilborn_error(alpha):
    approximate = np.log(alpha) * (0.5 - 0.07 * np.log(alpha))
    return approximate / recruitment.Ricker(alpha, beta=1).smsy - 1

# %% 6
productivities = np.geomspace(1.01, 60, 120)
figure, axes = subplots(height=2.8)
axes.semilogx(productivities, 100 * hilborn_error(productivities))
axes.axhline(0, color=INK, linewidth=0.8)
axes.set(
    xlabel="Productivity α (recruits per spawner)",
    ylabel="Error in Smsy (%)",
    xlim=(1, 60),
)
axes.set_xticks([1, 2, 5, 10, 20, 50], ["1", "2", "5", "10", "20", "50"])
show_figure(
    figure,
    "Hilborn's approximation against the exact answer. The error does not depend on β.",
    alt_text="The error stays between zero and about minus one percent up to a productivity of 20, and then falls steeply.",
)

# %% 7
crabs = pd.read_csv(data_dir("reeves1980") / "spawner_recruit.csv").set_index("year")
females = crabs.mature_females_millions.loc[1968:1973].to_numpy()
recruits = crabs.adjusted_recruits_millions.loc[1974:1979].to_numpy()

slope, height = np.polyfit(females, np.log(recruits / females), 1)

fit = recruitment.fit_ricker(females, recruits)
assert np.allclose([fit.alpha, fit.beta], [np.exp(height), -slope])

# %% 8
limits = fit.intervals(0.95).loc[["alpha", "beta"]]
compared = limits.set_axis(["Ours", "95% from", "95% to"], axis=1)
compared.insert(0, "Printed", [7.8303, 0.051135])
compared.index = pd.Index(
    ["α (males per female)", "β (per million females)"], name="Parameter"
)
show_table(
    compared,
    "The crabs' Ricker curve (the paper's Appendix Table 5-2).",
    {"95% from": ".3g", "95% to": ".3g"},
)

# %% 9
FEMALES = np.linspace(0, 130, 66)
YEARS = np.arange(1968, 1974)
FITS = ["All six years", "Without that year"]


def refit(year):
    kept = year != YEARS
    return recruitment.fit_ricker(females[kept], recruits[kept])


def leave_out(year):
    without = refit(year)
    low, high = without.intervals().loc["alpha", ["lower", "upper"]]
    fitted = pd.DataFrame(
        {
            "s": FEMALES,
            FITS[0]: fit.recruits(FEMALES),
            FITS[1]: without.recruits(FEMALES),
        }
    )
    seen = pd.DataFrame({"s": females, "r": recruits})
    return {
        "fitted": fitted.melt("s", var_name="fit", value_name="r"),
        "kept": seen[year != YEARS],
        "lost": seen[year == YEARS],
        "caption": f"Without the spawners of {year} (the hollow point), α is {without.alpha:.3f}, with a 95% interval of {low:.1f} to {high:.1f}.",
    }


axes = (
    Axis("s", "Mature females (millions)", (0, 130)),
    Axis("r", "Male recruits (millions)", (0, 100)),
)
explore(
    leave_out,
    lines("fitted", *axes, ("fit", FITS))
    + points("kept", *axes)
    + points("lost", *axes, filled=False, size=110),
    alt_text="Six scattered points and a dome that peaks near 20 million females. A second dome shifts as each point is left out.",
    year=Slider("Year left out", YEARS, format="d"),
)

# %% 10
try:
    recruitment.fit_beverton_holt(females, recruits)
except InputError as error:
    print(error)

# %% 11
spawners = np.linspace(20, 400, 20)
luck = np.random.default_rng(1).lognormal(sigma=0.3, size=20)
returns = recruitment.BevertonHolt(4, 0.01).recruits(spawners) * luck

recovered = recruitment.fit_beverton_holt(spawners, returns).intervals(0.95)

# %% 12
names = pd.Index(["α", "β (per fish)", "Smsy (fish)", "Umsy"], name="Quantity")
table = recovered.set_axis(names).set_axis(["Estimate", "95% from", "95% to"], axis=1)
known = recruitment.BevertonHolt(4, 0.01)
table.insert(0, "Truth", [known.alpha, known.beta, known.smsy, known.umsy])
show_table(table, "A Beverton-Holt curve fitted to invented data.", "#.4g")

# %% 13
stocks = recruitment.Ricker(alpha=[8, 2.5], beta=0.01)
harvest_rate = stocks.umsy[0]
strong, weak = stocks.equilibrium_spawners(1 - harvest_rate)
print(f"At U = {harvest_rate:.2%}: {strong:.2f} and {weak:.2f} spawners")

# %% 14
shuffled = [recruitment.fit_ricker(females, order) for order in permutations(recruits)]
convincing = np.mean([one.beta > 2.78 * one.beta_se for one in shuffled])
as_large = np.mean([one.beta >= fit.beta - 1e-12 for one in shuffled])
print(f"{convincing:.2%} pass the test; {as_large:.2%} are as large as the real beta")

# %% 15
check_prose(
    {
        "than 1.1% low": -hilborn_error(np.linspace(1.01, 20, 500)).min(),
        "6.7% low": -hilborn_error(50),
        "between 3 and": limits.lower["alpha"],
        "and 18": limits.upper["alpha"],
        "from 7.8": fit.alpha,
        "to 11.5": refit(1973).alpha,
        "to 5.9": refit(1971).alpha,
        "126 million": crabs.mature_females_millions[1977],
        "rate is 74%": harvest_rate,
        "than 60%": 1 - 1 / 2.5,
        "Fully 63%": convincing,
        "only 0.8%": as_large,
    }
)
assert round(np.exp(round(np.log(fit.alpha), 3)), 4) == 7.8303
assert round(fit.beta, 6) == 0.051135
assert (YEARS[females.argmax()], YEARS[recruits.argmax()]) == (1973, 1971)
assert fit.recruits(126) < recruits.min() / 10
assert table.Truth.between(table["95% from"], table["95% to"]).all()
assert salmon.smsy < 1 / salmon.beta and weak == 0
