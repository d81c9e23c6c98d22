"""Run a frozen script cell by cell, without a kernel, and list the library's warnings.

python runner.py SCRIPT WARNINGS_JSON
"""

import ast
import json
import re
import sys
import warnings
from pathlib import Path

from IPython.display import display


def cells(script):
    """Each cell's number and code, which keeps its line numbers for tracebacks."""
    text = script.read_text("utf-8")
    for cell in re.finditer(r"^# %% (\d+)\n(.*?)(?=^# %% |\Z)", text, re.MULTILINE | re.DOTALL):
        yield int(cell[1]), "\n" * text.count("\n", 0, cell.start(2)) + cell[2]


def run_cell(code, filename, namespace):
    tree = ast.parse(code, filename)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, filename, "exec"), namespace)
    if last:
        display(eval(compile(ast.Expression(last.value), filename, "eval"), namespace))


def warned_by_library():
    """A warning's own file name is usually its caller's, so look for who called `warn`."""
    frame = sys._getframe(2)
    while frame.f_globals["__name__"] in ("warnings", "_py_warnings"):
        frame = frame.f_back
    return frame.f_globals["__name__"].partition(".")[0] == "eumetric"


def run(script):
    drawn, namespace = [], {"__name__": "__main__", "display": display}

    def note(message, category, *_):
        if issubclass(category, UserWarning) and warned_by_library():
            drawn.append({"cell": number, "message": str(message)})

    warnings.simplefilter("always", UserWarning)
    warnings.showwarning = note
    for number, code in cells(script):  # noqa: B007 (`note` reads the number)
        run_cell(code, str(script), namespace)
    return drawn


if __name__ == "__main__":
    script, report = map(Path, sys.argv[1:])
    report.write_text(json.dumps(run(script)), "utf-8")
