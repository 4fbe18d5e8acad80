from dataclasses import replace
from datetime import timedelta
from functools import partial

import pytest

from bot import outages
from bot.devices.sensors import note_trouble
from bot.routine.days import usual_of
from bot.week import week_in_words
from bot.wording import render
from devices.events import Sensed, Status
from devices.simulated.home import Home, sensor_events
from tests.support.console import app_of
from tests.support.home import at, give, live, notices, send, token_for

TEN_MINUTES = timedelta(minutes=10)


@pytest.fixture
def home(clinic):
    return Home(seed=1, zone=clinic.zone, outing=0, visitor=0, nap=0)


@pytest.fixture
def hub(clinic, home):
    """With two weeks behind it."""
    hub = give(clinic.enrol(), "hub")
    send(clinic, hub, *sensor_events(home, at(clinic, "00:00", -14), at(clinic)))
    send(clinic, hub, Sensed(at(clinic, "12:00", -13), "front door", "door", 1))
    return hub


def collapse(clinic, hub, home, wall, days=0):
    """Lives until she is asked. Gives her sensors' reports, and the hours that it took."""
    fell = at(clinic, wall, days)
    reports = partial(sensor_events, replace(home, collapse=fell))
    while not clinic.unread and at(clinic) < fell + timedelta(hours=12):
        live(clinic, hub, reports, at(clinic) + TEN_MINUTES)
    return reports, (at(clinic) - fell) / timedelta(hours=1)


def test_an_ordinary_day_raises_nothing_and_is_summed_up(clinic, hub, home):
    live(clinic, hub, partial(sensor_events, home), at(clinic, "12:00", 1), TEN_MINUTES)
    assert (clinic.unread, clinic.alerts()) == ([], [])
    assert "hours in bed, and up" in render(week_in_words(clinic.bot.look(), clinic.person("Hana")), "en")


def test_a_collapse_is_asked_about_and_silence_escalates(clinic, hub, home):
    reports, hours = collapse(clinic, hub, home, "11:00")
    assert hours <= 4
    clinic.play("Hana < quiet at home...Are you all right?")
    assert clinic.alarms() == []
    live(clinic, hub, reports, at(clinic) + 2 * TEN_MINUTES)
    clinic.play("Ken < Urgent: Hana...No sign of movement at home since 1 Dec...No answer\n...")
    live(clinic, hub, reports, at(clinic, "23:00"))
    assert sum("Are you all right?" in text for text in clinic.sent_to("Hana")) == 1


def test_her_ok_wakes_nobody_and_starts_the_count_again(clinic, hub, home):
    reports, _ = collapse(clinic, hub, home, "11:00")
    clinic.play("Hana < Are you all right?\nHana > 1\nHana < Glad you are OK")
    live(clinic, hub, reports, at(clinic) + timedelta(hours=2))
    assert (clinic.unread, clinic.alerts()) == ([], [])
    live(clinic, hub, reports, at(clinic) + timedelta(hours=2))
    clinic.play("Hana < Are you all right?\n...")


def test_with_no_door_sensor_someone_who_is_away_is_asked_once_a_day(clinic, home):
    hub = give(clinic.enrol(), "hub")
    send(clinic, hub, *sensor_events(home, at(clinic, "00:00", -14), at(clinic)))
    reports, _ = collapse(clinic, hub, home, "11:00")
    clinic.play("Hana < Are you all right?\nHana > 1\nHana < Glad you are OK")
    live(clinic, hub, reports, at(clinic, "12:00", 1))
    assert (clinic.unread, clinic.alerts()) == ([], [])
    live(clinic, hub, reports, at(clinic, "16:00", 1))
    clinic.play("Hana < Are you all right?\n...")


def test_not_getting_up_is_asked_about(clinic, hub, home):
    collapse(clinic, hub, home, "05:30", 1)
    assert at(clinic, "08:30", 1) < at(clinic) < at(clinic, "11:00", 1)
    clinic.play("Hana < usually up by now\nHana > 2\n...")
    assert clinic.alarms() == [("p1", "emergency", "open")]


@pytest.mark.parametrize(("role", "level"), [("fridge", "notice"), ("motion", "urgent")])
def test_silence_is_only_a_notice_if_she_is_seen_on_her_feet(clinic, hub, home, role, level):
    collapse(clinic, hub, home, "11:00")
    clinic.run(60)
    send(clinic, hub, Sensed(at(clinic), "kitchen", role, 1))
    clinic.run(20 * 60)
    assert [alert.level for alert in clinic.alerts()] == [level]


def test_being_away_is_no_alarm(clinic, hub, home):
    reports = partial(sensor_events, replace(home, collapse=at(clinic, "11:00")))
    live(clinic, hub, reports, at(clinic, "11:00"))
    send(clinic, hub, Sensed(at(clinic), "front door", "door", 1))
    live(clinic, hub, reports, at(clinic, "12:00", 3), timedelta(hours=1))
    assert (clinic.unread, clinic.alerts()) == ([], [])


def test_silent_sensors_are_a_notice_and_never_her_stillness(clinic, hub, home):
    live(clinic, hub, partial(sensor_events, home), at(clinic, "11:00"))
    clinic.play("20:00")
    assert any("routine is not being watched" in notice for notice in notices(clinic))
    live(clinic, hub, partial(sensor_events, home), at(clinic, "22:00"))
    assert (notices(clinic), clinic.unread) == ([], [])


@pytest.mark.parametrize(("says_so", "by"), [(True, "11:30"), (False, "13:40")])
def test_the_console_soon_shows_that_a_hub_is_down(clinic, hub, home, says_so, by):
    live(clinic, hub, partial(sensor_events, home), at(clinic, "11:00"))
    if says_so:
        send(clinic, hub, Status(at(clinic), "bed", online=False))
    clinic.play(by)
    assert any("routine is not being watched" in notice for notice in notices(clinic))


def test_she_is_not_asked_while_the_hub_cannot_be_read(clinic, hub, home):
    reports = partial(sensor_events, replace(home, collapse=at(clinic, "11:00")))
    live(clinic, hub, reports, at(clinic, "12:50"))
    with clinic.bot.care() as care:
        note_trouble(care, hub, "the connection to the broker was lost")
    clinic.play("18:00")
    assert "broker was lost" in notices(clinic)[0]


def server_comes_back(clinic):
    with clinic.bot.care() as care:
        for _ in range(2):
            outages.note_running(care, resuming=True)


def gateway_comes_back(clinic):
    headers = {"Authorization": f"Bearer {token_for(clinic)}"}
    assert app_of(clinic).test_client().get("/gateway/devices", headers=headers).status_code == 200


@pytest.mark.parametrize("comes_back", [server_comes_back, gateway_comes_back])
@pytest.mark.parametrize("moved", [True, False])
def test_after_an_outage_her_sensors_are_heard_before_she_is_asked(clinic, hub, home, comes_back, moved):
    reports = partial(sensor_events, replace(home, collapse=at(clinic, "11:00")))
    live(clinic, hub, reports, at(clinic, "11:00"))
    send(clinic, hub, Sensed(at(clinic), "kitchen", "motion", 1))
    still = timedelta(minutes=usual_of(clinic.bot.look(), clinic.person("Hana")).still_minutes)
    live(clinic, hub, reports, down := at(clinic) + still - TEN_MINUTES)
    clinic.rehearsal.now += 20 * 60
    comes_back(clinic)
    clinic.run(10)
    send(clinic, hub, *reports(down, at(clinic)), *[Sensed(down, "kitchen", "motion", 1)] * moved)
    clinic.run(300)
    assert sum("Are you all right?" in text for text in clinic.sent_to("Hana")) == (not moved)


@pytest.mark.parametrize(("celsius", "hers", "theirs"), [(10, "only 10 C", "cold"), (34, "is 34 C", "hot")])
def test_a_dangerous_room_is_warned_of_once(clinic, celsius, hers, theirs):
    hub = give(clinic.enrol(), "hub")
    live(
        clinic, hub, lambda _, now: [Sensed(now, "lounge", "room-temperature", celsius)], at(clinic, "15:00")
    )
    clinic.play(f"Hana < {hers}\nKen < Hana: The home is dangerously {theirs}")
    assert len(notices(clinic)) == 1


def test_more_times_up_in_the_night_is_a_notice(clinic, home):
    hub, change = give(clinic.enrol(), "hub"), at(clinic, "12:00", -8)
    send(clinic, hub, *sensor_events(home, at(clinic, "12:00", -20), change))
    send(clinic, hub, *sensor_events(replace(home, times_up=4), change, at(clinic)))
    clinic.run(600)
    assert "That is a change from" in notices(clinic)[0]
