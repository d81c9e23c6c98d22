"""The steps of docs/publishing.md for a class, on a JupyterHub that listens on loopback."""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from support import ROOT, browser, lab

pytestmark = pytest.mark.hub

GUIDE = (ROOT / "docs/publishing.md").read_text("utf-8")
STEPS = GUIDE.partition("## A class on JupyterHub")[2].partition("\n## ")[0]
SETTINGS = re.search(r"```python\n(.*?)```", STEPS, re.DOTALL)[1]
COPY = re.search(r"^eumetric copy (\S+).*", STEPS, re.MULTILINE)
LESSON = f"{COPY[1]}/chapters/foundations/01_rates.ipynb"
# What the guide leaves to the teacher: addresses, and who may log in. The student has no account.
OUR_HUB = """
c.JupyterHub.bind_url = "http://127.0.0.1:{ports[0]}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{ports[1]}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
c.JupyterHub.authenticator_class = "dummy"
c.DummyAuthenticator.password = {password!r}
c.Authenticator.allowed_users = {{"student"}}
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {home!r}
c.Spawner.http_timeout = c.Spawner.start_timeout = 180
c.Spawner.environment |= {{"PYTHONPATH": {library!r}}}
c.Spawner.args += ["--allow-root", "--LabApp.expose_app_in_browser=True"]
c.Spawner.args += ["--LabApp.extension_manager=readonly"]
"""
NO_NEWS = {"fetchNews": "false", "checkForUpdates": False}
# Types a line into a new terminal, and gives what appears up to the line's exit status.
TYPE = """async ([line, patience]) => {
  const terminal = await jupyterapp.serviceManager.terminals.startNew();
  let screen = "";
  return new Promise(done => {
    setTimeout(() => done(screen), patience);
    terminal.messageReceived.connect((_, { type, content }) => {
      if (type === "stdout") screen += content[0];
      if (/status \\d+/.test(screen)) done(screen);
    });
    terminal.send({ type: "stdin", content: [`${line}; echo status $?\\r`] });
  });
}"""


def free_ports(count):
    with ExitStack() as stack:
        sockets = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [one.getsockname()[1] for one in sockets]


@pytest.fixture
def hub(tmp_path):
    """A running hub's address, and the student's password and home folder."""
    if not shutil.which("configurable-http-proxy"):
        pytest.skip("needs configurable-http-proxy, from npm, on PATH")
    ports, password, home = free_ports(3), secrets.token_hex(), tmp_path / "student"
    news = home / ".jupyter/lab/user-settings/@jupyterlab/apputils-extension"
    news.mkdir(parents=True)
    (news / "notification.jupyterlab-settings").write_text(json.dumps(NO_NEWS))
    ours = OUR_HUB.format(ports=ports, password=password, home=str(home), library=str(ROOT / "lib"))
    config = SETTINGS.replace("/opt/eumetric", sys.prefix) + ours
    (tmp_path / "jupyterhub_config.py").write_text(config)
    # As for a hub that is started by its full path, the environment is not on PATH.
    folders = [one for one in os.get_exec_path() if not shutil.which("eumetric", path=one)]
    environment = os.environ | {"PATH": os.pathsep.join(folders)}
    command, log = [sys.executable, "-m", "jupyterhub"], tmp_path / "log"
    with (
        log.open("w") as file,
        subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=file) as server,
    ):
        try:
            deadline = time.monotonic() + 2 * browser.PATIENCE_MS / 1000
            while "JupyterHub is now running" not in log.read_text():
                assert server.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            yield f"http://127.0.0.1:{ports[0]}/", password, home
        finally:
            server.terminate()


def test_a_student_logs_in_copies_the_book_in_a_terminal_and_runs_a_lesson(chromium, hub):
    address, password, home = hub
    with browser.visit(chromium, address, "hub/login") as (page, problems):
        page.get_by_label("Username").fill("student")
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in").click()
        page.locator(".jp-Launcher").wait_for(timeout=lab.PATIENCE_MS)

        screen = page.evaluate(TYPE, [COPY[0], lab.PATIENCE_MS])
        assert "status 0" in screen, screen
        assert '"solution"' not in (home / LESSON).read_text("utf-8")
        screen = page.evaluate(TYPE, [COPY[0], lab.PATIENCE_MS])
        assert "already exists" in screen, screen

        page.evaluate("path => void jupyterapp.commands.execute('docmanager:open', {path})", LESSON)
        assert lab.run_all(page) == []
        lab.move_first_slider(page)
        assert [problem for problem in problems if "outside request" in problem] == []
