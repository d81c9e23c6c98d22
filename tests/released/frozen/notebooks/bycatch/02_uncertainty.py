# %% 1
from functools import cache, partial

import numpy as np
import pandas as pd
import sympy as sp
from scipy.optimize import brentq

from eumetric import bycatch
from eumetric.book import (
    INK,
    Axis,
    Slider,
    area,
    check_prose,
    explore,
    lines,
    rule,
    show_figure,
    show_printed,
    show_table,
    subplots,
)

stock, catch = bycatch.major_1983(), bycatch.catch_1979()

# %% 2
loss = partial(bycatch.yield_loss, stock, catch)
base = loss()

growth = loss(growth_multiplier=[0.9, 1.1])
mortality = loss(m_annual=[0.1, 0.3])

ratios = np.concatenate([growth.ratio, mortality.ratio])
cause = np.array([-0.1, 0.1, -0.5, 0.5])
effect = ratios / base.ratio - 1
sensitivity = effect / cause

# %% 3
tests = ["Growth × 0.9", "Growth × 1.1", "M = 0.1", "M = 0.3"]
show_table(
    pd.DataFrame(
        {
            "Test": tests,
            "Ratio": ratios,
            "Change": effect,
            "Relative sensitivity": sensitivity,
        }
    ),
    f"The yield-loss ratio, which starts at {base.ratio:.4f}. After Major's Table 6.",
    {"Ratio": ".4f", "Change": "+.1%", "Relative sensitivity": ".2f"},
)

# %% 4
M, W_sea = sp.symbols("M W_sea", positive=True)
p, W, dt = (sp.symbols(f"{name}3:6", positive=True) for name in ("p", "W", "dt"))
scale = sum(p[a] * sp.exp(M * dt[a]) for a in range(3))
m = [p[a] * sp.exp(M * dt[a]) / scale for a in range(3)]
rho = sum(m[a] * sp.exp(-M * dt[a]) * W[a] / W_sea for a in range(3))

assert sp.cancel(rho - np.dot(p, W) / (W_sea * scale)) == 0
assert sp.cancel(sp.log(rho).diff(M) + np.dot(m, dt)) == 0

# %% 5
females = pd.DataFrame(stock.inshore).query("sex == 'female' and ocean_age >= 3")
formula = sp.lambdify((M, W_sea, p, W, dt), rho)
by_hand = formula(0.2 / 12, 4.11, females.share, females.mean_weight_kg, [7, 19, 31])

one_class = catch.query("quarter == 4 and sex == 'female' and ocean_age == 2")
assert np.isclose(by_hand, bycatch.yield_loss(stock, one_class).ratio, rtol=1e-12)
print(f"Their ratio is {by_hand:.4f}")

# %% 6
RATES = np.linspace(0, 0.8, 41)
EFFECTS = ("effect", ["Both", "Deaths only", "Schedule only"])


def three_curves(multiplier):
    rates = [RATES, RATES, np.full_like(RATES, 0.2)]
    tilts = [np.zeros_like(RATES), 0.2 - RATES, RATES - 0.2]
    return loss(m_annual=rates, maturity_tilt=tilts, growth_multiplier=multiplier).ratio


def tug_of_war(multiplier):
    curves = pd.DataFrame(three_curves(multiplier).T, RATES, EFFECTS[1])
    both, deaths, schedule = curves.iloc[np.abs(RATES - 0.1).argmin()]
    return {
        "curves": curves.reset_index(names="m").melt(
            "m", var_name="effect", value_name="ratio"
        ),
        "caption": f"At M = 0.1 the ratio is {both:.3f}. It would be {deaths:.3f} if only the deaths changed from M = 0.2, and {schedule:.3f} if only the schedule did.",
    }


explore(
    tug_of_war,
    lines(
        "curves",
        Axis("m", "Natural mortality M (per year)", (0, 0.8)),
        Axis("ratio", "Yield-loss ratio", (0, 5)),
        EFFECTS,
    )
    + rule("No net loss", y=1),
    alt_text="The ratio falls steeply with natural mortality. The curve for deaths alone lies almost on top of it, and the curve for the schedule alone is nearly level.",
    multiplier=Slider("Growth multiplier", [0.7, 0.8, 0.9, 1, 1.1, 1.2], start=1),
)

# %% 7
def tilt_for(mean_age):
    return brentq(
        lambda tilt: loss(maturity_tilt=tilt).mean_return_age - mean_age, -2, 2
    )


TILTS = [tilt_for(3.62), tilt_for(3.98)]
tilted = loss(maturity_tilt=TILTS)
extremes = loss(growth_multiplier=[0.9, 1.1], m_annual=[0.3, 0.1], maturity_tilt=TILTS)

print("Tilts of {:.4f} and {:.4f}".format(*TILTS))
print("Alone they give ratios of {:.4f} and {:.4f}".format(*tilted.ratio))
print("With the other extremes, {:.4f} and {:.4f}".format(*extremes.ratio))

# %% 8
show_printed(
    "major1983",
    {
        "t6_growth_low": "Ratio with growth × 0.9",
        "t6_growth_high": "Ratio with growth × 1.1",
        "t6_mort_low": "Ratio with M = 0.1",
        "t6_mort_high": "Ratio with M = 0.3",
        "t6_growth_low_sens": "Relative sensitivity to slower growth",
        "mean_age": "Mean ocean age of return",
        "range_low": "Lowest ratio",
        "range_high": "Highest ratio",
    },
    "Major's sensitivity analysis.",
)

# %% 9
RANGES = {
    "m_annual": (0.1, 0.3),
    "growth_multiplier": (0.9, 1.1),
    "stock_share": (0.8, 1.0),
    "maturity_tilt": TILTS,
}
random = np.random.default_rng(seed=1983)
draws = {name: random.uniform(*ends, 100_000) for name, ends in RANGES.items()}
joint = loss(**draws)

low, median, high = np.quantile(joint.loss_kg / 1000, [0.05, 0.5, 0.95])
print(f"Median {median:.2f} tonnes; 90% of draws lie from {low:.2f} to {high:.2f}")

# %% 10
STUDIES = {
    "nothing": None,
    "maturity": "maturity_tilt",
    "stock share": "stock_share",
    "growth": "growth_multiplier",
    "mortality": "m_annual",
}
HIGHEST_M = {"0.1 to 0.3": 0.3, "0.1 to 0.69": 0.69}
EDGES, SHOWN = np.arange(150, 1101, 25), 10_000


@cache
def tonnes_lost(known, m_range):
    inputs = {name: values[:SHOWN] for name, values in draws.items()}
    inputs["m_annual"] = np.interp(
        inputs["m_annual"], (0.1, 0.3), (0.1, HIGHEST_M[m_range])
    )
    inputs.pop(STUDIES[known], None)
    return loss(**inputs).loss_kg / 1000


def histogram(tonnes):
    shares = np.histogram(tonnes, EDGES)[0] / len(tonnes)
    return pd.DataFrame(
        {"tonnes": (EDGES[1:] + EDGES[:-1]) / 2, "share": shares, "zero": 0}
    )


def spread(known, m_range):
    tonnes = tonnes_lost(known, m_range)
    lower, middle, upper = np.quantile(tonnes, [0.05, 0.5, 0.95])
    return {
        "draws": histogram(tonnes),
        "caption": f"In the first {SHOWN:,} draws the median loss is {middle:.0f} tonnes. The 90% interval runs from {lower:.0f} to {upper:.0f}, a width of {upper - lower:.0f} tonnes.",
    }


tonnes_axis = Axis("tonnes", "Loss at the coast (tonnes)", (150, 1100))
share_axis = Axis("share", "Share of draws in 25 tonnes", (0, 0.16), format="%")
explore(
    spread,
    area("draws", tonnes_axis, share_axis, "zero", interpolate="step")
    + lines("draws", tonnes_axis, share_axis, interpolate="step")
    + rule("Best estimate", x=base.loss_kg / 1000),
    alt_text="A hump of simulated losses around 650 tonnes. It narrows most when natural mortality is known, and spreads far to the left when mortality may be high.",
    known=Slider("Known exactly", STUDIES),
    m_range=Slider("Range of M (per year)", HIGHEST_M),
)

# %% 11
cells = base.cells
adults = cells.catch_fish * np.exp(-0.2 / 12 * cells.months)
by_year = adults.groupby(1979 + cells.return_age - cells.ocean_age).sum()

assert np.allclose(by_year, base.by_year.adult_equivalents)
print(f"{base.catch_fish:,.0f} caught; {by_year.sum():,.0f} adult equivalents")

# %% 12
yearly = joint.by_year.groupby("years_later").adult_equivalents
lower, upper = yearly.quantile(0.05).to_numpy(), yearly.quantile(0.95).to_numpy()

figure, axes = subplots()
axes.bar(by_year.index, by_year, 0.7, alpha=0.8)
axes.vlines(by_year.index, lower, upper, color=INK, linewidth=1.5)
for year, fish, top in zip(by_year.index, by_year, upper, strict=True):
    axes.annotate(
        f"{fish:,.0f}", (year, top), (0, 4), textcoords="offset points", ha="center"
    )
axes.set(xlabel="Year of return", ylabel="Adult equivalents (fish)", ylim=(0, 40_000))
axes.yaxis.set_major_formatter("{x:,.0f}")
axes.grid(False, axis="x")
show_figure(
    figure,
    "Adults missing from each run because of the bycatch of 1979. Bars and numbers are the best estimates, and lines span 90% of the draws.",
    alt_text="The missing adults rise from about 6,000 in 1979 to a peak of about 29,000 in 1981, and fade to almost none by 1984.",
)

# %% 13
break_even = brentq(lambda rate: loss(m_annual=rate).ratio - 1, 0, 2)
still_lost = loss(m_annual=break_even).adult_equivalents
print(f"M = {break_even:.4f} a year, with {still_lost:,.0f} adult equivalents")

# %% 14
few = {name: values[:SHOWN] for name, values in draws.items()}
few["m_annual"] = np.sort(few["m_annual"])
rising = np.sort(few["growth_multiplier"])

pairings, widths = {"few deaths": rising[::-1], "many deaths": rising}, {}
for pairing, rates in pairings.items():
    tonnes = loss(**few | {"growth_multiplier": rates}).loss_kg / 1000
    ends = np.quantile(tonnes, [0.05, 0.95])
    widths[pairing] = ends[1] - ends[0]
    print(f"Fast growth with {pairing}: {ends[0]:.1f} to {ends[1]:.1f} tonnes")

# %% 15
def width(known):
    return np.ptp(np.quantile(tonnes_lost(known, "0.1 to 0.3"), [0.05, 0.95]))


def slope(name, start, **more):
    pair = loss(**{name: [start, start * (1 + 1e-6)]}, **more).ratio
    return (pair[1] / pair[0] - 1) / 1e-6


narrowing = {known: 1 - width(known) / width("nothing") for known in STUDIES}
two_inputs = loss(growth_multiplier=[0.9, 1.1], m_annual=[0.3, 0.1]).ratio
mean_growth = np.average(cells.growth_monthly * cells.months, weights=cells.loss_kg)
mean_deaths = np.average(-0.2 / 12 * cells.months, weights=cells.loss_kg)
adult_kg = base.loss_kg / base.adult_equivalents
faster_kg = growth.loss_kg[1] / growth.adult_equivalents[1]
wide_median = np.median(tonnes_lost("nothing", "0.1 to 0.69"))
check_prose(
    {
        "660 tonnes": base.loss_kg / 1000,
        "turns 2.83": loss(m_annual=0.1, maturity_tilt=0.1).ratio,
        "into 2.81": mortality.ratio[0],
        "only 0.04 years": base.mean_return_age - mortality.mean_return_age[0],
        "is 1.30": mean_growth,
        "is −0.36": mean_deaths,
        "to −0.35": slope("m_annual", 0.2),
        "10.4 kg": adult_kg,
        "11.8 kg": faster_kg,
        "14% heavier": faster_kg / adult_kg - 1,
        "from 3.84": base.mean_return_age,
        "get 1.75": two_inputs[0],
        "to 3.21": two_inputs[1],
        "between 1.73": extremes.ratio[0],
        "and 3.33": extremes.ratio[1],
        "give 2.28": tilted.ratio[0],
        "and 2.40, against": tilted.ratio[1],
        "the 1.21": sensitivity[0],
        "between 520": low,
        "828 tonnes": high,
        "takes 30%": narrowing["mortality"],
        "off 16%": narrowing["growth"],
        "466 tonnes": wide_median,
        "Only 10%": by_year[1979] / by_year.sum(),
        "with 45%": by_year[1981] / by_year.sum(),
        "M = 0.69": break_even,
        "27 thousand": still_lost / 1000,
        "308 tonnes": high - low,
        "grows to 397": widths["few deaths"],
        "shrinks to 147": widths["many deaths"],
    }
)
assert 3 < sensitivity[:2].mean() / -sensitivity[2:].mean() < 4
assert np.abs(effect[2:]).min() > np.abs(effect[:2]).max()
assert np.isclose(slope("growth_multiplier", 1), mean_growth, rtol=1e-4)
assert np.isclose(
    slope("m_annual", 0.2, maturity_tilt=[0, -0.2e-6]), mean_deaths, rtol=1e-4
)
assert 0.45 < (high - low) / (1037 - 430) < 0.55 and wide_median < low
assert max(narrowing, key=narrowing.get) == "mortality" and narrowing["maturity"] < 0.02
assert (
    round(10 * base.adult_equivalents / base.catch_fish) == 7
    and by_year.idxmax() == 1981
)
for known in STUDIES:
    for m_range in HIGHEST_M:
        shares = histogram(tonnes_lost(known, m_range)).share
        assert np.isclose(shares.sum(), 1) and shares.max() < share_axis.domain[1]
assert three_curves(1.2).max() < 5
both, deaths_only, _ = three_curves(1)
assert (both < deaths_only)[RATES > 0.4].all()
