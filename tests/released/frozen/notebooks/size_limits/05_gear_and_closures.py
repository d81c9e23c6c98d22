# %% 1
import numpy as np
import pandas as pd
import sympy as sp
from scipy.optimize import brentq

from eumetric import troll
from eumetric.book import (
    Axis,
    Slider,
    check_prose,
    explore,
    lines,
    rule,
    show_figure,
    show_printed,
    show_table,
    subplots,
)
from eumetric.troll import funk

stock = troll.funk_1983()
LIMITS, _ = funk.grid()

# %% 2
hooking = np.arange(0.05, 0.66, 0.05)
figure, axes = subplots()
for f in (0.2, 0.1):
    fixed = troll.gear_change(stock, 28, f, hooking, hooking - 0.05)
    before, after = troll.best_limit(
        stock, LIMITS, f, [hooking, hooking - 0.05]
    ).per_recruit
    axes.plot(100 * hooking, 100 * fixed, label=f"F = {f}, 28 in")
    axes.plot(100 * hooking, 100 * (after / before - 1), label=f"F = {f}, best limit")
axes.set(
    xlabel="Hooking mortality before the change (%)",
    ylabel="Gain in yield (%)",
    ylim=(0, 11),
)
figure.legend(loc="outside upper center", ncols=2)
show_figure(
    figure,
    "The gain from five points less hooking mortality. After Funk's Fig 31.",
    alt_text="At 28 inches the gain is flat, near 9% for hard fishing and 4% for lighter fishing. At the best limit it falls as hooking mortality rises.",
)

# %% 3
studies = funk.table("gear_studies").set_index("study")
names = {
    "change": "Change",
    "hooking_before": "H before",
    "hooking_after": "H after",
    "catch_rate_loss": "Legal catch rate lost",
}
show_table(
    studies.rename(columns=names).rename_axis("Study"),
    "Three gear studies of 1970 to 1972, as cited and summarised by Funk. He treats hooking fewer shakers as a lower H.",
    ".1%",
)

# %% 4
RATES = np.arange(0.02, 0.301, 0.01)
RULES = {"Subtract": "subtract", "Multiply": "multiply", "Lower F": "lower_f"}


def net_change(study, f, rule, limit=26):
    gear, before, after, loss = studies.loc[study]
    if rule == "lower_f" and gear == "plugs only":
        after /= 1 - loss  # this H already counts the fewer strikes by shakers
    return troll.gear_change(stock, limit, f, before, after, loss, rule)


def three_rules(study, limit):
    changes = pd.DataFrame(
        {name: net_change(study, RATES, rule, limit) for name, rule in RULES.items()}
    )
    at_high_f = ", ".join(
        f"{net_change(study, 0.2, rule, limit):+.1%} ({name})"
        for name, rule in RULES.items()
    ).replace("-", "−")
    return {
        "changes": changes.assign(f=RATES).melt(
            "f", var_name="rule", value_name="change"
        ),
        "caption": f"With {studies.change[study]} at F = 0.2, yield changes by {at_high_f}. The studies were made under a 26 in limit.",
    }


axes = (
    Axis("f", "F before the change (per month)", (0.02, 0.3)),
    Axis("change", "Change in yield", (-0.6, 0.9), format="%"),
)
explore(
    three_rules,
    lines("changes", *axes, ("rule", list(RULES))) + rule("no change", y=0),
    alt_text="Three rising curves of the change in yield against fishing mortality. The curve for lowering F crosses zero first.",
    study=Slider("Study", studies.index, start="Boydstun"),
    limit=Slider("Size limit (in)", range(22, 29), start=26),
)

# %% 5
areas = funk.table("shaker_areas")
by_area = areas.groupby("area", sort=False).agg(
    {"shakers_per_hour": "first", "days_fished": "sum", "shakers": "sum"}
)
by_area = by_area.rename(
    index={"2+3": "2+3 (Fairweather, Cape Spencer)", "9": "9 (Clarence Strait)"}
).rename_axis("Logbook area")
by_area.columns = ["Shakers an hour", "Days fished", "Shakers hooked"]
show_table(
    by_area,
    "Effort and shakers in the power troll fleet (Funk's Table 5). We restored one line of area 2+3, missing from our copy, from the printed totals.",
    {"Shakers an hour": ".2f", "Days fished": ",.0f", "Shakers hooked": ",.0f"},
)

# %% 6
closed = areas.area.isin(["2+3", "9"])
crowding = areas.days_fished.sum() / areas.days_fished[~closed].sum()
shakers_after = areas.shakers[~closed].sum() * crowding
assert np.isclose(
    shakers_after, troll.close_areas(areas.days_fished, areas.shakers, closed)
)

ratio = shakers_after / areas.shakers.sum()
held = areas.shakers[closed].sum() / areas.shakers.sum()
print(f"The closed areas held {held:.2%} of the shakers.")
print(f"Closing them saves {1 - ratio:.2%}.")

# %% 7
G, F, M, dt = sp.symbols("G F M Delta_t", positive=True)
Z = G * F + M
hooked = G * F / Z * (1 - sp.exp(-Z * dt))

right = F * (M + (G * F * dt * Z - M) * sp.exp(-Z * dt)) / Z**2
printed = (M + (Z * (1 - G * F * dt) - G * F) * sp.exp(-Z * dt)) / Z**2

assert sp.simplify(hooked.diff(G) - right) == 0
assert sp.simplify(hooked.diff(G) - printed) != 0

# %% 8
values = {F: 0.1, M: 0.1 / 12, dt: 4.17}
share = sp.lambdify(G, hooked.subs(values))


def newton(slope, steps):
    slope_at, guesses = sp.lambdify(G, slope.subs(values)), [1.0]
    for _ in range(steps):
        guess = guesses[-1]
        guesses.append(guess - (share(guess) - ratio * share(1)) / slope_at(guess))
    return guesses


factor = troll.closure_factor(ratio, 0.1, 0.1 / 12, 4.17)
assert np.isclose(newton(right, 5)[-1], factor, rtol=1e-10)

# %% 9
figure, axes = subplots(height=2.9)
axes.plot(newton(right, 8), marker="o", label="True derivative")
axes.plot(newton(printed, 8), marker="s", label="Printed derivative")
axes.set(xlabel="Step", ylabel="Guess at G")
axes.legend()
show_figure(
    figure,
    f"Newton-Raphson from G = 1. The answer is {factor:.5f}.",
    alt_text="With the true derivative the guess settles at once. With the printed one it climbs away, faster at each step.",
)

# %% 10
sheltered = troll.shelter_ages(stock, [2, 3], factor)
before, after = (
    troll.yield_per_recruit(fish, 28, 0.1, 0.4) for fish in (stock, sheltered)
)
gain = after / before - 1
print(f"Yield rises from {before:.4f} to {after:.4f} kg per recruit, or by {gain:.2%}.")

# %% 11
show_printed(
    "funk1983",
    {
        "ypr_barbed": "Yield with barbed hooks (kg)",
        "ypr_barbless": "Yield with barbless hooks (kg)",
        "boydstun_net_F0.2": "Boydstun's plugs, F = 0.2 (%)",
        "t6_plus_clarence_shaker_catch": "Shakers after both closures",
        "t6_plus_clarence_G_F0.1": "G at F = 0.1",
        "t6_plus_clarence_gain_F0.06": "Gain from closures, F = 0.06 (%)",
        "t6_plus_clarence_gain_F0.1": "Gain from closures, F = 0.1 (%)",
        "t6_plus_clarence_gain_F0.2": "Gain from closures, F = 0.2 (%)",
    },
    "Gear restrictions, and Funk's Table 6.",
)

# %% 12
def change(loss, rule):
    return troll.gear_change(stock, 28, 0.1, 0.4, 0.3, loss, rule)


break_even = {
    name: brentq(change, 0, 0.9, args=RULES[name]) for name in ("Subtract", "Lower F")
}
for name, loss in break_even.items():
    print(f"{name}: {loss:.2%}")

# %% 13
left = {
    area: troll.close_areas(areas.days_fished, areas.shakers, areas.area == area)
    for area in areas.area.unique()
}
saved = 1 - pd.Series(left) / areas.shakers.sum()
show_table(
    saved.rename_axis("Area closed").to_frame("Shakers saved"),
    "One closure at a time.",
    "z.1%",
)

# %% 14
def gain_from_limit(f):
    best = troll.best_limit(stock, LIMITS, f, 0.4).per_recruit
    return best / troll.yield_per_recruit(stock, 28, f, 0.4) - 1


check_prose(
    {
        "from 4.4%": troll.gear_change(stock, 28, 0.1, 0.4, 0.35),
        "to 8.8%": troll.gear_change(stock, 28, 0.2, 0.4, 0.35),
        "loss of 12%": -net_change("Boydstun", 0.2, "subtract"),
        "loss of 31%": -net_change("Boydstun", 0.2, "multiply"),
        "gain of 11%": net_change("Boydstun", 0.2, "lower_f"),
        "answer, 0.885": factor,
        "ratio of 0.905": ratio,
        "hooks 0.905": ratio,
        "gains 3.5%": gain,
        "gains 8.4%": gain_from_limit(0.1),
        "only 2.7%": gain_from_limit(0.2),
        "lose 9%": break_even["Subtract"],
        "lose 19%": break_even["Lower F"],
        "by 1.3%": -saved["5+6"],
    }
)
assert all(
    net_change(study, 0.055, rule) < 0
    for study in studies.index
    for rule in RULES.values()
)
assert round(troll.yield_per_recruit(stock, 26, 0.055, 0.12), 4) == 2.0553
assert 1 - ratio < held / 2
hard = troll.shelter_ages(
    stock, [2, 3], troll.closure_factor(ratio, 0.2, 0.1 / 12, 4.17)
)
shut, as_it_is = (troll.yield_per_recruit(one, 28, 0.2, 0.4) for one in (hard, stock))
assert min(shut / as_it_is - 1, 0.071) > 2 * gain_from_limit(0.2)
assert areas.shakers[areas.area == "5+6"].sum() > areas.shakers.sum() / 2
for other in (0.15, 0.3, 0.4, 0.5, *stock.hooking_models):
    gains = [
        troll.yield_per_recruit(
            troll.shelter_ages(stock, [2, 3], printed_g), 28, f, other
        )
        / troll.yield_per_recruit(stock, 28, f, other)
        - 1
        for f, printed_g in ((0.06, 0.894), (0.1, 0.885), (0.2, 0.861))
    ]
    assert not np.allclose(gains, [0.018, 0.033, 0.071], atol=0.0005)
