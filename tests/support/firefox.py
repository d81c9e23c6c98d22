"""Drive Debian's Firefox, which Playwright cannot, by WebDriver BiDi."""

import itertools
import json
import shutil
import subprocess
import time
from contextlib import closing, contextmanager

import websocket

from .browser import PATIENCE_MS

# Firefox calls its makers' servers as it starts, unless it can look up no names.
# Painting at the full rate, and keeping past pages, would take a third of its time.
PREFERENCES = """
user_pref("network.dns.disabled", true);
user_pref("layout.frame_rate", 5);
user_pref("browser.sessionhistory.max_total_viewers", 0);
user_pref("places.history.enabled", false);
user_pref("browser.cache.disk.enable", false);
"""


def firefox_path():
    return shutil.which("firefox-esr") or shutil.which("firefox")


class Tab:
    """One tab. `errors` holds the script errors of the page that it last opened."""

    def __init__(self, connection):
        self.connection, self.numbers, self.errors = connection, itertools.count(), []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.context = self.send("browsingContext.create", type="tab")["context"]

    def send(self, method, **params):
        number = next(self.numbers)
        self.connection.send(json.dumps({"id": number, "method": method, "params": params}))
        while (message := json.loads(self.connection.recv())).get("id") != number:
            if message.get("method") == "log.entryAdded" and message["params"]["level"] == "error":
                self.errors.append(f"script error: {message['params']['text']}")
        assert message["type"] == "success", message
        return message["result"]

    def open(self, url):
        self.errors = []
        self.send("browsingContext.navigate", context=self.context, url=url, wait="complete")

    def evaluate(self, function):
        """The result of a JavaScript function, which may be asynchronous."""
        reply = self.send(
            "script.evaluate",
            expression=f"(async () => JSON.stringify(await ({function})() ?? null))()",
            target={"context": self.context},
            awaitPromise=True,
        )
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return json.loads(reply["result"]["value"])


@contextmanager
def firefox(profile):
    """A tab in a headless Firefox, whose profile is this empty folder."""
    (profile / "user.js").write_text(PREFERENCES)
    options = ["--headless", "--no-remote", "--remote-debugging-port=0", "--profile", profile]
    listening = profile / "WebDriverBiDiServer.json"
    with subprocess.Popen([firefox_path(), *options]) as process:
        try:
            deadline = time.monotonic() + PATIENCE_MS / 1000
            while not (listening.exists() and listening.stat().st_size):
                assert process.poll() is None and time.monotonic() < deadline, "no Firefox"
                time.sleep(0.2)
            address = f"ws://127.0.0.1:{json.loads(listening.read_text())['ws_port']}/session"
            options = {"timeout": 2 * PATIENCE_MS / 1000, "suppress_origin": True}
            with closing(websocket.create_connection(address, **options)) as connection:
                yield Tab(connection)
        finally:
            process.terminate()
