"""The estimates of Appendices 3 to 5, and the worked example of Appendix 7."""

import numpy as np

from eumetric import recruitment
from eumetric.crab import estimates, reeves
from eumetric.crab.economics import size_premium
from eumetric.replication.paper import Rows

Q_UNIT = 1e-5


def rows() -> Rows:
    for part in (_mortality, _catchability, _recruitment, _price):
        yield from part()


def _mortality() -> Rows:
    periods = estimates.mortality()
    for year, period in periods.iterrows():
        yield f"T3-1_Z_{year}", period.z
        yield f"T3-1_qbar_{year}", period.q / Q_UNIT
        yield f"T3-1_M_{year}", period.m
    # The mean effort of the period that ends in 1970 is an input, not a result.
    for year, potlifts in periods.potlifts.drop(1970).items():
        yield f"T3-1_effort_{year}", potlifts
    yield "T3-1_M_mean", periods.m.mean()
    given = reeves.constants()
    yield "A3_M_reduction", 100 * (1 - given.mean_m_annual / given.balsiger_m_annual)


def _catchability() -> Rows:
    q = estimates.catchability() / Q_UNIT
    for year in q.index:
        yield f"T4-1_q_{year}", q[year]
    yield "T2_q_1975", q[1975]
    mean = reeves.table("survey_and_fishery").mean(numeric_only=True)
    yield "T4-2_mean_catch", mean.catch_millions
    for age in (8, 9):
        yield f"T4-2_mean_stock_age{age}", mean[f"stock_age{age}_millions"]
        yield f"T4-2_mean_share_age{age}", mean[f"catch_age{age}_percent"]
        yield f"A4_U{age}", estimates.exploitation_rate(age)
    yield "A4_availability_age8", estimates.exploitation_rate(8) / estimates.exploitation_rate(9)


def _recruitment() -> Rows:
    survey = reeves.table("spawner_recruit").set_index("year")
    factors = (survey.simulated_age5_males_millions / survey.survey_age5_males_millions).dropna()
    for year, factor in factors.items():
        yield f"T5-1_factor_{year}", factor
    yield "T5-1_factor_mean", factors.mean()
    pairs = estimates.spawners_and_recruits()
    ricker = recruitment.fit_ricker(pairs.spawners, pairs.recruits)
    yield "T5-2_ricker_A1", ricker.alpha
    yield "T5-2_ricker_A2", 10 * ricker.beta  # from per million females to per ten million


def _price() -> Rows:
    drops = 100 * (1 - size_premium(np.array([4.95, 4.0]), np.array(5.0), np.array(2.0)))
    yield from zip(("A7_note1_one_percent", "A7_note1_one_pound"), drops, strict=True)
