"""Make and build small books that have the real configuration."""

import os
import shutil
import subprocess
import sys

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from . import ROOT

# A small build is mostly imports. It needs no grammar of addresses, and leaves little to collect.
QUICK_START = "import gc, sys; gc.disable(); sys.modules['rfc3987_syntax'] = None"


def run(project, *command, **variables):
    """Run Python in a project, with the project's own copy of the library if it has one."""
    libraries = os.pathsep.join([str(project / "lib"), str(ROOT / "lib")])
    environment = os.environ | {"PYTHONPATH": libraries, **variables}
    return subprocess.run(
        [sys.executable, *command], cwd=project, env=environment, capture_output=True, text=True
    )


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
    main = f"{QUICK_START}\n{before}\nfrom jupyter_book.cli.main import main; main()"
    return run(project, "-c", main, "build", ".", "-W", "-n", "--keep-going", **variables)


def built_page(project, name="page", **variables):
    result = build(project, **variables)
    assert result.returncode == 0, result.stdout + result.stderr
    return (project / f"_build/html/{name}.html").read_text("utf-8")
