"""A user's own copy of the invented coast's tables."""

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, coast, copy_tables


@pytest.fixture
def folder(tmp_path):
    copy_tables("invented_coast", tmp_path)
    return tmp_path


def edit(folder, name, old, new):
    path = folder / f"{name}.csv"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def test_a_table_may_be_a_workbook_in_any_order(folder, invented):
    table = folder / "harvest_rates.csv"
    pd.read_csv(table)[::-1].to_excel(table.with_suffix(".xlsx"), index=False)
    table.unlink()
    mine, ours = coast.simulate(coast.read_coast(folder)), coast.simulate(invented)
    pd.testing.assert_frame_equal(mine.stocks, ours.stocks)


def test_without_its_optional_tables_the_coast_is_unmanaged(folder, unmanaged):
    for name in ("ceilings", "non_retention", "rivers"):
        (folder / f"{name}.csv").unlink()
    mine, ours = coast.simulate(coast.read_coast(folder)), coast.simulate(unmanaged)
    pd.testing.assert_frame_equal(mine.fisheries, ours.fisheries)


def test_the_tables_that_the_invented_coast_does_without(folder, invented):
    shares = "".join(f"Bay net,2003,{age},0.5\n" for age in range(2, 6))
    tables = {
        "vulnerable": f"fishery,from_year,age,vulnerable\n{shares}",
        "policy": "fishery,stock,year,scalar\nBay net,ELM,2002,0.4\nBay net,ELM,2003,1\n",
        "maturation": "stock,year,age,maturation\nALD,2002,3,0.3\n",
        "rivers": "river,policy\nFir River,weak\n",
        "river_goals": "river,year,stock,goal\nFir River,2011,GOR,10\nFir River,2011,FIR,99\n",
    }
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    edit(folder, "stock_years", "ALD,2002,1.39,,", "ALD,2002,1.39,0.5,")
    edit(folder, "stocks", "bootstrap,,", "lognormal,-0.1,0.4")
    edit(folder, "non_retention", "2011,harvest_ratio,,,", "2011,season_length,60,20,")
    edit(folder, "ceilings", "2011,72000,no", "2011,72000,yes")
    mine = coast.read_coast(folder)
    bay, alder, troll = mine.fishery("Bay net"), mine.stock("ALD"), mine.fishery("North troll")
    assert bay.vulnerable[:, 0].tolist() == [1, 1] + [0.5] * 28
    assert bay.policy["ELM"].tolist() == [1, 0.4] + [1] * 28
    assert alder.maturation[:3, 1].tolist() == [0.12, 0.3, 0.12]
    assert alder.dam_survival[:3].tolist() == [1, 0.5, 1]
    assert mine.rivers[0].goals[2011].tolist() == [99, 10]
    assert mine.sampling.rules["ALD"] == coast.LogNormal(-0.1, 0.4)
    assert troll.non_retention.methods[2011] == coast.SeasonLength(60, 20)
    assert troll.ceiling.forced_years == {2011}
    np.testing.assert_array_equal(troll.vulnerable, invented.sizes.vulnerable(66))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("fisheries", "0.3,66", "30,66", "row 2, column 'release_mortality'.*write 0.3"),
        ("fisheries", "0.3,66", "0.3,", "row 2, column 'size_limit_cm'"),
        (
            "harvest_rates",
            "North troll,ALD,3,0.2\n",
            "",
            "column 'age': ALD in North troll .* age 3",
        ),
        ("harvest_rates", "ALD,3", "OAK,3", "row 3, column 'stock'"),
        ("harvest_rates", "ALD,3", "ALD,2", "row 3.*repeats"),
        ("stock_ages", ",0.12\n", ",\n", "row 4, column 'maturation': ALD has no maturation"),
        ("stock_ages", ",0\n", ",0.1\n", "row 2, column 'maturation': no fish can mature"),
        ("ages", "3,0.7,67,0.11\n", "", "no natural_survival at age 3"),
        ("stocks", "1,DOG,", "1,ELM,", "row 4, column 'surplus_like'"),
        ("stocks", "4.0,0.03", ",0.03", "row 5, column 'enhanced_productivity'"),
        ("stocks", "no,1.8", "no,8", "row 2: the productivity"),
        ("non_retention", "harvest_ratio", "encounters", "row 2, column 'legal_encounters'"),
        ("river_goals", "2011,,", "2011,FIR,", "row 2, column 'stock'"),
        ("coast", "last_year,2030", "last_year,1930", "last_year must be at least"),
    ],
)
def test_a_slip_is_named_with_its_place(folder, name, old, new, message):
    edit(folder, name, old, new)
    with pytest.raises(InputError, match=rf"{name}\.csv.*{message}"):
        coast.read_coast(folder)
