"""Major's stock, the catch that he studied, and the paper's other tables."""

import pandas as pd

from eumetric._core.paths import PaperTables
from eumetric.bycatch.loading import read_catch, read_stock
from eumetric.bycatch.records import Stock
from eumetric.tables import find

_TABLES = PaperTables("major1983")
table, constants, __getattr__ = _TABLES.table, _TABLES.constants, _TABLES.module_attribute


def major_1983() -> Stock:
    """Western Alaska chinook in the Bering Sea, with Major's best estimates."""
    return read_stock(_TABLES.folder)


def catch_1979() -> pd.DataFrame:
    """Chinook of all stocks, in fish, that foreign trawlers took in the Bering Sea in 1979."""
    return read_catch(find(_TABLES.folder, "catch"))
