import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, crab, data_dir
from eumetric.crab import reeves

TABLES = ("stock", "ages", "availability", "years", "effort", "market")


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(data_dir("reeves1980"), tmp_path / "mine")


def edit(folder, name, old, new):
    path = folder / f"{name}.csv"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_rows_may_come_in_any_order_and_from_a_spreadsheet(folder):
    for name in TABLES:
        pd.read_csv(folder / f"{name}.csv")[::-1].to_excel(folder / f"{name}.xlsx", index=False)
        (folder / f"{name}.csv").unlink()
    runs = [crab.simulate(stock) for stock in (crab.read_stock(folder), crab.reeves_1980())]
    pd.testing.assert_frame_equal(*(crab.earnings(run, 2).by_year for run in runs))


def test_the_fewest_settings_give_a_stock_without_the_papers_slips(folder):
    (folder / "market.csv").unlink()
    (folder / "stock.csv").write_text(
        "name,value\nsize_limit_in,6\nmale_share,0.5\nmating_month,4\nfemales_per_male,3\n"
    )
    stock = crab.read_stock(folder)
    assert not (stock.december_bug or stock.december_growth or stock.month_end_quota)
    assert stock.market is stock.recruitment is None
    assert (crab.simulate(stock).by_year.share_mated == 1).all()


def test_a_folder_with_the_papers_quirks_has_its_quotas_unless_it_says_otherwise(folder):
    edit(folder, "stock", "month_end_quota,yes", "month_end_quota,no")
    assert not crab.read_stock(folder).month_end_quota
    edit(folder, "stock", "month_end_quota,no,as the program has it\n", "")
    assert crab.read_stock(folder) == crab.reeves_1980()


def test_linear_mating_and_income_can_be_read(folder):
    edit(folder, "stock", "size_coefficient,0.065", "size_coefficient,0.5,\nsize_form,Linear")
    edit(folder, "stock", "size_exponent,1.7", "income_flexibility,2,\nfull_size_ratio,1.7")
    market = pd.read_csv(folder / "market.csv")
    market.assign(disposable_income=3).to_csv(folder / "market.csv", index=False)
    stock, usual = crab.read_stock(folder), crab.reeves_1980().market
    assert stock.mating == reeves.linear_mating()
    assert stock.market == replace(usual, disposable_income=[3] * 10, income_flexibility=2)


def test_the_last_recruits_may_be_left_to_the_curve(folder):
    edit(folder, "years", "1979,1.5e-06,25,", "1979,1.5e-06,,")
    stock = crab.read_stock(folder)
    table = crab.simulate(stock).by_year
    assert table.male_recruits[9] == pytest.approx(stock.recruitment.recruits(table.spawners[3]))


def test_a_second_season_can_be_in_the_record_or_passed_in(folder):
    rows = pd.read_csv(folder / "effort.csv")
    late = pd.DataFrame([{"year": 1979, "month": 10, "potlifts": 1e5, "size_limit_in": 7}])
    pd.concat([rows, late]).to_csv(folder / "effort.csv", index=False)
    recorded = crab.simulate(crab.read_stock(folder)).array("mean_weight_lb")
    passed = crab.simulate(crab.reeves_1980(), potlifts=crab.read_effort(folder / "effort.csv"))
    np.testing.assert_array_equal(recorded, passed.array("mean_weight_lb"))
    assert recorded[-1] > crab.simulate(crab.reeves_1980()).array("mean_weight_lb")[-1]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("ages", "11,0.5,0.58,3.16,1.82,1.2,1.2,\n", "", r"ages.csv, row 8.*age 11 is missing"),
        ("ages", "5,0.13,", "5,-0.13,", r"ages.csv, row 2, column 'male_m_annual'"),
        ("availability", "6.5,8,0.5", "6.5,8,50", r"availability.csv, row 25.*write 0.5"),
        ("availability", "6,14,1,\n", "", r"availability.csv.*age 14 is missing for the limit 6"),
        ("availability", "6,14,1,", "6,15,1,", r"availability.csv, row 21.*no age 15"),
        ("stock", "male_share,0.42", "male_share,42", r"stock.csv, row 3.*write 0.42"),
        ("stock", "size_limit_in,6.5", "size_limit_in,8", r"mine: size_limit_in.*at most 7"),
        ("stock", "alpha,13.624", "alpha,", r"mine: in stock, give all of recruitment, alpha"),
        ("years", "1974,2.6e-06,28,\n", "", r"years.csv.*year 1974 is missing"),
        ("years", "1974,2.6e-06,28,", "1974,2.6e-06,,", r"years.csv, row 6.*only the last years"),
        ("effort", "1979,9,", "1979,13,", r"effort.csv, row \d+, column 'month'"),
        ("effort", "1979,9,316300\n", "", r"effort.csv.*1979 is missing; for a year without"),
        ("effort", "1979,9,", "1989,9,", r"effort.csv, row \d+.*no year 1989"),
        ("market", "1970,", "1980,", r"market.csv, row 2.*no year 1980"),
    ],
)
def test_a_mistake_is_placed(folder, name, old, new, message):
    edit(folder, name, old, new)
    with pytest.raises(InputError, match=message):
        crab.read_stock(folder)
