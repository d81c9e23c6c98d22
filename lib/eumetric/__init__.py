"""Five fishery models, rebuilt. Import a model by name: `from eumetric import troll`."""

from importlib.metadata import version

from eumetric._core import old_names
from eumetric._core.errors import ConvergenceError, InputError, InputWarning
from eumetric._core.paths import data_dir
from eumetric.replication import scorecard
from eumetric.tables.templates import copy_tables

__version__ = version("eumetric")
__all__ = ["ConvergenceError", "InputError", "InputWarning", "copy_tables", "data_dir", "scorecard"]
__getattr__ = old_names.served(__name__)
