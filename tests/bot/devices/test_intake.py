import pytest

from bot.devices import ecg
from bot.enrolment import set_status
from devices.events import Panic, Signal
from tests.support.home import at, current, give, notices, pressure, send


@pytest.fixture
def hub(clinic):
    return give(clinic.enrol(), "hub")


def broken(*_, **__):
    raise RuntimeError("a bug")


def test_a_press_is_an_emergency_at_once_and_only_once(clinic, hub):
    press = Panic(at(clinic), "pendant")
    send(clinic, hub, pressure(clinic, 190, 110), press)
    assert clinic.alerts()[0].level == "emergency"
    assert "Pressed the panic button." in clinic.sent_to("Ken")[-1]
    assert "EMERGENCY" in clinic.sent_to("Hill")[-1]
    send(clinic, hub, press)
    assert clinic.alerts("emergency")[0].times == 1


def test_she_can_take_a_press_back(clinic, hub):
    send(clinic, hub, Panic(at(clinic), "pendant"))
    clinic.play("...\nHana > 0\nHana < it was a mistake\n...")
    assert clinic.alarms() == [("p1", "emergency", "closed")]


@pytest.mark.parametrize(("days", "words"), [(-1, "on 30 Nov 07:00"), (3, "button."), (-9000, "button.")])
def test_a_press_counts_whatever_its_date(clinic, hub, days, words):
    send(clinic, hub, Panic(at(clinic, "07:00", days), "pendant"))
    assert words in clinic.sent_to("Ken")[-1]


def test_only_a_press_counts_once_she_is_discharged(clinic, hub):
    with clinic.bot.care() as care:
        set_status(care, clinic.person("Hana"), "discharged")
    send(clinic, hub, pressure(clinic), Panic(at(clinic), "pendant"))
    assert (clinic.readings(), clinic.alarms()) == ([], [("p1", "emergency", "open")])


def test_a_press_counts_while_she_is_paused(clinic, hub):
    with clinic.bot.care() as care:
        set_status(care, clinic.person("Hana"), "paused")
    send(clinic, hub, Panic(at(clinic), "pendant"))
    assert "Pressed the panic button." in clinic.sent_to("Ken")[-1]


def test_a_stuck_button_floods_nobody_but_still_calls(clinic, hub):
    send(clinic, hub, Panic(at(clinic), "pendant"))
    clinic.play("...\nKen > 1\n...")
    for _ in range(50):
        clinic.run(10)
        send(clinic, hub, Panic(at(clinic), "pendant"))
    assert len(clinic.unread) <= 12
    clinic.run(120)
    send(clinic, hub, Panic(at(clinic), "pendant"))
    assert clinic.alarms() == [("p1", "emergency", "open")]


def test_a_bug_in_one_event_holds_up_no_other(clinic, hub, monkeypatch):
    monkeypatch.setattr("bot.signals.keep", broken)
    send(clinic, hub, Signal(at(clinic), "emg", 100, 0.001, bytes(200)), pressure(clinic))
    assert len(clinic.readings()) == 1
    assert "could not be handled" in notices(clinic)[0]


def test_a_bug_cannot_bury_a_press(clinic, hub, monkeypatch):
    monkeypatch.setattr("bot.alerts.raising.emergency", broken)
    send(clinic, hub, Panic(at(clinic), "pendant"))
    clinic.play("Hill < EMERGENCY: Hana...panic button")


def test_a_device_that_sends_an_ecg_can_be_asked_for_one(clinic, hub):
    hana = clinic.person("Hana")
    with clinic.bot.care() as care:
        assert not ecg.measure_until(care, hana, care.now + 60)
    send(clinic, hub, Signal(at(clinic), "ecg", 256, 0.001, bytes(512)))
    with clinic.bot.care() as care:
        assert ecg.measure_until(care, hana, care.now + 60)
    assert current(clinic, hub).ecg_until == clinic.time("07:01")
