"""The versions that the package asks for, and that Pages and Binder install, agree."""

import re
import tomllib

import altair as alt
import vl_convert
import yaml
from jupyterlite_pyodide_kernel.constants import PYODIDE_VERSION
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

from eumetric.book.lite import runtime

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
LISTS = [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]
ASKED = [Requirement(line) for lines in LISTS for line in lines]
BOUNDS = {canonicalize_name(one.name): one.specifier for one in ASKED}
LOCK = ".github/constraints.txt"
PINS = (ROOT / LOCK).read_text("utf-8").splitlines()[1:]
JOBS = yaml.safe_load((ROOT / ".github/workflows/pages.yml").read_text("utf-8"))["jobs"]
STEPS = [step for job in JOBS.values() for step in job["steps"]]


def test_the_lock_holds_only_versions_and_meets_every_bound():
    assert [pin for pin in PINS if not re.fullmatch(r"[\w.-]+==[\w.]+", pin)] == []
    locked = {canonicalize_name(pin.split("==")[0]): pin.split("==")[1] for pin in PINS}
    unmet = [name for name in BOUNDS if name not in locked or locked[name] not in BOUNDS[name]]
    assert unmet == []


def test_pages_builds_from_the_lock_with_binders_python():
    build = next(step for step in STEPS if step.get("run") == "make lite")
    assert build["env"]["PIP_CONSTRAINT"].endswith(LOCK)
    python = next(step for step in STEPS if "setup-python" in step.get("uses", ""))
    assert (ROOT / "runtime.txt").read_text() == f"python-{python['with']['python-version']}\n"


def test_pages_publishes_what_make_lite_writes():
    upload = next(step for step in STEPS if "upload-pages" in step.get("uses", ""))
    recipe = re.search(r"mv _build/lite (\S+)", (ROOT / "Makefile").read_text("utf-8"))
    assert upload["with"]["path"] == recipe[1]


def test_the_kernel_of_jupyterlite_is_built_for_our_pyodide():
    assert PYODIDE_VERSION.startswith(f"{runtime.SERIES}.")


def test_the_pages_actions_run_on_a_supported_node():
    versions = dict(step["uses"].split("@v") for step in STEPS if "uses" in step)
    assert int(versions["actions/upload-pages-artifact"]) >= 5
    assert int(versions["actions/deploy-pages"]) >= 5


def test_altair_cannot_move_to_a_vega_lite_that_vl_convert_lacks():
    assert alt.SCHEMA_VERSION[1:].rsplit(".", 1)[0] in vl_convert.get_vegalite_versions()
    major, minor = map(int, alt.__version__.split(".")[:2])
    assert f"{major}.{minor + 1}" not in BOUNDS["altair"]


def test_openpyxl_is_one_that_reads_custom_filters():
    assert list(BOUNDS["openpyxl"].filter(["3.1.0", "3.1.5", "4.0"])) == ["3.1.5"]
