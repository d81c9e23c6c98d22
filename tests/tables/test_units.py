"""A unit that a user has typed over a template's own."""

import openpyxl
import pytest

from eumetric import InputWarning, copy_tables, equilibrium, escapement, tables, troll


@pytest.mark.parametrize(
    ("template", "table", "cell", "unit", "read"),
    [
        ("invented_groundfish", "ages", "C4", "lbs", equilibrium.read_stock),
        ("invented_groundfish", "ages", "F4", "per month", equilibrium.read_stock),
        ("invented_groundfish", "history", "C4", "Millions", equilibrium.read_history),
        ("invented_salmon", "runs", "C4", "thousands of fish", escapement.read_broods),
        ("invented_life_history", "aged_fish", "B4", "cm", troll.read_aged_fish),
    ],
)
def test_another_unit_above_a_column_draws_a_warning(tmp_path, template, table, cell, unit, read):
    copy_tables(template, tmp_path, xlsx=True)
    book = openpyxl.load_workbook(tmp_path / f"{table}.xlsx")
    book.active[cell] = unit
    book.save(tmp_path / f"{table}.xlsx")
    with pytest.warns(InputWarning, match=f"row 4, column .*'{unit}' is not the unit"):
        read(tmp_path)


def test_only_another_unit_beside_a_setting_draws_a_warning(saved):
    path = saved("name,value,unit\nlimit_cm,300,mm\nmesh_cm,4,Centimetres\nt_max,3,years\n")
    with pytest.warns(InputWarning, match="'mm' is not the unit of limit_cm") as caught:
        tables.read_settings(path, dict.fromkeys(["limit_cm", "mesh_cm", "t_max"], tables.Number()))
    assert len(caught) == 1
