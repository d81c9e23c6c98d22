"""Monte Carlo games: the same model, with many sets of EV scalars at once."""

import pickle
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from tqdm import tqdm

from eumetric._core import checks, labels
from eumetric._core.checks import Array
from eumetric._core.errors import InputError, warn
from eumetric._core.fields import Number
from eumetric._core.numerics import observation_error
from eumetric.coast.arrays import Fleet, Life
from eumetric.coast.doubts import Log, doubt_settings
from eumetric.coast.model import run_years
from eumetric.coast.rules import Manager, Rule
from eumetric.coast.sampling import Bootstrap, Sampling, checked_seed
from eumetric.coast.scenario import Scenario

# Games are run in blocks of this many, however the work is shared out. A matrix product
# rounds differently at another width, so only fixed blocks give the same results to the last bit.
BLOCK = 250
DEFAULT_GAMES = 1000
# Results of this many numbers take 4 GB.
MOST_NUMBERS = 500_000_000
USUAL_SPAN = 20
SECONDS_BEFORE_PROGRESS = 1.0
OBSERVATION_CV = Number(maximum=1000, usual=(0, 2), slip="is it a percentage?")
M_MULTIPLIER = Number(usual=(0, 20), slip="is it a percentage?")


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


class Job(NamedTuple):
    """Some games to play, of which the first has the number `first`."""

    scenario: Scenario
    ev: Array
    m_multiplier: Array
    rule: Rule | None
    observation_cv: float
    seed: int | None
    first: int = 0

    def parts(self, size: int) -> Iterator["Job"]:
        for start in range(0, len(self.ev), size):
            rows, first = slice(start, start + size), self.first + start
            yield self._replace(ev=self.ev[rows], m_multiplier=self.m_multiplier[rows], first=first)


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
    rule: Rule | None = None,
    observation_cv: float = 0,
    m_multiplier: ArrayLike = 1,
) -> Games:
    """Run many games, each with EV scalars drawn by the scenario's `sampling`.

    `games` and `seed` default to those of the sampling, or else to 1,000 and a fresh seed. The
    results depend on neither `executor`, which may be any `concurrent.futures` executor, nor
    `chunk_size`, the games in each of its tasks (rounded up to a multiple of 250). A progress bar
    appears after a second; `progress` turns it on or off for good.

    A seed gives a game the same draws however many games there are, and whenever the run ends.
    The results may hold 500 million numbers, which is 200,000 games of 27 years for 30 stocks
    and 25 fisheries.

    `rule` is called each year with a `Known`, for a block of games at once, and should keep no
    memory. It returns a dict with "ceiling", "effort_multiplier", both or neither. Each is a dict
    from a fishery's name to a number, or to an array over the games. A ceiling, in fish, replaces
    the scenario's ceiling or quota for that year; infinity is none. A multiplier scales the effort
    that the fishery has until a ceiling stops it. The forecasts that the rule sees have lognormal
    error, with a mean of 1 and the coefficient of variation `observation_cv`. A seed gives the same
    EV scalars and the same errors under any rule.

    `m_multiplier` scales natural mortality, as an instantaneous rate, at every age. It broadcasts
    to game x year, so one value for each game needs the shape (games, 1).
    """
    checks.instance("scenario", scenario, Scenario)
    sampling = scenario.sampling or Sampling({}, scenario.first_year)
    games = (sampling.games or DEFAULT_GAMES) if games is None else games
    games = checks.whole_number("games", games, minimum=1)
    _check_size(scenario, games)
    seed = _seed(sampling.seed if seed is None else seed)
    ev = _draw(scenario, sampling, games, seed)
    job = _job(scenario, ev, m_multiplier, rule, observation_cv, seed)
    _doubt_start(scenario, sampling)
    if not (rule and observation_cv) and (job.m_multiplier == job.m_multiplier[0]).all():
        _doubt_alike(scenario, sampling, ev)
    return _play_all(job, executor, chunk_size, progress)


def _doubt_start(scenario: Scenario, sampling: Sampling) -> None:
    start, first = sampling.start_year or 0, scenario.first_year
    if 1 < start < 1000 <= first:
        warn(f"start_year is {start}, so every year is random; write it in full, like {first}")
    picking = [code for code, rule in sampling.rules.items() if isinstance(rule, Bootstrap)]
    listed = [year for code in picking for year in scenario.stock(code).ev]
    if listed and max(listed) + 1 < start <= scenario.last_year:
        warn(
            f"the bootstrap picks from all years before {start}, but none after {max(listed)} has "
            "an ev, so the games vary too little; give those years one, or start earlier"
        )


def _doubt_alike(scenario: Scenario, sampling: Sampling, ev: Array) -> None:
    if not sampling.rules:
        warn("no stock has a sampling rule, so all games are alike")
    elif (fixed := sampling.fixed_years(scenario.years)) == len(scenario.years):
        warn("the run ends before its EV is random, so all games are alike")
    elif all(isinstance(rule, Bootstrap) for rule in sampling.rules.values()):
        past = ev[0, :fixed][:, [scenario.stock_codes.index(code) for code in sampling.rules]]
        if (past == past[0]).all():
            warn("the bootstrap's past years all have the same EV, so all games are alike")


def replay(
    scenario: Scenario,
    ev: ArrayLike,
    executor: Executor | None = None,
    *,
    chunk_size: int = BLOCK,
    progress: bool | None = None,
    rule: Rule | None = None,
    observation_cv: float = 0,
    m_multiplier: ArrayLike = 1,
    seed: int | None = None,
) -> Games:
    """Like `monte_carlo`, with EV scalars that you give as game x year x stock.

    `seed` is for the errors of observation, which are those that `monte_carlo` draws from it.
    """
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
    job = _job(scenario, scalars, m_multiplier, rule, observation_cv, None)
    if job.observation_cv or seed is not None:
        job = job._replace(seed=_seed(seed))
    return _play_all(job, executor, chunk_size, progress)


def _seed(seed: int | None) -> int:
    if seed is None:
        return int(np.random.default_rng().integers(2**53))
    return checked_seed(seed)


def _job(
    scenario: Scenario,
    ev: Array,
    m_multiplier: ArrayLike,
    rule: Rule | None,
    observation_cv: float,
    seed: int | None,
) -> Job:
    if rule is not None and not callable(rule):
        raise InputError(f"rule must be a function of what is known; got {type(rule).__name__}")
    cv = OBSERVATION_CV.check("observation_cv", observation_cv)
    if cv and rule is None:
        warn("observation_cv has no effect without a rule")
    if isinstance(m_multiplier, pd.Series | pd.DataFrame):
        m_multiplier = _by_game_and_year(m_multiplier, len(ev), scenario.years)
    multipliers = M_MULTIPLIER.array("m_multiplier", m_multiplier)
    try:
        multipliers = np.broadcast_to(multipliers, ev.shape[:2])
    except ValueError:
        raise InputError(
            f"m_multiplier must broadcast to game x year, {ev.shape[:2]}; got {multipliers.shape}"
        ) from None
    return Job(scenario, ev, multipliers, rule, cv, seed)


def _by_game_and_year(values: pd.Series | pd.DataFrame, games: int, years: range) -> Array:
    """Labelled multipliers in order. One labelled year must not spread to all the others."""
    if values.shape[-1] != len(years):
        raise InputError(
            f"m_multiplier is labelled, so it needs each year from {years[0]} to {years[-1]}; "
            "for one value a game, give an array of shape (games, 1)"
        )
    if isinstance(values, pd.DataFrame):
        values = labels.in_order("m_multiplier", values, "game", range(games))
    return labels.in_order("m_multiplier", values.T, "year", years).T.to_numpy()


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


def _errors(block: Job) -> Array:
    """What multiplies each index in the forecasts, as year x fishery x game."""
    shape = (len(block.scenario.years), len(block.scenario.fisheries), BLOCK)
    z = np.zeros(shape)
    if block.seed is not None and block.observation_cv:
        z = _stream(block.seed, 2, block.first).standard_normal(shape)
    return observation_error(z[..., : len(block.ev)], block.observation_cv)


def _play_all(job: Job, executor: Executor | None, chunk_size: int, progress: bool | None) -> Games:
    scenario, ev = job.scenario, job.ev
    chunk = -(-checks.whole_number("chunk_size", chunk_size, minimum=1) // BLOCK) * BLOCK
    if progress is not None:
        checks.flag("progress", progress)
    if executor is None:
        blocks = _play(job)
    elif hasattr(executor, "submit") and not isinstance(executor, type):
        blocks = _share_out(executor, job, chunk)
    else:
        raise InputError(f"executor must be a concurrent.futures executor; got {executor!r}")
    escapement, catch = np.empty(ev.shape), np.empty((*ev.shape[:2], len(scenario.fisheries)))
    doubt_settings(scenario, ev[0], ruled=job.rule is not None)
    log = Log()
    delay = SECONDS_BEFORE_PROGRESS if progress is None else 0
    silent = progress is not None and not progress
    with tqdm(total=len(ev), unit="game", delay=delay, disable=silent) as bar:
        for block in blocks:
            rows = slice(block.games.start, block.games.stop)
            escapement[rows], catch[rows] = block.escapement, block.catch
            log.add(block.log)
            bar.update(len(block.games))
    return Games(scenario, ev, escapement, catch, log.report(), job.seed)


def _share_out(executor: Executor, job: Job, chunk: int) -> Iterator[Played]:
    from concurrent.futures import ProcessPoolExecutor  # a browser has no processes to import

    if type(executor) is ProcessPoolExecutor:
        try:
            pickle.dumps(job.rule)
        except (pickle.PicklingError, AttributeError, TypeError) as problem:
            raise InputError(
                f"a process pool needs a rule that is defined at the top of a module ({problem})"
            ) from None
    tasks = deque(executor.submit(_play_chunk, part) for part in job.parts(chunk))
    try:
        while tasks:
            yield from tasks.popleft().result()
    finally:
        for task in tasks:
            task.cancel()


def _play_chunk(job: Job) -> list[Played]:
    return list(_play(job))


def _play(job: Job) -> Iterator[Played]:
    scenario = job.scenario
    life, fleet = Life(scenario), Fleet(scenario)
    for block in job.parts(BLOCK):
        games, log = range(block.first, block.first + len(block.ev)), Log()
        manager = None if job.rule is None else Manager(scenario, job.rule, _errors(block))
        years = run_years(life, fleet, block.ev, block.m_multiplier, manager)
        escapement = np.empty(block.ev.shape)
        catch = np.empty((*block.ev.shape[:2], len(scenario.fisheries)))
        for t, year in enumerate(log.follow(scenario, years, games)):
            escapement[:, t], catch[:, t] = year.escapement.T, year.catch.T
        if manager:
            # Doubts about the scenario's ceilings do not hold where the rule took over.
            standing = {key: d for key, d in log.doubts.items() if key[0] not in manager.steered}
            log.doubts = standing | manager.doubts
        yield Played(games, escapement, catch, log)
