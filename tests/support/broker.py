"""A real Mosquitto on loopback."""

import json
import os
import shutil
import socket
import subprocess

import pytest
from paho.mqtt.publish import single

from tests.support.sources import eventually


class Mosquitto:
    def __init__(self, folder, anonymous=True):
        self.program = shutil.which(
            "mosquitto", path=f"{os.environ.get('PATH', '')}:/usr/sbin:/usr/local/sbin"
        )
        if not self.program:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("mosquitto is not installed")
        with socket.create_server(("127.0.0.1", 0)) as spare:
            self.port = spare.getsockname()[1]
        self.config = folder / "mosquitto.conf"
        self.config.write_text(f"listener {self.port} 127.0.0.1\nallow_anonymous {str(anonymous).lower()}\n")

    def __enter__(self):
        self.process = subprocess.Popen([self.program, "-c", self.config], stderr=subprocess.DEVNULL)
        eventually(self._listens)
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait()

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def address(self, roles):
        return f"mqtt://127.0.0.1:{self.port}/zigbee2mqtt?{roles}"

    def publish(self, sensor, retain=False, **fields):
        single(f"zigbee2mqtt/{sensor}", json.dumps(fields), 1, retain, "127.0.0.1", self.port)
