"""What `make lite` runs."""

import argparse
import sys
from pathlib import Path

from eumetric._core.errors import InputError
from eumetric.book.lite import build, runtime

parser = argparse.ArgumentParser(
    prog="python -m eumetric.book.lite", description="Copy a built site, and add JupyterLite."
)
parser.add_argument("site", type=Path, help="the built site, which is left as it is")
parser.add_argument("output", type=Path, help="the folder to write")
parser.add_argument("--pyodide", default=runtime.OFFICIAL, help="a folder, or an address")
arguments = parser.parse_args()
try:
    build(arguments.site, arguments.output, arguments.pyodide)
except InputError as problem:
    sys.exit(f"error: {problem}")
