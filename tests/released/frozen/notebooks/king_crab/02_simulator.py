# %% 1
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import sympy as sp

from eumetric import catch, copy_tables, crab
from eumetric.book import (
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
from eumetric.crab import reeves
from eumetric.crab.season import mean_time_of_death
from eumetric.replication.reeves1980 import calibration

stock = crab.reeves_1980()

# %% 2
by_age = pd.DataFrame(
    {"M": stock.males.m_annual, "Weight (kg)": stock.males.weight_kg},
    pd.Index(stock.ages, name="Age"),
)
for limit in stock.tabulated_limits_in:
    by_age[f"{limit:g} in"] = stock.available(limit)
show_table(
    by_age,
    "Males: natural mortality per year, weight, and availability under four limits (Appendix Table 2-1). The 7 in column is calibrated.",
    ".2f",
)

# %% 3
t, Z, N, F = sp.symbols("t Z N F", positive=True)
alive = N * sp.exp(-Z * t)
mean_abundance = sp.integrate(alive, (t, 0, 1))

example = {N: 1000, F: 0.3, Z: 0.35}
assert np.isclose(
    float((F * mean_abundance).subs(example)), catch.baranov(1000, 0.3, 0.05)
)
sp.collect(mean_abundance, N / Z)

# %% 4
mean_moment = sp.integrate(t * alive, (t, 0, 1)) / mean_abundance
papers_form = 1 / Z - 1 / (sp.exp(Z) - 1)

assert sp.simplify(mean_moment - papers_form) == 0
assert np.isclose(float(papers_form.subs(Z, 0.35)), mean_time_of_death(0.35))
sp.series(papers_form, Z, 0, 2)

# %% 5
run = crab.simulate(stock)
males = run.by_age.query("year == 1974 and sex == 'male'").january_crabs.to_numpy()
row, weight_lb = 1974 - 1970, 2.2 * stock.males.weight_kg
q, m, pounds = stock.catchability[row], stock.males.m_annual / 12, 0

for potlifts in stock.potlifts[row]:
    f = stock.available(6.5) * q * potlifts
    pounds += (catch.baranov(males, f, m) * weight_lb).sum()
    males = catch.survivors(males, f, m)

assert np.isclose(pounds, run.array("catch_lb")[row])
print(f"{pounds / 1e6:.3f} million lb")

# %% 6
MONTHS = ["Sep", "Oct", "Nov", "Dec"]
SEASONS = ("season", ["Main season", "Second season"])
AFTER = {"close": None, "go on at 7 in": 7}


def one_season(quota, effort, after):
    season = crab.simulate(
        stock,
        effort_multiplier={1977: effort},
        quota_lb={1977: 1e6 * quota},
        second_limit_in=AFTER[after],
        years=8,
    )
    landed = season.by_month.catch_lb.to_numpy()[-4:] / 1e6
    late = landed.cumsum() - landed >= quota
    return {
        "months": pd.DataFrame(
            {"month": MONTHS, "lb": landed, "season": np.take(SEASONS[1], late)}
        ),
        "caption": f"The fleet lands {landed.sum():.2f} million lb against a quota of {quota}. The average crab weighs {season.array('mean_weight_lb')[-1]:.2f} lb.",
    }


explore(
    one_season,
    bars(
        "months",
        Axis("month", "Month of 1977", MONTHS),
        Axis("lb", "Catch (million lb)", (0, 70)),
        SEASONS,
    ).properties(height=220),
    alt_text="Monthly catches in 1977. They stop, or drop to a small second season, after the month in which the quota is reached.",
    quota=Slider("Quota (million lb)", [20, 40, 60, 80, 100], start=40),
    effort=Slider("Effort (times actual)", [1, 2, 3], start=2),
    after=Slider("Once it is filled", AFTER),
)

# %% 7
years = run.by_year.set_index("year")
figure, (left, right) = subplots(1, 2, height=2.6, sharey=True)
ratios = np.linspace(0, 2, 201)
left.plot(ratios, stock.mating.share_mated(ratios, 2))
left.plot(
    years.sex_ratio,
    stock.mating.share_mated(years.sex_ratio, 2),
    "o",
    color=INK,
    markersize=4,
)
right.plot(ratios, stock.mating.share_mated(1, ratios))
right.plot(years.size_ratio, years.share_mated, "o", color=INK, markersize=4)
left.set(xlabel="Sex ratio", ylabel="Share of females mated")
right.set(xlabel="Size ratio")
show_figure(
    figure,
    "The two limits on mating. Dots are the simulated years 1970-79. After the paper's Fig 4b.",
    alt_text="All ten years lie on the flat top of the sex ratio curve. On the size ratio curve, four lie on the steep part just below the top.",
)

# %% 8
seen = reeves.table("survey_and_fishery").set_index("year")
printed_stock = reeves.as_printed(stock)
as_printed = crab.simulate(printed_stock).by_year.set_index("year")
panels = {
    "Legal stock\n(million crabs)": (
        "exploitable_crabs",
        1e6,
        seen.exploitable_stock_millions,
    ),
    "Catch\n(million crabs)": ("catch_crabs", 1e6, seen.catch_millions),
    "Crabs per\npot-lift": (
        "crabs_per_potlift",
        1,
        1e6 * seen.catch_millions / seen.potlifts,
    ),
}
figure, rows = subplots(3, height=5.6, sharex=True)
for axes, (label, (column, unit, observed)) in zip(rows, panels.items(), strict=True):
    axes.plot(years[column] / unit, label="Calibrated")
    axes.plot(as_printed[column] / unit, label="Printed inputs alone")
    axes.plot(observed, "o", color=INK, markersize=4, label="Observed")
    axes.set(ylabel=label, ylim=(0, None))
rows[0].legend(loc="upper left")
rows[-1].set(xlabel="Year")
show_figure(
    figure,
    "The simulated and the observed fishery. After the paper's Fig 5, whose fourth panel, mean weight, has no surviving observations.",
    alt_text="Stock, catch and catch rate all rise through the decade, and the simulation follows the observations. With printed inputs alone, the 1979 catch falls short.",
)

# %% 9
results = calibration.printed()
first_males = calibration.initial_males(printed_stock, results)
last_q = calibration.last_catchability(stock, results)

assert np.allclose(1e6 * first_males.round(2), stock.males.initial_crabs[1:6])

# %% 10
changed = pd.DataFrame(
    {
        "Input": [f"Males aged {age} in 1970 (millions)" for age in range(6, 11)]
        + ["q in 1979 (per million pot-lifts)"],
        "Printed": [
            *printed_stock.males.initial_crabs[1:6] / 1e6,
            1e6 * printed_stock.catchability[-1],
        ],
        "Fitted": [*first_males, 1e6 * last_q],
    }
)
show_table(changed, "The six calibrated inputs.", {"Printed": ".1f", "Fitted": ".3f"})

# %% 11
printed_catch = results.catch_million_lb.dropna()
corrected = replace(stock, december_bug=False)
readings = {
    "Calibrated": stock,
    "Printed inputs alone": printed_stock,
    "Calibrated, no December growth": replace(stock, december_growth=False),
    "Calibrated, no December bug": corrected,
}


def misses(reading):
    runs = reeves.run_options(reading)
    ours = [
        runs[option].mean("catch_lb", year) / 1e6
        for option, year in printed_catch.index
    ]
    return (ours / printed_catch - 1).abs().agg(["median", "max"])


fit = pd.DataFrame({name: misses(reading) for name, reading in readings.items()}).T
show_table(
    fit.set_axis(["Median miss", "Largest miss"], axis=1).rename_axis("Reading"),
    f"Our catch against the paper's, over {len(printed_catch)} yearly results from eight runs.",
    ".2%",
)

# %% 12
def crabs_from_nowhere(run):
    table = run.by_year.set_index("year")
    out = (
        table.end_crabs
        + table.catch_crabs
        + table.natural_deaths
        + table.aged_out_crabs
    )
    return out - table.start_crabs - table.recruit_crabs


assert crabs_from_nowhere(crab.simulate(corrected)).abs().max() < 1e-3
ghosts = crabs_from_nowhere(run)

# %% 13
december = pd.Series(stock.potlifts[:, -1], years.index)
audit = pd.DataFrame(
    {
        "Pot-lifts this December": december,
        "Next December": december.shift(-1, fill_value=0),
        "Crabs from nowhere": ghosts,
    }
)
show_table(
    audit.rename_axis("Year"),
    "The audit of the actual run. A negative number is crabs that vanished.",
    "z,.0f",
)

# %% 14
COMPARED = ["actual", "extended2x", "effort2x", "limit525", "limit525_effort2x"]


def mean_catches(reading):
    runs = reeves.run_options(reading)
    return pd.Series(
        {
            reeves.labels()[name]: runs[name].mean("catch_lb", range(1975, 1980)) / 1e6
            for name in COMPARED
        }
    )


effect = pd.DataFrame(
    {"With the bug": mean_catches(stock), "Corrected": mean_catches(corrected)}
)
show_table(effect.rename_axis("Option"), "Mean catch in 1975-79, in million lb.", ".2f")

# %% 15
show_printed(
    "reeves1980",
    {
        "T6-8_limit525_effort2x_catch_1978": "Catch (million crabs)",
        "T6-8_limit525_effort2x_cpue_1978": "Crabs per pot-lift",
        "T6-8_limit525_effort2x_exploitation_rate_1978": "Share of legal males caught",
        "T7-4_limit525_effort2x_mean_weight_1978": "Mean weight (lb)",
        "T6-8_limit525_effort2x_fraction_copulated_1978": "Share of females mated",
    },
    "The year 1978, with a 5.25 in limit and double effort.",
)

# %% 16
with TemporaryDirectory() as folder:
    copy_tables("reeves1980", folder)
    settings = Path(folder, "stock.csv")
    settings.write_text(settings.read_text().replace("limit_in,6.5", "limit_in,6"))
    mine = crab.read_stock(folder)

print(f"{crab.simulate(mine).mean('catch_lb') / 1e6:.3f} million lb a year")

# %% 17
doubled = dict.fromkeys(range(1975, 1980), 2)
usual = crab.simulate(corrected).array("catch_lb")
harder = crab.simulate(corrected, effort_multiplier=doubled).array("catch_lb")
rise = pd.Series(harder / usual - 1, run.years).loc[1975:]
show_table(
    rise.rename_axis("Year").to_frame("Rise in catch"),
    "Double effort against actual.",
    ".1%",
)

# %% 18
shares = [0, 0.1, 0.2, 0.5]
rough = crab.simulate(corrected, handling_mortality=shares)
outcome = pd.DataFrame(
    {
        "Catch in 1979 (million lb)": rough.mean("catch_lb", 1979) / 1e6,
        "Killed per crab landed": rough.mean("handling_deaths")
        / rough.mean("catch_crabs"),
    },
    pd.Index([f"{share:.0%}" for share in shares], name="Released males that die"),
)
show_table(outcome, "The cost of handling. These mortalities are invented.", ".2f")

# %% 19
overshoot = one_season(40, 2, "close")["months"].lb
check_prose(
    {
        "lands 68.5 million": overshoot.sum(),
        "below 1.61": np.log(1 / 0.065) / 1.7,
        "within 9%": (years.catch_crabs / 1e6 / seen.catch_millions - 1)
        .loc[1974:]
        .abs()
        .max(),
        "lands 87 million": years.catch_lb[1979] / 1e6,
        "up to 17%": fit["max"]["Printed inputs alone"],
        "miss is 0.3%": fit["max"]["Calibrated"],
        "0.98 million crabs vanish": -ghosts[1975] / 1e6,
        "up to 14%": fit["max"]["Calibrated, no December bug"],
        "rises by 73.9%": rise[1975],
        "only 17.5%": rise[1979],
        "is 16% lower": 1 - outcome.iloc[2, 0] / outcome.iloc[0, 0],
    }
)
assert overshoot[0] < 30 and overshoot[2] == 0
assert years.sex_ratio.min() > 0.25 and (years.share_mated < 0.99).sum() == 4
assert effect.rank().nunique(axis=1).eq(1).all()
assert (effect.Corrected / effect["With the bug"] - 1).abs().max() < 0.02
assert ghosts[1977] > 0 and round(1e6 * last_q, 2) == 1.5
weights = [
    crab.simulate(stock, quota_lb=40e6, second_limit_in=limit).mean(
        "mean_weight_lb", 1977
    )
    for limit in AFTER.values()
]
assert weights[1] > weights[0]
