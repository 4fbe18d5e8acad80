from dataclasses import replace
from datetime import timedelta

import pytest

from analysis.water import Pot, follow
from bot.store import water
from bot.water.days import drinking
from bot.week import week_in_words
from bot.wording import render
from devices.events import Sensed, Weighings
from devices.simulated.home import Home, pot_events
from tests.support.clinic import usual
from tests.support.home import at, give, live, notices, pot_of, send


def hourly(ml):
    return lambda day, hour: ml if 7 <= hour < 21 else 0


def with_pot(clinic, pours, plans="", **columns):
    """Gives a function that lives until a time."""
    pot, log = give(clinic.enrol(usual(plans, **columns)), "pot"), pot_of(clinic, pours)
    send(clinic, pot, *log(at(clinic, "06:00"), at(clinic)))
    return lambda wall, days=0: live(clinic, pot, log, at(clinic, wall, days))


def progress(clinic):
    return drinking(clinic.bot.look(), clinic.person("Hana")).progress


def test_someone_on_track_is_left_alone(clinic):
    with_pot(clinic, hourly(100), limits="ml.target=1400")("22:00")
    assert (progress(clinic).state, progress(clinic).ml) == ("on-track", 1400)
    assert (clinic.unread, clinic.alerts()) == ([], [])


@pytest.mark.parametrize(("units", "answer", "total"), [("", "3", 760), ("", "0", 160), ("ml", "450", 610)])
def test_she_is_nudged_in_the_afternoon_and_asked_only_about_other_drinks(clinic, units, answer, total):
    until = with_pot(clinic, hourly(20), limits="ml.target=1400", units=units)
    until("15:00")
    clinic.play(f"Hana < time for a drink?...not from the pot\nHana > {answer}\nHana < Saved: other drinks")
    assert clinic.readings() == [("p1", "drinks", {"ml": total})]
    until("16:00")
    assert (progress(clinic).ml, clinic.alerts()) == (total + 20, [])


def test_the_family_is_told_once_when_it_goes_on(clinic):
    until = with_pot(
        clinic,
        lambda day, hour: hourly(20 if day < 3 else 100)(day, hour),
        limits="ml.target=1400",
        informs="f2",
    )
    until("14:00", 1)
    assert (len(clinic.sent_to("Hana")), len(clinic.sent_to("Yumi")), clinic.alerts()) == (2, 1, [])
    until("21:00", 2)
    (told,) = clinic.sent_to("Yumi")[1:]
    assert "Hana: Seems to have drunk little for 2 days: 260 ml" in told
    assert (len(notices(clinic)), len(clinic.sent_to("Ken"))) == (1, 1)
    until("21:00", 3)
    assert notices(clinic) == []


def test_with_no_target_she_is_held_to_her_own_usual_day(clinic):
    log = pot_of(clinic, lambda day, hour: hourly(70 if day < 0 else 10)(day, hour))
    pot = give(clinic.enrol(), "pot")
    send(clinic, pot, *log(at(clinic, "00:00", -6), at(clinic)))
    live(clinic, pot, log, at(clinic, "15:00"))
    clinic.play("Hana < time for a drink?")
    assert progress(clinic).expected_ml == 560
    week = render(week_in_words(clinic.bot.look(), clinic.person("Hana")), "en")
    assert "Water from the pot: 980 ml a day (days watched: 6)." in week


def test_a_silent_balance_is_never_someone_who_did_not_drink(clinic):
    with_pot(clinic, hourly(20), limits="ml.target=1400")("09:00")
    clinic.play("+2 21:00\nHill < Daily digest...check the device")
    assert progress(clinic).state == "unwatched"
    assert [alert.problem for alert in clinic.alerts()] == ["device-silent:pot"]


def test_a_day_out_is_not_a_dry_day(clinic):
    until = with_pot(clinic, hourly(0), limits="ml.target=1400")
    hub = give(clinic, "hub")
    until("09:00")
    send(clinic, hub, Sensed(at(clinic, "08:59"), "hall", "motion", 1), Sensed(at(clinic), "door", "door", 1))
    until("21:00")
    assert (progress(clinic).state, clinic.unread) == ("unwatched", [])


def test_passing_her_limit_is_said_once(clinic):
    with_pot(clinic, hourly(200), limits="ml.most=1000")("20:30")
    clinic.play("Hana < come to 1200 ml...limit...1000 ml\nHill < Hana: Drinks today come to 1200 ml")
    assert len(notices(clinic)) == 1


def test_the_drinks_plan_asks_for_the_whole_day_only_when_the_pot_missed_some(clinic):
    with_pot(clinic, hourly(100), "drinks")("18:00")
    clinic.play("""
        Hana < How many cups have you had that were not from the pot?
        Hana > 2
        Hana < other drinks 2 cups...7.5 cups today
        +1 08:30 Hill < Daily digest
        +1 18:00 Hana < How many cups or glasses have you drunk today?
    """)


def test_uploads_that_overlap_or_come_from_the_future_change_nothing(clinic):
    pot = give(clinic.enrol(), "pot")
    log = pot_events(Home(seed=3, zone=clinic.zone), at(clinic, "06:00", -1), at(clinic, "16:00", -1))
    send(clinic, pot, replace(log[0], at=at(clinic) + timedelta(days=30)))
    send(clinic, pot, Weighings(at(clinic), ((80_000, 3000, True),)))
    for start in range(0, len(log), 70):
        send(clinic, pot, *reversed(log[max(0, start - 20) : start + 70]))
    whole = follow(Pot(), (sample for event in log for sample in event.log()))
    pours = [(e.at, e.grams) for e in water.since(clinic.database.connection(), "p1", 0) if e.kind == "pour"]
    assert pours == [(event.time, event.grams) for event in whole if event.kind == "pour"] != []
    assert "dated in the future" in notices(clinic)[0]
