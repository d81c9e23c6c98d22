"""The numbers on the audit page of CRiSP Harvest, and those that its errata take from our model.

The agreement with the original program is tested in tests/coast/crisp.
"""

from dataclasses import replace

from support.audits import check_audit

from eumetric import coast
from eumetric.coast.scenario import DEFECTS
from eumetric.replication import crisp_theory


def unmanaged():
    return coast.invented_coast().unmanaged()


def test_rounding_the_scalars_of_table_4_6():
    table = crisp_theory.table("ceiling_example").set_index("year")
    base = table.loc[:1984]
    scalars = table.observed_catch.loc[1985:] / base.observed_catch.mean()
    check_audit("crisp", {"get 54,914": scalars.round(3)[1987] * base.model_terminal.mean()})
    assert (scalars.round(3) / scalars - 1).abs().max() < 0.001


def test_the_defects_barely_move_the_unmanaged_coast():
    mended = coast.simulate(unmanaged()).stocks.escapement
    switches = dict.fromkeys(DEFECTS, True) | {"missing_ev_is_zero": False}  # as the page says
    defective = coast.simulate(replace(unmanaged(), **switches))
    change = defective.stocks.escapement / mended - 1
    check_audit("crisp", {"more than 0.83%": change.abs().max()})


def test_the_rule_for_a_hatcherys_surplus():
    left, caught = (
        coast.simulate(replace(unmanaged(), surplus_is_caught=rule))
        .stocks.query("stock == 'ELM' and year == 2030")
        .escapement.item()
        for rule in (False, True)
    )
    check_audit("crisp", {"moves 75%": 1 - caught / left})


def test_the_rule_for_fish_beyond_a_goal():
    ceiling = coast.Ceiling(dict.fromkeys(range(2011, 2031), 15_000))
    bay = unmanaged().with_fishery("Bay net", ceiling=ceiling)
    counted, left_out = (
        coast.simulate(replace(bay, ceilings_exclude_surplus=rule))
        .fisheries.query("fishery == 'Bay net' and year == 2030")
        .catch.item()
        for rule in (False, True)
    )
    check_audit("crisp", {"ceiling of 15,000": counted, "lands 2.1 times": left_out / counted})
