"""The numbers that Funk quotes from his yield model and its figures."""

import numpy as np
from numpy.typing import ArrayLike

from eumetric import troll
from eumetric._core.units import CM_PER_INCH, LB_PER_KG, MONTHS_PER_YEAR
from eumetric.replication.paper import Rows
from eumetric.troll import funk
from eumetric.troll.advice import OBJECTIVES

LIMIT_IN_FORCE = 28


def rows(stock: troll.Stock) -> Rows:
    for part in (_inputs, _peaks, _best_limits, _comparisons, _gear_studies, _gentler_gear):
        yield from part(stock)
    yield from _plaice()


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
    oldest = troll.yield_per_recruit(stock.alone(5), limits, 0.12, "moderate")
    plateau = limits[np.isclose(oldest, oldest.max(), rtol=1e-9)]
    yield "fig13_plateau_low", plateau[0]
    yield "fig13_plateau_high", plateau[-1]
    ridge = troll.yield_per_recruit(stock.alone(4), LIMIT_IN_FORCE, f, "moderate")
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
        return best / OBJECTIVES[objective](stock, LIMIT_IN_FORCE, f, hooking)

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


def _gear_studies(stock: troll.Stock) -> Rows:
    studies = funk.table("gear_studies").set_index("study")
    hooking = studies[["hooking_before", "hooking_after"]]
    yields = {
        "Butler and Loeffel": ("ypr_barbed", "ypr_barbless"),
        "Boydstun": ("ypr_boydstun_base", "ypr_boydstun_plugs"),
    }
    for study, names in yields.items():
        kilograms = troll.yield_per_recruit(stock, 26, 0.055, hooking.loc[study])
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
    grams = 1000 * troll.yield_per_recruit(funk.plaice(), 0, printed.f_annual / MONTHS_PER_YEAR, 0)
    yield from zip([f"plaice_F{f}" for f in printed.f_annual], grams, strict=True)
    difference = 100 * (printed.funk_g / printed.beverton_holt_g - 1).abs()
    yield "plaice_mean_difference", difference.mean()
    yield "plaice_within", difference.max()
