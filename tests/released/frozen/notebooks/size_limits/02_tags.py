# %% 1
import numpy as np
import pandas as pd
import sympy as sp

from eumetric import InputError, catch, troll
from eumetric.book import (
    Axis,
    Slider,
    check_prose,
    explore,
    lines,
    points,
    show_printed,
    show_table,
)
from eumetric.troll import funk

# %% 2
F, M, N_end = sp.symbols("F M N_end")
Z = F + M
predicted = F / Z * N_end * (sp.exp(Z) - 1)
slope = sp.diff(predicted, F)

printed_slope = N_end * (F * sp.exp(Z) / Z + M * (sp.exp(Z) - 1) / Z**2)
assert sp.simplify(slope - printed_slope) == 0

# %% 3
catch_at = sp.lambdify((F, N_end, M), predicted)
slope_at = sp.lambdify((F, N_end, M), slope)
CAUGHT, LEFT, M_SEASON = 138, 60, 0.1 / 12 * 4.17


def newton(guess, steps):
    guesses = [guess]
    for _ in range(steps):
        miss = catch_at(guess, LEFT, M_SEASON) - CAUGHT
        guess = guess - miss / slope_at(guess, LEFT, M_SEASON)
        guesses.append(guess)
    return np.array(guesses)


answer = catch.solve_f(CAUGHT, LEFT, M_SEASON)
assert np.isclose(newton(0.5, steps=6)[-1], answer, rtol=1e-12)

# %% 4
guesses = newton(0.5, steps=4)
progress = pd.DataFrame({"F for the season": guesses, "Error": guesses - answer})
show_table(
    progress.rename_axis("Step"),
    "Newton-Raphson from a guess of 0.5.",
    {"F for the season": ".6f", "Error": ".1e"},
)

# %% 5
GRID = np.linspace(-4.5, 4.5, 91)
CURVES = ("curve", ["Predicted catch", "Observed catch", "Tangent"])


def iteration(start, step):
    guesses = newton(start, step + 1)
    now, following = guesses[-2:]
    height, steepness = catch_at(now, LEFT, M_SEASON), slope_at(now, LEFT, M_SEASON)
    heights = [
        catch_at(GRID, LEFT, M_SEASON),
        np.full(GRID.size, CAUGHT),
        height + steepness * (GRID - now),
    ]
    curves = pd.concat(
        pd.DataFrame({"curve": name, "f": GRID, "catch": values})[np.abs(values) < 6000]
        for name, values in zip(CURVES[1], heights, strict=True)
    )
    errors = np.maximum(np.abs(guesses[:-1] - answer), 1e-8)
    where = "" if abs(now) < 4.5 and height < 600 else ", which is off the chart"
    return {
        "curves": curves,
        "guess": pd.DataFrame({"f": [now], "catch": [height]}),
        "errors": pd.DataFrame({"step": range(step + 1), "error": errors}),
        "caption": f"At step {step} the guess is {now:.5g}{where}. Its tangent meets the observed catch at {following:.5g}. The answer is {answer:.5g}.",
    }


f_axis, catch_axis = (
    Axis("f", "F for the season", (-4.5, 4.5)),
    Axis("catch", "Catch (fish)", (-100, 600)),
)
step_axis, error_axis = (
    Axis("step", "Step", (0, 10)),
    Axis("error", "Error in F", (1e-8, 1e3), log=True, format=".0e"),
)
explore(
    iteration,
    lines("curves", f_axis, catch_axis, CURVES) + points("guess", f_axis, catch_axis),
    (
        lines("errors", step_axis, error_axis) + points("errors", step_axis, error_axis)
    ).properties(height=160),
    alt_text="A tangent to the rising catch curve points to the next guess. Below, the error plunges once the guess is near the answer.",
    start=Slider("First guess at F", [-4, -2, -1, 0, 0.5, 1, 2, 3, 4], start=0),
    step=Slider("Step", range(11)),
)

# %% 6
recoveries = funk.table("tag_recoveries").dropna().astype({"age": int})
AREAS = {
    "alaska": "Alaska",
    "british_columbia": "B.C.",
    "washington_oregon": "Wash. and Oregon",
    "columbia_river": "River",
    "escapement": "Escapement",
}
by_area = recoveries.pivot(
    index=["tag_code", "age"], columns="area", values="recoveries"
)
show_table(
    by_area[list(AREAS)].rename(columns=AREAS).rename_axis(["Tag code", "Age"]),
    "Estimated tag recoveries, in fish (Funk's Table 2).",
)

# %% 7
counts = funk.tag_counts("13/07/13", "upper")
m, months = 0.1 / 12, 4.17
f_monthly, stayed = {}, 0

for age in (5, 4, 3):
    at_closing = counts.matured[age] + stayed
    f_monthly[age] = catch.solve_f(counts.catch[age], at_closing, m * months) / months
    at_opening = at_closing * np.exp((f_monthly[age] + m) * months)
    stayed = at_opening * np.exp(m * (12 - months))

brood = troll.back_calculate(counts.catch, counts.matured, m, months).set_index(
    counts.index
)
assert np.allclose(brood.f_monthly[[5, 4, 3]], list(f_monthly.values()))

# %% 8
names = {
    "catch": "Catch",
    "matured": "Matured",
    "at_opening": "At opening",
    "at_closing": "At closing",
    "f_monthly": "F (per month)",
}
show_table(
    brood.rename(columns=names).rename_axis("Age"),
    "Tag group 13/07/13, if it rears off both Alaska and British Columbia.",
    dict.fromkeys(names.values(), ",.0f") | {"F (per month)": ".4f"},
)

# %% 9
show_printed(
    "funk1983",
    {
        "t3_130713_lower": "13/07/13, lower bound",
        "t3_130713_upper": "13/07/13, upper bound",
        "t3_all_lower": "Whole brood, lower bound",
        "t3_all_upper": "Whole brood, upper bound",
    },
    "Monthly F: half of Funk's Table 3. The other half differs in the same way.",
)

# %% 10
printed = funk.table("published").set_index("id").printed
CASES = [
    (code, bound)
    for code in funk.table("tag_recoveries").tag_code.unique()
    for bound in ("lower", "upper")
]
COUNTS = [funk.tag_counts(*case) for case in CASES]
PRINTED = np.array(
    [printed[f"t3_{code.replace('/', '')}_{bound}"] for code, bound in CASES]
)


def mean_f(months, m_annual):
    broods = (
        troll.back_calculate(one.catch, one.matured, m_annual / 12, months)
        for one in COUNTS
    )
    return np.array([np.average(one.f_monthly, weights=one.catch) for one in broods])


def table_3(months, m_annual):
    ours = mean_f(months, m_annual)
    bounds = [f"{bound.capitalize()} bound" for _, bound in CASES]
    return {
        "estimates": pd.DataFrame({"printed": PRINTED, "ours": ours, "bound": bounds}),
        "equal": pd.DataFrame({"printed": [0, 0.25], "ours": [0, 0.25]}),
        "caption": f"Our estimates are {min(ours / PRINTED):.3f} to {max(ours / PRINTED):.3f} times the printed ones. On the line they would be equal.",
    }


axes = (
    Axis("printed", "Printed F (per month)", (0, 0.25)),
    Axis("ours", "Our F (per month)", (0, 0.28)),
)
explore(
    table_3,
    lines("equal", *axes, color="currentColor", strokeWidth=1)
    + points("estimates", *axes, ("bound", ["Lower bound", "Upper bound"])),
    alt_text="Eight points lie a little above the line of equality, and fall onto it at a season of 4.5 months.",
    months=Slider("Season (months)", [3.5, 4.17, 4.5, 5, 6.5], start=4.17),
    m_annual=Slider("Natural mortality M (per year)", [0, 0.1, 0.2, 0.45], start=0.1),
)

# %% 11
for caught in (100, 190, 199, 201):
    try:
        f = catch.solve_f_from_start(caught, 200, 0.035)
        print(f"A catch of {caught} needs F = {f:.3f}")
    except InputError as error:
        print(f"A catch of {caught}: {error}")

# %% 12
def weighted_f(bound, extra_spawners=0):
    tags = funk.tag_counts("13/07/13", bound)
    ages = troll.back_calculate(tags.catch, tags.matured + extra_spawners, m, months)
    return np.average(ages.f_monthly, weights=ages.catch)


upper, lower = weighted_f("upper"), weighted_f("lower")
doubled = weighted_f("upper", extra_spawners=by_area.escapement["13/07/13"])
print(
    f"Upper bound {upper:.4f}; with twice the escapement {doubled:.4f}; lower bound {lower:.4f}"
)

# %% 13
excess = mean_f(4.17, 0.1) / PRINTED - 1
check_prose(
    {
        "138 were caught": counts.catch[5],
        "60 were found": counts.matured[5],
        "near 1.2": answer,
        "out to 22": newton(-2, 1)[1],
        "lands at 190": newton(-4, 1)[1],
        "from 0.045": brood.f_monthly[3],
        "0.28 a month": brood.f_monthly[5],
        "8 to 9%": 100 * excess.min(),
        "9% too high": excess.max(),
        "within 0.0006": np.abs(mean_f(4.5, 0.1) - PRINTED).max(),
        "by 22%": 1 - doubled / upper,
        "by 51%": 1 - lower / upper,
    }
)
