# %% 1
import os
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import eumetric
from eumetric import InputError, bycatch, coast, crab, seasons, tables, troll
from eumetric.book import (
    INK,
    Axis,
    Slider,
    check_prose,
    explore,
    lines,
    show_figure,
    show_table,
    subplots,
    surface,
    surface_tables,
)

# %% 2
scratch = TemporaryDirectory()
FOLDER = Path(scratch.name, "my_stock")

LIMITS = np.arange(10, 24.1, 0.5)  # the candidates, in inches
CURRENT_LIMIT = 12
F_RANGE = (0.05, 0.2)  # per month of open season
H_RANGE = (0.02, 0.2)

if not FOLDER.exists():
    eumetric.copy_tables("invented_stock", FOLDER)

# %% 3
template = eumetric.data_dir("invented_stock")
groups = pd.read_csv(template / "groups.csv", dtype=str).drop(columns="note")
show_table(
    groups.set_index("group").T.rename_axis("Column"),
    "The template groups.csv, turned on its side. The numbers are invented.",
)

# %% 4
stock = troll.read_stock(FOLDER)
NAME = "the invented bass" if stock == troll.read_stock(template) else "your stock"

# %% 5
months = np.linspace(stock.recruit_age_months, stock.seasons[-1].closes_months, 200)
unfished = troll.abundance(stock, CURRENT_LIMIT, 0, 0, months)

figure, (above, below) = subplots(2, height=4.2, sharex=True)
for name, life in unfished.groupby("group", sort=False):
    above.plot(life.age_months / 12, life.total_length_in, label=name)
    below.plot(life.age_months / 12, life.biomass_kg)
above.axhline(CURRENT_LIMIT, color=INK, linewidth=0.8)
above.set(ylabel="Length (in)", ylim=(0, None))
above.legend(loc="lower right", ncols=2)
below.set(xlabel="Age (years)", ylabel="Kg per recruit", ylim=(0, None))
show_figure(
    figure,
    f"Length, with the current limit, and unfished biomass of {NAME}.",
    alt_text="Length levels off with age. Unfished biomass rises to a hump in middle age and then falls.",
)

# %% 6
def try_a_slip(table, old, new):
    with TemporaryDirectory() as copy:
        eumetric.copy_tables("invented_stock", copy)
        path = Path(copy, table)
        path.write_text(path.read_text().replace(old, new))
        try:
            troll.read_stock(copy)
        except InputError as error:
            return str(error).removeprefix(copy + os.sep)
    raise AssertionError("the slip went unnoticed")


slips = {
    "A percentage for a proportion": ("groups.csv", "females,0.5", "females,50"),
    "Shares that do not sum to one": ("groups.csv", "females,0.5", "females,0.6"),
    "An age left out": ("seasons.csv", "5,64,70,1,invented\n", ""),
}
messages = pd.DataFrame(
    {
        "Slip": slips.keys(),
        "What you are told": [try_a_slip(*slip) for slip in slips.values()],
    }
)
show_table(messages, "Each error names the file, the row and the column.")

# %% 7
rates = np.linspace(F_RANGE[0] / 4, F_RANGE[1] * 1.5, 24)
middle_h = np.mean(H_RANGE)
yields = troll.yield_per_recruit(stock, LIMITS[:, None], rates, middle_h)

# %% 8
LEVELS = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98]
middle_f = np.sqrt(np.prod(F_RANGE))


def own_surface(hooking):
    z = troll.yield_per_recruit(stock, LIMITS[:, None], rates, hooking)
    ridge = troll.best_limit(stock, LIMITS, rates, hooking).size_limit_in
    best = troll.best_limit(stock, LIMITS, middle_f, hooking)
    current = troll.yield_per_recruit(stock, CURRENT_LIMIT, middle_f, hooking)
    return surface_tables(rates, LIMITS, z / z.max(), LEVELS) | {
        "ridge": pd.DataFrame({"x": rates, "y": ridge}),
        "caption": f"Yield of {NAME}, with its eumetric curve. At F = {middle_f:.3g} the best limit is {best.size_limit_in:g} in, and lands {best.per_recruit:.4f} kg per recruit against {current:.4f} kg at {CURRENT_LIMIT:g} in.",
    }


f_axis, limit_axis = (
    Axis("x", "Fishing mortality F (per month)", rates[[0, -1]]),
    Axis("y", "Size limit (in)", LIMITS[[0, -1]]),
)
explore(
    own_surface,
    surface(
        f_axis,
        limit_axis,
        Axis("z", "Share of the highest point", (0.3, 1), format="%"),
    )
    + lines("ridge", f_axis, limit_axis, color="#d1302b"),
    alt_text="Contours of yield against fishing mortality and size limit. The ridge of best limits sinks as hooking mortality rises.",
    hooking=Slider(
        "Hooking mortality H", np.arange(0, 0.61, 0.05), start=0.1, format=".0%"
    ),
)

# %% 9
random = np.random.default_rng(1)
f = np.exp(random.uniform(*np.log(F_RANGE), 2000))
hooking = random.uniform(*H_RANGE, 2000)

risk = troll.expected_loss(stock, LIMITS, f, hooking).set_index("size_limit_in")
recommended = risk.mean_loss.idxmin()
nearly_as_good = risk.index[risk.mean_loss <= risk.mean_loss.min() + 0.01]

old, new = troll.yield_per_recruit(stock, [[CURRENT_LIMIT], [recommended]], f, hooking)
gain = new / old - 1
best_if_known = troll.best_limit(stock, LIMITS, f, hooking).size_limit_in

# %% 10
advice = pd.DataFrame(
    [
        (
            "Recommended limit (in)",
            nearly_as_good.min(),
            recommended,
            nearly_as_good.max(),
        ),
        (
            "Best limit, if F and H were known (in)",
            *np.quantile(best_if_known, [0.05, 0.5, 0.95]),
        ),
        (
            f"Gain over {CURRENT_LIMIT:g} in (%)",
            *(100 * np.quantile(gain, [0.05, 0.5, 0.95])),
        ),
    ],
    columns=["Result", "Low", "Central", "High"],
)
show_table(
    advice,
    f"Advice for {NAME}. The first range is the limits whose expected loss is within one point of the least. The others hold 90% of the draws.",
    ".1f",
)

# %% 11
by_f = pd.DataFrame(
    yields, pd.Index(LIMITS, name="size_limit_in"), pd.Index(rates, name="f_monthly")
)
results = {
    "advice": advice,
    "expected_loss": risk,
    "yield_surface": by_f.stack().to_frame("yield_kg").assign(hooking=middle_h),
}
(FOLDER / "results").mkdir(exist_ok=True)
for name, frame in results.items():
    saved = tables.write_csv(frame, FOLDER / "results" / f"{name}.csv")
    print(f"{saved.name}: {len(frame)} rows")

# %% 12
loaders = {
    "major1983": bycatch.read_stock,  # and bycatch.read_catch, for the catch
    "reeves1980": crab.read_stock,
    "invented_coast": coast.read_coast,
    "staley1978": seasons.read_fishery,
}
for name, load in loaders.items():
    with TemporaryDirectory() as folder:
        eumetric.copy_tables(name, folder)
        print(f"{name} loads as a {type(load(folder)).__name__}")

# %% 13
rows = {}
for scale in (0.5, 1, 1.5):
    groups = [replace(one, m_monthly=scale * one.m_monthly) for one in stock.groups]
    loss = troll.expected_loss(replace(stock, groups=groups), LIMITS, f, hooking)
    loss = loss.set_index("size_limit_in").mean_loss
    rows[scale] = {"Best limit (in)": loss.idxmin(), "Loss at ours": loss[recommended]}

by_m = pd.DataFrame(rows).T.rename_axis("M times")
show_table(
    by_m, f"Advice for {NAME} under other natural mortality.", {"Loss at ours": ".2%"}
)

# %% 14
if stock.prices:
    in_dollars = troll.expected_loss(stock, LIMITS, f, hooking, objective="value")
    in_dollars = in_dollars.set_index("size_limit_in").mean_loss
    for_value = in_dollars.idxmin()
    both = pd.DataFrame({"Yield lost": risk.mean_loss, "Value lost": in_dollars})
    chosen = (
        both.loc[[recommended, for_value]]
        .rename_axis("Limit (in)")
        .rename(index="{:g}".format)
    )
    show_table(chosen, f"Expected losses for {NAME}.", ".2%")

# %% 15
if NAME == "the invented bass" and (CURRENT_LIMIT, F_RANGE, H_RANGE) == (
    12,
    (0.05, 0.2),
    (0.02, 0.2),
):
    harmless, harsh = troll.best_limit(stock, LIMITS, 0.1, [0, 0.3]).size_limit_in
    check_prose(
        {
            "about 7": unfished.groupby("age_months").biomass_kg.sum().idxmax() / 12,
            "is 18 in": harmless,
            "and 13 in": harsh,
            "to 15.5 in": recommended,
            "about 8%": np.median(gain),
            "at 15.5 in": by_m["Best limit (in)"].min(),
            "to 18 in": by_m["Best limit (in)"].max(),
            "lose 8%": by_m["Loss at ours"].max(),
            "by 19 in": for_value,
            "up 7%": risk.mean_loss[for_value],
            "up 15%": in_dollars[recommended],
        }
    )
    assert all(one.growth.age(stock.fork_length_cm(12)) < 36 for one in stock.groups)
    assert (nearly_as_good.min(), nearly_as_good.max()) == (recommended, 17.5)
    assert by_m["Loss at ours"].max() > 5 * risk.mean_loss.min()
    assert len(pd.read_csv(saved)) == yields.size
