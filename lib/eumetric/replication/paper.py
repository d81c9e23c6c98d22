"""What a replication module says about its paper, and what a row's status means."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

Rows: TypeAlias = Iterator[tuple[str, Any]]

STATUSES = {
    "reproduces": "The library gives the printed value, within the row's tolerance.",
    "calibrated": "It agrees, but an input was fitted to make it agree. Never a reproduction.",
    "paper-error": "The paper's own inputs and method give another value.",
    "scan-error": "The scanned text is damaged here.",
    "unresolved": "We cannot get the printed value, or can only by a guess.",
    "input-lost": "An input that it needs was never printed, or was lost with a figure.",
}
TARGETS = ("reproduces", "calibrated")


@dataclass(frozen=True)
class Paper:
    """One paper on the scorecard.

    `claim` says how close its reproductions are, `headlines` are the ids of the rows that carry
    its conclusions, and `compute` runs the model and yields an id and a value for each row.
    """

    title: str
    chapter: int
    claim: str
    headlines: tuple[str, ...]
    compute: Callable[[], Rows]
