# %% 1
import numpy as np
import pandas as pd
import sympy as sp

from eumetric import catch, data_dir, growth, per_recruit, recruitment
from eumetric.book import (
    INK,
    Axis,
    Slider,
    check_prose,
    explore,
    lines,
    points,
    rule,
    show_figure,
    show_table,
    subplots,
)
from eumetric.troll import funk

# %% 2
size = growth.VonBertalanffy(l_inf=1, k=0.095, t0=-0.815)
shape = growth.LengthWeight(coefficient=2867, exponent=3)


def grams(age):
    return shape.weight(size.length(age))

# %% 3
t, K, M, W_inf = sp.symbols("t K M W_inf", positive=True)
t0 = sp.Symbol("t_0", real=True)
W = W_inf * (1 - sp.exp(-K * (t - t0))) ** 3
g = sp.diff(W, t) / W

critical = t0 + sp.log(1 + 3 * K / M) / K
assert sp.simplify(g.subs(t, critical) - M) == 0

plaice = {K: 0.095, t0: -0.815, M: 0.1, W_inf: 2867}
best_age = float(critical.subs(plaice))
assert np.isclose(float(W.subs(plaice).subs(t, best_age)), grams(best_age))
critical

# %% 4
life = np.linspace(3.72, 30, 120)


def unfished_grams(age):
    return grams(age) * np.exp(-0.1 * (age - 3.72))


figure, axes = subplots()
axes.plot(life, grams(life), label="One fish, if it lives")
axes.plot(life, unfished_grams(life), label="Biomass per recruit")
axes.plot(best_age, unfished_grams(best_age), "o", color=INK)
axes.annotate(
    "critical age",
    (best_age, unfished_grams(best_age)),
    (0, 8),
    textcoords="offset points",
    ha="center",
)
axes.set(xlabel="Age (years)", ylabel="Weight (g)", xlim=(0, 30), ylim=(0, None))
axes.legend()
show_figure(
    figure,
    "Unfished plaice, with M = 0.1 a year. Biomass is the weight of one fish times its chance of being alive.",
    alt_text="The weight of a fish rises towards 2,500 grams. Biomass per recruit rises to a broad peak near age 13 and then declines.",
)

# %% 5
STEP = 0.08  # years
AGES = 3.72 + STEP * np.arange(141)
WEIGHT = grams(AGES + STEP / 2)

f, m = 0.2 * STEP, 0.1 * STEP
alive, by_hand = 1, 0
for weight in WEIGHT:
    by_hand += catch.baranov(alive, f, m) * weight
    alive = catch.survivors(alive, f, m)

library = per_recruit.yield_per_recruit(f, 1, WEIGHT, m, plus_group=False)
assert np.isclose(by_hand, library)
print(f"At F = 0.2 a year, {by_hand:.2f} g per recruit")

# %% 6
printed = funk.table("plaice_yields")
printed["ours"] = per_recruit.yield_per_recruit(
    printed.f_annual * STEP, 1, WEIGHT, m, plus_group=False
)
names = {"f_annual": "F (per year)", "funk_g": "Funk", "ours": "Ours"}
show_table(
    printed[list(names)].rename(columns=names),
    "Plaice yield in grams per recruit (Funk's Appendix III).",
    ".2f",
)

# %% 7
def schedules(first_age=3.72, m=0.1):
    return {
        "selectivity": first_age <= AGES,
        "weight": WEIGHT,
        "m": m * STEP,
        "plus_group": False,
    }


MATURE = AGES >= 6
found = per_recruit.reference_points(maturity=MATURE, **schedules())
fmax, f01, f40 = np.array([found.fmax, found.f01, found.f40]) / STEP
print(f"Per year: Fmax = {fmax:.4f}, F0.1 = {f01:.4f}, F40% = {f40:.4f}")

# %% 8
RATES = np.linspace(0, 1.2, 61)
POINTS = ("point", ["Fmax", "F0.1", "F40%"])


def outcomes(f, **fishery):
    life = schedules(**fishery)
    return pd.DataFrame(
        {
            "f": f,
            "grams": per_recruit.yield_per_recruit(np.multiply(f, STEP), **life),
            "spawning": per_recruit.spawning_potential(
                np.multiply(f, STEP), maturity=MATURE, **life
            ),
        }
    )


def curves(**fishery):
    found = per_recruit.reference_points(maturity=MATURE, **schedules(**fishery))
    rates = pd.Series([found.fmax, found.f01, found.f40], POINTS[1]) / STEP
    reached = rates[np.isfinite(rates)]
    words = [
        f"There is no {name}."
        if np.isinf(f)
        else f"{name} is {f:.3f}{' (off the chart)' if f > RATES[-1] else ''}."
        for name, f in rates.items()
    ]
    return {
        "curve": outcomes(RATES, **fishery),
        "marks": outcomes(reached.to_numpy(), **fishery).assign(point=reached.index),
        "caption": " ".join(words),
    }


f_axis = Axis("f", "Fishing mortality F (per year)", (0, 1.2))
panels = [
    (
        lines("curve", f_axis, y, color="currentColor", strokeWidth=1.5)
        + points("marks", f_axis, y, POINTS, size=120)
    ).properties(height=180)
    for y in (
        Axis("grams", "Yield per recruit (g)", (0, 450)),
        Axis("spawning", "Spawning potential", (0, 1), format="%"),
    )
]
explore(
    curves,
    *panels,
    alt_text="Yield per recruit rises to a peak and falls, while spawning potential only falls. Later capture or higher natural mortality flattens the peak away.",
    first_age=Slider("Age at first capture (years)", [3.72, 5, 6, 7, 8, 9, 10, 11]),
    m=Slider("Natural mortality M (per year)", [0.1, 0.15, 0.2, 0.3, 0.4]),
)

# %% 9
def lasting_yield(f, ratio):
    each = outcomes(f)
    # This beta makes the unfished recruitment 1.
    curve = recruitment.BevertonHolt(alpha=ratio, beta=ratio - 1)
    return each.grams * curve.equilibrium_recruits(each.spawning)

# %% 10
FINE = np.linspace(0, 0.8, 801)
KINDS = ["Recruits never fall", "Recruits follow spawners"]


def fmsy(ratio):
    return FINE[lasting_yield(FINE, ratio).argmax()]


def with_recruitment(ratio):
    shown, best = FINE[::10], fmsy(ratio)
    yields = pd.DataFrame(
        {
            "f": shown,
            KINDS[0]: outcomes(shown).grams,
            KINDS[1]: lasting_yield(shown, ratio),
        }
    )
    msy, at_fmax = lasting_yield([best, fmax], ratio)
    return {
        "yields": yields.melt("f", var_name="assumption", value_name="grams"),
        "best": pd.DataFrame({"f": [best], "grams": [msy]}),
        "caption": f"With this invented ratio, FMSY (the dot) is {best:.3f}. Fishing at Fmax gives {at_fmax / msy:.1%} of the maximum sustainable yield.",
    }


axes = (
    Axis("f", "Fishing mortality F (per year)", (0, 0.8)),
    Axis("grams", "Yield per unfished recruit (g)", (0, 300)),
)
explore(
    with_recruitment,
    lines("yields", *axes, ("assumption", KINDS))
    + points("best", *axes)
    + rule("Fmax", x=fmax),
    alt_text="When recruits depend on spawners, the yield curve is lower, peaks to the left of Fmax, and may fall to zero.",
    ratio=Slider("Compensation ratio", [2, 3, 4, 5, 7, 10, 20, 50, 200], start=7),
)

# %% 11
cures = pd.concat([outcomes([0.7]), outcomes([f01]), outcomes([0.7], first_age=9)])
cures.index = pd.Index(["As it is", "Fewer boats", "Wider mesh"], name="Policy")
headings = {"F": ".3f", "Yield (g)": ".2f", "Spawning potential": ".1%"}
show_table(cures.set_axis(list(headings), axis=1), "Two cures, per recruit.", headings)

# %% 12
crab = pd.read_csv(data_dir("reeves1980") / "ages.csv")
gear = pd.read_csv(data_dir("reeves1980") / "availability.csv")
weight, m_at_age, peak = crab.male_weight_kg, crab.male_m_annual, {}
for limit in (5.25, 7):
    selectivity = gear.availability[gear.size_limit_in == limit]
    found = per_recruit.reference_points(
        selectivity, weight, 1, m_at_age, plus_group=False
    )
    peak[limit] = found.fmax
    print(f"{limit} in: Fmax = {found.fmax:.4f}, F0.1 = {found.f01:.4f}")

# %% 13
top, modest = outcomes([fmax, f01]).itertuples()
check_prose(
    {
        "weigh 123 g": grams(3.72),
        "13.4 years": best_age,
        "land 443 g": unfished_grams(best_age),
        "within 0.04%": (printed.ours / printed.funk_g - 1).abs().max(),
        "to 6.2 years": float(critical.subs(plaice | {M: 0.3})),
        "lands 95%": modest.grams / top.grams,
        "only 67%": f01 / fmax,
        "just 24%": top.spawning,
        "by 25%": cures.grams.iloc[1] / cures.grams.iloc[0] - 1,
        "by 103%": cures.grams.iloc[2] / cures.grams.iloc[0] - 1,
        "from 3%": cures.spawning.iloc[0],
        "$F = 0.62$": peak[5.25],
    }
)
assert (cures.spawning.iloc[1:] > 1 / 3).all()
assert np.isinf(peak[7])
assert (np.diff(np.log(crab.male_weight_kg)) < crab.male_m_annual[:-1])[5:].all()
peaks = [
    per_recruit.reference_points(maturity=MATURE, **schedules(*case)).fmax
    for case in ((3.72, 0.1), (6, 0.1), (7, 0.3))
]
assert peaks[0] < peaks[1] < peaks[2] == np.inf
assert all(fmsy(ratio) < fmax for ratio in (2, 7, 200))
assert lasting_yield([fmax], 3).item() == 0
