"""Read the book's own transcriptions of a paper. Users' files go through `eumetric.tables`."""

import pandas as pd

from eumetric import checks
from eumetric.paths import data_dir


class PaperTables:
    """The tables in one `folder` of `data/`, such as "funk1983"."""

    def __init__(self, name: str) -> None:
        self.folder = data_dir(name)

    def table(self, name: str) -> pd.DataFrame:
        """One of the paper's tables, by its file name without ".csv"."""
        checks.choice("name", name, sorted(path.stem for path in self.folder.glob("*.csv")))
        return pd.read_csv(self.folder / f"{name}.csv")

    def constants(self) -> pd.Series:
        """The paper's single numbers, by name."""
        return self.table("constants").set_index("name").value
