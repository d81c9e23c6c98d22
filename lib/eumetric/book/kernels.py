"""Start kernels by forking a process that has already imported the large libraries.

Importing them takes as long as running a usual lesson. Each notebook still has a process, a folder
and an environment of its own, and sees nothing that another has done. Linux only.
"""

import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from jupyter_client.launcher import launch_kernel

LAUNCHER = "ipykernel_launcher"
LIBRARIES = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "matplotlib.figure",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_svg",
    "scipy.stats",
    "sympy.physics.units",  # which `simplify` imports
    *(f"eumetric.{model}" for model in ("troll", "bycatch", "crab", "coast", "seasons")),
)


@dataclass
class Fork:
    """As much of a `Popen` as Jupyter uses, for a process that is not our own child."""

    pid: int
    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        try:
            os.kill(self.pid, 0)
        except ProcessLookupError:
            return 0
        return None

    def wait(self) -> None:
        while self.poll() is None:
            time.sleep(0.01)

    def send_signal(self, number: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, number)


@contextmanager
def forked_kernels() -> Iterator[None]:
    """Fork the kernels that this process, or any fork of it, starts inside the block."""
    ours, theirs = multiprocessing.Pipe()
    turn = multiprocessing.get_context("fork").Lock()
    search_path = os.environ.get("PYTHONPATH")

    def launch(command: list[str], **options: Any) -> object:  # noqa: ANN401
        folder = Path(options.get("cwd") or ".").resolve()
        environment = dict(options.get("env") or os.environ)
        if (
            command[0] == sys.executable
            and LAUNCHER in command
            and environment.get("PYTHONPATH") == search_path
            and not (folder / "matplotlibrc").exists()  # which is read on import
        ):
            with turn, suppress(EOFError, OSError):  # if the parent failed, start as usual
                ours.send((command[command.index(LAUNCHER) :], folder, environment))
                return Fork(ours.recv())
        return launch_kernel(command, **options)

    with theirs:
        parent = subprocess.Popen(
            [sys.executable, "-Xfrozen_modules=off", "-m", __name__, str(theirs.fileno())],
            stdin=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            start_new_session=True,
        )
    try:
        with ours, patch("jupyter_client.provisioning.local_provisioner.launch_kernel", launch):
            yield
    finally:
        parent.kill()  # and a kernel ends when its parent does
        parent.wait()


def _import_libraries() -> None:
    """Import them as a kernel would."""
    del sys.path[0]  # each kernel adds its own folder
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    pd.set_option("display.max_columns", 20)  # pandas took this process for a terminal
    for name in LIBRARIES:
        import_module(name)
    gc.freeze()  # or each kernel's collector would go through them all, again and again


def _serve(requests: Connection) -> None:
    """Fork at each request. Only the forks return, each ready to be a kernel."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that a kernel that ends is gone at once
    while True:
        try:
            arguments, folder, environment = requests.recv()
        except EOFError:
            sys.exit()
        if os.fork() == 0:
            break
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.setsid()  # before Jupyter learns of it, because Jupyter signals a kernel's whole group
    with requests:
        requests.send(os.getpid())
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = arguments
    np.random.seed()  # noqa: NPY002


if __name__ == "__main__":
    _import_libraries()
    _serve(Connection(int(sys.argv[1])))
    import_module("ipykernel.kernelapp").launch_new_instance(parent_handle=os.getppid())
