# %% 1
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import bycatch
from eumetric.book import (
    COLOURS,
    INK,
    Axis,
    Slider,
    bars,
    check_prose,
    explore,
    show_figure,
    show_printed,
    show_table,
    subplots,
)
from eumetric.bycatch import major

stock, catch = bycatch.major_1983(), bycatch.catch_1979()
at_sea, inshore = pd.DataFrame(stock.at_sea), pd.DataFrame(stock.inshore)
QUARTERS = {1: "Jan–Mar", 2: "Apr–Jun", 3: "Jul–Sep", 4: "Oct–Dec"}

# %% 2
by_quarter = catch.pivot_table("catch", "ocean_age", "quarter", aggfunc="sum")
show_table(
    by_quarter.rename(columns=QUARTERS).rename_axis("Ocean age"),
    "Chinook caught in 1979, sexes together (from Major's Table 1). The scan has lost the males of the last quarter, which we restored from his Table 4.",
    ",.0f",
)

# %% 3
W_sea, W_coast, M, dt = sp.symbols("W_sea W_coast M Delta_t", positive=True)
g = sp.log(W_coast / W_sea) / dt
rho = sp.exp(sp.expand((g - M) * dt))
assert sp.simplify(rho - W_coast / W_sea * sp.exp(-M * dt)) == 0

her_ratio = float(rho.subs({W_sea: 1.85, W_coast: 11.37, M: 0.2 / 12, dt: 28}))
print(f"Each kilogram caught would have become {her_ratio:.4f} kg")

# %% 4
males = inshore[inshore.sex == "male"]
months_away = np.array([4, 16, 28, 40])
before_deaths = males.share * np.exp(0.2 / 12 * months_away)
maturing = before_deaths / before_deaths.sum()

schedule = bycatch.maturity_schedule(stock)
ours = schedule.query("sex == 'male' and earliest_return_age == 2")
assert np.allclose(maturing, ours.share)

# %% 5
young = schedule.query("earliest_return_age == 2")
shares = {}
for sex in ("male", "female"):
    shares[f"{sex.capitalize()}s, coast"] = inshore.share[inshore.sex == sex].to_numpy()
    shares[f"{sex.capitalize()}s, at sea"] = young.share[young.sex == sex].to_numpy()
show_table(
    pd.DataFrame(shares, index=pd.Index(males.ocean_age, name="Age at return")),
    "The ages seen at the coast, and the schedule that they imply for young fish at sea (after Major's Table 3).",
    ".3f",
)

# %% 6
result = bycatch.yield_loss(stock, catch)
cells = result.cells
limited = cells[cells.growth_monthly != cells.raw_growth_monthly]
names = {
    "quarter": "Quarter",
    "sex": "Sex",
    "ocean_age": "Ocean age",
    "raw_growth_monthly": "g from the weights",
    "growth_monthly": "g used",
}
show_table(
    limited[list(names)].replace({"quarter": QUARTERS}).rename(columns=names),
    "The monthly growth rates that Major overrules (from his Table 2). All belong to fish that return in the same year.",
    ".3f",
)

# %% 7
CLASS, m = ["quarter", "sex", "ocean_age"], 0.2 / 12
runs = inshore.rename(columns={"ocean_age": "return_age", "mean_weight_kg": "coast_kg"})
pairs = catch.merge(at_sea).merge(runs, on="sex")
pairs["months"] = 12 * (pairs.return_age - pairs.ocean_age) + 7 - 3 * pairs.quarter
pairs = pairs.query("months > 0 and catch > 0").copy()

pairs["undone"] = pairs.share * np.exp(m * pairs.months)
pairs["maturing"] = pairs.undone / pairs.groupby(CLASS).undone.transform("sum")
pairs["kg"] = 0.9 * pairs.catch * pairs.maturing * pairs.mean_weight_kg
print(f"{len(pairs)} cells, which weigh {pairs.kg.sum():,.0f} kg")

# %% 8
pairs = pairs.merge(pd.DataFrame(stock.growth_caps), how="left")
cap = pairs.max_growth_monthly.where(pairs.return_age == pairs.ocean_age, np.inf)
growth = (np.log(pairs.coast_kg / pairs.mean_weight_kg) / pairs.months).clip(0, cap)
ratio = np.average(np.exp((growth - m) * pairs.months), weights=pairs.kg)

result = bycatch.yield_loss(stock, catch)
assert np.isclose(ratio, result.ratio, rtol=1e-12)
print(f"The ratio is {result.ratio:.4f}, and the loss {result.loss_kg:,.0f} kg")

# %% 9
ranked = cells.sort_values("ratio", ascending=False)
ranked["tonnes"] = ranked.catch_kg / 1000
ranked["left"] = ranked.tonnes.cumsum() - ranked.tonnes
heaviest = ranked.nlargest(3, "loss_kg")
TOP = 6

figure, axes = subplots(height=3.6)
for rows, colour in ((ranked.drop(heaviest.index), COLOURS[0]), (heaviest, COLOURS[1])):
    axes.bar(
        rows.left,
        rows.ratio,
        rows.tonnes,
        align="edge",
        color=colour,
        alpha=0.7,
        edgecolor=INK,
        linewidth=0.3,
    )
for cell, height in zip(
    heaviest.sort_values("left").itertuples(), (5.2, 4.2, 3), strict=True
):
    middle = cell.left + cell.tonnes / 2
    axes.annotate(
        f"{cell.sex.capitalize()}s, {QUARTERS[cell.quarter]}, age {cell.ocean_age} to {cell.return_age}",
        (middle, cell.ratio),
        (middle - 4, height),
        fontsize=9.5,
        arrowprops={
            "arrowstyle": "-",
            "color": INK,
            "linewidth": 0.7,
            "relpos": (0.03, 0),
        },
    )
axes.axhline(1, color=INK, linestyle="dashed", linewidth=1.2)
axes.set(
    xlabel="Weight caught at sea (tonnes)",
    ylabel="Yield-loss ratio",
    xlim=(0, 282),
    ylim=(0, TOP),
)
axes.grid(False)
show_figure(
    figure,
    f"The 99 cells, from the highest ratio to the lowest. The three largest losses are named. Below the dashed line lies the weight that was caught. A sliver of very young fish at the left runs off the top, to {cells.ratio.max():.0f}.",
    alt_text="A staircase of bars falls from left to right. Three wide bars of fish caught at ocean age 2 and returning at 4 hold the most area, and nearly all bars stand above a ratio of 1.",
)

# %% 10
RETURNS = ("return", [f"Returns at {age}" for age in males.ocean_age])
MEASURES = {
    "weight caught": ("catch_kg", None, "tonnes"),
    "weight lost": ("loss_kg", None, "tonnes"),
    "loss per kg": ("loss_kg", "catch_kg", "kg"),
    "loss per fish": ("loss_kg", "catch_fish", "kg"),
}
SEASONS = {"all year": list(QUARTERS)} | {name: [q] for q, name in QUARTERS.items()}


def by_age(measure, season):
    column, per, unit = MEASURES[measure]
    chosen = cells[cells.quarter.isin(SEASONS[season])]
    divisor = chosen.groupby("ocean_age")[per].transform("sum") if per else 1000
    parts = (
        (chosen[column] / divisor).groupby([chosen.ocean_age, chosen.return_age]).sum()
    )
    totals = parts.groupby("ocean_age").sum()
    stacks = (parts / totals.max()).rename("height").reset_index()
    stacks["age"] = stacks.ocean_age.astype(str)
    stacks["return"] = "Returns at " + stacks.return_age.astype(str)
    listed = "; ".join(f"age {age}, {value:.2f}" for age, value in totals.items())
    return {
        "stacks": stacks[["age", "return", "height"]],
        "caption": f"{measure.capitalize()} in {unit}, {season}: {listed}.",
    }


explore(
    by_age,
    bars(
        "stacks",
        Axis("age", "Ocean age at capture", list("012345")),
        Axis("height", "Share of the tallest bar", (0, 1), format="%"),
        RETURNS,
    ),
    alt_text="Fish of ocean age 2 make up most of the catch and of the loss. Loss per kilogram falls with age, and loss per fish rises.",
    measure=Slider("Measure", MEASURES),
    season=Slider("Quarter", SEASONS),
)

# %% 11
studies = major.table("gillnet_studies")
unseen = major.constants().unseen_per_immature
gears = pd.DataFrame(
    {
        "Fishery": [
            *(studies.fish + ", gillnet (" + studies.source + ")"),
            "Western Alaska chinook, trawl",
        ],
        "All deaths": [*studies.ratio, result.ratio],
        "Landed fish only": [*studies.ratio / (1 + unseen), result.ratio],
    }
)
show_table(
    gears.sort_values("Landed fish only", ascending=False),
    "Yield-loss ratios with and without unseen deaths. The gillnet studies are as cited by Major.",
    ".2f",
)

# %% 12
show_printed(
    "major1983",
    {
        "cells": "Cells",
        "catch_kg": "Weight caught (kg)",
        "ratio": "Yield-loss ratio",
        "loss_kg": "Loss, with the ratio rounded first (kg)",
        "t3_male_from2_at4": "Table 3: young males that return at 4",
        "t4_n_q1_female_2_4": "Table 4: fish in the cell that loses most",
        "t5_x_q1_female_4_4": "Table 5: (g − M) Δt in one cell",
        "ratio_from_table5": "The ratio, summed from Table 5",
    },
    "The paper's main results, and a few of its steps.",
)

# %% 13
text = """Invented bycatch, for practice

Quarter;Sex;Ocean age;Catch;Vessel
1;F;2;1 250,5;A
1;M;2;980;A
4;F;1;310;B
"""
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "catch.csv")
    path.write_text(text)
    mine = bycatch.yield_loss(stock, bycatch.read_catch(path), stock_share=0.6)
print(f"{mine.catch_kg:,.1f} kg caught, {mine.loss_kg:,.1f} kg lost")

# %% 14
fish = catch.groupby("quarter").catch.sum()
factor = {1: 0, 2: 1, 3: 1 + fish[1] / fish[3], 4: 1}
moved = catch.assign(catch=catch.catch * catch.quarter.map(factor))

after = bycatch.yield_loss(stock, moved)
for name, one in {"1979": result, "Moved": after}.items():
    print(f"{name}: ratio {one.ratio:.4f}, loss {one.loss_kg:,.0f} kg")

# %% 15
mature = cells.years_later == 0
deaths_per_fish_landed = np.where(mature, 1 + 1 / 3, 2)
with_unseen = (cells.loss_kg * deaths_per_fish_landed).sum() / result.catch_kg
mature_share = cells.loss_kg[mature].sum() / result.loss_kg
print(f"Ratio {with_unseen:.4f}; doubled {2 * result.ratio:.4f}")
print(f"Mature fish carry {mature_share:.2%} of the loss")

# %% 16
ages = cells.groupby("ocean_age")[["catch_fish", "catch_kg", "loss_kg"]].sum()
per_kg, per_fish = ages.loss_kg / ages.catch_kg, ages.loss_kg / ages.catch_fish
her = cells.query(
    "quarter == 1 and sex == 'female' and ocean_age == 2 and return_age == 4"
).iloc[0]
may = cells.query(
    "quarter == 2 and sex == 'female' and ocean_age == 3 and return_age == 3"
).iloc[0]
unlimited = bycatch.yield_loss(
    replace(stock, growth_caps=(), no_weight_loss=False), catch
)
check_prose(
    {
        "cost 2.36 kg": result.ratio,
        "72% of it": by_quarter.loc[2].sum() / catch.catch.sum(),
        "takes 90%": stock.stock_share,
        "1.85$ kg": her.sea_weight_kg,
        "11.37$ kg": her.return_weight_kg,
        "28$ months": her.months,
        "6.1 times": her.return_weight_kg / her.sea_weight_kg,
        "63% chance": her.survival,
        "4.20 kg": may.sea_weight_kg,
        "8.54 kg": may.sea_weight_kg * np.exp(may.raw_growth_monthly),
        "only 0.2%": unlimited.ratio / result.ratio - 1,
        "280 tonnes": result.catch_kg / 1000,
        "660 tonnes": result.loss_kg / 1000,
        "carry 37%": heaviest.loss_kg.sum() / result.loss_kg,
        "carry 66%": cells.loss_kg.nlargest(10).sum() / result.loss_kg,
        "9.5 kg": per_kg[0],
        "0.94 kg": per_kg[5],
        "5.2 kg": per_fish[0],
        "13.6 kg": per_fish[5],
        "380 tonnes": result.net_loss_kg / 1000,
        "is 42%": 1 / result.ratio,
        "660,407 kg": result.loss_kg,
        "the 0.470": maturing.iloc[2],
        "2% too high": 0.017 / m - 1,
        "falls to 1.83": after.ratio,
        "rises by 7%": after.loss_kg / result.loss_kg - 1,
        "becomes 4.61": with_unseen,
        "against 4.72": 2 * result.ratio,
        "only 7%": mature_share,
    }
)
assert np.isclose(her.ratio, her_ratio) and her.loss_kg == cells.loss_kg.max()
assert by_quarter[[1, 4]].sum().sum() > 0.9 * catch.catch.sum()
assert set(zip(heaviest.ocean_age, heaviest.return_age, strict=True)) == {(2, 4)}
assert cells.ocean_age[cells.ratio < 1].tolist() == [5, 5, 5]
assert (
    cells.ocean_age[cells.ratio > TOP].max() <= 1 and (limited.years_later == 0).all()
)
assert per_kg.is_monotonic_decreasing and per_fish.is_monotonic_increasing
mean_age = pd.DataFrame(shares).T @ males.ocean_age.to_numpy()
assert mean_age.iloc[0] < mean_age.iloc[1] < mean_age.iloc[2] < mean_age.iloc[3]
assert gears["Landed fish only"].nlargest(2).index.tolist() == [0, 3]
assert np.isclose(after.catch_fish, result.catch_fish)
assert after.adult_equivalents > result.adult_equivalents
assert after.catch_kg > result.catch_kg
