"""Programs written for the release, in its names. Their results are in frozen/results.

Each takes the folder of frozen tables. Do not bring them up to date: they stand for users' scripts.
"""

import numpy as np
import pandas as pd

from eumetric import bycatch, coast, cohort, crab, per_recruit, recruitment, seasons, tables, troll

AWKWARD = pd.DataFrame(
    {
        "remark": ["=1+1", 'a "keeper", 28 in; fresh', "Île-à-la-Crosse 鮭", "-dash", "two\nlines"],
        "code": ["007", "+44", "@home", "1,5", "'tis"],
        "weight_kg": [0.1 + 0.2, -1e-300, 1234567.891, np.nan, 1e22],
        "kept": [True, False, True, True, False],
    },
    index=pd.Index([1979, 1980, 1981, 1982, 1983], name="year"),
)


def parts(label, result, names):
    return {f"{label}.{name}": getattr(result, name) for name in names.split()}


def _troll(stock, limits, hooking):
    f = np.array([[0.02], [0.1], [0.3]])
    best = troll.best_limit(stock, size_limits_in=limits, f_monthly=f[:, 0], hooking=hooking)
    case = {"size_limit_in": limits[1], "f_monthly": 0.1, "hooking": hooking}
    age = stock.seasons[1].age
    return {
        "yield": troll.yield_per_recruit(stock, limits, f, hooking),
        "value": troll.value_per_recruit(stock, limits, f, hooking),
        "fates": troll.fates(stock, **case),
        "abundance": troll.abundance(stock, **case, age_months=[30, 36, 42, 48]),
        "expected_loss": troll.expected_loss(stock, limits, f[:, 0], hooking, objective="value"),
        "gear_change": troll.gear_change(stock, limits, 0.1, 0.3, 0.1, catch_rate_loss=0.1),
        "sheltered": troll.yield_per_recruit(troll.shelter_ages(stock, [age], 0.5), **case),
        "alone": troll.yield_per_recruit(stock.alone(stock.groups[0].name), **case),
        "weight_kg": stock.groups[0].weight_kg(age_months=[30, 40]),
        "fork_length_cm": stock.fork_length_cm(total_length_in=limits),
        **parts("best", best, "size_limit_in per_recruit"),
    }


def troll_funk1983(folder):
    return _troll(troll.read_stock(folder / "funk1983"), [22, 26, 28, 30, 34], "moderate")


def troll_invented_stock(folder):
    return _troll(troll.read_stock(folder / "invented_stock"), [10, 14, 16, 20, 24], 0.1)


def troll_side_studies(folder):
    within = pd.DataFrame({"df": [9, 11], "sxx": [40, 55], "sxy": [21, 35], "syy": [18, 30]})
    between = pd.Series({"df": 1, "sxx": 3, "sxy": 3, "syy": 3})
    return {
        "back_calculate": troll.back_calculate([20, 90, 30], [5, 40, 25], 0.02, 5, ages=[3, 4, 5]),
        "compare_regressions": troll.compare_regressions(within, between),
        "closure_factor": troll.closure_factor(0.7, 0.1, 0.02, 5),
    }


def bycatch_major1983(folder):
    stock = bycatch.read_stock(folder / "major1983")
    catch = bycatch.read_catch(folder / "major1983/catch.csv")
    totals = "ratio catch_kg loss_kg net_loss_kg catch_fish adult_equivalents mean_return_age"
    draws = bycatch.yield_loss(stock, catch, m_annual=[0.1, 0.2, 0.4], stock_share=0.5)
    tilted = bycatch.yield_loss(stock, catch, growth_multiplier=1.1, maturity_tilt=0.2)
    return {
        "catch": catch,
        "maturity_schedule": bycatch.maturity_schedule(stock),
        **parts("loss", bycatch.yield_loss(stock, catch), f"{totals} by_year cells"),
        **parts("draws", draws, f"{totals} by_year"),
        **parts("tilted", tilted, totals),
    }


def crab_reeves1980(folder):
    stock = crab.read_stock(folder / "reeves1980")
    effort = crab.read_effort(folder / "reeves1980/effort.csv")
    run = crab.simulate(stock)
    lower = crab.simulate(stock, size_limit_in=[5.25, 6.0], handling_mortality=0.1)
    doubled = crab.simulate(stock, potlifts=effort, effort_multiplier=2)
    return {
        "effort": effort,
        "available": stock.available(6.0),
        "lower.by_year": lower.by_year,
        "doubled.by_year": doubled.by_year,
        "earnings.by_year": crab.earnings(run).by_year,
        "break_even": crab.break_even(crab.simulate(stock, 5.25), versus=run),
        "yield_per_recruit": crab.yield_per_recruit(stock, [5.25, 6.5], f_annual=0.6),
        **parts("run", run, "years by_year by_age by_month"),
        "run.stock.ages": run.stock.ages,
        "lower.shape": lower.shape,
    }


def coast_invented_coast(folder):
    scenario = coast.read_coast(folder / "invented_coast")
    run, code = coast.simulate(scenario), scenario.stock_codes[0]
    games = coast.monte_carlo(scenario, games=4, seed=1, progress=False)
    cohorts = pd.DataFrame(
        {
            "stock": ["A", "A", "B", "B"],
            "age": [2, 3, 2, 3],
            "run": [9000, 4000, 700, 500],
            "harvest_rate": [0.1, 0.3, 0.2, 0.4],
            "vulnerable": [0.2, 0.9, 0.2, 0.9],
        }
    )
    brood = pd.DataFrame(
        {
            "age": [2, 3, 4, 5],
            "preterminal_catch": [50, 400, 300, 40],
            "terminal_catch": [5, 60, 150, 50],
            "spawners": [30, 200, 500, 150],
        }
    )
    return {
        "ev": scenario.ev(),
        "unmanaged.stocks": coast.simulate(scenario.unmanaged()).stocks,
        "games.escapement_of": games.escapement_of(code),
        "games.quantiles": games.quantiles(code),
        "shaker_table": coast.shaker_table(cohorts, shaker_mortality=0.3),
        "cohort_analysis": coast.cohort_analysis(brood, scenario.natural_survival),
        **parts("scenario", scenario, "years stock_codes fishery_names"),
        **parts("run", run, "stocks fisheries ages catches problems"),
        "run.scenario.years": run.scenario.years,
        **parts("games", games, "ev escapement catch problems"),
    }


def seasons_staley1978(folder):
    from eumetric.seasons.loading import read_base_year
    from eumetric.seasons.reconstruction import reconstruct

    fishery = seasons.read_fishery(folder / "staley1978")
    limited = fishery.with_size_limit("sport", 20).with_bag_limit("sport", 1, "chinook")
    summer = fishery.with_season("troll", range(11, 19))
    return {
        "base_year.catchability": reconstruct(read_base_year(folder / "staley1978")).catchability,
        "compare": seasons.compare({"limited": limited, "summer": summer}),
        "sweep": seasons.sweep_size_limits(
            fishery, "troll", [20, 26], release_mortality=[0.3, 0.5]
        ),
        "objective": seasons.objective(fishery, summer.open),
        "deviations": seasons.deviations(fishery, open=summer.open),
        **parts("fishery", fishery, "weight_lb catchability base_effort price base_cpue open"),
        **parts("outcome", seasons.simulate(fishery), "totals fish catch effort"),
        **parts("lagrange", seasons.lagrange(fishery, summer.open), "shadow_prices gradient"),
        **parts("optimum", seasons.optimise(fishery), "open value sweeps flips"),
    }


def foundations(folder):
    ages, catch = [3, 4, 5, 6, 7], [900, 640, 330, 190, 80]
    life = ([0.1, 0.5, 1, 1, 1], [0.4, 1, 1.8, 2.5, 3], [0, 0.3, 0.8, 1, 1], 0.3)
    spawners = [120, 300, 450, 610, 800, 1000, 1300, 1700]
    recruits = [480, 900, 1350, 1300, 1700, 1500, 1750, 1600]
    ricker = recruitment.fit_ricker(spawners, recruits)
    return {
        "vpa.by_age": cohort.vpa(catch, 0.2, terminal_numbers=100, ages=ages).by_age,
        "pope.by_age": cohort.pope(catch, 0.2, terminal_numbers=100, ages=ages).by_age,
        "spawning_potential": per_recruit.spawning_potential([0.1, 0.4], *life, plus_group=True),
        "ricker.intervals": ricker.intervals(),
        **parts("catch_curve", cohort.catch_curve(ages, catch), "z z_se intercept"),
        **parts("ricker", ricker, "alpha beta sigma smsy umsy"),
    }


def read_awkward(path):
    columns = {
        "year": tables.Number(whole=True),
        "remark": tables.Label(),
        "code": tables.Label(),
        "weight_kg": tables.Number(optional=True, minimum=-1),
        "kept": tables.Flag(),
    }
    return tables.read(path, columns, key=["year"]).rows


def written_csv(folder):
    return {"rows": read_awkward(folder / "written.csv")}


CASES = {
    case.__name__: case
    for case in (
        troll_funk1983,
        troll_invented_stock,
        troll_side_studies,
        bycatch_major1983,
        crab_reeves1980,
        coast_invented_coast,
        seasons_staley1978,
        foundations,
        written_csv,
    )
}
