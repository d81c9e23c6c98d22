"""Run the notebooks side by side, and again whenever the library or the data change."""

import hashlib
import os
import shutil
from importlib.metadata import version
from pathlib import Path

from jupyter_cache import get_cache
from sphinx.application import Sphinx
from sphinx.config import Config

from eumetric.paths import PACKAGE, data_dir
from eumetric.tables.folders import SUFFIXES

DEPENDENCIES = ("numpy", "scipy", "pandas", "sympy", "matplotlib", "altair")
MAX_WORKERS = 4
# These keep no state while an HTML build reads pages, but do not declare it.
UNDECLARED = {"sphinx_multitoc_numbering", "sphinx-mathjax-offline", "sphinx_jupyterbook_latex"}


def read_in_parallel(app: Sphinx, *_: object) -> None:
    """Running the notebooks is most of a build, and jupyter-book has no -j option."""
    for name in app.extensions.keys() & UNDECLARED:
        app.extensions[name].parallel_read_safe = True
    if all(one.parallel_read_safe and one.parallel_write_safe for one in app.extensions.values()):
        app.parallel = max(app.parallel, min(os.cpu_count() or 1, MAX_WORKERS))


def choose_cache(app: Sphinx, config: Config) -> None:
    """Name the notebook cache after everything that the notebooks' outputs depend on."""
    own_data = Path(app.srcdir, "data")
    if own_data.is_dir():
        os.environ["EUMETRIC_DATA"] = str(own_data)  # a copy of the book is built from its own data
    caches = Path(app.outdir).parent / ".jupyter_cache"
    current = caches / fingerprint()
    for stale in caches.glob("*"):
        if stale.is_dir() and stale != current:
            shutil.rmtree(stale)
    # Made here, because parallel readers would race to create the database.
    get_cache(str(current)).list_cache_records()
    config.nb_execution_cache_path = str(current)


def fingerprint() -> str:
    digest = hashlib.sha256(" ".join(map(version, DEPENDENCIES)).encode())
    for root, suffixes in ((PACKAGE, (".py",)), (data_dir(), SUFFIXES)):
        for path in sorted(path for path in root.rglob("*") if path.suffix.lower() in suffixes):
            digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:12]
