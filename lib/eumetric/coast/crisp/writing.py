"""Run an option file and write its results to a folder, for `eumetric crisp`."""

import os
import re
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from tqdm import tqdm

from eumetric import tables
from eumetric._core import checks
from eumetric._core.errors import InputError
from eumetric._core.labels import tidy
from eumetric._core.paths import as_path
from eumetric.coast.crisp import reports
from eumetric.coast.crisp.reading import read_run
from eumetric.coast.games import Games, monte_carlo
from eumetric.coast.results import Run, simulate

RUN_TABLES = ("stocks", "fisheries", "exploitation", "ages", "catches", "problems")
GAME_TABLES = ("games_escapement", "games_catch", "games_problems")
# A table of games with this many rows takes about 500 MB.
MOST_ROWS = 10_000_000
NOT_IN_A_NAME = re.compile(r'[\\/:*?"<>|\x00-\x1f]')
LONGEST_NAME = 200


class Written(NamedTuple):
    """The files, what the user should know of the requested reports, and the seed of any games."""

    files: list[Path]
    notes: list[str]
    seed: int | None


def write_run(
    option_file: str | PathLike[str],
    folder: str | PathLike[str],
    games: int | None = None,
    seed: int | None = None,
) -> Written:
    """Write all the files of a run or, if anything stands in the way of one, none."""
    folder = as_path("folder", folder)
    scenario, requests = read_run(option_file)
    if games is not None:
        checks.whole_number("games", games, minimum=1)
        rows = len(scenario.years) * max(len(scenario.stocks), len(scenario.fisheries))
        advice = "run fewer at a time, each batch with its own --seed"
        checks.within_limit("the number of games", games, MOST_ROWS // rows, advice)
    elif seed is not None:
        raise InputError("--seed is for the games, so give --games too")

    run = simulate(scenario)
    texts, notes = _texts(run, requests)
    names = RUN_TABLES if games is None else RUN_TABLES + GAME_TABLES
    paths = [folder / name for name in (*(f"{name}.csv" for name in names), *texts)]
    _require_room(folder, paths)

    contents = [getattr(run, name) for name in RUN_TABLES]
    if games is not None:
        played = monte_carlo(scenario, games, seed, progress=True)
        contents, seed = contents + _game_tables(played), played.seed
    _write(folder, dict(zip(paths, [*contents, *texts.values()], strict=True)))
    return Written(paths, notes, seed)


def _texts(run: Run, requests: reports.Requests) -> tuple[dict[str, str], list[str]]:
    """The text reports by file name. The option file cannot send one out of the folder."""
    prefix = re.split(r"[\\/:]", requests.prefix)[-1]
    texts, notes = dict[str, str](), list(reports.shortfalls(run, requests))
    for ending, text in reports.requested(run, requests):
        name = prefix + ending
        if NOT_IN_A_NAME.search(name) or len(name.encode()) > LONGEST_NAME:
            notes.append(f"not written: {name!r}, since that cannot be the name of a file")
        elif name.casefold() in map(str.casefold, texts):
            notes.append(f"not written: a stock's {name!r}, since another report has that name")
        else:
            texts[name] = text
    return texts, notes


def _game_tables(games: Games) -> list[pd.DataFrame]:
    scenario = games.scenario
    axes = [{"game": range(len(games.ev))}, {"year": scenario.years}]
    by_stock = {"ev": games.ev, "escapement": games.escapement}
    return [
        tidy([*axes, {"stock": scenario.stock_codes}], by_stock),
        tidy([*axes, {"fishery": scenario.fishery_names}], {"catch": games.catch}),
        games.problems,
    ]


def _require_room(folder: Path, paths: list[Path]) -> None:
    files_as_folders = [path for path in (folder, *folder.parents) if not path.is_dir()]
    for path in filter(os.path.lexists, [*files_as_folders, *paths]):
        raise InputError(f"{path} already exists, so nothing was written; choose a new folder")


def _write(folder: Path, contents: dict[Path, pd.DataFrame | str]) -> None:
    """If the disk fills or the user interrupts, take back the files that were made."""
    folder.mkdir(parents=True, exist_ok=True)
    made = []
    try:
        for path, content in tqdm(contents.items(), unit="file"):
            if isinstance(content, str):
                with path.open("x", encoding="utf-8") as file:
                    made.append(path)
                    file.write(content)
            else:
                made.append(tables.write_csv(content, path))
    except BaseException:
        for path in made:
            path.unlink()
        raise
