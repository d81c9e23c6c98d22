"""The Python that runs in the browser: part of Pyodide, and one package with all that it lacks."""

import io
import json
import zipfile
from collections.abc import Iterable, Iterator
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.request import urlopen

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from eumetric._core.errors import InputError
from eumetric._core.paths import PACKAGE, as_path, data_dir, files_in
from eumetric.book.style import BAKED_VEGA, vega_script

# Each release of JupyterLite's kernel works with one series of Pyodide.
SERIES = "0.27"
OFFICIAL = f"https://cdn.jsdelivr.net/pyodide/v{SERIES}.7/full"
LOCK = "pyodide-lock.json"
INTERPRETER = ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip")
# Only these are taken, with what they need, so that a full Pyodide and a trimmed one give one site.
FOR_THE_KERNEL = ("micropip", "ssl", "sqlite3", "jedi", "ipython")
COMPILED = ("numpy", "scipy", "pandas", "matplotlib", "contourpy")

OURS = "eumetric"
# These go into our package from this environment, as do the library's own requirements.
FOR_THE_NOTEBOOKS = ("altair", "anywidget", "ipywidgets", "sympy")
# Two hold only JavaScript, which JupyterLite serves itself. `rpds.py` stands in for the third.
LEFT_OUT = {"jupyterlab-widgets", "widgetsnbextension", "rpds-py"}


def write(source: str, folder: Path) -> None:
    """Write a Pyodide that has the library, its data and all that notebooks import.

    `source` is the folder or the address of a Pyodide distribution.
    """
    lock = _read_lock(source)
    packages = _with_dependencies(lock["packages"], [*FOR_THE_KERNEL, *COMPILED], source)
    files = {name: _read(source, name) for name in INTERPRETER}
    for package in packages.values():
        name = package["file_name"]
        files[name] = _read(source, name)
        if sha256(files[name]).hexdigest() != package["sha256"]:
            raise InputError(f"{name} in {source} is damaged: its checksum is not that in {LOCK}")

    archive = _zipped(dict([*_library(), *_pure_python(provided=packages)]))
    checksum = sha256(archive).hexdigest()
    name = f"{OURS}-{checksum[:12]}.zip"  # a new name, so that no browser keeps an old library
    files[name] = archive
    packages[OURS] = {
        "name": OURS,
        "version": metadata.version(OURS),
        "file_name": name,
        "sha256": checksum,
        "package_type": "package",
        "install_dir": "site",
        "imports": [OURS],
        "depends": COMPILED,
    }
    files[LOCK] = json.dumps({**lock, "packages": packages}).encode()
    folder.mkdir(parents=True)
    for name, content in files.items():
        (folder / Path(name).name).write_bytes(content)


def _read(source: str, name: str) -> bytes:
    try:
        if source.startswith(("https://", "http://")):
            with urlopen(f"{source.rstrip('/')}/{name}", timeout=120) as response:
                return response.read()
        return (as_path("pyodide", source) / name).read_bytes()
    except OSError as problem:
        raise InputError(
            f"cannot read {name} from {source} ({problem}). "
            f"Set PYODIDE to the folder of an unpacked Pyodide {SERIES}"
        ) from None


def _read_lock(source: str) -> dict[str, Any]:
    content = _read(source, LOCK)
    try:
        lock = json.loads(content)
        version = lock["info"]["version"]
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{LOCK} in {source} is not that of a Pyodide {SERIES}") from None
    if not version.startswith(f"{SERIES}."):
        raise InputError(f"{source} holds Pyodide {version}, and the kernel needs {SERIES}")
    return lock


def _with_dependencies(offered: dict[str, Any], wanted: list[str], source: str) -> dict[str, Any]:
    chosen = {}
    while wanted:
        name: str = canonicalize_name(wanted.pop())
        if name not in offered:
            raise InputError(f"the Pyodide in {source} lacks the package {name}")
        if name not in chosen:
            chosen[name] = offered[name]
            wanted += offered[name]["depends"]
    return chosen


def _library() -> Iterator[tuple[str, bytes]]:
    """The library and its data, without the chapters that a wheel has: they hold the solutions."""
    for path in sorted(PACKAGE.rglob("*")):
        relative = path.relative_to(PACKAGE)
        if path.is_file() and not {"_sources", "__pycache__"} & set(relative.parts):
            yield f"{OURS}/{relative.as_posix()}", path.read_bytes()
    for path, content in files_in(data_dir()):
        yield f"{OURS}/_sources/data/{path.as_posix()}", content
    yield f"{OURS}/{BAKED_VEGA.relative_to(PACKAGE).as_posix()}", vega_script().encode()
    version = metadata.version(OURS)
    about = f"Metadata-Version: 2.1\nName: {OURS}\nVersion: {version}\n"
    yield f"{OURS}-{version}.dist-info/METADATA", about.encode()
    yield "rpds.py", Path(__file__).with_name("rpds.py").read_bytes()


def _pure_python(provided: Iterable[str]) -> Iterator[tuple[str, bytes]]:
    """The files of the installed packages that are needed and not provided, with their licences."""
    wanted, done = [*FOR_THE_NOTEBOOKS, *_requirements(OURS)], {*provided, *LEFT_OUT}
    while wanted:
        name = canonicalize_name(wanted.pop())
        if name in done:
            continue
        done.add(name)
        wanted += _requirements(name)
        for file in metadata.files(name) or ():
            # MarkupSafe and psygnal have compiled modules, and fall back on Python without them.
            compiled = file.suffix in (".so", ".pyd", ".pyc")
            if not compiled and not {"..", "tests", "direct_url.json"} & set(file.parts):
                yield file.as_posix(), file.read_binary()


def _requirements(name: str) -> list[str]:
    browser = {"extra": "", "sys_platform": "emscripten", "platform_system": "Emscripten"}
    listed = map(Requirement, metadata.requires(name) or ())
    return [one.name for one in listed if not one.marker or one.marker.evaluate(browser)]


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            # A ZipInfo has a fixed date, so the same files give the same checksum.
            archive.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
