import pandas as pd
import pytest

from eumetric import InputError, bycatch, copy_tables

CATCH = bycatch.catch_1979()


@pytest.fixture
def folder(tmp_path):
    copy_tables("major1983", tmp_path)
    return tmp_path


def test_a_catch_from_a_european_spreadsheet_is_the_clean_catch(tmp_path):
    lines = [
        f"Q{quarter}; {sex[0].upper()};{age};{fish:,.0f}".replace(",", ".")
        for quarter, sex, age, fish in CATCH.itertuples(index=False)
    ]
    path = tmp_path / "catch.csv"
    path.write_text("\n".join(["Beifänge", "", "Quarter;Sex;Ocean age;Catch", *lines]), "cp1252")
    with pytest.raises(InputError, match=r"row 5, column 'catch': '1\.143' is ambiguous.*decimal="):
        bycatch.read_catch(path)
    pd.testing.assert_frame_equal(bycatch.read_catch(path, decimal=","), CATCH)


def test_a_catch_is_read_from_a_named_sheet(tmp_path):
    with pd.ExcelWriter(tmp_path / "catch.xlsx") as book:
        CATCH.assign(catch=0).to_excel(book, sheet_name="1978")
        CATCH.to_excel(book, sheet_name="1979", startrow=2)
    pd.testing.assert_frame_equal(bycatch.read_catch(tmp_path / "catch.xlsx", sheet="1979"), CATCH)


def test_a_stock_saved_by_a_spreadsheet_is_the_same_stock(folder):
    for name in ("stock", "at_sea"):
        pd.read_csv(folder / f"{name}.csv").to_excel(folder / f"{name}.xlsx")
        (folder / f"{name}.csv").unlink()
    inshore = pd.read_csv(folder / "inshore.csv")
    inshore.to_csv(folder / "inshore.csv", sep=";", decimal=",", encoding="utf-16")
    assert bycatch.read_stock(folder) == bycatch.major_1983()


def test_a_users_stock_has_no_limits_on_growth_unless_it_asks(folder):
    (folder / "growth_caps.csv").unlink()
    (folder / "stock.csv").write_text("name,value\nm_annual,0.2\nreturn_months,5.5\n")
    stock = bycatch.read_stock(folder)
    assert (stock.growth_caps, stock.no_weight_loss, stock.stock_share) == ((), False, 1)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("inshore", "0.397", "39.7", r"row 3, column 'share'.*write 0\.397"),
        ("inshore", "0.397", "0.297", r"row 2, column 'share'.*sum to 0\.9"),
        (
            "inshore",
            "\nmale,3,7.36,0.397",
            "",
            r"row 3, column 'ocean_age': ocean_age 3 is missing",
        ),
        ("at_sea", "1,male,2,2.09", "1,male,2,0", r"row 3, column 'mean_weight_kg'"),
        ("at_sea", "1,male,2,2.09", "1,male,1,2.09", r"row 3.*repeats"),
        ("stock", "stock_share,0.9", "stock_share,90", r"row 4, column 'stock_share'.*write 0\.9"),
    ],
)
def test_a_mistake_is_placed(folder, name, old, new, message):
    path = folder / f"{name}.csv"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=rf"{name}\.csv, {message}"):
        bycatch.read_stock(folder)
