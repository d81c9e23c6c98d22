"""A Monte Carlo of yield loss in one call, beside a loop of single calls; and reading tables."""

import tempfile
from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import peak_megabytes, report, seconds
from eumetric import bycatch, data_dir

DRAWS, LOOPED = 100_000, 500


def run(options: Namespace) -> None:
    stock, catch = bycatch.major_1983(), bycatch.catch_1979()
    # Natural mortality, the stock's share, the growth multiplier and the maturity tilt.
    lowest, highest = [0.1, 0.8, 0.9, -0.5], [0.3, 1.0, 1.1, 0.5]
    draws = np.random.default_rng(1).uniform(lowest, highest, (DRAWS, len(lowest)))
    at_once = partial(bycatch.yield_loss, stock, catch, *draws.T)

    def loop() -> list[float]:
        return [bycatch.yield_loss(stock, catch, *draw).loss_kg for draw in draws[:LOOPED]]

    np.testing.assert_allclose(at_once().loss_kg[:LOOPED], loop(), rtol=1e-12)
    report(
        f"{DRAWS:,} draws in one call, in {peak_megabytes(at_once):.0f} MB",
        seconds(at_once, 3),
        seconds(loop, 3) * DRAWS / LOOPED,
        f"a loop (scaled from {LOOPED} calls)",
    )

    with tempfile.TemporaryDirectory() as folder:
        workbook = Path(folder, "catch.xlsx")
        catch.to_excel(workbook, index=False)
        files = {data_dir("major1983") / "catch.csv": pd.read_csv, workbook: pd.read_excel}
        for path, unchecked in files.items():
            ours, theirs = (
                seconds(partial(read, path)) for read in (bycatch.read_catch, unchecked)
            )
            report(f"read and check {path.name}", ours, theirs, "pandas with no checks")
