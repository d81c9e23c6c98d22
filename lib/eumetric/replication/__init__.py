"""Printed results against computed ones.

Each folder of `data/` with a `published.csv` has a module here of the same name (with `_` for
`-`), which defines `PAPER`. The folder alone registers it.
"""

from eumetric._core import old_names
from eumetric.replication.score import STATUSES, TARGETS, Paper, papers, scorecard, summary, totals

__all__ = ["STATUSES", "TARGETS", "Paper", "papers", "scorecard", "summary", "totals"]
__getattr__ = old_names.served(__name__)
