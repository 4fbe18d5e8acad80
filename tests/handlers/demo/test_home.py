import subprocess
import sys
import threading

import pytest
import requests

from bot.devices import ecg
from bot.routine.days import usual_of
from bot.store import alerts
from bot.water.days import drinking
from handlers.demo import make_demo
from tests.support.served import eventually


@pytest.fixture
def demo(tmp_path):
    server, listener = make_demo(tmp_path, 0)
    threading.Thread(target=listener.run, daemon=True).start()
    server.start()
    yield server
    server.stop()
    listener.trigger.pull_trigger(listener.close)


def test_her_home_reports_through_a_gateway_and_keeps_up_with_the_clock(demo, monkeypatch):
    look, hana, kinds = demo.bot.look, demo.bot.look().person("p1"), set()
    monkeypatch.setattr("bot.signals.keep", lambda care, patient, device, signal: kinds.add(signal.kind))
    eventually(lambda: "acceleration" in kinds)
    assert "ecg" not in kinds
    with demo.bot.care() as care:
        assert ecg.measure_until(care, hana, care.now + 60)
    eventually(lambda: "ecg" in kinds)
    assert eventually(lambda: usual_of(look(), hana)).days >= 10

    requests.post(
        demo.bot.site.public_url + "/demo/clock", json={"minutes": 200}, timeout=120
    ).raise_for_status()
    assert sum(sum(day.by_hour) > 100 for day in drinking(look(), hana).days.values()) >= 10
    assert not [alert for alert in alerts.live_for(look().db, "p1") if "silent" in alert.problem]


WITH_NO_EXTRAS = """
import importlib, pkgutil, sys
sys.modules.update(dict.fromkeys(["bleak", "serial", "paho", "psycopg"]))
for package in ("handlers", "bot", "devices", "analysis"):
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, package + "."):
        if module.name not in ("handlers.__main__", "bot.store.postgres"):
            importlib.import_module(module.name)
from devices.sources import check_address
from handlers.demo import home
print(*map(check_address, (home.SENSORS, home.BALANCE, home.WORN)))
"""


def test_nothing_imports_an_extra_until_it_is_used():
    done = subprocess.run([sys.executable, "-c", WITH_NO_EXTRAS], capture_output=True, text=True, check=False)
    assert (done.stderr, len(done.stdout.split())) == ("", 3)
