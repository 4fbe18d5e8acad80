"""The menu, opting out, machines, strangers, repeats and our own faults."""

import json
import logging
from pathlib import Path

import pytest

from bot import inbox, rules
from bot.conversation import talk
from bot.incoming import Incoming
from bot.store.overview import unplaced
from tests.support.clinic import HANA, family, nurse, patient, usual

STRANGER = "+12025550199"
SAMPLES = Path(__file__).parents[1] / "replies" / "replies.jsonl"


@pytest.fixture
def hana(clinic):
    return clinic.enrol(usual("medication"))


def test_enrolment_sends_a_welcome_that_asks_nothing(hana):
    assert [len(hana.sent_to(name)) for name in ("Hana", "Ken", "Hill")] == [1, 1, 1]
    assert "#" in hana.sent_to("Hana")[0] and "?" not in hana.sent_to("Hana")[0]


def test_star_leaves_the_question_for_the_menu(hana):
    hana.play("""
        09:00 Hana < tablets?
              Hana > *
              Hana < 1 Send a reading...2 My week...3 My heart...4 Message...5 Ask the clinic...6 Help now
              Hana > 1
              Hana < Which reading?...2 Weight
              Hana > 2
              Hana < weight in kg
              Hana > 68
              Hana < Saved: weight 68 kg
              Hana > 2
              Hana < last 7 days...68 kg
        09:30 Hana < tablets?
    """)
    assert len(hana.readings()) == 1


def test_a_message_for_the_family(hana):
    hana.play("""
        Hana > 4
        Hana < Send your message
        Hana > Come for tea on {Sunday}
        Ken < From Hana: "Come for tea on {Sunday}"
        Yumi < From Hana
        Hana < gone to Ken and Yumi
    """)


def test_a_call_for_help_wins_inside_a_message_for_the_family(hana):
    hana.play("Hana > 4\n...\nHana > I have fallen\nKen < EMERGENCY...fallen\n...")


def test_a_request_to_be_rung_reaches_the_clinic_when_quiet_hours_end(clinic):
    clinic.enrol().play(f"""
        23:00 Hana > 5
              Hana < asked the clinic to ring...#
        +1 07:00 Hill < Hana ({HANA}) asks the clinic to ring
    """)
    assert [alert.level for alert in clinic.alerts()] == ["notice"]


def test_six_is_help_now(hana):
    hana.play("Hana > 6\nKen < EMERGENCY\n...")


def test_zero_withdraws_only_the_last_answer(hana):
    hana.play("""
        Hana > 120 70
        ...
        Hana > 135 80
        ...
        Hana > 0
        Hana < Taken out: blood pressure 135/80
        Hana > 0
        Hana < nothing to take back
    """)
    assert [values["systolic"] for _, _, values in hana.readings()] == [120]


def test_words_that_cannot_be_placed_go_to_the_clinic(hana):
    hana.play("""
        Hana > when is my next appointment
        Hill < Hana...when is my next appointment
        Hana < passed your message to the clinic...#
    """)
    assert [m.text for m in unplaced(hana.database.connection(), 9)] == ["when is my next appointment"]


def test_words_beside_an_answer_go_to_the_clinic_too(hana):
    hana.play("""
        09:00 Hana < tablets?
        Hana > no, the box is empty
        Hana < tablets taken - no
        Hana < passed your message
        Hill < box is empty
    """)


def test_with_no_clinic_her_words_go_to_her_family(clinic):
    clinic.enrol([patient(), family()]).play(
        "Hana > when is my next appointment\nKen < appointment\nHana < passed"
    )


def test_a_doubtful_text_gets_the_safety_question_and_silence_escalates(clinic):
    clinic.enrol().play("""
        12:00 Hana > feeling dizzy
              Hana < Are you all right? 1 I am OK, 2 I need help
        12:05 Ken < EMERGENCY: Hana...feeling dizzy...No answer
              ...
              Hana > 1
              Ken < I am OK...over
              Hill < I am OK...over
              ...
    """)
    assert clinic.alarms() == [("p1", "emergency", "closed")]


def test_after_i_am_ok_the_doubtful_words_still_reach_the_clinic(clinic):
    clinic.enrol().play("""
        12:00 Hana > feeling dizzy
              ...
              Hana > 1
              Hill < feeling dizzy
              Hana < passed your message
        13:00
    """)


def test_the_safety_question_escalates_even_if_no_provider_takes_it(clinic):
    clinic.enrol().rehearsal.channels.clear()
    clinic.text("Hana", "feeling dizzy")
    clinic.run(6 * 60)
    assert clinic.alarms() == [("p1", "emergency", "open")]


@pytest.mark.parametrize("word", ["STOP", "revoke", "Unsubscribe"])
@pytest.mark.parametrize("back", ["START", "YES"])
def test_nothing_is_sent_after_stop_and_start_is_no_answer(hana, word, back):
    hana.play(f"""
        09:00 Hana < tablets?
              Hana > {word}
              Hill < Hana...opted out
              Hana > 135 80
        +1 08:30 Hill < digest...opted out
        +1 09:05 Hana > {back}
              Hana < Messages from your clinic are on
        +2 09:00 Hana < tablets?
    """)
    assert [kind for _, kind, _ in hana.readings()] == ["blood-pressure"]


def test_a_call_for_help_from_someone_who_opted_out_still_escalates(hana):
    hana.play("Hana > STOP\n...\nHana > help\nKen < EMERGENCY\nHill < EMERGENCY")


def test_a_text_delivered_many_times_is_stored_and_answered_once(hana):
    for _ in range(5):
        inbox.receive(hana.bot, Incoming("sms", HANA, "135 80", "SM1"))
    hana.play("Hana < Saved")
    assert len(hana.readings()) == 1


@pytest.mark.parametrize(
    "text", ["Thanks for writing, ticket no. A{} is open", "{}7654321", "?", "Dizzy with deals! Offer {}x"]
)
@pytest.mark.parametrize("name", ["Hana", "Ken"])
def test_a_loop_with_a_machine_ends_and_a_call_for_help_still_gets_through(hana, name, text):
    hana.play("09:00 Hana < tablets?")
    for number in range(30):
        hana.text(name, text.format(number))
    assert len(hana.sent_to(name)) <= 7 and len(hana.sent_to("Hill")) <= 6
    hana.text(name, "SOS")
    assert hana.alarms() == [("p1", "emergency", "open")]


def test_a_stranger_is_told_nothing_and_is_kept_for_the_clinic(hana):
    for text in ("hello", "135 80", "*", "2", "STOP"):
        hana.play(f"{STRANGER} > {text}")
    assert len(unplaced(hana.database.connection(), 9)) == 5
    assert hana.readings() == []


def test_a_strangers_call_for_help_reaches_the_clinic_once(hana):
    hana.play(f"""
        {STRANGER} > help me
        {STRANGER} < not known to us...911
        Hill < unknown sender {STRANGER}...help me
        {STRANGER} > help me
        Hill > 1
        Hill < You have taken
    """)


def test_strangers_cannot_run_up_the_bill(hana):
    for number in range(40):
        hana.text(f"+1202555{number:04}", "SOS")
        hana.text(f"+88216555{number:04}", "SOS")
    assert len(hana.unread) <= 10
    assert not any(event["to"].startswith("+882") for event in hana.unread)


def test_a_bug_cannot_bury_a_message(hana, monkeypatch, caplog):
    def broken(care, patient, reading):
        raise ValueError(reading.values)

    monkeypatch.setattr(rules, "judge", broken)
    with caplog.at_level(logging.ERROR):
        hana.play("""
            Hana > 135 80
            Ken < Urgent: Hana...135 80
            Hill < Urgent: Hana...135 80
            Hana < something went wrong
        """)
    assert hana.readings() == []
    assert [message.text for message in unplaced(hana.database.connection(), 9)] == ["135 80"]
    assert "ValueError" in caplog.text and "135" not in caplog.text.replace(".py:135", "")


@pytest.mark.parametrize(
    "text", ["a\0b", "\ud800", "'; DROP TABLE people; --", "{name} {0} %s ?", "x" * 60_000]
)
def test_any_text_is_kept_as_text(hana, text):
    hana.text("Hana", text)
    assert hana.alarms() == []
    assert hana.database.connection().value("SELECT count(*) FROM inbox") == 1


def test_japanese_is_answered_in_japanese(clinic):
    clinic.enrol([patient(name="花子", language="ja", plans="blood-pressure"), nurse(language="ja")]).play("""
        08:00 花子 < 花子さん、血圧はいくつですか
              花子 > 上１３５下８０
              花子 < 血圧 135/80 を記録しました
              花子 > たすけて
              Hill < 【緊急】花子さん
              花子 < 連絡しています
    """)


def outcome_of(clinic):
    if clinic.alarms():
        return "emergency"
    for _, kind, values in clinic.readings():
        if "yes" in values:
            return "yes" if values["yes"] else "no"
        numbers = "/".join(f"{value:g}" for value in values.values() if value)
        return f"{'bp' if kind == 'blood-pressure' else kind} {numbers}"
    clinic.run(5 * 60)
    return "check" if clinic.alarms() else "ask"


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    "sample", list(map(json.loads, SAMPLES.read_text().splitlines())), ids=lambda s: s["text"]
)
def test_the_sample_replies_through_the_whole_conversation(clinic, sample):
    plan = sample["asked"].replace("nothing", "")
    clinic.enrol(usual(plan, language=sample["language"], times=plan and f"{plan}=08:00")).run(3900)
    clinic.text("Hana", sample["text"])
    assert outcome_of(clinic) in sample["expect"]


def test_zero_after_asking_to_be_rung_withdraws_that_and_not_the_reading_before(hana):
    hana.play("""
        Hana > 130 80
        ...
        Hana > 5
        ...
        Hana > 0
        Hill < by mistake
        Hana < That is all right
    """)
    assert (len(hana.readings()), [alert.state for alert in hana.alerts()]) == (1, ["closed"])


def test_a_bug_in_the_conversation_leaves_a_call_for_help_an_emergency(hana, monkeypatch):
    monkeypatch.setattr(talk, "_last_asked", None)
    hana.play("Hana > I have fallen\nKen < EMERGENCY...fallen\n...")
