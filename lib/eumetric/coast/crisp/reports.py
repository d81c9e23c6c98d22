"""A run's results, in the layout of the original's .prn files."""

import pandas as pd

from eumetric._core import checks
from eumetric.coast.gear import Fleet
from eumetric.coast.run import Run


def original_tables(run: Run, youngest_age: int = 3) -> dict[str, str]:
    """The text of the tables cat, esc, trm, tim, lim, sim and rt, to compare with old output.

    `youngest_age`, 2 or 3, is the first that the terminal run table counts.
    """
    checks.instance("run", run, Run)
    checks.choice("youngest_age", youngest_age, (2, 3))
    scenario, fisheries = run.scenario, run.fisheries
    old_enough = run.ages[run.ages.age >= youngest_age]
    counts = {
        "cat": fisheries.catch,
        "esc": run.stocks.escapement,
        "trm": old_enough.groupby(["year", "stock"], sort=False).true_terminal_run.sum(),
        "tim": fisheries.shakers + fisheries.cnr_legal + fisheries.cnr_sublegal,
        "lim": fisheries.cnr_legal,
        "sim": fisheries.cnr_sublegal,
    }

    def lines(values: pd.Series, digits: str) -> str:
        rows = zip(scenario.years, values.to_numpy().reshape(len(scenario.years), -1), strict=True)
        return "".join(
            f"{year}\t" + "".join(f"{value:{digits}}\t" for value in row) + "\n"
            for year, row in rows
        )

    fleet = Fleet(scenario)
    in_river = [any(f in r.fisheries for r in scenario.rivers) for f in scenario.fishery_names]
    phases = {
        "PreTerminal RT": fleet.fishes_preterminal > in_river,
        "Terminal RT": fleet.fishes_terminal,
    }
    efforts = "".join(
        f"{heading}\n" + lines(fisheries.rel_hr.where(list(fished) * len(scenario.years), 1), ".5f")
        for heading, fished in phases.items()
    )
    return {name: lines(values, "z.0f") for name, values in counts.items()} | {"rt": efforts}
