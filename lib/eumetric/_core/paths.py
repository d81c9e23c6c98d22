"""Where the book's sources and data are, where a user's path points, and safe writing there."""

import os
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from eumetric._core import checks
from eumetric._core.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]


def source_dir() -> Path:
    """The folder that holds `_config.yml`, `_toc.yml`, `chapters/` and `data/`."""
    packed = PACKAGE / "_sources"
    return packed if packed.is_dir() else PACKAGE.parents[1]


def data_dir(name: str = "") -> Path:
    """The book's data folder, or one folder in it, such as `"funk1983"`.

    The environment variable EUMETRIC_DATA names another folder to use in its place.
    """
    return Path(os.environ.get("EUMETRIC_DATA") or source_dir() / "data", name)


def as_path(name: str, path: str | PathLike[str]) -> Path:
    """An argument as a path, with ~ for the home folder."""
    if not isinstance(path, str | PathLike) or "\0" in str(path):
        raise InputError(f"{name} must be a path; got {type(path).__name__}")
    return Path(os.path.expanduser(path))


def files_in(folder: Path) -> Iterator[tuple[Path, bytes]]:
    """Each file under a folder that is not hidden: its path from there, and its content."""
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        if path.is_file() and not any(part.startswith((".", "__")) for part in relative.parts):
            yield relative, path.read_bytes()


def write_new(folder: Path, files: Mapping[Path, bytes]) -> list[Path]:
    """Write all the files or, if anything stands in the way of one, none."""
    targets = [folder / path for path in files]
    parents = sorted({parent for target in targets for parent in target.parents})
    in_the_way = [path for path in parents if os.path.lexists(path) and not path.is_dir()]
    in_the_way += [path for path in targets if os.path.lexists(path)]
    if in_the_way:
        others = f" (and {len(in_the_way) - 1} more)" if len(in_the_way) > 1 else ""
        raise InputError(
            f"{in_the_way[0]} already exists{others}, so nothing was written; choose a new folder"
        )
    for target, content in zip(targets, files.values(), strict=True):
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:
            file.write(content)
    return targets


class PaperTables:
    """The book's own transcriptions in one folder of `data/`, such as "funk1983".

    Users' files go through `eumetric.tables` instead.
    """

    def __init__(self, name: str) -> None:
        self.name = name

    @property
    def folder(self) -> Path:
        """Looked up at each use, so that it follows EUMETRIC_DATA."""
        return data_dir(self.name)

    def table(self, name: str) -> pd.DataFrame:
        """One of the paper's tables, by its file name without ".csv"."""
        checks.choice("name", name, sorted(path.stem for path in self.folder.glob("*.csv")))
        return pd.read_csv(self.folder / f"{name}.csv")

    def constants(self) -> pd.Series:
        """The paper's single numbers, by name."""
        return self.table("constants").set_index("name").value

    def module_attribute(self, name: str) -> Path:
        """The `__getattr__` of a paper's module, which gives it a `FOLDER` that is never stale."""
        if name != "FOLDER":
            raise AttributeError(f"the module of {self.name} has no attribute {name!r}")
        return self.folder
