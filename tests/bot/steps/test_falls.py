from datetime import datetime

import pytest

from bot.enrolment import set_status
from devices.simulated.wearer import fall, lying, still, walking
from tests.support.sensors import motion_csv, movement, send_file, stream, upload

DOWN = walking(20), fall(), lying(20)
UP_AGAIN = *DOWN, still(5), walking(20)


def test_a_fall_is_asked_about_within_seconds_and_only_once(clinic):
    pieces = movement(clinic.time("07:00"), *DOWN, every=1)
    stream(clinic.enrol(), pieces)
    [asked] = clinic.unread
    assert asked["at"] - (clinic.time("07:00") + 20.6) < 3.5
    upload(clinic, pieces + movement(clinic.time("07:00"), *DOWN, every=7))
    clinic.play("""
        Hana < may have had a fall at 07:00...1 I am OK, 2 I need help
        Hana > 1
        Hana < Glad you are OK
        08:00
    """)
    assert [(alert.level, alert.problem) for alert in clinic.alerts()] == [("notice", "ok-after:fall")]


def test_five_minutes_of_silence_is_an_emergency(clinic):
    upload(clinic.enrol(), movement(clinic.time("06:59"), *DOWN))
    clinic.play("""
        Hana < fall at 06:59
        07:05 Ken < EMERGENCY...Possible fall at 06:59, not seen walking since
        Hill < EMERGENCY
        ...
    """)
    upload(clinic, movement(clinic.time("07:04"), walking(30)))
    clinic.play("""
        Ken < Hana: Possible fall at 06:59, seen walking afterwards
        Hill < seen walking afterwards
    """)
    assert clinic.alarms() == [("p1", "emergency", "open")]


def test_a_fall_counts_while_she_is_paused(clinic):
    with clinic.enrol().bot.care() as care:
        set_status(care, clinic.person("Hana"), "paused")
    upload(clinic, movement(clinic.time("06:59"), *DOWN))
    clinic.play("Hana < fall at 06:59\n07:05 Ken < EMERGENCY\n...")


@pytest.mark.parametrize("place", ["bot.store.motion.save_minutes", "bot.safety.ask_safety"])
def test_a_bug_cannot_bury_a_fall(clinic, monkeypatch, place):
    monkeypatch.setattr(place, lambda *_, **__: 1 / 0)
    upload(clinic.enrol(), movement(clinic.time("06:59"), *DOWN))
    clinic.play("Ken < Urgent...Possible fall at 06:59\nHill < Possible fall")


def test_a_fall_is_found_in_a_backlog_that_comes_newest_first(clinic):
    clinic.enrol()
    for piece in reversed(movement(clinic.time("06:59"), *DOWN, every=3)):
        upload(clinic, [piece])
    clinic.play("Hana < fall at 06:59")


def test_i_need_help_is_an_emergency_though_she_has_walked(clinic):
    upload(clinic.enrol(), movement(clinic.time("06:58"), *UP_AGAIN))
    clinic.play("""
        Hana < fall
        Hana > 2
        Ken < EMERGENCY...Possible fall at 06:58
        ...
    """)


def test_once_she_is_seen_walking_silence_is_a_notice(clinic):
    stream(clinic.enrol(), movement(clinic.time("07:00"), *UP_AGAIN, every=5))
    clinic.play("""
        Hana < fall
        08:00
    """)
    assert [(alert.level, alert.problem) for alert in clinic.alerts()] == [("notice", "fall")]


def test_a_second_fall_takes_back_the_softening(clinic):
    stream(clinic.enrol(), movement(clinic.time("07:00"), *UP_AGAIN, *DOWN, every=10))
    clinic.run(300)
    assert clinic.alarms() == [("p1", "emergency", "open")]


def test_a_fall_that_comes_hours_late_says_when_it_happened(clinic):
    upload(clinic.enrol(), movement(clinic.time("23:10", -1), *DOWN))
    clinic.play("""
        Hana < fall on 30 Nov at 23:10
        07:05 Ken < EMERGENCY...Possible fall on 30 Nov at 23:10
        ...
    """)


def test_a_walk_that_was_uploaded_first_counts(clinic):
    upload(clinic.enrol(), movement(clinic.time("05:00"), walking(30)))
    upload(clinic, movement(clinic.time("03:00"), *DOWN))
    clinic.run(600)
    assert [(alert.level, alert.problem) for alert in clinic.alerts()] == [("notice", "fall")]


def test_an_earlier_fall_that_comes_later_does_not_soften_the_last(clinic):
    upload(clinic.enrol(), movement(clinic.time("06:59"), *DOWN))
    upload(clinic, movement(clinic.time("03:00"), *UP_AGAIN))
    clinic.play("""
        Hana < fall at 06:59
        Hill < Hana: Possible fall at 03:00, seen walking afterwards
        07:05 Ken < EMERGENCY...06:59
        ...
    """)


def test_an_old_fall_reaches_the_clinic_and_starts_no_alarm(clinic):
    upload(clinic.enrol(), movement(clinic.time("10:00", -2), *UP_AGAIN))
    clinic.play("""
        Hill < Possible fall on 29 Nov at 10:00
        08:00
    """)


def test_an_old_fall_with_no_sign_of_her_since_is_asked_about(clinic):
    upload(clinic.enrol(), movement(clinic.time("10:00", -1), *DOWN))
    clinic.play("Hana < fall on 30 Nov at 10:00")
    clinic.run(300)
    assert clinic.alarms() == [("p1", "urgent", "open")]


def test_two_sensors_worn_different_ways_round_are_not_mixed(clinic):
    upload(clinic.enrol(), movement(clinic.time("06:50"), *DOWN))
    upload(clinic, movement(clinic.time("06:50"), *DOWN), device="belt")
    upload(clinic, movement(clinic.time("06:55"), lying(60)), device="spare")
    clinic.play("Hana < fall at 06:50")


def test_a_fall_in_a_file_with_no_clock(clinic):
    question, answer = send_file(clinic.enrol(), motion_csv(*DOWN))
    assert "steps" in answer
    assert "fall in the recording that was just sent" in question
    assert len(send_file(clinic, motion_csv(*DOWN))) == 1


def test_a_walk_in_a_file_with_no_clock_is_no_sign_that_she_is_up(clinic):
    upload(clinic.enrol(), movement(clinic.time("06:30"), *DOWN))
    send_file(clinic, motion_csv(walking(60)))
    clinic.run(300)
    assert clinic.alarms() == [("p1", "emergency", "open")]


def test_times_with_no_offset_are_hers(clinic):
    def wall(t):
        return datetime.fromtimestamp(clinic.time("05:30") + t, clinic.zone).isoformat("T", "milliseconds")[
            :-6
        ]

    assert "fall at 05:30" in send_file(clinic.enrol(), motion_csv(*DOWN, stamp=wall))[0]
