# %% 1
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import sympy as sp
from scipy.special import stdtrit

from eumetric import cohort, crab, recruitment
from eumetric.book import (
    INK,
    Axis,
    Slider,
    area,
    check_prose,
    explore,
    lines,
    points,
    show_figure,
    show_printed,
    show_table,
    subplots,
)
from eumetric.crab import estimates, reeves

stock = crab.reeves_1980()
survey = reeves.table("survey_males_at_age")
fishery = reeves.table("survey_and_fishery").set_index("year")

# %% 2
a, Z, g_R, R = sp.symbols("a Z g_R R", positive=True)
numbers = R * sp.exp(-g_R * a) * sp.exp(-Z * a)
apparent_z = sp.simplify(-sp.log(numbers).diff(a))

example = {R: 10, Z: 0.5, g_R: 0.2}
counts = [float(numbers.subs(example).subs(a, age)) for age in range(6)]
assert np.isclose(
    cohort.catch_curve(range(6), counts).z, float(apparent_z.subs(example))
)
apparent_z

# %% 3
curves = estimates.catch_curves()


def one_survey(year):
    counted = survey[(survey.year == year) & (survey.males_millions > 0)]
    ages, curve = np.array([9, 14]), curves[year]
    low, high = curve.z_interval()
    return {
        "counts": counted[["age_yr", "males_millions"]],
        "line": pd.DataFrame({"age_yr": ages, "males_millions": curve.fitted(ages)}),
        "caption": f"In {year}, Z is {curve.z:.3f} a year, with a 95% interval from {low:.2f} to {high:.2f}. Data from Appendix Table 3-1.",
    }


age_axis = Axis("age_yr", "Age (years)", (8.6, 14.4), format="d")
males_axis = Axis(
    "males_millions", "Males (millions, log scale)", (0.03, 30), log=True, format="~g"
)
explore(
    one_survey,
    lines("line", age_axis, males_axis) + points("counts", age_axis, males_axis),
    alt_text="Survey counts of males fall with age along a roughly straight line on a log scale. The whole line rises through the 1970s.",
    year=Slider("Survey", curves, start=1979, format="d"),
)

# %% 4
q = fishery.catch_millions / fishery.potlifts / fishery.exploitable_stock_millions
assert q.equals(estimates.catchability())

# %% 5
figure, axes = subplots()
axes.plot(q.index, 1e6 * q, marker="o", label="Estimated from the survey")
axes.plot(
    q.index,
    1e6 * reeves.as_printed(stock).catchability,
    marker="s",
    label="Printed as the simulator's input",
)
axes.set(xlabel="Year", ylabel="Catchability (per million pot-lifts)", ylim=(0, 3.8))
axes.legend(loc="lower left")
show_figure(
    figure,
    "Catchability, from Appendix Tables 4-1 and 2-2. There was no survey in 1971.",
    alt_text="Both series fall from above 3 in 1970 to about 1 by 1977. The simulator's values are mostly the higher.",
)

# %% 6
periods = estimates.mortality().dropna()
names = {"z": "Z", "z_se": "Standard error of Z", "f": "F", "m": "M"}
show_table(
    periods[list(names)].rename(columns=names).rename_axis("Survey"),
    "Mortality per year in nine overlapping periods. After Appendix Table 3-1.",
    ".3f",
)

# %% 7
# stdtrit gives the number of standard errors that a 95% interval needs.
margin = stdtrit(len(periods) - 1, 0.975) * periods.m.sem()
m_low, m_mean, m_high = periods.m.mean() + margin * np.array([-1, 0, 1])
print(f"M = {m_mean:.4f}, with a 95% interval from {m_low:.4f} to {m_high:.4f}")

# %% 8
mean = fishery.mean(numeric_only=True)
one_percent = mean.catch_millions / 100
caught_8 = mean.catch_age8_percent * one_percent / mean.stock_age8_millions
caught_9 = mean.catch_age9_percent * one_percent / mean.stock_age9_millions
assert np.isclose(caught_8, estimates.exploitation_rate(8))
print(f"{caught_8:.4f} / {caught_9:.4f} = {caught_8 / caught_9:.4f}")

# %% 9
pairs = estimates.spawners_and_recruits(lag_years=6)
ricker = recruitment.fit_ricker(pairs.spawners, pairs.recruits)
limits = ricker.intervals()
print(f"α = {ricker.alpha:.4f} recruits per female, β = {ricker.beta:.5f} per million")

# %% 10
FEMALES = np.linspace(0, 130, 53)
CURVES = ("curve", ["Ricker, fitted", "Beverton-Holt, the paper's"])
by_eye = reeves.curves()["Beverton-Holt"].recruits(1e6 * FEMALES) / 1e6


def with_lag(lag):
    seen = estimates.spawners_and_recruits(lag)
    fit, count = recruitment.fit_ricker(seen.spawners, seen.recruits), len(seen)
    distance = (FEMALES - seen.spawners.mean()) * fit.beta_se
    spread = np.exp(
        stdtrit(count - 2, 0.975) * np.hypot(fit.sigma / count**0.5, distance)
    )
    middle, beta = fit.recruits(FEMALES), fit.intervals().loc["beta"]
    both = pd.DataFrame(
        {"spawners": FEMALES, CURVES[1][0]: middle, CURVES[1][1]: by_eye}
    )
    return {
        "seen": seen,
        "curves": both.melt("spawners", var_name="curve", value_name="recruits"),
        "band": pd.DataFrame(
            {
                "spawners": FEMALES,
                "recruits": middle / spread,
                "upper": np.minimum(middle * spread, 150),
            }
        ),
        "caption": f"From {count} points, α is {fit.alpha:.4f} and β is {fit.beta:.4f} per million ({beta.lower:.3f} to {beta.upper:.3f}). The band gives 95% limits for the fitted curve, and may run off the top. After the paper's Fig 4a.".replace(
            "-0", "−0"
        ),
    }


female_axis = Axis("spawners", "Mature females (millions)", (0, 130))
recruit_axis = Axis("recruits", "Male recruits (millions)", (0, 140))
explore(
    with_lag,
    area("band", female_axis, recruit_axis, "upper")
    + lines("curves", female_axis, recruit_axis, CURVES)
    + points("seen", female_axis, recruit_axis),
    alt_text="A handful of points, a domed Ricker curve with a very wide band, and a Beverton-Holt curve that levels off. They part widely at high numbers of females.",
    lag=Slider("Lag (years)", [4, 5, 6, 7], start=6),
)

# %% 11
f_annual = np.linspace(0, 2, 81)
figure, axes = subplots()
for limit in stock.tabulated_limits_in:
    axes.plot(
        f_annual, crab.yield_per_recruit(stock, limit, f_annual), label=f"{limit:g} in"
    )
today = crab.yield_per_recruit(stock, 6.5, 0.4)
axes.plot(0.4, today, "X", color=INK, markersize=9, label="The fishery")
axes.set(
    xlabel="Fishing mortality F (per year)",
    ylabel="Yield (lb per male recruit)",
    ylim=(0, 3.4),
)
axes.legend(loc="lower right")
show_figure(
    figure,
    "Yield per recruit under four size limits. The highest curve at each F marks the best limit. After the paper's Fig 1.",
    alt_text="Yield rises steeply and then levels off. Low limits lead under light fishing, and 6.5 inches under heavy fishing. The fishery sits on the rising part.",
)

# %% 12
show_printed(
    "reeves1980",
    {
        "T3-1_Z_1979": "Z in 1979",
        "T3-1_Z_1970": "Z in 1970",
        "T4-1_q_1975": "q in 1975, Appendix 4 (per 100,000 pot-lifts)",
        "T2_q_1975": "The same, in Table 2",
        "T3-1_M_mean": "Mean M",
        "A4_availability_age8": "Availability at age 8",
        "T5-2_ricker_A1": "Ricker α",
        "T5-2_ricker_A2": "Ricker β (per ten million females)",
    },
    "Estimates of Appendices 3 to 5.",
)

# %% 13
recent = survey[survey.year >= 1972]
at_age = recent.pivot(index="year", columns="age_yr", values="males_millions")
before = at_age.loc[:, 9:13].sum(axis=1)
after = at_age.loc[:, 10:14].sum(axis=1)
followed = np.log(before / after.shift(-1)).dropna()
from_curves = periods.z.loc[1972:]
for name, z in {"Year classes": followed, "Catch curves": from_curves}.items():
    print(f"{name}: Z = {z.mean():.4f}, standard error {z.sem():.4f}")

# %% 14
gains = {}
for m in (m_low, m_mean, m_high):
    scaled = stock.males.m_annual * np.where(stock.ages >= 9, m / m_mean, 1)
    other = replace(stock, males=replace(stock.males, m_annual=scaled))
    usual, doubled = crab.yield_per_recruit(other, 6.5, [0.4, 0.8])
    gains[m] = doubled / usual - 1
    print(f"M = {m:.2f}: doubling F gains {gains[m]:.2%}")

# %% 15
half_widths = pd.Series(
    {year: curve.z_interval()[1] - curve.z for year, curve in curves.items()}
)
by_year = (fishery.catch_age8_percent / fishery.stock_age8_millions) / (
    fishery.catch_age9_percent / fishery.stock_age9_millions
)
dealt = np.array(list(permutations(pairs.recruits)))
spawners = pairs.spawners.to_numpy()
betas = -np.polyfit(spawners, np.log(dealt / spawners).T, 1)[0]
check_prose(
    {
        "reaches 0.10": half_widths.min(),
        "loosest 0.54": half_widths[1970],
        "rate of 0.28": np.polyfit(at_age.index, np.log(at_age[9]), 1)[0],
        "fell by 79%": 1 - q[1977] / q[1972],
        "grew 6.5 times": fishery.exploitable_stock_millions[1977]
        / fishery.exploitable_stock_millions[1972],
        "up to 53%": (stock.catchability / q).max() - 1,
        "run from 0.08": periods.m.min(),
        "to 0.39": periods.m.max(),
        "mean is 0.25": m_mean,
        "interval, 0.16": m_low,
        "to 0.34": m_high,
        "from 0.71": by_year[1970],
        "to 0.23": by_year[1977],
        "between 3.4": limits.lower.alpha,
        "and 18": limits.upper.alpha,
        "92 million": pairs.recruits[1971 + 6],
        "beyond 67 million": pairs.spawners.max(),
        "once in 120": 1 / (betas >= ricker.beta - 1e-12).mean(),
        "finding 122 million": reeves.table("spawner_recruit")
        .set_index("year")
        .mature_females_millions[1979],
        "gains 21%": gains[m_mean],
        "only 3%": crab.yield_per_recruit(stock, 5.25, 0.4) / today - 1,
        "gives 0.50": followed.mean(),
        "against 0.65": from_curves.mean(),
        "from 14%": gains[m_low],
        "to 26%": gains[m_high],
        "$F = 0.4$": (stock.catchability * stock.potlifts.sum(axis=1))[-5:].mean(),
    }
)
assert half_widths.idxmax() == 1970 and (betas > 0).all()
assert np.isclose(betas.max(), ricker.beta)
assert set(pairs.nlargest(3, "recruits").spawners) == {pairs.spawners.min()}
for lagged in map(estimates.spawners_and_recruits, (4, 7)):
    assert (
        recruitment.fit_ricker(lagged.spawners, lagged.recruits).intervals().lower.beta
        < 0
    )
assert from_curves.mean() - followed.mean() > m_mean / 2
assert np.exp(np.log(ricker.alpha).round(3)).round(4) == 7.8303
assert (stock.males.m_annual[:-1] > np.diff(np.log(stock.males.weight_kg)))[5:].all()
