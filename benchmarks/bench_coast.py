"""The real coast beside CRiSP Harvest 3.0, or else the invented coast alone."""

from argparse import Namespace
from dataclasses import replace
from functools import partial

from benchmarks.measure import peak_megabytes, report, seconds
from eumetric import coast

# One run of base.opt by the original C++ at -O2, on the machine that the docs describe. The
# program is not distributed, so this is a recorded time and not one that is taken here.
ORIGINAL_SECONDS = 7.6e-3


def run(options: Namespace) -> None:
    growth()
    if not options.crisp:
        print("  no baseline: give CRiSP Harvest's folder, as in make bench CRISP=path/to/crisp")
        invented = coast.invented_coast().unmanaged()
        report("one run of the invented coast", seconds(partial(one_run, invented)))
        report("a game of 1,000", a_game(invented, 1000))
        return

    inputs = options.crisp / "inputs"
    base, monte = (coast.read_crisp(inputs / name) for name in ("base.opt", "monte.opt"))
    report("reading base.opt", seconds(partial(coast.read_crisp, inputs / "base.opt")))
    report("one run of base.opt, with its two tables", seconds(partial(one_run, base)))
    # Years before the first random one are run once for all games, so also time it without them.
    early = replace(monte.sampling, start_year=monte.first_year + 2)
    cases = {
        "monte.opt": (monte, 1000),
        "the same, random from its third year": (replace(monte, sampling=early), 1000),
        "the same, corrected": (coast.read_crisp(inputs / "monte.opt", corrected=True), 1000),
    }
    memory = peak_megabytes(partial(coast.monte_carlo, monte, 10_000, 1, progress=False))
    cases[f"monte.opt in {memory:.0f} MB"] = (monte, 10_000)
    for name, (scenario, games) in cases.items():
        what = f"a game of {games:,}, {name}"
        report(what, a_game(scenario, games), ORIGINAL_SECONDS, "C++ (recorded)")


def growth() -> None:
    """Ten times the stocks and the fisheries make a hundred times the job."""
    small, large = (partial(one_run, large_coast(30 * scale, 25 * scale)) for scale in (1, 10))
    what = f"300 stocks x 250 fisheries in {peak_megabytes(large):.0f} MB"
    against = f"100 runs of 30 x 25, each in {peak_megabytes(small):.0f} MB,"
    report(what, seconds(large, 1), 100 * seconds(small), against)


def large_coast(stocks: int, fisheries: int) -> coast.Scenario:
    """Copies of one invented stock and one fishery, each fishery taking every stock."""
    invented = coast.invented_coast().unmanaged()
    codes = [f"stock {number}" for number in range(stocks)]
    rates = dict.fromkeys(codes, [0.3 / fisheries] * 4)
    troll = replace(invented.fisheries[0], harvest_rates=rates)
    return replace(
        invented,
        stocks=[replace(invented.stocks[0], code=code) for code in codes],
        fisheries=[replace(troll, name=f"fishery {number}") for number in range(fisheries)],
        sampling=None,
    )


def one_run(scenario: coast.Scenario) -> object:
    result = coast.simulate(scenario)
    return result.stocks, result.fisheries


def a_game(scenario: coast.Scenario, games: int) -> float:
    return seconds(partial(coast.monte_carlo, scenario, games, 1, progress=False), 3) / games
