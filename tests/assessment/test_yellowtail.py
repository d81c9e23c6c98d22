"""NOAA's yellowtail flounder, against ASAP's stored output and an independent fit in TMB."""

import numpy as np
import pandas as pd
import pytest

from eumetric import assessment

ASAPS_PLATEAU = {"index2_a50": 1.00733875, "index2_log_b": -3.9}


def printed(text):
    """Equal to a number, to its last printed figure."""
    return pytest.approx(float(text), abs=0.5 * 10 ** -len(text.partition(".")[2]))


@pytest.fixture(scope="module")
def data(public_data):
    return assessment.read_data(public_data / "yellowtail")


def test_on_asaps_plateau_every_year_matches_asap(data, public_data):
    fit = assessment.fit(data, fixed=ASAPS_PLATEAU)
    asap = pd.read_csv(public_data / "yellowtail" / "asap_results.csv")
    assert fit.by_year.year.tolist() == asap.year.tolist() == list(range(1973, 2020))
    np.testing.assert_allclose(fit.numbers, asap.filter(like="age"), rtol=1e-5)
    np.testing.assert_allclose(fit.by_year[["ssb_t", "f"]], asap[["ssb_t", "f"]], rtol=1e-5)
    assert fit.nll == printed("6349.7541")
    assert fit.by_year.ssb_t.iloc[[0, -1]].tolist() == [printed("36924.19"), printed("405.5115")]
    assert fit.by_year.f[0] == printed("0.660682")
    q = np.exp(fit.parameters.estimate.filter(like="log_q"))
    assert q.tolist() == [printed("0.309364"), printed("0.217118")]


@pytest.mark.parametrize("options", [{}, {"starts": 1}])
def test_a_neutral_start_finds_the_better_optimum(data, options):
    fit = assessment.fit(data, **options)
    ends, estimate = fit.by_year.iloc[[0, -1]], fit.parameters.estimate
    assert len(estimate) == 107
    assert fit.nll == printed("6347.6849")
    for found, values in [
        (ends.ssb_t, "36718.84 399.239"),
        (ends.f, "0.667154 0.0269313"),
        (ends.se_log_ssb[1:], "0.2359"),
        (np.exp(estimate.filter(like="log_q")), "0.313274 0.238743"),
        (estimate.filter(like="a50"), "2.40894 1.90239 1.25704"),
        (np.exp(estimate.filter(like="log_b")), "0.427175 0.301120 0.462879"),
    ]:
        assert found.tolist() == list(map(printed, values.split()))


def test_mohns_rho(data):
    result = assessment.retrospective(data, peels=5)
    assert (result.rho_ssb, result.rho_f) == (printed("1.0861"), printed("-0.5317"))
