"""The real coast beside CRiSP Harvest 3.0, or else the invented coast alone."""

from argparse import Namespace
from dataclasses import replace
from functools import partial

from benchmarks.measure import peak_megabytes, report, seconds
from eumetric import coast

# A game by the original C++ took 4.5 to 5.0 ms, side by side with ours on one idle core, without
# start-up or files. This is the low end. The program is not distributed, so it is not run here.
ORIGINAL_SECONDS = 4.5e-3


def run(options: Namespace) -> None:
    growth()
    under_a_rule("the invented coast", coast.invented_coast())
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
    under_a_rule("monte.opt", monte)


def under_a_rule(name: str, scenario: coast.Scenario) -> None:
    """From the first random year, every ceiling follows a forecast that has error."""
    managed = [fishery.name for fishery in scenario.fisheries if fishery.ceiling]
    start = scenario.sampling.start_year

    def rule(known: coast.Known) -> dict[str, object]:
        if known.year < start:
            return {}
        return {"ceiling": {fishery: 0.7 * known.forecast[fishery] for fishery in managed}}

    play = partial(coast.monte_carlo, scenario, 1000, 1, progress=False)
    ruled, plain = seconds(partial(play, rule=rule, observation_cv=0.3), 3), seconds(play, 3)
    report(f"1,000 games of {name}, under a ceiling rule", ruled, plain, "with no rule")
    print(f"    the rule costs {ruled / plain:.2f} times as much; the aim is 3 at most")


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
