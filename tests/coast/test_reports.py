"""Adult equivalents, exploitation rates and abundance indices, against sums done by hand."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from eumetric import coast, data_dir

pytestmark = pytest.mark.filterwarnings("ignore::eumetric.coast.TargetWarning")
SURVIVAL = [0.5, 0.6, 0.7, 0.8, 0.9]
WILD = coast.Stock("W", [0, 1000, 0, 0, 0], [0.1, 0.5, 0.8, 1], 2.0, 3600, dam_survival=0.5)
TROLL = coast.Fishery("troll", {"W": [0.2] * 4}, [0.5] * 4, 0.3, policy={"W": 2})
NET = coast.Fishery("net", {"W": [0.5] * 4}, [1] * 4, 0, terminal_for=["W"])
COAST = coast.Scenario([WILD], [TROLL, NET], 1, 1, SURVIVAL)


def test_a_year_by_hand():
    run = coast.simulate(COAST)
    worth = 0.1 + 0.9 * 0.7 * (0.5 + 0.5 * 0.8 * (0.8 + 0.2 * 0.9))
    # Of 600 fish the troll lands 120 and kills 36 shakers. The net takes half of a run of 44.4.
    ocean, net = 156 * worth, 22.2
    assert run.fisheries.aeq_catch.tolist() == pytest.approx([120 * worth, net])
    assert run.fisheries.aeq_deaths.tolist() == pytest.approx([ocean, net])
    assert run.fisheries.abundance_index.tolist() == pytest.approx([60, net])
    assert run.exploitation.ocean_rate.item() == pytest.approx(ocean / (ocean + 44.4))
    assert run.exploitation.total_rate.item() == pytest.approx((ocean + net) / (ocean + 44.4))


def test_a_yearlings_adult_equivalent_gives_the_returns_per_recruit():
    worth = coast.simulate(COAST).ages.adult_equivalent[0]
    assert SURVIVAL[0] * worth == pytest.approx(
        coast.returns_per_recruit(SURVIVAL, WILD.maturation)
    )


def test_a_stock_with_no_fish_has_no_rate():
    run = coast.simulate(COAST.with_stock("W", cohorts=[0] * 5))
    assert run.exploitation[["ocean_rate", "total_rate"]].isna().all(axis=None)


def test_implied_factors_are_those_of_the_invented_files():
    given = coast.read_crisp(data_dir("invented_crisp") / "ceilings.opt")
    implied = replace(given, stocks=[replace(one, adult_equivalents={}) for one in given.stocks])
    theirs, ours = (coast.simulate(one).ages.query("stock != 'PEH'") for one in (given, implied))
    np.testing.assert_allclose(ours.adult_equivalent, theirs.adult_equivalent, atol=5e-5)


def test_factors_from_a_table_hold_for_their_year_alone(invented, tmp_path):
    folder = shutil.copytree(data_dir("invented_coast"), tmp_path / "coast")
    rows = "".join(f"ALD,2002,{age},0.5\n" for age in range(2, 6))
    (folder / "adult_equivalents.csv").write_text("stock,year,age,adult_equivalent\n" + rows)
    loaded = coast.read_coast(folder)
    assert loaded == invented.with_stock("ALD", adult_equivalents={2002: [0.5] * 4})
    before, after = (coast.simulate(one).exploitation for one in (invented, loaded))
    changed = after[after.total_rate != before.total_rate]
    assert changed[["year", "stock"]].values.tolist() == [[2002, "ALD"]]
