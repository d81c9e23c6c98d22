"""The life cycle run backwards, from what was counted to the rates behind it (Fig 4.8)."""

import math

import pandas as pd
from numpy.typing import ArrayLike

from eumetric import tables
from eumetric._core import checks
from eumetric.coast import fields

PRETERMINAL = ("preterminal_catch", "preterminal_incidental")
TERMINAL = ("terminal_catch", "terminal_incidental")
COLUMNS = {
    "age": tables.Number(whole=True, minimum=fields.AGES[0], maximum=fields.AGES[-1]),
    "preterminal_catch": tables.Number(),
    "preterminal_incidental": tables.Number(optional=True, default=0.0),
    "terminal_catch": tables.Number(),
    "terminal_incidental": tables.Number(optional=True, default=0.0),
    # A dam survival above 1 is a negative loss.
    "dam_loss": tables.Number(minimum=-math.inf, optional=True, default=0.0),
    "spawners": tables.Number(),
}


def cohort_analysis(brood: pd.DataFrame, natural_survival: ArrayLike) -> pd.DataFrame:
    """Rebuild one brood from its catches and spawners, assuming that none outlives the last age.

    `brood` has a row for each age, with the columns age, preterminal_catch, terminal_catch and
    spawners, in fish. It may also have preterminal_incidental, terminal_incidental and dam_loss.
    `Run.ages` has them all. `natural_survival` is for ages 1 to 5.

    The result, by age, has the cohort as the year begins, the ocean_run before fishing, the
    terminal_run, the share maturing, and the shares of the two runs that were landed:
    preterminal_rate and terminal_rate. A share of no fish is NaN.
    """
    survival = checks.proportions("natural_survival", natural_survival)
    checks.numbers("natural_survival", survival, positive=True)
    fields.by_age("natural_survival", survival, fields.AGES)
    table = tables.read_frame("brood", brood, COLUMNS, key=["age"])
    table.require_consecutive("age")
    counts = table.rows.set_index("age").sort_index()

    terminal_run = counts[["spawners", "dam_loss", *TERMINAL]].sum(axis=1)
    killed_at_sea = counts[list(PRETERMINAL)].sum(axis=1)
    ocean_run, older = terminal_run + killed_at_sea, 0.0
    for age in counts.index[::-1]:
        ocean_run[age] += older
        older = ocean_run[age] / survival[age - 1]
    return pd.DataFrame(
        {
            "cohort": ocean_run / survival[counts.index - 1],
            "ocean_run": ocean_run,
            "terminal_run": terminal_run,
            "maturation": terminal_run / (ocean_run - killed_at_sea),
            "preterminal_rate": counts.preterminal_catch / ocean_run,
            "terminal_rate": counts.terminal_catch / terminal_run,
        }
    )
