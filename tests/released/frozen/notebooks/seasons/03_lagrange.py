# %% 1
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import seasons
from eumetric.book import (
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
from eumetric.growth import LengthWeight
from eumetric.seasons import dynamics, staley

fishery = seasons.staley_1978("long")
SPORT, TROLL = 0, 1

# %% 2
n, u, lam = sp.symbols("n_0:5"), sp.symbols("u_0:5"), sp.symbols("lambda_0:5")
V = {k: sp.Function(f"V_{k}")(n[k], u[k]) for k in (1, 2, 3)}
Z = {k: sp.Function(f"Z_{k}")(n[k], u[k]) for k in (1, 2, 3)}
V_end = sp.Function("V_end")(n[4])

lagrangian = V_end + sum(V[k] - lam[k + 1] * (n[k + 1] - n[k] + Z[k]) for k in V)
costate = {k: sp.solve(lagrangian.diff(n[k]), lam[k])[0] for k in (2, 3, 4)}

assert costate[4] == V_end.diff(n[4])
for k in (2, 3):
    recursion = lam[k + 1] + V[k].diff(n[k]) - lam[k + 1] * Z[k].diff(n[k])
    assert sp.expand(costate[k] - recursion) == 0
    assert lagrangian.diff(u[k]) == V[k].diff(u[k]) - lam[k + 1] * Z[k].diff(u[k])

# %% 3
PRICES, CONTROLS = [15, 25, 15], [0.3, 0.6, 0.9]
fish, J = sp.Integer(1000), 0
for k, price in enumerate(PRICES, start=1):
    f = u[k] * 0.2 * fish / 1000  # F is 0.2 at the usual abundance
    J += price * f * fish
    fish *= sp.exp(-0.1 - f)
J += 5 * fish
chosen = {u[k]: CONTROLS[k - 1] for k in (1, 2, 3)}
brute_force = [float(J.diff(control).subs(chosen)) for control in chosen]

# %% 4
one_stock = seasons.Fishery(
    [seasons.Species("fish", LengthWeight(1), 0.3, 0, 1)],
    [seasons.AgeClass("fish", 1, initial_fish=1000, target_fish=0, m_per_period=0.1)],
    [seasons.Gear("sport", 0, paid_by="effort", response="proportional")],
    weight_lb=np.ones((3, 1)),
    catchability=0.001,
    base_effort=200,
    base_cpue=1,
    price=np.c_[PRICES],
    terminal_share=1,
    terminal_price_per_lb=5,
)

# %% 5
by_costates = seasons.lagrange(one_stock, np.c_[CONTROLS]).gradient.ravel()
assert np.allclose(by_costates, brute_force, rtol=1e-12)
print("Slopes in dollars:", by_costates.round(1))

# %% 6
logs, q, kill, P, later = (
    sp.Matrix(sp.symbols(f"{name}_1:3")) for name in ("n", "q", "kill", "P", "lambda")
)
control, cpue, ceiling, half = sp.symbols("u I E_max I_half")
E, N = ceiling * cpue / (half + cpue), logs.applyfunc(sp.exp)
margin = P.multiply_elementwise(q).dot(N) - later.dot(kill)

fishing = control * E.subs(cpue, q.dot(N)) * margin
claimed = N[0] * control * q[0] * (E * P[0] + E.diff(cpue) * margin)
assert sp.cancel(fishing.diff(logs[0]) - claimed.subs(cpue, q.dot(N))) == 0

# %% 7
policy = np.full((24, 2), 0.5)
year, rates = seasons.lagrange(fishery, policy), dynamics.rates(fishery)
numbers, effort, q, q_kill = year.numbers, year.effort, rates.kept, rates.killed
slope = rates.response.marginal_effort(np.einsum("ki,kij->kj", numbers[:-1], q))
price = fishery.price[:, None] * np.where([False, True], rates.weight_lb, 1)
end_price = fishery.terminal_price_per_lb * fishery.weight_lb[-1]

# %% 8
costates, gradient = 0.07 * end_price * numbers[24], np.zeros((24, 2))
for k in reversed(range(24)):
    margin = numbers[k] @ (price[k] * q[k]) - costates @ q_kill[k]
    gradient[k] = effort[k] * margin
    per_gear = q[k] * (effort[k] * price[k] + slope[k] * margin)
    costates = costates + numbers[k] * (per_gear @ policy[k])

assert np.allclose(gradient, year.gradient, rtol=1e-10)
assert np.allclose(costates, year.costates[0], rtol=1e-10)

# %% 9
nudges = 1e-4 * np.eye(48).reshape(48, 24, 2)
up, down = (
    seasons.objective(fishery, policy + nudges),
    seasons.objective(fishery, policy - nudges),
)
differences = ((up - down) / 2e-4).reshape(24, 2)

assert np.allclose(gradient, differences, rtol=1e-6, atol=0)

# %% 10
as_printed = seasons.lagrange(fishery, policy, seasons.Rule(no_cross_terms=True))
shown = {
    "Sport, early January": (0, SPORT),
    "Sport, early July": (12, SPORT),
    "Troll, early May": (8, TROLL),
    "Troll, early October": (18, TROLL),
}
methods = {
    "Differences": differences,
    "Costates": gradient,
    "Printed equation 11": as_printed.gradient,
}
check = pd.DataFrame(
    {
        name: [values[place] for place in shown.values()]
        for name, values in methods.items()
    },
    index=list(shown),
)
show_table(
    check.rename_axis("Control"),
    "Four of the 48 slopes of the objective, in dollars.",
    ",.0f",
)

# %% 11
present = seasons.lagrange(fishery, fishery.open)
figure, axes = subplots()
for i in (3, 4, 5, 1):
    axes.plot(
        np.arange(25) / 2,
        present.shadow_prices[:, i],
        label=fishery.classes[i].name.capitalize(),
    )
axes.set(xlim=(0, 12), ylim=(0, 24), ylabel="Dollars for one fish in the sea")
axes.set_xticks(np.arange(12) + 0.5, staley.MONTHS)
axes.legend(ncols=2, loc="upper right")
show_figure(
    figure,
    "Shadow prices under the present seasons, with a terminal share of 0.07.",
    alt_text="A fish in the sea is worth most in spring, and its worth falls to a dollar or two by the end of the year.",
)

# %% 12
GEARS = ("gear", ["Sport", "Troll"])


def cost_ratio(name, share):
    model = replace(fishery, terminal_share=share)
    is_open = {
        "present": model.open,
        "Staley's optimum": staley.printed_policy("final"),
        "our optimum": seasons.optimise(model, polish=False).open,
    }[name]
    conditions = seasons.lagrange(model, is_open)
    return is_open, conditions.shadow_cost / conditions.landed_value


def switching(name, share):
    is_open, ratio = cost_ratio(name, share)
    rows = pd.DataFrame(
        {
            "month": np.repeat(np.arange(24) + 0.5, 2) / 2,
            "gear": GEARS[1] * 24,
            "ratio": ratio.ravel(),
        }
    )
    wrong = (is_open != (ratio < 1)).sum(axis=0)
    return {
        "ratios": rows,
        "open": rows[is_open.ravel()],
        "caption": f"Markers show the open periods. Periods that fail the test: {wrong[SPORT]} for sport and {wrong[TROLL]} for troll.",
    }


axes = (
    Axis("month", "Months since 1 January", (0, 12)),
    Axis("ratio", "Cost to the sea, per dollar landed", (0, 3.5)),
)
explore(
    switching,
    lines("ratios", *axes, GEARS)
    + points("open", *axes, GEARS, size=45)
    + rule("", y=1),
    alt_text="Trolling costs about as much as it lands, or more, until late summer. Sport fishing is close to breaking even in winter and pays well from April.",
    name=Slider("Policy", ["present", "Staley's optimum", "our optimum"]),
    share=Slider("Terminal share r", [0, 0.07, 0.3, 0.5, 1, 1.5, 2], start=0.07),
)

# %% 13
SLIPS = {
    "7: sign": "negative_payoff",
    "11: other classes": "no_cross_terms",
    "12: one fish": "payoff_per_class",
    "13: direction": "reversed_switch",
    "13: weights": "unweighted_switch",
}
RULES = {"None": seasons.Rule()} | {
    name: seasons.Rule(**{field: True}) for name, field in SLIPS.items()
}
found = {name: seasons.optimise(fishery, one) for name, one in RULES.items()}
slips = pd.DataFrame(
    [
        (name, 1 - one.value / found["None"].value, *map(staley.dates, one.open.T))
        for name, one in found.items()
    ],
    columns=["Slip", "Value lost", "Sport", "Troll"],
).set_index("Slip")
show_table(
    slips, "The seasons that each slip chooses, with a terminal share of 0.07.", ".3%"
)

# %% 14
careful = replace(fishery, terminal_share=1)
outcomes = {}
for name in ("None", "7: sign", "12: one fish"):
    is_open = seasons.optimise(careful, RULES[name]).open
    outcomes[name] = (
        is_open[:, TROLL].sum(),
        np.nanmean(seasons.deviations(careful, is_open)),
    )
    print(
        "{}: troll open {} periods, classes {:+.1%} from target".format(
            name, *outcomes[name]
        )
    )

# %% 15
COHO_2 = 1
classes = list(fishery.classes)
classes[COHO_2] = replace(
    classes[COHO_2], initial_fish=classes[COHO_2].initial_fish + 1000
)
values = {
    "Shadow price": 1000 * present.shadow_prices[0, COHO_2],
    "Running again": seasons.objective(replace(fishery, classes=classes), fishery.open)
    - seasons.objective(fishery, fishery.open),
    "Equation 11": 1000
    * seasons.lagrange(fishery, fishery.open, "thesis").shadow_prices[0, COHO_2],
}
for name, dollars in values.items():
    print(f"{name}: {dollars:,.0f} dollars")

# %% 16
is_open, ratio = cost_ratio("present", 0.07)
check_prose(
    {
        "worth 19 dollars": present.shadow_prices[8, COHO_2],
        "weighs 2.4 lb": fishery.weight_lb[8, COHO_2],
        "as much as 2.1": ratio[is_open[:, TROLL], TROLL].max(),
        "lose 4.7%": slips["Value lost"]["13: weights"],
        "to 6 periods": outcomes["None"][0],
        "stays at 8": outcomes["12: one fish"][0],
        "grows to 13": outcomes["7: sign"][0],
        "is 6% too high": values["Equation 11"] / values["Shadow price"] - 1,
    }
)
assert fishery.weight_lb[8, COHO_2] * fishery.price[8, TROLL] < 4
assert np.isclose(values["Shadow price"], values["Running again"], rtol=1e-3)
assert (as_printed.costates >= year.costates).all()
assert (slips["Value lost"].iloc[1:4] < 1e-3).all() and not found[
    "13: direction"
].open.any()
assert found["None"].open[:, TROLL].sum() == 8
assert (ratio[7:15, TROLL] > 0.95).all() and (ratio[18:, TROLL] < 0.3).all()
assert ratio[:, TROLL].argmax() == 12
lifted = cost_ratio("present", 2)[1] - ratio
assert (lifted > 0).all() and (lifted.argmax(axis=0) >= 20).all()
for name, passes in {"our optimum": True, "Staley's optimum": False}.items():
    its_seasons, its_ratio = cost_ratio(name, 0.07)
    assert (its_seasons == (its_ratio < 1)).all() == passes
assert np.abs(ratio[:6, SPORT] - 1).max() < 0.2
assert (
    max(
        cost_ratio(name, 2)[1].max()
        for name in ("present", "Staley's optimum", "our optimum")
    )
    < 3.5
)
assert present.shadow_prices[:, [1, 3, 4, 5]].max() < 20
