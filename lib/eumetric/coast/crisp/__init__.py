"""The files of CRiSP Harvest 3.0: its inputs, its random draws and its output tables."""

from eumetric.coast.crisp.original import original_ev
from eumetric.coast.crisp.reading import read_crisp
from eumetric.coast.crisp.reports import original_tables

__all__ = ["original_ev", "original_tables", "read_crisp"]
