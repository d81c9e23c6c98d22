# %% 1
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import sympy as sp
from scipy.optimize import brentq
from scipy.stats import norm

from eumetric import catch, copy_tables, seasons
from eumetric.book import (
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
from eumetric.seasons import calibration, staley
from eumetric.seasons.loading import read_base_year

fishery = seasons.staley_1978()
base = read_base_year(staley.FOLDER)
SPORT, TROLL = 0, 1
MIDDLES = (np.arange(24) + 0.5) / 2

# %% 2
classes = pd.DataFrame(
    [
        (one.name.capitalize(), one.initial_fish, one.target_fish, one.m_per_period)
        for one in fishery.classes
    ],
    columns=["Class", "Start (fish)", "Target (fish)", "M (per half-month)"],
)
show_table(
    classes,
    "The seven classes (Staley's Table 2 and section 2.1.2).",
    {"Start (fish)": ",.0f", "Target (fish)": ",.0f", "M (per half-month)": ".4f"},
)

# %% 3
figure, panels = subplots(2, 1, height=4.2, sharex=True, sharey=True)
for axes, j, title in zip(panels, (SPORT, TROLL), ("Sport", "Troll"), strict=True):
    for species in ("chinook", "coho"):
        landed = base.catch[:, fishery.of_species(species), j].sum(axis=1)
        axes.stairs(
            landed / 1000,
            np.arange(25) / 2,
            baseline=None,
            label=species.capitalize(),
            linewidth=1.8,
            linestyle="-" if species == "chinook" else "--",
        )
    axes.set_title(title, loc="left")
    axes.set(xlim=(0, 12), ylabel="Thousand fish")
panels[0].legend(loc="upper left")
panels[1].set_xticks(np.arange(12) + 0.5, staley.MONTHS)
show_figure(
    figure,
    "Fish landed in each half-month of the base year. From Staley's Table 1, rescaled.",
    alt_text="Sport catches peak in August. Trollers take chinook mostly in spring, and coho from July.",
)

# %% 4
AGE_3 = 4  # its row in the table of classes, counting from 0
caught = base.catch[:, AGE_3].sum(axis=1)
gone = norm.cdf(np.arange(25), loc=15, scale=3)  # p_k


def walk(maturing, fish=490_000, natural=0.0075):
    at_sea, f = 1 - maturing * gone, np.zeros(24)
    for k in range(24):
        f[k] = catch.solve_f_from_start(caught[k], fish, natural)
        fish *= np.exp(-f[k] - natural) * at_sea[k + 1] / at_sea[k]
    return fish, f


print(f"With the printed 40% maturing, {walk(0.4)[0]:,.0f} fish are left.")

# %% 5
maturing = brentq(lambda share: walk(share)[0] - 142_000, 0.1, 0.4, xtol=1e-9)
sport_f = walk(maturing)[1] * base.catch[:, AGE_3, SPORT] / caught
sport_q = sport_f / base.draft.base_effort[:, SPORT]

assert np.isclose(maturing, fishery.classes[AGE_3].maturing)
assert np.allclose(sport_q, fishery.catchability[:, AGE_3, SPORT], rtol=1e-6, atol=0)
print(f"Maturing {maturing:.4f}; sport catchability in early August {sport_q[14]:.4e}")

# %% 6
figure, panels = subplots(2, 1, height=4.6, sharex=True, sharey=True)
for axes, j, title in zip(panels, (SPORT, TROLL), ("Sport", "Troll"), strict=True):
    for i in (3, 4, 5, 1):
        q = fishery.catchability[:, i, j]
        q = np.where(fishery.open[:, j] & (q > 0), q, np.nan)
        axes.plot(MIDDLES, 1e6 * q, label=fishery.classes[i].name.capitalize())
    axes.set_title(title, loc="left")
    axes.set(xlim=(0, 12), ylim=(0.01, 100), yscale="log", ylabel="q (millionths)")
    axes.set_yticks([0.01, 1, 100], ["0.01", "1", "100"])
panels[1].legend(loc="lower right")
panels[1].set_xticks(np.arange(12) + 0.5, staley.MONTHS)
show_figure(
    figure,
    "Catchability per boat-day of four classes, on a log scale. Our stand-in for Staley's Figs 25 and 26.",
    alt_text="Troll catchability is many times that of sport, and is highest for older chinook in spring and for coho in July.",
)

# %% 7
cpue, ceiling, half, base_cpue, base_effort = sp.symbols("I E_max I_half I_base E_base")
effort = ceiling * cpue / (half + cpue)
(solved,) = sp.solve(effort.subs(cpue, base_cpue) - base_effort, ceiling)
sp.Eq(ceiling, solved)

# %% 8
# The library follows this curve away from the base year: here, with twice the chinook.
curve = sp.lambdify((cpue, half, base_cpue, base_effort), effort.subs(ceiling, solved))
richer = fishery.with_abundance("chinook", 2).with_season("troll", [1])
first = seasons.simulate(richer, years=1).effort.effort_boat_days[TROLL]
success = fishery.catchability[0, :, TROLL] @ [
    one.initial_fish for one in richer.classes
]
known = (
    fishery.gears[TROLL].half_saturation_cpue,
    fishery.base_cpue[0, TROLL],
    fishery.base_effort[0, TROLL],
)
assert np.isclose(first, curve(success, *known))

# %% 9
FLEETS = {
    "follows success": fishery,
    "fixed": fishery.with_gear("sport", response="fixed").with_gear(
        "troll", response="fixed"
    ),
}
YEARS = ("year", ["This year", "Base year"])
usual = seasons.simulate(fishery, years=1)


def one_year(fish, fleets):
    model = FLEETS[fleets].with_abundance("coho", fish).with_abundance("chinook", fish)
    return seasons.simulate(model, years=1)


def effort_by_month(fish, fleets):
    outcome = one_year(fish, fleets)
    both = pd.concat(
        [outcome.effort.assign(year=YEARS[1][0]), usual.effort.assign(year=YEARS[1][1])]
    )
    both = both.assign(month=(both.period - 0.5) / 2, days=both.effort_boat_days / 1000)
    times = outcome.totals / usual.totals
    return {
        gear: rows[["month", "days", "year"]] for gear, rows in both.groupby("gear")
    } | {
        "caption": f"As multiples of the base year: sport effort {times.sport_effort_boat_days:.2f}, troll effort {times.troll_effort_boat_days:.2f}, catch {times.landed_fish:.2f}, escapement {times.escapement_fish:.2f}."
    }


month_axis = Axis("month", "Months since 1 January", (0, 12))
explore(
    effort_by_month,
    lines(
        "sport", month_axis, Axis("days", "Sport (1,000 boat-days)", (0, 160)), YEARS
    ).properties(height=180),
    lines(
        "troll", month_axis, Axis("days", "Troll (1,000 boat-days)", (0, 3.2)), YEARS
    ).properties(height=180),
    alt_text="Effort in each half-month. With more fish, sport effort swells while troll effort rises only a little.",
    fish=Slider(
        "Fish at the start, times the usual",
        [0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2],
        start=1.5,
    ),
    fleets=Slider("Effort", FLEETS),
)

# %% 10
fitted = calibration.fit(fishery)

# %% 11
solved_m = ", ".join(f"{one.maturing:.4f}" for one in fishery.classes[4:])
solved_q = ", ".join(
    f"{1e6 * q:.4f}" for q in fishery.shaker_catchability[-1].sum(axis=1) if q
)
inputs = [
    ("Printed", "Monthly catch, effort and weight", "Table 1"),
    ("Printed", "Starting and target numbers", "Table 2"),
    ("Printed", "M, entry dates, and maturing at age 2", "Section 2.1"),
    ("Printed", "Shaker mortality H", "0.8 sport, 0.5 troll"),
    ("Printed", "Size limits", "13 in sport; 18 in, or 3 lb, troll"),
    ("Printed", "Worth of a sport boat-day", "15 dollars, or 25 in summer"),
    ("Printed", "Worth of a fish left at the year's end", "0.07 of its troll price"),
    (
        "Derived",
        "q, and the scale of each effort curve",
        "One for each period, as above",
    ),
    ("Derived", "m of chinook 3, 4 and 5", solved_m),
    (
        "Derived",
        "Shaker q of coho 1 and chinook 1 (sport), and chinook 2 (troll)",
        f"{solved_q} millionths",
    ),
    ("Assumed", "Run timing, in half-months", "Chinook 15 ± 3, coho 18.5 ± 2.5"),
    ("Assumed", "Emigration", "None"),
    (
        "Assumed",
        "Size",
        "Weight goes as length cubed; its logarithm has a standard deviation of 0.3",
    ),
    ("Assumed", "Weights in months with no catch", "About those of the nearest month"),
    ("Assumed", "Trolling before 15 April", "As in late April, with half the boats"),
    ("Assumed", "Trolling after September", "The boats of late September"),
    (
        "Assumed",
        "An angler's daily catch under a bag limit",
        "Random (Poisson), and cut off at the limit",
    ),
    ("Calibrated", "Annual catch and effort", "Table 6, present rules"),
    (
        "Calibrated",
        "Share of leavers reported as escapement",
        f"Chinook {fitted.chinook_escapement_share:.4f}, coho {fitted.coho_escapement_share:.4f} (Table 6, present rules)",
    ),
    (
        "Calibrated",
        "Troll price, all year",
        f"{fitted.troll_price_per_lb:.4f} dollars a pound (Table 6, present rules)",
    ),
    (
        "Calibrated",
        "Troll half-saturation",
        f"{fitted.half_saturation_cpue:.3f} fish a boat-day (Table 6, no sport fishery)",
    ),
    (
        "Calibrated",
        "Troll q after September",
        f"{fitted.autumn_multiplier:.3f} times late September's (Table 5, troll value)",
    ),
    (
        "Calibrated",
        "Reduced troll effort",
        f"{staley.constant('reduced_troll_boat_days'):,.0f} boat-days, read from Table 6",
    ),
    (
        "Calibrated",
        "Months of summer",
        "Chosen: July and August for Tables 5 to 9, April to September for Tables 3 and 4",
    ),
]
inputs = pd.DataFrame(inputs, columns=["Kind", "Input", "Value or source"])
CAPTIONS = {
    "Printed": "Printed in the thesis.",
    "Derived": "Derived by solving the catch equation.",
    "Assumed": "Assumed by us.",
    "Calibrated": "Calibrated to the thesis's results.",
}
for kind, caption in CAPTIONS.items():
    show_table(inputs[inputs.Kind == kind].drop(columns="Kind"), caption)

# %% 12
show_printed(
    "staley1978",
    {
        "t6-a03-chinook-escapement": "Chinook escapement with no fishing (thousands)",
        "t6-a03-coho-escapement": "Coho escapement with no fishing (thousands)",
        "t6-a00-troll-weight": "Mean troll chinook (lb)",
        "t6-a00-sport-weight": "Mean sport chinook (lb)",
        "t2-printed-biology": "Age 1 chinook left, by the printed rates with no fishing",
    },
    "First tests of the reconstruction.",
)

# %% 13
with tempfile.TemporaryDirectory() as temporary:
    folder = Path(temporary, "mine")
    copy_tables("staley1978", folder)
    table = pd.read_csv(folder / "classes.csv")
    table.loc[AGE_3, "m_per_period"] *= 2
    table.to_csv(folder / "classes.csv", index=False)
    mine = seasons.read_fishery(folder)

both = seasons.compare({"Staley's M": fishery, "Doubled": mine})
for name, totals in both.iterrows():
    print(
        f"{name}: {totals.chinook_landed_fish:,.0f} chinook landed, {totals.chinook_escapement_fish:,.0f} escape"
    )

# %% 14
tackle = seasons.compare(
    {"before": fishery, "after": fishery.with_efficiency("sport", 1.2)}
)
tackle["per_day"] = tackle.sport_landed_fish / tackle.sport_effort_boat_days
change = tackle.loc["after"] / tackle.loc["before"] - 1
print(
    f"Catch per boat-day {change.per_day:+.2%}, effort {change.sport_effort_boat_days:+.2%}"
)
print(f"Chinook escapement {change.chinook_escapement_fish:+.2%}")

# %% 15
totals = usual.totals
q = fishery.catchability[8, AGE_3]
check_prose(
    {
        "43 times as many": q[TROLL] / q[SPORT],
        "with 36 boat-days": totals.sport_effort_boat_days
        / totals.troll_effort_boat_days,
        "only 1.27 times": one_year(2, "follows success").totals.escapement_fish
        / totals.escapement_fish,
        "by just 30%": 1
        - one_year(0.5, "follows success").totals.escapement_fish
        / totals.escapement_fish,
        "some 130 thousand": usual.fish.query("species == 'chinook'").leaving_fish.sum()
        / 1000,
        "escapement falls by 40%": 1
        - both.chinook_escapement_fish.iloc[1] / both.chinook_escapement_fish.iloc[0],
        "Escapement falls by 17%": -change.chinook_escapement_fish,
        "up by 7%": change.per_day,
    }
)
assert round(totals.sport_landed_fish / totals.troll_landed_fish) == 3
assert fishery.catchability[:, 1, SPORT].argmax() == 23
assert effort_by_month(2, "follows success")["sport"].days.max() < 160
assert walk(0.4)[0] < 0.85 * 142_000
assert np.isclose(
    one_year(2, "fixed").totals.escapement_fish, 2 * totals.escapement_fish
)
assert np.ptp(both.chinook_landed_fish) < 0.5
unfished = seasons.simulate(staley.act(fishery, 3)).totals
assert np.allclose(
    [unfished.chinook_escapement_fish, unfished.coho_escapement_fish],
    [143e3, 394e3],
    rtol=0.051,
)
