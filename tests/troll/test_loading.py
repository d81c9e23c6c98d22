import shutil
from dataclasses import replace

import pytest

from eumetric import InputError, data_dir, troll


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(data_dir("funk1983"), tmp_path / "mine")


def test_prices_and_hooking_models_may_be_left_out(folder):
    (folder / "prices.csv").unlink()
    (folder / "hooking.csv").unlink()
    stock = troll.read_stock(folder)
    assert stock.groups == troll.funk_1983().groups
    assert stock.prices == stock.hooking_models == ()


def test_rows_may_come_in_any_order(folder):
    for name in ("seasons.csv", "prices.csv"):
        header, *rows = (folder / name).read_text().splitlines()
        (folder / name).write_text("\n".join([header, *rows[::-1]]))
    assert troll.read_stock(folder) == troll.funk_1983()


def test_a_column_of_immature_factors_equals_replace(folder):
    header, *rows = (folder / "seasons.csv").read_text().splitlines()
    cells = ["immature_factor", "0.2", "50%", "", "1"]
    lines = [f"{row},{cell}" for row, cell in zip([header, *rows], cells, strict=True)]
    (folder / "seasons.csv").write_text("\n".join(lines))
    funk = troll.funk_1983()
    pairs = zip(funk.seasons, [0.2, 0.5, 1, 1], strict=True)
    seasons = [replace(season, immature_factor=factor) for season, factor in pairs]
    assert troll.read_stock(folder) == replace(funk, seasons=seasons) != funk


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("groups", "4,0.7,", "4,70,", r"groups.csv, row 3, column 'share'.*write 0.7"),
        ("groups", "4,0.7,", "4,0.6,", r"groups.csv.*sum to 0.8999"),
        ("groups", "8.0,2.091", "8.0,", r"groups.csv, row 3: for growth"),
        ("groups", ",0.015\n", ",\n", r"groups.csv, row 3: for natural mortality"),
        ("seasons", "3,22,28.5,1\n", "", r"seasons.csv.*age 3 is missing"),
        ("seasons", "3,22,28.5", "3,22,21", r"seasons.csv, row 3: closes_months"),
        ("seasons", "3,22,28.5", "3,22,35", r"mine: seasons must be in order"),
    ],
)
def test_a_mistake_is_placed(folder, name, old, new, message):
    path = folder / f"{name}.csv"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        troll.read_stock(folder)
