"""Major's stock, the catch that he studied, and the paper's other tables."""

import pandas as pd

from eumetric.bycatch.loading import read_catch, read_stock
from eumetric.bycatch.stock import Stock
from eumetric.paths import data_dir
from eumetric.tables import find

FOLDER = data_dir("major1983")


def major_1983() -> Stock:
    """Western Alaska chinook in the Bering Sea, with Major's best estimates."""
    return read_stock(FOLDER)


def catch_1979() -> pd.DataFrame:
    """Chinook of all stocks, in fish, that foreign trawlers took in the Bering Sea in 1979."""
    return read_catch(find(FOLDER, "catch"))


def table(name: str) -> pd.DataFrame:
    """One of the paper's tables in `data/major1983/`, such as "gillnet_studies"."""
    return pd.read_csv(FOLDER / f"{name}.csv")


def constants() -> pd.Series:
    """The paper's single numbers, by name."""
    return table("constants").set_index("name").value
