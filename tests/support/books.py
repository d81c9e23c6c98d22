"""Make and build small books that have the real configuration."""

import gc
import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from . import ROOT

# A small build or a script is mostly imports, so each is forked from a process that has made them.
# None is ours, because a project may have its own copy of the library.
BUILDS = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
BUILDS.set_forkserver_preload(
    [
        *("jupyter_book.cli.main", "jupyter_book.sphinx", "myst_nb.sphinx_ext", "nbclient"),
        *("jupyter_cache.cache.main", "sphinx.builders.html", "sphinx.builders.latex"),
        *("sphinx.domains.c", "sphinx.domains.cpp", "sphinx.ext.autodoc", "sphinxcontrib.bibtex"),
        *("sphinx_book_theme", "pandas", "scipy.special", "altair", "IPython.display"),
        *("scipy.stats", "sympy.physics.units", "matplotlib.figure", "anywidget", "pytest"),
    ]
)


def environment(project, variables):
    libraries = os.pathsep.join([str(project / "lib"), str(ROOT / "lib")])
    return os.environ | {"PYTHONPATH": libraries, **variables}


def run(project, *command, **variables):
    """Run Python in a project, with the project's own copy of the library if it has one."""
    options = {"cwd": project, "env": environment(project, variables)}
    return subprocess.run([sys.executable, *command], capture_output=True, text=True, **options)


def write_notebook(path, code, prose="# Page"):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [new_markdown_cell(prose), new_code_cell(code)]
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def make_book(project, markdown=None, **notebooks):
    """A book of notebooks, given as {name: code}, and then of Markdown pages, as {name: text}."""
    (project / "chapters/reference").mkdir(parents=True)
    for name in ("_config.yml", "chapters/reference/references.bib"):
        shutil.copy(ROOT / name, project / name)
    for name, code in notebooks.items():
        write_notebook(project / f"{name}.ipynb", code)
    for name, text in (markdown or {}).items():
        (project / f"{name}.md").write_text(text, "utf-8")
    root, *others = [*notebooks, *(markdown or {})]
    chapters = "chapters:\n" + "".join(f"- file: {name}\n" for name in others) if others else ""
    (project / "_toc.yml").write_text(f"format: jb-book\nroot: {root}\n{chapters}")


def build(project, before="", **variables):
    """A strict build. `before` is Python to run first, in the same process."""
    strictly = "main(['build', '.', '-W', '-n', '--keep-going'])"
    code = f"{before}\nfrom jupyter_book.cli.main import main\n{strictly}"
    return run_forked(project, code, **variables)


def run_forked(project, code, **variables):
    """Like `run` with -c, in a process of its own that has yet to import the library."""
    with tempfile.TemporaryDirectory() as folder:
        logs = Path(folder, "stdout"), Path(folder, "stderr")
        arguments = project, code, environment(project, variables), logs
        process = BUILDS.Process(target=run_here, args=arguments)
        process.start()
        process.join()
        printed = [log.read_text("utf-8") for log in logs]
    return subprocess.CompletedProcess(code, process.exitcode, *printed)


def run_here(project, code, variables, logs):
    assert "eumetric" not in sys.modules
    gc.freeze()
    os.chdir(project)
    os.environ.clear()
    os.environ.update(variables)
    sys.path[:0] = variables["PYTHONPATH"].split(os.pathsep)
    for descriptor, log in enumerate(logs, start=1):
        os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND), descriptor)
    sys.stdout.reconfigure(encoding="utf-8")
    exec(code, {})


def built_page(project, name="page", **variables):
    result = build(project, **variables)
    assert result.returncode == 0, result.stdout + result.stderr
    return (project / f"_build/html/{name}.html").read_text("utf-8")
