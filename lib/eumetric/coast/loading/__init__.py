"""Build a scenario from a folder of tidy tables."""

from eumetric.coast.loading.coast import invented_coast, read_coast

__all__ = ["invented_coast", "read_coast"]
