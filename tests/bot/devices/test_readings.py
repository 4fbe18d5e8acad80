from datetime import datetime, timedelta

import pytest

from bot.devices.registering import remove
from bot.store.devices import doubts_of
from bot.store.readings import READINGS
from devices.events import Reading
from tests.support.clinic import usual
from tests.support.home import at, give, notices, pressure, send

STORED = ("p1", "blood-pressure", {"systolic": 135, "diastolic": 80, "pulse": None})


@pytest.fixture
def monitor(clinic):
    return give(clinic.enrol(), "monitor")


def wall(clinic, **ago):
    return at(clinic).astimezone(clinic.zone).replace(tzinfo=None) - timedelta(**ago)


def test_a_reading_is_stored_once_with_no_text(clinic, monitor):
    reading = pressure(clinic, flags=("irregular",))
    send(clinic, monitor, reading, reading)
    send(clinic, monitor, reading)
    assert clinic.readings() == [STORED]
    stored = READINGS.first(clinic.database.connection(), "")
    assert (stored.source, stored.details["irregular"]) == ("device", True)
    assert not clinic.unread


def test_a_reading_answers_the_prompt_and_the_check_in(clinic):
    monitor = give(clinic.enrol(usual("blood-pressure;check-in")), "monitor")
    clinic.play("08:00 Hana < What is your blood pressure\n08:10")
    send(clinic, monitor, pressure(clinic))
    clinic.play("12:00")
    assert clinic.alerts() == []


@pytest.mark.parametrize(
    ("kind", "values", "flags"),
    [("pulse", {"pulse": 64}, ()), ("blood-pressure", {"systolic": 120, "diastolic": 70}, ("unattended",))],
)
def test_what_a_bed_measures_is_no_check_in(clinic, kind, values, flags):
    bed = give(clinic.enrol(usual("check-in")), "bed")
    send(clinic, bed, Reading(at(clinic), kind, values, flags))
    clinic.play("10:00 Hana < Are you all right?")
    assert len(clinic.readings()) == 1


def test_a_severe_reading_meets_the_same_rules_as_a_text(clinic, monitor):
    send(clinic, monitor, pressure(clinic, 190, 110))
    clinic.play("Hana < 190/110...Are you all right?\nHana > 1\nHana < measure again\n07:10")
    send(clinic, monitor, pressure(clinic, 192, 112))
    assert clinic.alarms() == [("p1", "urgent", "open")]


def test_an_old_severe_reading_in_the_memory_starts_no_alarm(clinic, monitor):
    send(
        clinic, monitor, pressure(clinic, 190, 110, device_time=wall(clinic, days=3), device_now=wall(clinic))
    )
    assert READINGS.first(clinic.database.connection(), "").at == clinic.time("07:00", -3)
    assert not clinic.unread
    assert "28 Nov 07:00 was outside the safe range" in notices(clinic)[0]


@pytest.mark.parametrize(("pulses", "texts"), [([38] * 10, 3), ([38, 55] * 5, 1)])
def test_a_sensor_that_reports_each_minute_does_not_text_her_each_minute(clinic, monitor, pulses, texts):
    for pulse in pulses:
        send(clinic, monitor, Reading(at(clinic), "pulse", {"pulse": pulse}))
        clinic.run(60)
    assert len(clinic.readings()) == 10
    assert len(clinic.sent_to("Hana")[1:]) == texts
    clinic.text("Hana", "2")
    assert ("p1", "emergency", "open") in clinic.alarms()


def test_her_husbands_reading_is_not_hers(clinic):
    monitor = give(clinic.enrol(), "monitor", user=1)
    send(clinic, monitor, pressure(clinic, 190, 110, user=2), pressure(clinic, user=1))
    assert (clinic.readings(), clinic.alerts(), clinic.unread) == ([STORED], [], [])


def test_she_is_asked_about_a_reading_that_may_be_anothers(clinic, monitor):
    send(clinic, monitor, pressure(clinic, user=1))
    assert clinic.readings() == []
    clinic.play("Hana < 135/80 at 07:00. Was that you\nHana > 1\nHana < Saved: blood pressure 135/80")
    assert clinic.readings() == [STORED]
    assert doubts_of(clinic.database.connection(), "p1", 9) == []
    clinic.play("Hana > 0\nHana < Taken out")
    assert clinic.readings() == []


def test_no_leaves_it_out(clinic, monitor):
    send(clinic, monitor, pressure(clinic, user=255))
    clinic.play("Hana < Was that you\nHana > 2\nHana < not been saved\n09:00")
    assert (clinic.readings(), clinic.alerts()) == ([], [])


@pytest.mark.parametrize(("systolic", "level"), [(135, "notice"), (200, "urgent")])
def test_silence_shows_it_to_the_clinic(clinic, monitor, systolic, level):
    send(clinic, monitor, pressure(clinic, systolic, user=2))
    clinic.run(31 * 60)
    assert [alert.level for alert in clinic.alerts()] == [level]
    assert clinic.readings() == []


def test_a_memory_with_an_unset_clock_is_put_on_no_day(clinic, monitor):
    memory = [pressure(clinic, 131 + n, device_time=datetime(2015, 1, 1 + n, 9)) for n in range(5)]
    send(clinic, monitor, *memory)
    clinic.play("Hana < 135/80. Did you measure that just now?\nHana > 1\nHana < Saved")
    send(clinic, monitor, *memory)
    assert clinic.readings() == [STORED]
    assert len(doubts_of(clinic.database.connection(), "p1", 9)) == 4
    assert notices(clinic) == [
        "monitor sent blood pressure 134/80, which has not been saved."
        " The device's clock is wrong, so its day is not known."
    ]


@pytest.mark.parametrize("days", [2, -400])
def test_a_wrong_gateway_clock_puts_it_on_no_day(clinic, monitor, days):
    send(clinic, monitor, Reading(at(clinic, "07:00", days), "weight", {"kg": 68.5}))
    assert clinic.readings() == []
    assert [doubt.cause for doubt in doubts_of(clinic.database.connection(), "p1", 9)] == ["when"]


def test_a_visitor_on_the_scale_is_asked_about(clinic, monitor):
    send(clinic, monitor, Reading(at(clinic), "weight", {"kg": 61.04}))
    clinic.run(3600)
    send(clinic, monitor, Reading(at(clinic), "weight", {"kg": 88}))
    clinic.play("Hana < weight 88 kg at 08:00. Was that you")
    assert clinic.readings() == [("p1", "weight", {"kg": 61.0})]


@pytest.mark.parametrize(("values", "flags"), [({}, ("too-low",)), ({"mg_dl": 14}, ())])
def test_a_glucose_too_low_to_measure_is_urgent(clinic, monitor, values, flags):
    send(clinic, monitor, Reading(at(clinic), "glucose", values, flags))
    clinic.play("""
        Hana < blood sugar LO...shaky...Are you all right?
        Ken < Urgent: Hana...Blood sugar LO
        Hill < Urgent
        Hana > 1
        Hana < Measure again in 15 minutes
    """)
    assert clinic.readings() == []


@pytest.mark.parametrize(
    ("kind", "values", "flags"),
    [
        ("oxygen", {"spo2": 70}, ("questionable",)),
        ("weight", {"kg": 4.2}, ()),
        ("blood-pressure", {"systolic": 120}, ()),
        ("temperature", {"fahrenheit": 98}, ()),
    ],
)
def test_an_unsound_reading_is_asked_for_again(clinic, monitor, kind, values, flags):
    send(clinic, monitor, Reading(at(clinic), kind, values, flags))
    clinic.play("Hana < could not be sure...What is your")
    assert clinic.readings() == []
    assert "not a reading that can be trusted" in notices(clinic)[0]


def test_an_unknown_measure_is_shown_to_the_clinic(clinic, monitor):
    send(
        clinic,
        monitor,
        Reading(at(clinic), "medication", {"yes": 1}),
        Reading(at(clinic), "inr", {"inr": 2.5}),
    )
    assert (clinic.readings(), clinic.unread) == ([], [])
    assert "inr 2.5" in notices(clinic)[0]


def test_one_measuring_that_she_also_texts_is_one_reading(clinic, monitor):
    clinic.play("Hana > 190 110\nHana < Are you all right?\n07:02")
    send(clinic, monitor, pressure(clinic, 190, 110))
    assert (len(clinic.readings()), clinic.alarms()) == (1, [])


def test_a_monitor_that_is_registered_again_does_not_double_its_memory(clinic, monitor):
    stored = pressure(clinic, device_time=wall(clinic, days=1), device_now=wall(clinic))
    send(clinic, monitor, stored)
    clinic.run(60)
    with clinic.bot.care() as care:
        remove(care, clinic.person("Hana"), "monitor", "a nurse")
    send(clinic, give(clinic, "monitor"), stored)
    assert clinic.readings() == [STORED]
