"""Monte Carlo games: the same model, with many sets of EV scalars at once."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from tqdm import tqdm

from eumetric._core import checks
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric.coast.arrays import Fleet, Life
from eumetric.coast.model import run_years
from eumetric.coast.records import Bootstrap, Sampling
from eumetric.coast.scenario import Scenario, doubt_settings
from eumetric.coast.targets import Log

# Games are run in blocks of this many, however the work is shared out. A matrix product
# rounds differently at another width, so only fixed blocks give the same results to the last bit.
BLOCK = 250
DEFAULT_GAMES = 1000
# Results of this many numbers take 4 GB.
MOST_NUMBERS = 500_000_000
USUAL_SPAN = 20
SECONDS_BEFORE_PROGRESS = 1.0


@dataclass(frozen=True, eq=False, repr=False)
class Games:
    """Results by game, in the order of the scenario's years, stocks and fisheries.

    `escapement` and `ev` are game x year x stock, and `catch` is game x year x fishery. `problems`
    lists the targets that were not met, by game. `seed` will repeat the draws.
    """

    scenario: Scenario
    ev: Array
    escapement: Array
    catch: Array
    problems: pd.DataFrame
    seed: int | None

    def __repr__(self) -> str:
        return f"<{len(self.ev):,} games of {self.scenario!r}>"

    def escapement_of(self, stock: str) -> pd.DataFrame:
        """One stock's escapement, with a row for each game and a column for each year."""
        checks.choice("stock", stock, self.scenario.stock_codes)
        values = self.escapement[..., self.scenario.stock_codes.index(stock)]
        table = pd.DataFrame(values, columns=self.scenario.years)
        return table.rename_axis(index="game", columns="year")

    def quantiles(self, stock: str, probabilities: ArrayLike = (0.1, 0.5, 0.9)) -> pd.DataFrame:
        """One stock's escapement by year, a column for each probability, by Hazen's rule."""
        levels = checks.proportions("probabilities", probabilities).ravel()
        games = self.escapement_of(stock)
        values = np.quantile(games, levels, axis=0, method="hazen")
        return pd.DataFrame(values.T, index=games.columns, columns=levels)


class Played(NamedTuple):
    games: range
    escapement: Array
    catch: Array
    log: Log


def monte_carlo(
    scenario: Scenario,
    games: int | None = None,
    seed: int | None = None,
    executor: Executor | None = None,
    *,
    chunk_size: int = BLOCK,
    progress: bool | None = None,
) -> Games:
    """Run many games, each with EV scalars drawn by the scenario's `sampling`.

    `games` and `seed` default to those of the sampling, or else to 1,000 and a fresh seed. The
    results depend on neither `executor`, which may be any `concurrent.futures` executor, nor
    `chunk_size`, the games in each of its tasks (rounded up to a multiple of 250). A progress bar
    appears after a second; `progress` turns it on or off for good.

    A seed gives a game the same draws however many games there are, and whenever the run ends.
    The results may hold 500 million numbers, which is 200,000 games of 27 years for 30 stocks
    and 25 fisheries.
    """
    checks.instance("scenario", scenario, Scenario)
    sampling = scenario.sampling or Sampling({}, scenario.first_year)
    games = (sampling.games or DEFAULT_GAMES) if games is None else games
    games = checks.whole_number("games", games, minimum=1)
    _check_size(scenario, games)
    seed = sampling.seed if seed is None else seed
    if seed is None:
        seed = int(np.random.default_rng().integers(2**53))
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number of at least 0; got {seed!r}")
    ev = _draw(scenario, sampling, games, int(seed))
    if not sampling.rules:
        warn("no stock has a sampling rule, so all games are alike")
    elif (fixed := sampling.fixed_years(scenario.years)) == len(scenario.years):
        warn("the run ends before its EV is random, so all games are alike")
    elif all(isinstance(rule, Bootstrap) for rule in sampling.rules.values()):
        past = ev[0, :fixed][:, [scenario.stock_codes.index(code) for code in sampling.rules]]
        if (past == past[0]).all():
            warn("the bootstrap's past years all have the same EV, so all games are alike")
    return _play_all(scenario, ev, int(seed), executor, chunk_size, progress)


def replay(
    scenario: Scenario,
    ev: ArrayLike,
    executor: Executor | None = None,
    *,
    chunk_size: int = BLOCK,
    progress: bool | None = None,
) -> Games:
    """Like `monte_carlo`, with EV scalars that you give as game x year x stock."""
    checks.instance("scenario", scenario, Scenario)
    if isinstance(ev, np.ndarray) and ev.ndim == 3:
        _check_size(scenario, len(ev))
    elif isinstance(ev, list | tuple):
        _check_size(scenario, len(ev))
        ev = [scenario._given_ev(game) if isinstance(game, pd.DataFrame) else game for game in ev]
    scalars = np.array(checks.numbers("ev", ev, minimum=-np.inf))
    shape = (len(scenario.years), len(scenario.stocks))
    if scalars.shape[1:] != shape or not scalars.size:
        raise InputError(
            f"ev must be game x year x stock, of shape (games, {shape[0]}, {shape[1]}); "
            f"got {scalars.shape}"
        )
    return _play_all(scenario, scalars, None, executor, chunk_size, progress)


def _check_size(scenario: Scenario, games: int) -> None:
    each = len(scenario.years) * (2 * len(scenario.stocks) + len(scenario.fisheries))
    advice = "run fewer at a time, each batch with its own seed"
    checks.within_limit("the number of games", games, MOST_NUMBERS // each, advice)


def _draw(scenario: Scenario, sampling: Sampling, games: int, seed: int) -> Array:
    """Each stock or group has its own stream for each span of years, and draws game by game."""
    known = scenario.ev()
    ev = np.tile(known, (games, 1, 1))
    if not sampling.rules:
        return ev
    fixed, span = sampling.fixed_years(scenario.years), _span(scenario, sampling)
    for number, start in enumerate(range(fixed, len(known), span)):
        drawn, later = ev[:, start : start + span], [number] if number else []
        picks: dict[int, Array] = {}
        for code, rule in sampling.rules.items():
            column = scenario.stock_codes.index(code)
            if isinstance(rule, Bootstrap):
                if rule.group not in picks:
                    stream = _stream(seed, 0, rule.group, *later)
                    picks[rule.group] = stream.integers(fixed, size=(games, span))
                values = known[picks[rule.group], column]
            else:
                values = rule.ev(_stream(seed, 1, column, *later).standard_normal((games, span)))
            drawn[..., column] = values[:, : drawn.shape[1]]
    return ev


def _span(scenario: Scenario, sampling: Sampling) -> int:
    """The years that are drawn together. A seed's results rest on it, so it ignores the run's end.

    It is 20, unless every random stock lists an EV for the first random years, as in CRiSP
    Harvest's files. Then it is the number of those years.
    """
    first = max(sampling.start_year or 0, scenario.first_year)
    listed = set.intersection(*(set(scenario.stock(code).ev) for code in sampling.rules))
    span = 0
    while first + span in listed:
        span += 1
    return span or USUAL_SPAN


def _stream(seed: int, *key: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def _play_all(
    scenario: Scenario,
    ev: Array,
    seed: int | None,
    executor: Executor | None,
    chunk_size: int,
    progress: bool | None,
) -> Games:
    chunk = -(-checks.whole_number("chunk_size", chunk_size, minimum=1) // BLOCK) * BLOCK
    if progress is not None:
        checks.flag("progress", progress)
    if executor is None:
        blocks = _play(scenario, ev, 0)
    elif hasattr(executor, "submit"):
        blocks = _share_out(executor, scenario, ev, chunk)
    else:
        raise InputError(f"executor must be a concurrent.futures executor; got {executor!r}")
    escapement, catch = np.empty(ev.shape), np.empty((*ev.shape[:2], len(scenario.fisheries)))
    doubt_settings(scenario)
    log = Log()
    delay = SECONDS_BEFORE_PROGRESS if progress is None else 0
    silent = progress is not None and not progress
    with tqdm(total=len(ev), unit="game", delay=delay, disable=silent) as bar:
        for block in blocks:
            rows = slice(block.games.start, block.games.stop)
            escapement[rows], catch[rows] = block.escapement, block.catch
            log.add(block.log)
            bar.update(len(block.games))
    return Games(scenario, ev, escapement, catch, log.report(), seed)


def _share_out(executor: Executor, scenario: Scenario, ev: Array, chunk: int) -> Iterator[Played]:
    tasks = deque(
        executor.submit(_play_chunk, scenario, ev[first : first + chunk], first)
        for first in range(0, len(ev), chunk)
    )
    try:
        while tasks:
            yield from tasks.popleft().result()
    finally:
        for task in tasks:
            task.cancel()


def _play_chunk(scenario: Scenario, ev: Array, first_game: int) -> list[Played]:
    return list(_play(scenario, ev, first_game))


def _play(scenario: Scenario, ev: Array, first_game: int) -> Iterator[Played]:
    life, fleet = Life(scenario), Fleet(scenario)
    for start in range(0, len(ev), BLOCK):
        block = ev[start : start + BLOCK]
        games = range(first_game + start, first_game + start + len(block))
        catch = np.empty((*block.shape[:2], len(scenario.fisheries)))
        played = Played(games, np.empty(block.shape), catch, Log())
        for t, year in enumerate(played.log.follow(scenario, run_years(life, fleet, block), games)):
            played.escapement[:, t], played.catch[:, t] = year.escapement.T, year.catch.T
        yield played
