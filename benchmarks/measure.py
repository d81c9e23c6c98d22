"""Time, memory, and one way to print them."""

import timeit
import tracemalloc
from collections.abc import Callable


def seconds(call: Callable[[], object], repeats: int = 5) -> float:
    """The time of one call: the best of several batches, each of at least 0.2 s."""
    timer = timeit.Timer(call)
    calls, first = timer.autorange()
    return min([first, *timer.repeat(repeats - 1, calls)]) / calls


def peak_megabytes(call: Callable[[], object]) -> float:
    """The most that Python and NumPy hold at once during a call."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def report(what: str, ours: float, baseline: float | None = None, against: str = "") -> None:
    """Print a time, and how many times faster it is than its baseline."""
    line = f"  {what}: {1000 * ours:,.3f} ms"
    if baseline is not None:
        line += f"; {against} {1000 * baseline:,.3f} ms; {baseline / ours:,.1f} times faster"
    print(line)
