from datetime import date, datetime

import pytest

from bot import prompts
from bot.enrolment import set_status
from bot.store.questions import put_to
from tests.support.clinic import usual

BP = {"systolic": 135, "diastolic": 80, "pulse": None}


def test_a_prompt_is_answered_and_read_back(clinic):
    clinic.enrol(usual("blood-pressure")).play("""
        08:00 Hana < What is your blood pressure?...120 80
        08:10 Hana > 135 80
              Hana < Hana...blood pressure 135/80
        19:59
    """)
    assert clinic.readings() == [("p1", "blood-pressure", BP)]
    assert clinic.alerts() == []


def test_an_unanswered_prompt_is_repeated_once_and_recorded_as_missed(clinic):
    clinic.enrol(usual("blood-pressure")).play("""
        08:00 Hana < blood pressure?
        08:30 Hana < blood pressure?
        19:59
    """)
    assert [question.state for question in put_to(clinic.database.connection(), "p1", 0)] == ["missed"]
    assert clinic.readings() == []


def test_a_missed_dose_is_a_notice_that_a_late_yes_ends(clinic):
    clinic.enrol(usual("medication")).play("""
        09:00 Hana < tablets?
        09:30 Hana < tablets?
        12:00
    """)
    assert [(alert.level, alert.state) for alert in clinic.alerts()] == [("notice", "open")]
    clinic.play("""
        15:00 Hana > 1
              Hana < tablets taken - yes
    """)
    assert [alert.state for alert in clinic.alerts()] == ["closed"]


def test_a_prompt_waits_its_turn(clinic):
    clinic.enrol(usual("weight;blood-pressure")).play("""
        07:30 Hana < weight in kg
        07:50 Hana < weight in kg
        08:10 Hana > 68,5
              Hana < weight 68.5 kg
              Hana < blood pressure?
    """)


def test_a_prompt_waits_an_hour_at_most(clinic):
    clinic.enrol(usual("check-in;temperature", times="temperature=10:15")).play("""
        10:00 Hana < Are you all right?
        10:55 Hana < Are you all right?
        11:15 Hana < temperature
    """)


@pytest.mark.parametrize(("units", "asked", "text"), [("lb", "in lb", "151"), ("st", "stones", "10 11")])
def test_weight_is_asked_in_her_units_and_stored_in_kg(clinic, units, asked, text):
    clinic.enrol(usual("weight", units=units)).play(f"""
        07:30 Hana < {asked}
              Hana > {text}
              Hana < Saved...lb
    """)
    assert clinic.readings() == [("p1", "weight", {"kg": 68.5})]


@pytest.mark.parametrize("day", [date(2027, 3, 12), date(2026, 10, 30)])
@pytest.mark.parametrize("wall", ["08:00", "01:30", "02:30"])
def test_a_prompt_comes_once_a_day_when_the_clocks_change(clinic, day, wall):
    clinic.open(day).enrol(usual("pulse", times=f"pulse={wall}"))
    clinic.rehearsal.run_until(clinic.time("07:00", 4))
    asked = [
        datetime.fromtimestamp(q.asked_at, clinic.zone) for q in put_to(clinic.database.connection(), "p1", 0)
    ]
    assert len(asked) == len({at.date() for at in asked}) == 4
    skipped = {"03:30"} if (wall, day.month) == ("02:30", 3) else set()
    assert {f"{at:%H:%M}" for at in asked} == {wall} | skipped


def test_a_missed_check_in_is_urgent_within_three_hours(clinic):
    clinic.enrol(usual("check-in")).play("""
        10:00 Hana < Are you all right? 1 I am OK, 2 I need help
        10:55 Hana < Are you all right?
        11:50 Ken < Urgent: Hana...No answer
              Hill < Urgent: Hana
              Hana < asking someone to check on you
        12:20 Yumi < Urgent: Hana
        12:25 Hana > 1
              Hana < Glad you are OK
              Ken < heard from Hana
              Hill < heard from Hana
              Yumi < heard from Hana
        18:00
    """)
    assert clinic.alarms() == [("p1", "urgent", "closed")]


def test_a_reading_that_morning_is_her_check_in(clinic):
    clinic.enrol(usual("check-in")).play("""
        07:40 Hana > 135 80
              Hana < Saved
        +1 09:59
    """)


@pytest.mark.parametrize("text", ["I'm driving with Do Not Disturb While Driving turned on.", "lorem ipsum"])
def test_a_text_that_a_machine_could_send_is_no_check_in(clinic, text):
    clinic.enrol(usual("check-in")).play("10:00 Hana < all right?")
    clinic.text("Hana", text)
    clinic.play("13:00 ...")
    assert clinic.alarms() == [("p1", "urgent", "open")]


def test_remind_asks_now_even_over_another_prompt(clinic):
    clinic.enrol(usual("blood-pressure")).play("08:00 Hana < blood pressure?")
    with clinic.bot.care() as care:
        prompts.remind(care, care.site.plans["medication"], ["p1"])
    clinic.play("""
        Hana < tablets?
        Hana > yes
        Hana < tablets taken - yes
    """)


def test_a_paused_patient_is_asked_nothing_but_her_call_for_help_counts(clinic):
    clinic.enrol(usual("check-in"))
    with clinic.bot.care() as care:
        set_status(care, care.person("p1"), "paused", until=clinic.time("07:00", 2))
    clinic.play("""
        +1 12:00 Hana > #
                 Ken < EMERGENCY
                 ...
                 Hana > 0
                 ...
        +2 10:00 Hana < all right?
    """)


def test_a_discharged_patient_is_asked_nothing_but_her_call_for_help_counts(clinic):
    clinic.enrol(usual("blood-pressure"))
    with clinic.bot.care() as care:
        set_status(care, care.person("p1"), "discharged")
    clinic.play("+1 12:00 Hana > 135 80")
    clinic.text("Hana", "SOS")
    assert (clinic.readings(), clinic.alarms()) == ([], [("p1", "emergency", "open")])


def test_an_outage_brings_no_stale_prompts_but_the_check_in_is_still_asked(clinic):
    clinic.enrol(usual("blood-pressure;medication;check-in"))
    clinic.rehearsal.now = clinic.time("14:00", 2)
    clinic.play("Hana < all right?")
    assert clinic.alerts() == []


def test_saying_unasked_that_she_is_well_is_her_check_in(clinic):
    clinic.enrol(usual("check-in")).play("08:30 Hana > Good morning, I'm fine\n18:00")


def test_a_missed_check_in_quotes_what_did_come_from_her_phone(clinic):
    clinic.enrol(usual("check-in")).play("""
        10:05 ...
              Hana > just off to the shops dear
        11:49 ...
        11:50 Ken < Urgent...10:05...off to the shops
              ...
              Hana > I was at the shops
              Ken < I was at the shops
              Hill < I was at the shops
              Hana < passed your message...Are you all right?
    """)
