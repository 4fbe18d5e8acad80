"""A real gateway process, a real server, Mosquitto, and a balance on a pseudo-terminal."""

import os
import pty
import subprocess
import threading
import tty
from contextlib import contextmanager, suppress

from bot.store import water
from handlers.gateway.backlog import HOME, PRESS, READING, Backlog
from tests.support.broker import Mosquitto
from tests.support.clinic import KEN, TARO, patient, usual
from tests.support.home import current, give, token_for
from tests.support.served import COMMAND, Served, environment, eventually


@contextmanager
def balance():
    ours, theirs = pty.openpty()
    tty.setraw(theirs)

    def answer():
        with suppress(OSError):
            while os.read(ours, 64):
                os.write(ours, b"S S 3186.65 g\r\n")

    threading.Thread(target=answer, daemon=True).start()
    yield f"serial://{os.ttyname(theirs)}?make=mt-sics&every=0.1"
    os.close(theirs)
    os.close(ours)


@contextmanager
def gateway(served, token):
    env = environment({"TELECARE_PUBLIC_URL": served.url, "TELECARE_GATEWAY_TOKEN": token})
    with (served.folder / "gateway.log").open("a") as log:
        process = subprocess.Popen([*COMMAND, "gateway"], cwd=served.folder, env=env, stderr=log)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def test_nothing_is_lost_while_the_server_is_away_and_the_gateway_is_killed(clinic, twilio, tmp_path):
    clinic.enrol([*usual(), patient("p2", "Taro", TARO)])
    settings = {"TELECARE_DATABASE": clinic.database.address, "TELECARE_SMS_PER_SECOND": "100"}
    served, token = Served(tmp_path, twilio.settings | settings), token_for(clinic)
    queue, log = Backlog(tmp_path / "gateway-queue.db"), tmp_path / "gateway.log"
    with Mosquitto(tmp_path) as broker, balance() as port:
        hub = give(clinic, "hub", broker.address("panic=pendant&vitals=bed"), at_home=True)
        give(clinic, "pot", port, at_home=True)
        with gateway(served, token):
            with served:
                eventually(lambda: broker.publish("pendant", battery=90) or current(clinic, hub).heard_at)
                eventually(lambda: water.states_of(clinic.database.connection(), "p1"))
            broker.publish("bed", heart_rate=64)
            eventually(lambda: queue.next([READING]) and queue.next([HOME]))
        # The broker holds this press for a gateway that must start with no server to tell it what to read.
        broker.publish("pendant", action="single")
        with gateway(served, token):
            eventually(lambda: queue.next([PRESS]))
        assert (clinic.readings(), clinic.alarms()) == ([], [])

        with served:
            with gateway(served, token_for(clinic, "Taro")) as moved:
                assert moved.wait(60) == 1
            assert "another patient's data" in log.read_text()
            with gateway(served, token) as running:
                eventually(lambda: any("panic button" in text for text in twilio.texts_to(KEN)))
                eventually(lambda: not queue.next([PRESS, READING]))
                running.terminate()
                assert running.wait(60) == 0
    assert clinic.readings() == [("p1", "pulse", {"pulse": 64})]
    assert clinic.alarms() == [("p1", "emergency", "open")]
    assert token not in log.read_text() + served.log.read_text()
