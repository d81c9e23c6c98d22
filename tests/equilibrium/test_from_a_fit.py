"""Reference points straight from a fitted assessment."""

import pandas as pd
import pytest

from eumetric import assessment, data_dir, equilibrium


def test_yellowtail_has_asaps_reference_points(public_data):
    data = assessment.read_data(public_data / "yellowtail")
    fit = assessment.fit(data, fixed={"index2_a50": 1.00733875, "index2_log_b": -3.9}, starts=1)
    f = equilibrium.reference_points(fit.stock(4, 5)).f
    assert [round(f["Fmax"], 4), round(f["F0.1"], 5), round(f["F40%"], 5)] == [
        1.0783,
        0.26829,
        0.32169,
    ]


def test_a_fit_is_taken_directly_and_shares_its_meaning_of_f():
    fit = assessment.fit(assessment.read_data(data_dir("invented_assessment")), starts=1)
    found = equilibrium.reference_points(fit)
    pd.testing.assert_frame_equal(found, equilibrium.reference_points(fit.stock()))
    assert fit.stock().f_at_age(fit.by_year.f[3]) == pytest.approx(fit.f_at_age.iloc[3].to_numpy())
    pairs = equilibrium.spawners_and_recruits(fit.by_year, fit.data.ages[0])
    assert pairs.recruits_thousands.tolist() == fit.by_year.recruits_thousands[1:].tolist()
