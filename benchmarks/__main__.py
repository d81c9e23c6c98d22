"""Run the benchmarks. Each `bench_*.py` has a `run(options)` that prints its lines."""

import argparse
from importlib import import_module
from pathlib import Path

NAMES = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)

parser = argparse.ArgumentParser(
    prog="python -m benchmarks", description="Measure Eumetric's speed."
)
parser.add_argument("names", nargs="*", help=f"any of {', '.join(NAMES)} (default: all)")
parser.add_argument(
    "--yields", type=Path, help="Funk's Fortran listing, or a program built from it"
)
parser.add_argument("--crisp", type=Path, help="the folder that holds CRiSP Harvest's inputs/")
options = parser.parse_args()
if unknown := set(options.names) - set(NAMES):
    parser.error(f"no benchmark {', '.join(unknown)}; choose from {', '.join(NAMES)}")
for path in (options.yields, options.crisp):
    if path and not path.exists():
        parser.error(f"{path} does not exist")
for name in options.names or NAMES:
    print(f"\n{name}")
    import_module(f"benchmarks.bench_{name}").run(options)
