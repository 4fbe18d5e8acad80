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

    requests.post(
        demo.bot.site.public_url + "/demo/clock", json={"minutes": 200}, timeout=120
    ).raise_for_status()
    assert usual_of(look(), hana).days >= 10
    assert sum(sum(day.by_hour) > 100 for day in drinking(look(), hana).days.values()) >= 10
    assert not [alert for alert in alerts.live_for(look().db, "p1") if "silent" in alert.problem]
