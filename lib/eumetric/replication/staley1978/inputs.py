"""Tables 1 and 2, and the totals and averages that the text quotes."""

import numpy as np

from eumetric import seasons
from eumetric.replication.paper import Rows
from eumetric.seasons import Fishery, staley

JUNE, SEPTEMBER, DECEMBER = 6, 9, 12


def rows(fishery: Fishery) -> Rows:
    yield from _table_1()
    life = staley.table("life_history").set_index(["species", "age"])
    for species, ages in life.groupby("species"):
        yield f"s2-m-{species}", np.average(ages.m_per_period, weights=ages.months)

    year_end = seasons.simulate(fishery).fish.groupby(["species", "age"]).end_fish.last()
    for (species, age), fish in year_end.items():
        yield f"t2-{species}{age}", fish

    young = life.loc["chinook", 1]
    recruits = next(one.initial_fish for one in fishery.classes if one.name == "chinook 1")
    staying = (1 - young.emigrating_per_year) ** (young.months / 12)
    yield "t2-printed-biology", recruits * np.exp(-young.m_per_period * 2 * young.months) * staying


def _table_1() -> Rows:
    catch, effort, weights = (
        table.assign(month=table.last_period // 2)
        for table in map(staley.table, ("catch", "effort", "weights"))
    )
    monthly = catch.groupby(["gear", "month"]).catch_fish.sum()
    for (gear, month), cpue in (monthly / effort.set_index(["gear", "month"]).boat_days).items():
        yield f"t1-{gear}-cpue-{month:02}", cpue
    for (gear, species), fish in catch.groupby(["gear", "species"]).catch_fish.sum().items():
        yield f"s1-{gear}-{species}", fish

    # Three misread cells, each recovered from its neighbours in the table.
    june_cpue = staley.table("published").set_index("id").printed[f"t1-sport-cpue-{JUNE:02}"]
    yield "t1-june-effort", monthly["sport", JUNE] / june_cpue
    key = ["species", "age", "month"]
    pounds = catch[catch.gear == "sport"].set_index(key).catch_lb
    fish = pounds / weights.set_index(key).weight_lb
    yield "t1-sep-age2", fish["chinook", 2, SEPTEMBER]
    yield "t1-dec-age1", fish["chinook", 1, DECEMBER]
