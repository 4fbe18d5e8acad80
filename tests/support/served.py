"""The real `telecare` command, in a process of its own."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import requests

from tests.support.twilio import signed, text_form

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "handlers"]


def eventually(check, seconds=60):
    """Waits for something that another thread or process does. The limit only stops a test from hanging."""
    give_up = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.03)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment(settings):
    kept = {
        name: value for name, value in os.environ.items() if not name.startswith(("TELECARE_", "TWILIO_"))
    }
    return kept | {"PYTHONPATH": str(ROOT), "no_proxy": "127.0.0.1"} | settings


class Served:
    """`telecare serve`, or with `command="demo"` the demo. Its output goes to `log`."""

    def __init__(self, folder, settings, command="serve"):
        self.folder, self.command, self.port = Path(folder), command, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = self.folder / f"{command}-{self.port}.log"
        self.settings = {"TELECARE_DATABASE": str(self.folder / "care.db"), "TELECARE_PUBLIC_URL": self.url}
        self.settings |= settings

    def run(self, *arguments, **options):
        """Another command, with the same settings."""
        options = {"capture_output": True, "text": True, "check": True} | options
        return subprocess.run(
            [*COMMAND, *arguments], cwd=self.folder, env=environment(self.settings), **options
        )

    def start(self):
        with self.log.open("a") as log:
            arguments = [*COMMAND, self.command, "--port", str(self.port)]
            env = environment(self.settings)
            self.process = subprocess.Popen(arguments, cwd=self.folder, env=env, stdout=log, stderr=log)
        eventually(self._is_up, 120)
        return self

    def _is_up(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return requests.get(self.url + "/health", timeout=5) is not None
        except requests.RequestException:
            return False

    def stop(self, kill=False):
        self.process.kill() if kill else self.process.terminate()
        return self.process.wait(60)

    def post(self, path, form):
        headers = signed(self.settings["TELECARE_PUBLIC_URL"] + path, form)
        return requests.post(self.url + path, form, headers=headers, timeout=30)

    def text(self, sender, body, sid=None):
        return self.post("/twilio/sms", text_form(sender, body, sid))

    __enter__ = start

    def __exit__(self, *_):
        self.stop()
