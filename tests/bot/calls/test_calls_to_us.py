"""Caller ID can be forged, so a call to us is told nothing that is stored, and ends no alarm."""

import pytest

from bot.calls import line
from bot.enrolment import set_status
from bot.store.connection import Unavailable
from tests.support.clinic import PUBLIC_URL, usual
from tests.support.twilio import signed


def test_she_hears_the_menu_and_gives_a_reading(phones, clinic):
    call = phones.enrol(usual("weight")).call_from("Hana")
    assert "Press 1: Give a reading." in call.heard and "Press 6: Help now." in call.heard
    assert "weight in kilograms? Key in the number" in call.press("1")
    assert "weight 68.5 kilograms" in call.press("68*5#")
    assert "Taken out" in call.press("0") and clinic.readings() == []


@pytest.mark.parametrize("key", "#6")
def test_help(phones, clinic, key):
    assert "We are reaching your family" in phones.enrol(usual()).call_from("Hana").press(key)
    assert clinic.alarms() == [("p1", "emergency", "open")]


def test_a_message_to_her_family(phones):
    call = phones.enrol(usual()).call_from("Hana")
    assert "Press 2 to ask them to ring you" in call.press("4")
    call.press("2")
    assert phones.texts_to("Ken") == ["From Hana: Please ring me."]


def test_a_menu_key_does_not_answer_a_prompt_that_was_texted(phones, clinic):
    phones.enrol(usual("medication")).until("09:05").call_from("Hana").press("1")
    assert clinic.readings() == []


@pytest.mark.parametrize("text", ["187 93", "137 83"])
@pytest.mark.parametrize("presses", ["0", "2", "3", "9", "10", "*0", "*2", "*3", "*50", "*7", "#00", "*412"])
def test_no_keys_read_out_a_stored_reading(phones, clinic, text, presses):
    phones.enrol(usual("blood-pressure"))
    clinic.text("Hana", text)
    clinic.run(60)
    call = phones.call_from("Hana")
    for key in presses:
        call.press(key)
    assert text[:3] not in call.all_heard and "http" not in call.all_heard and len(clinic.readings()) == 1


def test_her_week_is_read_out_on_our_own_call(phones, clinic):
    phones.enrol(usual("medication", channel="voice"))
    clinic.text("Hana", "137 83")
    call = phones.until("09:01").call_to("Hana").answer()
    call.press("*")
    assert "137 over 83" in call.press("2") and "http" not in call.heard


def test_an_open_safety_question_is_asked_first(phones, clinic):
    phones.enrol(usual())
    clinic.text("Hana", "I feel dizzy")
    call = phones.call_from("Hana")
    assert "Are you all right?" in call.heard
    call.press("2")
    assert clinic.alarms() == [("p1", "emergency", "open")]


def test_0_does_not_end_an_emergency(phones, clinic):
    call = phones.enrol(usual()).call_from("Hana")
    call.press("#")
    assert "Someone will still check" in call.press("0")
    assert clinic.alarms() == [("p1", "emergency", "open")]


def test_a_key_does_not_end_the_alarm_for_a_missed_check_in(phones, clinic):
    call = phones.enrol(usual("check-in")).until("12:00").call_from("Hana")
    call.press("5")
    call.press("*")
    clinic.run(1)
    assert clinic.alarms() == [("p1", "urgent", "open")]
    assert sum("the alert stands" in text for text in phones.texts_to("Ken")) == 1


def test_a_contact_who_rings_back_is_rung_with_the_alert(phones, clinic):
    phones.enrol(usual())
    clinic.text("Hana", "help, chest pain")
    phones.call_to("Ken").end("no-answer")
    call = phones.call_from("Ken")
    call.press("1")
    assert "Hana" not in call.all_heard and clinic.alarms() == [("p1", "emergency", "open")]
    clinic.run(15)
    phones.call_to("Ken").answer().press("1")
    assert clinic.alerts()[0].taken_by == "Ken"


def test_a_contact_calls_for_help_on_her_behalf(phones, clinic):
    call = phones.enrol(usual()).call_from("Ken")
    assert "No alert is waiting" in call.heard
    assert "We are reaching" in call.press("#") and clinic.alarms() == [("p1", "emergency", "open")]


def test_a_stranger_is_given_the_emergency_number_and_can_alert_the_clinic(phones, clinic):
    call = phones.enrol(usual()).call_from("+12025550199")
    assert "ring 9 1 1" in call.heard and clinic.alerts() == []
    call.press("#")
    assert clinic.alarms() == [(None, "urgent", "open")]


@pytest.mark.parametrize("path", ["", "?message=1", "/keys?step=0", "/status"])
def test_only_twilio_may_call_the_routes(phones, path):
    form, path = {"CallSid": "CA1", "Digits": "#"}, "/twilio/voice" + path
    assert phones.client.post(path, data=form).status_code == 403
    assert phones.client.post(path, data=form, headers=signed(PUBLIC_URL + "/other", form)).status_code == 403
    assert phones.post(PUBLIC_URL + path, {})[0] == 400
    assert phones.post(PUBLIC_URL + path, form)[0] in (200, 204)


def test_a_caller_is_told_when_the_database_is_down(phones, clinic, monkeypatch):
    def down():
        raise Unavailable("down")

    call = phones.enrol(usual()).call_from("Hana")
    monkeypatch.setattr(clinic, "run", lambda: None)
    monkeypatch.setattr(clinic.database, "transaction", down)
    assert "nobody has been told" in call.press("#") and call.is_over


def test_a_caller_is_told_when_a_bug_undoes_her_call_for_help(phones, monkeypatch):
    call = phones.enrol(usual()).call_from("Hana")
    phones.client.application.testing = False
    monkeypatch.setattr(line, "_say", lambda *_: 1 / 0)
    assert "nobody has been told" in call.press("#")


@pytest.mark.parametrize(("key", "discharged_first"), [("#", True), ("6", False)])
def test_help_counts_from_someone_who_has_been_discharged(phones, clinic, key, discharged_first):
    call = phones.enrol(usual()).call_from("Hana")
    with clinic.bot.care() as care:
        set_status(care, clinic.person("Hana"), "discharged")
    if discharged_first:
        call = phones.call_from("Hana")
        assert "ring 9 1 1" in call.heard and "Press 1" not in call.heard
    call.press(key)
    assert clinic.alarms() == [("p1", "emergency", "open")]
