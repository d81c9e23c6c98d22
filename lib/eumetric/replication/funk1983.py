"""Funk (1983): every printed number that the library can compute."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from eumetric import troll
from eumetric._core import old_names
from eumetric._core.units import CM_PER_INCH, LB_PER_KG, MONTHS_PER_YEAR
from eumetric.replication.score import Paper, Rows
from eumetric.troll import funk

LIMIT_IN_FORCE = 28
PER_RECRUIT = {"yield": troll.yield_per_recruit_kg, "value": troll.value_per_recruit_usd}


def compute() -> Rows:
    stock = troll.funk_1983()
    for part in (_inputs, _peaks, _best_limits, _comparisons, _gear_studies, _gentler_gear):
        yield from part(stock)
    for study in (_plaice, _tags, _hook_trial, _effort):
        yield from study()
    yield from _closures(stock)
    yield from _conclusions(stock)


def _inputs(stock: troll.Stock) -> Rows:
    boundaries = {3: (16.5, 22), 4: (22, 28.5, 34), 5: (22, 28.5, 34, 40.5)}
    for name, ages in boundaries.items():
        for age in ages:
            yield (
                f"length_g{name}_t{age}",
                stock.total_length_in(stock.group(name).growth.length(age)),
            )
    for name in (3, 5):
        group = stock.group(name)
        length = group.length_weight.length(stock.prices[-1].min_weight_lb / LB_PER_KG)
        yield f"fig7_break_g{name}", np.floor(group.growth.age(length))
    for model in stock.hooking_models:
        for inches in (20, 30):
            yield f"hook_{model.name}_{inches}_in_fork", 100 * model.mortality(inches * CM_PER_INCH)
        yield f"hook_{model.name}_26.5_in_total", 100 * model.mortality(stock.fork_length_cm(26.5))
    given = funk.constants()
    days = given.text_closing_day - given.text_opening_day
    yield "season_length", given.text_closing_month - given.text_opening_month + days / 30
    yield "kappa_group5", stock.group(5).kappa_kg_per_month


def _peaks(stock: troll.Stock) -> Rows:
    limits, f = funk.grid()
    surfaces: dict[int, tuple[troll.Stock, float | str, str]] = {
        12: (stock.alone(4), "moderate", "yield"),
        13: (stock.alone(5), "moderate", "yield"),
        15: (stock, "low", "yield"),
        16: (stock, "moderate", "yield"),
        17: (stock, "severe", "yield"),
        18: (stock, 0.5, "yield"),
        19: (stock, "inverse-low", "yield"),
        20: (stock, "inverse-moderate", "yield"),
        28: (stock, "low", "value"),
        29: (stock, "moderate", "value"),
        30: (stock, "severe", "value"),
    }
    for figure, (fish, hooking, objective) in surfaces.items():
        best = troll.best_limit(fish, limits, f, hooking, objective)
        peak = best.per_recruit.argmax()
        yield f"fig{figure}_max_F", f[peak]
        for kind in ("max", "label"):
            yield f"fig{figure}_{kind}_limit", best.size_limit_in[peak]
            yield f"fig{figure}_{kind}_kg", best.per_recruit[peak]
    oldest = troll.yield_per_recruit_kg(stock.alone(5), limits, 0.12, "moderate")
    plateau = limits[np.isclose(oldest, oldest.max(), rtol=1e-9)]
    yield "fig13_plateau_low", plateau[0]
    yield "fig13_plateau_high", plateau[-1]
    ridge = troll.yield_per_recruit_kg(stock.alone(4), LIMIT_IN_FORCE, f, "moderate")
    yield "fig12_ridge", f[ridge.argmax()]


def _best_limits(stock: troll.Stock) -> Rows:
    limits, f = funk.grid()

    def best(f: ArrayLike, hooking: float | str, objective: str = "yield") -> np.ndarray:
        return troll.best_limit(stock, limits, f, hooking, objective).size_limit_in

    for name, rate in (("lowF", 0.04), ("highF", 0.12)):
        youngest = troll.best_limit(stock.alone(3), limits, rate, "moderate")
        yield f"fig11_opt_{name}", youngest.size_limit_in
    for rate in (0.02, 0.22):
        yield f"fig14_opt_F{rate}", best(rate, 0.0)
    yield "fig15_opt_F0.22", best(0.22, "low")
    yield "fig16_opt_F0.12", best(0.12, "moderate")
    for figure, rate in ((23, 0.055), (25, 0.1), (27, 0.2)):
        for hooking in (0.0, 0.6, 0.65):
            yield f"fig{figure}_opt_h{hooking}", best(rate, hooking)
    yield "range_low", best(0.055, 0.5)
    yield "range_high", best(0.2, 0.3)
    yield "headline_discussion_limit", best(0.1, 0.4)
    yield "headline_abstract_limit", best(0.1, "moderate")
    yield "headline_value_limit", best(0.1, "moderate", "value")
    likely = f[f <= 0.2]
    shifts = [best(likely, name) - best(likely, f"inverse-{name}") for name in ("low", "moderate")]
    yield "conclusion10_shift", np.abs(shifts).max()


def _comparisons(stock: troll.Stock) -> Rows:
    limits, _ = funk.grid()

    def best_over_current(f: float, hooking: float | str, objective: str = "yield") -> np.ndarray:
        best = troll.best_limit(stock, limits, f, hooking, objective).per_recruit
        return best / PER_RECRUIT[objective](stock, LIMIT_IN_FORCE, f, hooking)

    losses: dict[int, tuple[float, float | str]] = {
        16: (0.14, "moderate"),
        17: (0.12, "severe"),
        18: (0.12, 0.5),
        25: (0.1, 0.6),
        27: (0.2, 0.6),
    }
    for figure, case in losses.items():
        yield f"fig{figure}_loss_at_28", 100 * (1 - 1 / best_over_current(*case))
    yield "headline_discussion_gain", 100 * (best_over_current(0.1, 0.4) - 1)
    yield "headline_conclusion_gain", 100 * (best_over_current(0.1, "moderate") - 1)
    yield "headline_value_gain", 100 * (best_over_current(0.1, "moderate", "value") - 1)
    harmless, harsh = troll.best_limit(stock, limits, 0.1, [0, 0.6]).per_recruit
    yield "fig25_gain_no_hooking", 100 * (harmless / harsh - 1)


def _conclusions(stock: troll.Stock) -> Rows:
    """Claims in words: a bound counts the cases that break it, and a direction is 1 if true."""
    limits, f = funk.grid()
    light, hooking = f[f <= 0.1, None], np.arange(0, 0.66, 0.05)
    for name, fish in (("text", funk.readings()["text season"]), ("listing", stock)):
        best = troll.best_limit(fish, limits, light, hooking).size_limit_in
        yield f"conclusion3_{name}_season", (best > 26).sum()

    def share_of_best(*names: int) -> np.ndarray:
        groups = [stock.group(name) for name in names]
        total = sum(group.share for group in groups)
        fish = replace(stock, groups=[replace(one, share=one.share / total) for one in groups])
        kilograms = troll.yield_per_recruit_kg(fish, limits, 0.1, "moderate")
        return (kilograms / kilograms.max()).round(9)

    yield "conclusion8_group_3", share_of_best(3, 4)[-1] < share_of_best(4)[-1]
    yield "conclusion8_group_5", share_of_best(4, 5)[0] < share_of_best(4)[0]


def _gear_studies(stock: troll.Stock) -> Rows:
    studies = funk.table("gear_studies").set_index("study")
    hooking = studies[["hooking_before", "hooking_after"]]
    yields = {
        "Butler and Loeffel": ("ypr_barbed", "ypr_barbless"),
        "Boydstun": ("ypr_boydstun_base", "ypr_boydstun_plugs"),
    }
    for study, names in yields.items():
        kilograms = troll.yield_per_recruit_kg(stock, 26, 0.055, hooking.loc[study])
        yield from zip(names, kilograms, strict=True)

    def change(study: str, f: float, *, net: bool = True) -> np.ndarray:
        before, after = hooking.loc[study]
        loss = studies.catch_rate_loss[study] if net else 0
        return 100 * troll.gear_change(stock, 26, f, before, after, loss, "subtract")

    yield "barbless_gain", change("Butler and Loeffel", 0.055, net=False)
    yield "barbless_net", change("Butler and Loeffel", 0.055)
    yield "boydstun_gain", change("Boydstun", 0.055, net=False)
    for study in ("Boydstun", "Pitre"):
        for f in (0.055, 0.1, 0.2):
            yield f"{study.lower()}_net_F{f}", change(study, f)
    for hook, immediate, delayed in funk.table("hook_trials").itertuples(index=False):
        yield f"{hook}_total", 100 * (immediate + delayed)


def _gentler_gear(stock: troll.Stock) -> Rows:
    limits, _ = funk.grid()
    for f in (0.1, 0.2):
        yield f"fig31_28in_F{f}", 100 * troll.gear_change(stock, LIMIT_IN_FORCE, f, 0.4, 0.35)
        for hooking in (0.05, 0.4, 0.6, 0.65):
            before, after = troll.best_limit(
                stock, limits, f, [hooking, hooking - 0.05]
            ).per_recruit
            yield f"fig31_opt_F{f}_h{hooking}", 100 * (after / before - 1)


def _plaice() -> Rows:
    printed = funk.table("plaice_yields")
    grams = 1000 * troll.yield_per_recruit_kg(
        funk.plaice(), 0, printed.f_annual / MONTHS_PER_YEAR, 0
    )
    yield from zip([f"plaice_F{f}" for f in printed.f_annual], grams, strict=True)
    difference = 100 * (printed.funk_g / printed.beverton_holt_g - 1).abs()
    yield "plaice_mean_difference", difference.mean()
    yield "plaice_within", difference.max()


def _tags() -> Rows:
    given = funk.constants()
    m = given.m_annual / MONTHS_PER_YEAR
    for code in funk.table("tag_recoveries").tag_code.unique():
        for bound in funk.REARING_GROUNDS:
            counts = funk.tag_counts(code, bound)
            ages = troll.back_calculate(counts.catch, counts.matured, m, given.text_season_months)
            yield (
                f"t3_{code.replace('/', '')}_{bound}",
                np.average(ages.f_monthly, weights=ages.catch),
            )


def _hook_trial() -> Rows:
    sums = funk.table("covariance_sums").set_index("source")
    table = troll.compare_regressions(sums.drop("between"), sums.loc["between"])
    for (source, column), value in table.rename(columns={"f_ratio": "F"}).stack().items():
        yield f"t4_{column}_{source}", value
    intercepts = funk.constants()[["treble_intercept_degrees", "single_intercept_degrees"]]
    for name, inches in (("icy_strait_10", 20), ("icy_strait_20", 30)):
        angles = intercepts + table.slope["pooled"] * inches * CM_PER_INCH
        yield name, 100 * np.mean(np.sin(np.radians(angles)) ** 2)


def _effort() -> Rows:
    areas = funk.table("shaker_areas")
    days = areas.landings * areas.trip_days
    shakers_per_day = areas.shakers_per_hour * funk.constants().hours_per_day
    shakers = areas.days_fished * shakers_per_day
    scanned = areas[areas.restored == "no"]
    for row, area in scanned.area.str.replace("+", "_").items():
        yield f"t5_days_area{area}", days[row]
        yield f"t5_shakers_area{area}", shakers[row]
    for name, column in (("landings", "landings"), ("days", "days_fished"), ("shakers", "shakers")):
        yield f"t5_total_{name}_as_scanned", scanned[column].sum()
    yield "t5_total_days", days.sum()
    yield "t5_total_shakers", shakers.sum()


def _closures(stock: troll.Stock) -> Rows:
    areas, given = funk.table("shaker_areas"), funk.constants()
    m, months = given.m_annual / MONTHS_PER_YEAR, given.text_season_months
    for name, shut in funk.CLOSURES.items():
        closed = areas.area.isin(shut)
        # Table 6 moves the printed total of days, which is one less than its rows add up to.
        shakers = troll.close_areas(areas.days_fished, areas.shakers, closed)
        shakers *= given.total_days_fished / areas.days_fished.sum()
        ratio = shakers / areas.shakers.sum()
        yield f"t6_{name}_days_moved", areas.days_fished[closed].sum()
        yield f"t6_{name}_days_unaffected", areas.days_fished[~closed].sum()
        yield f"t6_{name}_shaker_catch", shakers
        yield f"t6_{name}_shaker_decrease", 100 * (1 - ratio)
        for f in (0.06, 0.1, 0.2):
            factor = float(troll.closure_factor(ratio, f, m, months))
            yield f"t6_{name}_G_F{f}", factor
            sheltered = troll.shelter_ages(stock, [2, 3], round(factor, 3))
            before, after = (
                troll.yield_per_recruit_kg(fish, LIMIT_IN_FORCE, f, 0.4)
                for fish in (stock, sheltered)
            )
            yield f"t6_{name}_gain_F{f}", 100 * (after / before - 1)
    f, factor = 0.1, 0.955
    z = factor * f + m
    yield "ddG_formula", f * (m + (factor * f * months * z - m) * np.exp(-z * months)) / z**2


PAPER = Paper(
    title="Funk (1983): size limits for troll-caught chinook",
    chapter=2,
    claim=(
        "An optimum is the same node of the paper's grid. Other results agree to the printed "
        "digit, apart from 21 that need an allowance for rounding. Two headlines are calibrated: "
        "each agrees under a reading that we chose because it does."
    ),
    headlines=(
        "headline_abstract_limit",
        "headline_conclusion_gain",
        "headline_discussion_limit",
        "headline_discussion_gain",
        "headline_value_limit",
        "headline_value_gain",
        "range_low",
        "range_high",
        "t6_plus_clarence_gain_F0.2",
    ),
    compute=compute,
    side=(
        r"(length|fig7|hook|icy_strait|t3|t4|t5)_.*|t6_.*_(days|shaker|G)_.*|barb(ed|less)_total"
        r"|season_length|kappa_group5|ddG_formula|plaice_(mean_difference|within)"
    ),
)
__getattr__ = old_names.served(__name__)
