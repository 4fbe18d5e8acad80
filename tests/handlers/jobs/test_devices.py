"""Real servers in this process, on the real clock, pulling real sources."""

import socket
import time
from contextlib import ExitStack
from datetime import datetime

import pytest

from bot.care import Bot
from bot.devices import ecg
from bot.devices.registering import remove
from bot.store import devices
from devices.gatt import stream
from handlers.jobs import devices as job
from handlers.server import Server
from handlers.settings import Settings
from tests.support import radio
from tests.support.broker import Mosquitto
from tests.support.home import current, give
from tests.support.sources import eventually

ADDRESS = "AA:BB:CC:DD:EE:FF"


@pytest.fixture
def serve(clinic, monkeypatch):
    monkeypatch.setattr(job, "LOOK_EVERY", 0.02)
    monkeypatch.setattr(job, "RENEW_EVERY", 0.1)
    monkeypatch.setattr("devices.sources.pull.WAIT", 0.05)
    clinic.enrol()

    def start():
        server = Server(Bot(clinic.database, time.time, clinic.bot.site), [], Settings({}))
        job.start(server)
        server.scheduler.start()
        stack.callback(server.stop)
        return server

    with ExitStack() as stack:
        yield start


def test_a_monitors_reading_arrives_with_nobody_typing(clinic, serve, monkeypatch):
    packet = radio.pressure_packet(135, 80, datetime.now(clinic.zone))
    radio.install(monkeypatch)[ADDRESS] = radio.Device({0x2A35: [packet]})
    give(clinic, "monitor", f"ble://{ADDRESS}", user=1)
    server = serve()
    assert eventually(clinic.readings) == [
        ("p1", "blood-pressure", {"systolic": 135, "diastolic": 80, "pulse": None})
    ]
    server.stop()


def test_hanging_devices_delay_no_press(clinic, serve, tmp_path, monkeypatch):
    monkeypatch.setattr("devices.sources.gateway.TIMEOUT_SECONDS", 600)
    with Mosquitto(tmp_path) as broker, socket.create_server(("127.0.0.1", 0), backlog=30) as hanging:
        for n in range(20):
            give(clinic, f"hangs-{n}", f"http://127.0.0.1:{hanging.getsockname()[1]}/{n}")
        hub = give(clinic, "hub", broker.address("panic=pendant"))
        serve()
        eventually(lambda: broker.publish("pendant", action="single") or clinic.alarms())
        assert clinic.alarms() == [("p1", "emergency", "open")]
        eventually(lambda: current(clinic, hub).cursor)
        assert not any(device.trouble for device in devices.pulled(clinic.database.connection()))


def test_trouble_is_noted(clinic, serve, tmp_path):
    hub = give(clinic, "hub", Mosquitto(tmp_path).address("panic=pendant"))
    serve()
    assert "cannot reach the broker" in eventually(lambda: current(clinic, hub).trouble)


def test_one_server_reads_a_sensor_and_passes_on_the_wish_for_an_ecg(clinic, serve, monkeypatch):
    worn = radio.install(monkeypatch)[ADDRESS] = radio.Device(
        {stream.DATA_UUID: [], stream.CONTROL_UUID: b""}
    )
    give(clinic, "chest", f"ble://{ADDRESS}", ecg=True)
    first = serve()
    eventually(lambda: worn.written)
    second = serve()
    with clinic.bot.care() as care:
        ecg.measure_until(care, clinic.person("Hana"), time.time() + 600)
    eventually(lambda: b"\1\1" in worn.written)
    assert worn.written == [b"\1\0", b"\1\1"]
    first.stop()
    eventually(lambda: worn.written.count(b"\1\1") == 2)
    with clinic.bot.care() as care:
        remove(care, clinic.person("Hana"), "chest", "a nurse")
    eventually(lambda: not worn.connected)
    assert worn.written[-1] == b"\1\0"
    second.stop()
