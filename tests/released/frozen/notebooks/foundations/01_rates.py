# %% 1
import numpy as np
import pandas as pd
import sympy as sp

from eumetric import catch, data_dir
from eumetric.book import (
    Axis,
    Slider,
    bars,
    check_prose,
    explore,
    lines,
    show_figure,
    show_table,
    subplots,
)

# %% 2
z = np.array([0.01, 0.1, 0.5, 1, 2, 5])
share_dying = 1 - np.exp(-z)

# %% 3
show_table(
    pd.DataFrame(
        {
            "Z (per year)": z,
            "Dead after a year": share_dying,
            "Dead after a month": 1 - np.exp(-z / 12),
        }
    ),
    "Instantaneous rates, and the finite rates that they give.",
    {"Z (per year)": ".2f", "Dead after a year": ".2%", "Dead after a month": ".2%"},
)

# %% 4
N0, F, M, t, dt = sp.symbols("N_0 F M t Delta_t", positive=True)

alive = N0 * sp.exp(-(F + M) * t)
caught = sp.integrate(F * alive, (t, 0, dt))

assert sp.simplify(caught - F / (F + M) * (N0 - alive.subs(t, dt))) == 0

# %% 5
by_algebra = float(caught.subs({N0: 1000, F: 0.5, M: 0.2, dt: 1}))
by_library = catch.baranov(1000, f=0.5, m=0.2)

assert np.isclose(by_algebra, by_library)
print(f"{by_library:.2f} of 1,000 fish are caught")

# %% 6
MONTHS = np.linspace(0, 12, 25)
FATES = ["Alive", "Caught", "Died naturally"]


def one_year(f, m):
    so_far = MONTHS / 12
    # Natural deaths obey the catch equation too, with the two rates swapped.
    counts = (
        catch.survivors(1000, f * so_far, m * so_far),
        catch.baranov(1000, f * so_far, m * so_far),
        catch.baranov(1000, m * so_far, f * so_far),
    )
    fates = pd.DataFrame(dict(zip(FATES, counts, strict=True)))
    left, landed, died = fates.iloc[-1]
    return {
        "fates": fates.assign(month=MONTHS).melt(
            "month", var_name="fate", value_name="fish"
        ),
        "caption": f"By the end of the year, {landed:.1f} of 1,000 fish have been caught, {died:.1f} have died naturally and {left:,.1f} are alive.",
    }


explore(
    one_year,
    lines(
        "fates",
        Axis("month", "Time (months)", (0, 12)),
        Axis("fish", "Fish", (0, 1000)),
        ("fate", FATES),
    ),
    alt_text="The number alive falls along a curve that flattens, while the numbers caught and dead rise. The three always add up to 1,000.",
    f=Slider("Fishing mortality F (per year)", np.arange(0, 3.1, 0.25), start=0.5),
    m=Slider("Natural mortality M (per year)", [0, 0.1, 0.2, 0.4, 0.6, 1], start=0.2),
)

# %% 7
crabs, landed, m_crab = 46.3, 16.8, 0.26  # millions, millions, per year

f_1979 = catch.solve_f_from_start(landed, crabs, m_crab)
times = np.array([1, 2, 3])
catches = catch.baranov(crabs, times * f_1979, m_crab)

# %% 8
show_table(
    pd.DataFrame(
        {
            "Pots, times 1979's": times,
            "F": times * f_1979,
            "Catch (millions)": catches,
            "Harvest rate U": catches / crabs,
        }
    ),
    "The 1979 crab stock, if it is fished evenly through the year.",
    {"F": ".4f", "Catch (millions)": ".3f", "Harvest rate U": ".1%"},
)

# %% 9
def pulse(numbers, f, m, when):
    return numbers * np.exp(-m * when) * (1 - np.exp(-f))

# %% 10
when = np.linspace(0, 1, 25)
figure, axes = subplots(height=2.9)
axes.plot(12 * when, pulse(crabs, f_1979, m_crab, when), label="One pulse")
axes.plot([0, 12], [landed, landed], label="Continuous fishing")
axes.set(
    xlabel="Time of the pulse (months into the year)",
    ylabel="Catch (millions of crabs)",
    xlim=(0, 12),
    ylim=(14, 19.5),
)
axes.legend()
show_figure(
    figure,
    "The same fishing mortality, applied at different times of the year.",
    alt_text="The catch from a pulse falls steadily the later it comes, and equals the continuous catch just before midyear.",
)

# %% 11
def season(numbers, f_monthly, share_kept, hooking):
    f, m = f_monthly * 6.5, 0.1 / 12 * 6.5
    killing = share_kept + (1 - share_kept) * hooking
    mean_alive = numbers * catch.mean_survival(f * killing + m)
    return {
        "Kept": f * share_kept * mean_alive,
        "Released": f * (1 - share_kept) * mean_alive,
        "Died after release": f * (1 - share_kept) * hooking * mean_alive,
        "Died naturally": m * mean_alive,
        "Alive": catch.survivors(numbers, f * killing, m),
    }


ENDS = ["Kept", "Died after release", "Died naturally", "Alive"]
assert np.isclose(sum(season(500, 0.1, 0, 0.4)[end] for end in ENDS), 500)

# %% 12
SIZES = {"Legal": 1, "Undersized": 0}


def accounts(f, hooking):
    fates = pd.DataFrame(
        {size: season(500, f, kept, hooking) for size, kept in SIZES.items()}
    )
    killed = fates.Undersized["Died after release"]
    return {
        "fates": fates.loc[ENDS]
        .reset_index(names="fate")
        .melt("fate", var_name="size", value_name="fish"),
        "caption": f"The fleet keeps {fates.Legal['Kept']:.1f} legal fish. It makes {fates.Undersized['Released']:.1f} releases, which kill {killed:.1f} fish, or {killed / 500:.1%} of the undersized.",
    }


explore(
    accounts,
    bars(
        "fates",
        Axis("fish", "Fish", (0, 500)),
        Axis("size", "", list(SIZES)),
        ("fate", ENDS),
    ).properties(height=130),
    alt_text="Two bars divide the legal and the undersized fish by their fate, in the order of the legend. Deaths after release grow with both sliders.",
    f=Slider("Fishing mortality F (per month)", np.arange(0, 0.41, 0.05), start=0.1),
    hooking=Slider(
        "Hooking mortality H", np.arange(0, 1.01, 0.1), start=0.4, format=".0%"
    ),
)

# %% 13
f, m = -np.log(1 - 0.6), -np.log(1 - 0.5)
both_caught, both_left = catch.baranov(1, f, m), catch.survivors(1, f, m)
print(f"F = {f:.4f}, M = {m:.4f}: {both_caught:.2%} caught, {both_left:.2%} alive")

# %% 14
f_half = catch.solve_f_from_start(landed / 2, crabs, m_crab)
before, after = catch.survivors(crabs, [f_1979, f_half], m_crab)
cut, gained = 1 - f_half / f_1979, (after - before) / (landed / 2)
print(f"Pots fall by {cut:.2%}, and {gained:.2%} of the spared crabs live out the year")

# %% 15
recorded = (
    pd.read_csv(data_dir("reeves1980") / "survey_and_fishery.csv")
    .set_index("year")
    .loc[1979]
)
assert (recorded.exploitable_stock_millions, recorded.catch_millions) == (crabs, landed)
check_prose(
    {
        "some 46 million": crabs,
        "up 17 million": landed,
        "14% see": np.exp(-2),
        "only 62%": catch.baranov(1, 1, 0.2) / catch.baranov(1, 0.5, 0.2) - 1,
        "catch 27 million": catches[1],
        "catch 33 million": catches[2],
        "316,300 pots": recorded.potlifts,
        "1.15 in a million": 1e6 * landed / crabs / recorded.potlifts,
        "gives 1.65": 1e6 * f_1979 / recorded.potlifts,
        "within 1.4%": 1 - pulse(crabs, f_1979, m_crab, 0.5) / landed,
        "kills 63%": season(1, 0.4, 0, 0.4)["Died after release"],
        "gets 46%": both_caught,
        "20% survive": both_left,
        "fall by 56%": cut,
        "only 86%": gained,
    }
)
assert 3 * landed > crabs
assert catch.baranov(1, 0.2, 1) < catch.baranov(1, 0.2, 0.5)
