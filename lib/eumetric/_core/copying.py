"""Give a user their own copy of the book, overwriting nothing."""

from os import PathLike
from pathlib import Path

from eumetric._core.lessons import students_copy
from eumetric._core.paths import as_path, files_in, source_dir, write_new
from eumetric.tables.templates import safe_to_open


def copy_book(folder: str | PathLike[str], *, solutions: bool = True) -> list[Path]:
    """Write the book's sources to a folder, ready for `jupyter-book build`, and list the files.

    Without `solutions`, each exercise has only its stub, or an empty cell for the answer.
    """
    root = source_dir()
    files = {Path(name): (root / name).read_bytes() for name in ("_config.yml", "_toc.yml")}
    for name in ("chapters", "data"):
        files |= {name / path: content for path, content in files_in(root / name)}
    files = {path: safe_to_open(path, content) for path, content in files.items()}
    if not solutions:
        notebooks = [path for path in files if path.suffix == ".ipynb"]
        files |= {path: students_copy(files[path]) for path in notebooks}
    return write_new(as_path("folder", folder), files)
