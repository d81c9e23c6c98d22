# %% 1
import numpy as np
import pandas as pd
import sympy as sp

from eumetric import InputError, catch, cohort, data_dir
from eumetric.book import (
    COLOURS,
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
from eumetric.troll import funk

# %% 2
survey = pd.read_csv(data_dir("reeves1980") / "survey_males_at_age.csv")
males = survey.pivot(index="age_yr", columns="year", values="males_millions")

# %% 3
figure, axes = subplots()
born_1965 = survey.year - survey.age_yr == 1965
for row in survey.itertuples():
    axes.text(
        row.year,
        row.age_yr,
        f"{row.males_millions:.1f}",
        ha="center",
        va="center",
        size=9.5,
    )
axes.scatter(
    survey.year[born_1965],
    survey.age_yr[born_1965],
    s=620,
    color=COLOURS[1],
    alpha=0.35,
    linewidth=0,
)
axes.text(1971, 11.5, "no survey", rotation=90, ha="center", va="center", size=9.5)
axes.set(xlabel="Year", ylabel="Age (years)", xlim=(1967.4, 1979.6), ylim=(14.6, 8.4))
axes.grid(False)
show_figure(
    figure,
    "Millions of male crabs at each age (the paper's Appendix Table 3-1). The circles follow the cohort born in 1965.",
    alt_text="A grid of counts by year and age. One cohort runs down a diagonal, from 8.5 million at age 9 in 1974 to 1.3 million at age 14 in 1979.",
)

# %% 4
counts = males[1974]
slope, height = np.polyfit(counts.index, np.log(counts), 1)

curve = cohort.catch_curve(counts.index, counts)
assert np.isclose(curve.z, -slope)

low, high = curve.z_interval(0.95)
print(f"Z = {curve.z:.4f}, standard error {curve.z_se:.4f}")
print(f"95% interval: {low:.4f} to {high:.4f}")

# %% 5
LINES = ["That year's column", "Its youngest cohort"]


def both_ways(year):
    samples = (
        survey[survey.year == year],
        survey[survey.year - survey.age_yr == year - 9],
    )
    tables, found = [], []
    for name, rows in zip(LINES, samples, strict=True):
        fit = cohort.catch_curve(rows.age_yr, rows.males_millions)
        tables.append(rows.assign(line=name, fitted=fit.fitted(rows.age_yr)))
        found.append(
            "{:.3f} ({:.2f} to {:.2f})".format(fit.z, *fit.z_interval()).replace(
                "-", "−"
            )
        )
    return {
        "counts": pd.concat(tables)[["line", "age_yr", "males_millions", "fitted"]],
        "caption": f"The column for {year} gives Z = {found[0]}. Following its nine-year-olds gives {found[1]}. The ranges are 95% intervals, and the scale is logarithmic.",
    }


age_axis = Axis("age_yr", "Age (years)", (8.7, 14.3), format="d")
seen, fitted = (
    Axis(column, "Males (millions)", (0.05, 20), log=True, format="~g")
    for column in ("males_millions", "fitted")
)
explore(
    both_ways,
    lines("counts", age_axis, fitted, ("line", LINES))
    + points("counts", age_axis, seen, ("line", LINES)),
    alt_text="Two sets of counts fall with age from the same first point, each with a fitted line. The line for one year's column is the steeper.",
    year=Slider("Year", range(1972, 1977), start=1974, format="d"),
)

# %% 6
try:
    cohort.catch_curve(males.index, males[1970])
except InputError as error:
    print(error)

# %% 7
PRINTED = [0.37, 0.49, 0.65, 0.55, 0.73, 0.88, 0.64, 0.72, 0.50, 0.68, 0.48]
fits = {
    year: cohort.catch_curve(rows.age_yr, rows.males_millions)
    for year, rows in survey[survey.males_millions > 0].groupby("year")
}
compared = pd.DataFrame(
    {
        "Printed": PRINTED,
        "Ours": [fit.z for fit in fits.values()],
        "Standard error": [fit.z_se for fit in fits.values()],
    },
    pd.Index(fits, name="Year"),
)
show_table(
    compared.loc[[1968, 1970, 1974, 1979]],
    "Total mortality per year, from four of the eleven surveys.",
    {"Printed": ".2f", "Ours": ".4f", "Standard error": ".4f"},
)

# %% 8
tags = funk.table("tag_recoveries").query("tag_code == '13/07/13'")
recovered = tags.groupby("age").recoveries.sum()
m = 0.1

numbers = {5: recovered[5] * np.exp(m / 2)}
for age in (4, 3):
    numbers[age] = (numbers[age + 1] * np.exp(m / 2) + recovered[age]) * np.exp(m / 2)

by_pope = cohort.pope(recovered, m, terminal_numbers=numbers[5])
exact = cohort.vpa(recovered, m, terminal_numbers=numbers[5])
assert np.allclose(by_pope.numbers, [numbers[3], numbers[4], numbers[5]])

# %% 9
columns = {
    "Age": [3, 4, 5],
    "Recovered": recovered.to_numpy(),
    "Alive, by Pope": by_pope.numbers,
    "Alive, exact": exact.numbers,
}
show_table(
    pd.DataFrame(columns),
    "Tagged salmon alive at the start of each age.",
    {"Recovered": ",d", "Alive, by Pope": ",.1f", "Alive, exact": ",.1f"},
)

# %% 10
N_next, C, F, M = sp.symbols("N_next C F M", positive=True)
N = (N_next * sp.exp(M / 2) + C) * sp.exp(M / 2)

passed_back = sp.diff(N, N_next) * N_next / N
pulse_catch = N_next * sp.exp(M / 2) * (sp.exp(F) - 1)
sp.simplify(passed_back.subs(C, pulse_catch))

# %% 11
AGES = np.arange(1, 11)
GUESSES = {"×4": 4, "×2": 2, "Right": 1, "×0.75": 0.75, "×0.5": 0.5}


def invented(f):
    truth = catch.survivors(1000, f * (AGES - 1), 0.2 * (AGES - 1))
    return truth, catch.baranov(truth, f, 0.2)


def relative_to_truth(f, m=0.2):
    truth, caught = invented(f)
    guesses = truth[-1] * np.array(list(GUESSES.values()))
    return cohort.vpa(caught, m, guesses).numbers / truth


def convergence(f):
    ratios = pd.DataFrame(relative_to_truth(f).T, columns=list(GUESSES))
    return {
        "ratios": ratios.assign(age=AGES).melt(
            "age", var_name="guess", value_name="ratio"
        ),
        "caption": f"An invented cohort. A guess at age 10 that is 300% too high leaves the number at age 1 too high by {ratios['×4'][0] - 1:.2%}.",
    }


explore(
    convergence,
    lines(
        "ratios",
        Axis("age", "Age (years)", (1, 10), format="d"),
        Axis("ratio", "Estimate ÷ true number", (0, 4)),
        ("guess", list(GUESSES)),
    ),
    alt_text="Five curves are far apart at age 10, and funnel together towards the truth at younger ages. Harder fishing closes the funnel sooner.",
    f=Slider(
        "True F (per year)", [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7], start=0.4
    ),
)

# %% 12
ages = np.arange(9, 15)
column = 1000 * 1.3**-ages * np.exp(-0.4 * ages)
boom = cohort.catch_curve(ages, column)
print(f"Z = {boom.z:.4f}, standard error {boom.z_se:.4f}")

# %% 13
truth, caught = invented(0.4)
wrong_m = cohort.vpa(caught, 0.3, truth[-1])
print(f"{wrong_m.numbers[0]:,.1f} fish, F = {wrong_m.f[0]:.4f}")

# %% 14
diagonal = survey[born_1965]
check_prose(
    {
        "column gives 0.88": curve.z,
        "cohort gives 0.33": cohort.catch_curve(
            diagonal.age_yr, diagonal.males_millions
        ).z,
        "1,809 fish": recovered.sum(),
        "about 2,070": round(by_pope.numbers[0], -1),
        "differ by 1%": by_pope.numbers[0] / exact.numbers[0] - 1,
        "shrinks to 8%": relative_to_truth(0.4)[0, 0] - 1,
        "still 191%": relative_to_truth(0.05)[0, 0] - 1,
        "answer, 0.66": boom.z,
        "31% too many": wrong_m.numbers[0] / truth[0] - 1,
        "only 0.31": wrong_m.f[0],
    }
)
assert compared.index[compared.Ours.round(2) != compared.Printed].tolist() == [1970]
assert np.isclose(boom.z, 0.4 + np.log(1.3))
assert (np.diff(wrong_m.numbers / truth) < 0).all()
assert recovered[4] > exact.numbers[1] / 2
for year in range(1972, 1977):
    followed = survey[survey.year - survey.age_yr == year - 9]
    assert cohort.catch_curve(followed.age_yr, followed.males_millions).z < fits[year].z
