"""Run the notebooks side by side, and again whenever something that they could read has changed.

Each notebook has a cache of its own, with a record of the files that its kernel opened, wherever
they are. A kernel cannot report every look at a file, so a change to the library, the data or the
book's other files empties all the caches.
"""

import json
import os
import shutil
import sys
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

import myst_nb.core.execute.cache
import sphinx.builders
from jupyter_cache.executors.utils import ExecutionResult, single_nb_execution
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.errors import ConfigError
from sphinx.util.matching import get_matching_files

from eumetric._core.lessons import tags
from eumetric._core.paths import PACKAGE, data_dir
from eumetric.book.kernels import forked_kernels

# Python itself forks by default only on Linux: the system libraries of macOS can crash.
# There is one more worker than cores, because each spends some of its time waiting.
WORKERS = min((os.cpu_count() or 1) + 1, 4) if sys.platform == "linux" else 1
# So few notebooks do not repay the importing of every library that one might need.
FEW_NOTEBOOKS = 2
# These keep no state while an HTML build reads pages, but do not declare it.
UNDECLARED = {"sphinx_multitoc_numbering", "sphinx-mathjax-offline", "sphinx_jupyterbook_latex"}
# An edit to one of these reruns only a notebook that opened it.
PAGE_PARTS = (".md", ".ipynb", ".rst", ".bib", ".yml", ".css", ".png", ".jpg", ".svg", ".log")
UNWATCHED = [".*", "**/.*", "**_build", "**__pycache__", *(f"**{end}" for end in PAGE_PARTS)]
RECORD, BOOK_RECORD = "opened.json", "book.json"


def setup(app: Sphinx) -> None:
    app.add_config_value("eumetric_workers", WORKERS, "")
    app.connect("builder-inited", choose_data)
    app.connect("builder-inited", discard_stale_caches)
    app.connect("env-before-read-docs", read_in_parallel)
    app.connect("env-before-read-docs", share_imports)
    app.connect("source-read", choose_cache)
    app.connect("doctree-read", depend_on_record)
    app.connect("build-finished", record_book)
    # myst-nb has no event around the running of a notebook.
    myst_nb.core.execute.cache.single_nb_execution = partial(run_notebook, app)
    sphinx.builders.make_chunks = partial(deal_pages, app)  # type: ignore[assignment]


def read_in_parallel(app: Sphinx, *_: object) -> None:
    """Running the notebooks is most of a build, and jupyter-book has no -j option."""
    workers = app.config.eumetric_workers
    if not isinstance(workers, int) or not 1 <= workers <= 64:
        raise ConfigError(f"eumetric_workers must be a whole number from 1 to 64; got {workers!r}")
    for name in app.extensions.keys() & UNDECLARED:
        app.extensions[name].parallel_read_safe = True
    if all(one.parallel_read_safe and one.parallel_write_safe for one in app.extensions.values()):
        app.parallel = max(app.parallel, workers)


def deal_pages(app: Sphinx, docnames: Sequence[str], workers: int) -> list[list[str]]:
    """Give each worker a like share. Sphinx's own batches leave one with the last chapters."""
    by_size = sorted(docnames, key=lambda name: -os.path.getsize(app.env.doc2path(name)))
    return [by_size[first::workers] for first in range(min(workers, len(by_size)))]


def share_imports(app: Sphinx, _: object, docnames: list[str]) -> None:
    notebooks = [name for name in docnames if str(app.env.doc2path(name)).endswith(".ipynb")]
    if sys.platform == "linux" and app.parallel > 1 and len(notebooks) > FEW_NOTEBOOKS:
        stack = ExitStack()
        stack.enter_context(forked_kernels())
        app.connect("build-finished", lambda *_: stack.close())


def choose_data(app: Sphinx) -> None:
    """A copy of the book is built from its own data, unless EUMETRIC_DATA names another folder."""
    own = Path(app.srcdir, "data")
    folder = own if own.is_dir() and not os.environ.get("EUMETRIC_DATA") else data_dir()
    os.environ["EUMETRIC_DATA"] = str(folder.resolve())  # each kernel starts in its own folder


def discard_stale_caches(app: Sphinx) -> None:
    caches = _cache(app)
    if caches.exists() and _recorded(caches / BOOK_RECORD) != _book_stamps(app):
        shutil.rmtree(caches)
    for cache in caches.glob("*/"):
        opened = _recorded(cache / RECORD)
        if not opened or opened != _stamps(opened):
            shutil.rmtree(cache)


def choose_cache(app: Sphinx, *_: object) -> None:
    """In one shared cache, notebooks with the same code in two folders would share outputs."""
    app.env.mystnb_config.execution_cache_path = str(_cache(app, app.env.docname))  # type: ignore[attr-defined]


def run_notebook(app: Sphinx, notebook: NotebookNode, **options: Any) -> ExecutionResult:  # noqa: ANN401
    """Run a notebook and record what it opened. With no record, the next build runs it again."""
    cache = _cache(app, app.env.docname)
    log = cache / "opened.log"
    os.environ["PYTHONSTARTUP"] = str(Path(__file__).with_name("startup.py"))
    os.environ["EUMETRIC_OPENED_LOG"] = str(log)
    log.touch()
    (cache / RECORD).unlink(missing_ok=True)
    # Some messages come only once, such as matplotlib's on its first search for fonts.
    for _ in range(2):
        result = single_nb_execution(notebook, **options)
        if result.err or not _has_unwanted_stderr(app, notebook):
            # Stamped after the run, so that what the notebook wrote itself is no change.
            opened = {str(log), *map(json.loads, log.read_text("utf-8").splitlines())}
            (cache / RECORD).write_text(json.dumps(_stamps(opened)))
            break
    return result


def depend_on_record(app: Sphinx, *_: object) -> None:
    """Sphinx reads a page again if a file that it depends on is new or gone."""
    if (cache := _cache(app, app.env.docname)).exists():
        app.env.note_dependency(str(cache / RECORD))


def record_book(app: Sphinx, *_: object) -> None:
    """Stamped last, so that what the notebooks wrote into the book is no change."""
    _cache(app).mkdir(parents=True, exist_ok=True)
    (_cache(app) / BOOK_RECORD).write_text(json.dumps(_book_stamps(app)))


def _has_unwanted_stderr(app: Sphinx, notebook: NotebookNode) -> bool:
    cells = [one for one in notebook.cells if "remove-stderr" not in tags(one)]
    streams = {output.get("name") for cell in cells for output in cell.get("outputs", ())}
    return "stderr" in streams and app.config.nb_output_stderr not in ("show", "remove")


def _cache(app: Sphinx, docname: str = "") -> Path:
    """The cache of one page, or the folder of them all."""
    name = sha256(docname.encode()).hexdigest()[:16] if docname else ""
    return Path(app.outdir).parent / ".jupyter_cache" / name


def _recorded(path: Path) -> dict[str, Any]:
    try:
        return json.loads(path.read_text())
    except (OSError, ValueError):
        return {}


def _book_stamps(app: Sphinx) -> dict[str, Any]:
    files = list(PACKAGE.rglob("*.py"))
    for root, excluded in ((data_dir(), []), (Path(app.srcdir), app.config.exclude_patterns)):
        names = get_matching_files(root, exclude_patterns=[*UNWATCHED, *excluded])
        files += [root / name for name in names]
    return _stamps(map(str, files))


def _stamps(paths: Iterable[str]) -> dict[str, Any]:
    return {path: _stamp(path) for path in paths}


def _stamp(path: str) -> list[Any] | None:
    """The names in a folder, or the size and times of a file."""
    try:
        if os.path.isdir(path):
            return sorted(name for name in os.listdir(path) if not name.startswith((".", "__")))
        status = os.stat(path)
        return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
    except OSError:
        return None
