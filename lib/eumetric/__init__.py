"""Five fishery models, rebuilt. Import a model by name: `from eumetric import troll`."""

from importlib.metadata import version

from eumetric.copying import copy_tables
from eumetric.errors import ConvergenceError, InputError
from eumetric.paths import data_dir
from eumetric.replication import scorecard

__version__ = version("eumetric")
__all__ = ["ConvergenceError", "InputError", "copy_tables", "data_dir", "scorecard"]
