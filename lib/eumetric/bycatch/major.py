"""Major's stock, the catch that he studied, and the paper's other tables."""

import pandas as pd

from eumetric.bycatch.loading import read_catch, read_stock
from eumetric.bycatch.stock import Stock
from eumetric.paper_tables import PaperTables
from eumetric.tables import find

_TABLES = PaperTables("major1983")
FOLDER, table, constants = _TABLES.folder, _TABLES.table, _TABLES.constants


def major_1983() -> Stock:
    """Western Alaska chinook in the Bering Sea, with Major's best estimates."""
    return read_stock(FOLDER)


def catch_1979() -> pd.DataFrame:
    """Chinook of all stocks, in fish, that foreign trawlers took in the Bering Sea in 1979."""
    return read_catch(find(FOLDER, "catch"))
