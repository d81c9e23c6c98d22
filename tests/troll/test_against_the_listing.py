"""The library against Funk's own Fortran."""

import subprocess
from dataclasses import replace

import numpy as np
import pytest

from eumetric import troll

LISTING_CODES = {"severe": 1, "moderate": 2, "low": 3}
HOOKING = ["low", "moderate", "severe", 0.0, 0.4, 0.95]


def cases():
    """The paper's grid, and random points in and around it."""
    limits, f = np.meshgrid(np.arange(19, 34, 0.5), np.arange(1, 21) * 0.02)
    random = np.random.default_rng(1983)
    return (
        np.concatenate([limits.ravel(), random.uniform(10, 42, 1000)]),
        np.concatenate([f.ravel(), random.uniform(0, 0.6, 1000)]),
    )


def run_listing(program, hooking, value_code):
    code = LISTING_CODES.get(hooking, hooking)
    requests = "".join(
        f"1 {limit} {f} {code} {value_code}\n" for limit, f in zip(*cases(), strict=True)
    )
    result = subprocess.run([program], input=requests, capture_output=True, text=True, check=True)
    return np.array(result.stdout.split(), dtype=float)


@pytest.mark.parametrize("hooking", HOOKING)
def test_yield(yields_program, hooking):
    ours = troll.yield_per_recruit_kg(troll.funk_1983(), *cases(), hooking)
    np.testing.assert_allclose(ours, run_listing(yields_program, hooking, 0), rtol=0, atol=1e-4)


def test_value_with_a_continuous_price(yields_program):
    ours = troll.value_per_recruit_usd(troll.funk_1983(), *cases(), "moderate")
    # The listing leaves out 0.0002 months at each price jump, and asks its integrator for 0.001.
    np.testing.assert_allclose(ours, run_listing(yields_program, "moderate", 2), rtol=0, atol=1e-3)


def test_value_with_a_monthly_price(yields_program):
    stock = replace(troll.funk_1983(), whole_month_prices=True)
    ours = troll.value_per_recruit_usd(stock, *cases(), "moderate")
    smooth = troll.value_per_recruit_usd(troll.funk_1983(), *cases(), "moderate")
    # The listing integrates straight across the monthly steps, so only their mean effect agrees.
    # test_yields.py holds single values to an ODE solver.
    listed = run_listing(yields_program, "moderate", 1)
    assert (smooth - ours).sum() == pytest.approx((smooth - listed).sum(), rel=0.05)
