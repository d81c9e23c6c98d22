"""The `eumetric` command, which is also `python -m eumetric`."""

import argparse
import shlex
import sys
import warnings
from collections.abc import Sequence

from eumetric import __version__
from eumetric._core import copying
from eumetric._core.errors import InputError, InputWarning
from eumetric.replication.score import failed, scorecard, summary
from eumetric.tables.templates import copy_tables, table_folders


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit with 0 on success, 1 if a scorecard target fails, and 2 for a refused request."""
    options = _parser().parse_args(arguments)
    try:
        return options.run(options)
    except (InputError, OSError) as problem:
        print(f"eumetric: {problem}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="eumetric", description="Five fishery models, rebuilt.")
    parser.add_argument("--version", action="version", version=f"eumetric {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, run: object, purpose: str) -> argparse.ArgumentParser:
        sentence = f"{purpose[0].upper()}{purpose[1:]}."
        added = commands.add_parser(name, help=purpose, description=sentence)
        added.set_defaults(run=run)
        return added

    copy = command("copy", _copy, "write the book's sources to a folder, overwriting nothing")
    copy.add_argument("folder", metavar="DIR", help="where to write them")
    copy.add_argument("--without-solutions", action="store_true", help="make a student's copy")

    tables = command("tables", _tables, "write one model's tables to a folder, as templates")
    tables.add_argument("name", metavar="NAME", help=", ".join(table_folders()))
    tables.add_argument("folder", metavar="DIR", help="where to write them")
    tables.add_argument(
        "--xlsx", action="store_true", help="write workbooks with units and notes, not CSV"
    )

    crisp = command("crisp", _crisp, "run an option file of CRiSP Harvest, and write its tables")
    crisp.add_argument("option_file", metavar="FILE.opt", help="the run to make")
    crisp.add_argument("folder", metavar="DIR", help="where to write them, overwriting nothing")
    crisp.add_argument("--games", type=int, metavar="N", help="also play N Monte Carlo games")
    crisp.add_argument("--seed", type=int, help="for the games; by default the .monte file's")

    command("scorecard", _scorecard, "count the printed results that reproduce; fail on a miss")
    return parser


def _copy(options: argparse.Namespace) -> int:
    written = copying.copy_book(options.folder, solutions=not options.without_solutions)
    print(f"Wrote {len(written)} files. With the book extra installed, build them with:")
    print(f"  jupyter-book build {shlex.quote(options.folder)}")
    return 0


def _tables(options: argparse.Namespace) -> int:
    written = copy_tables(options.name, options.folder, xlsx=options.xlsx)
    print(f"Wrote {len(written)} files to {options.folder}. Its README.md describes them.")
    return 0


def _crisp(options: argparse.Namespace) -> int:
    from eumetric.coast.crisp.writing import write_run  # coast is slow to import

    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        try:
            written = write_run(options.option_file, options.folder, options.games, options.seed)
        finally:
            for doubt in dict.fromkeys(str(warning.message) for warning in caught or ()):
                plain = doubt.replace("The result's .problems", "The table of problems")
                print(f"eumetric: warning: {plain}", file=sys.stderr)
    for note in written.notes:
        print(f"eumetric: {note}", file=sys.stderr)
    print(f"Wrote {len(written.files)} files to {options.folder}.")
    if options.games:
        print(f"To play the same games again, give --seed {written.seed}.")
    return 0


def _scorecard(options: argparse.Namespace) -> int:
    card = scorecard()
    counts = summary(card).rename_axis(None)
    counts.loc["all"] = counts.sum()
    model = counts[["model", "reproduced", "calibrated", "missed"]].rename(
        columns={"model": "rows"}
    )
    side = counts[["side", "side_reproduced"]].set_axis(["rows", "reproduced"], axis=1)
    print(f"Results of the models\n{model.to_string()}\n")
    print(f"Side arithmetic, which does not test the models\n{side.to_string()}\n")
    print(f"{counts.not_computed['all']} more rows have lost too much to be computed.")
    misses = card[failed(card)]
    if misses.empty:
        return 0
    columns = ["paper", "id", "printed", "computed", "tolerance"]
    print(f"\nThese targets fail:\n{misses[columns].to_string(index=False)}", file=sys.stderr)
    return 1


if __name__ == "__main__":
    raise SystemExit(main())
