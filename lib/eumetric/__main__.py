"""The `eumetric` command, which is also `python -m eumetric`."""

import argparse
import shlex
import sys
from collections.abc import Sequence

from eumetric import __version__
from eumetric._core import copying
from eumetric._core.errors import InputError
from eumetric.replication.score import failed, scorecard, summary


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
        added = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.")
        added.set_defaults(run=run)
        return added

    copy = command("copy", _copy, "write the book's sources to a folder, overwriting nothing")
    copy.add_argument("folder", metavar="DIR", help="where to write them")
    copy.add_argument("--without-solutions", action="store_true", help="make a student's copy")

    tables = command("tables", _tables, "write one model's tables to a folder, as templates")
    tables.add_argument("name", metavar="NAME", help=", ".join(copying.table_folders()))
    tables.add_argument("folder", metavar="DIR", help="where to write them")

    command("scorecard", _scorecard, "count the printed results that reproduce; fail on a miss")
    return parser


def _copy(options: argparse.Namespace) -> int:
    written = copying.copy_book(options.folder, solutions=not options.without_solutions)
    print(f"Wrote {len(written)} files. With the book extra installed, build them with:")
    print(f"  jupyter-book build {shlex.quote(options.folder)}")
    return 0


def _tables(options: argparse.Namespace) -> int:
    written = copying.copy_tables(options.name, options.folder)
    print(f"Wrote {len(written)} files to {options.folder}. Its README.md describes them.")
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
