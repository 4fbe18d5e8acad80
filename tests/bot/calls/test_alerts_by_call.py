from itertools import pairwise

import pytest

from bot import safety
from tests.support.clinic import HANA, KEN, YUMI, family, nurse, patient, usual
from tests.support.twilio import Refuse


@pytest.fixture
def emergency(phones, clinic):
    phones.enrol(usual())
    clinic.text("Hana", "I fell & can't get <up>")
    clinic.run(2)
    return phones


def refuse_texts(twilio, status, code, to=None):
    def before(method, resource, form):
        if resource == "Messages" and to in (None, form.get("To")):
            raise Refuse(status, code)

    twilio.before = before


def test_an_emergency_rings_as_well_as_texting_and_1_takes_it(emergency, clinic):
    assert emergency.ringing() == ["Ken", "Hill"] and "EMERGENCY" in emergency.texts_to("Ken")[0]
    call = emergency.call_to("Ken").answer()
    assert "Hana" in call.heard and "I fell & can't get <up>" in call.heard and "Press 1" in call.heard
    assert "You have taken the alert" in call.press("1") and call.is_over
    clinic.run(600)
    assert clinic.alerts()[0].taken_by == "Ken" and emergency.ringing() == ["Hill"]
    assert "Ken knows" in emergency.texts_to("Hana")[-1]


@pytest.mark.parametrize("how", ["busy", "no-answer", "failed", "canceled", "voicemail", "2", "7"])
def test_anything_but_1_moves_the_chain_on_at_once(emergency, clinic, how):
    call = emergency.call_to("Ken")
    if how == "voicemail":
        call.voicemail()
    elif how.isdigit():
        call.answer().press(how)
        call.end()
    else:
        call.end(how)
    clinic.run(2)
    assert emergency.ringing() == ["Hill", "Yumi"] and len(emergency.texts_to("Yumi")) == 1
    assert [(alert.level, alert.state) for alert in clinic.alerts()] == [("emergency", "open")]


def test_when_nobody_answers_they_are_rung_each_round_and_no_faster(emergency, clinic):
    for _ in range(17):
        for name in emergency.ringing():
            emergency.call_to(name).end("no-answer")
        clinic.run(10)
    assert len(emergency.twilio.calls) == 3
    clinic.run(30)
    assert emergency.ringing() == ["Ken", "Hill"]


def test_a_call_that_is_still_queued_never_starts_once_the_alert_is_taken(phones, clinic):
    phones.enrol(usual())
    clinic.text("Hana", "#")
    assert phones.ringing() == ["Ken"]
    clinic.text("Ken", "1")
    clinic.run(600)
    assert phones.ringing() == ["Ken"]


def test_calls_keep_to_one_a_second_even_in_emergencies(phones, clinic, twilio):
    others = [patient(f"p{n}", f"P{n}", f"+1202555020{n}") for n in range(2, 6)]
    phones.enrol([*usual(), *others])
    for person in others:
        clinic.text(person["phone"], "#")
    clinic.run(10)
    assert [round(b["at"] - a["at"], 2) for a, b in pairwise(twilio.calls)] == [1, 1, 1]


@pytest.mark.parametrize("answered_first", [False, True])
def test_whoever_comes_second_hears_who_took_it(emergency, clinic, answered_first):
    call = emergency.call_to("Hill")
    if answered_first:
        call.answer()
    clinic.text("Ken", "1")
    assert "Ken has taken the alert for Hana" in (call.press("1") if answered_first else call.answer().heard)
    assert clinic.alerts()[0].taken_by == "Ken"


def test_1_takes_the_alert_that_was_spoken_when_there_are_two(phones, clinic):
    phones.enrol([*usual(), patient("p2", "Taro", "+12025550105")])
    clinic.text("Hana", "#")
    clinic.text("Taro", "#")
    clinic.run(5)
    phones.call_to("Hill")
    call = phones.call_to("Hill").answer()
    assert "Taro" in call.heard
    call.press("1")
    assert clinic.alarms() == [("p1", "emergency", "open"), ("p2", "emergency", "taken")]


def test_a_contact_on_a_landline_is_rung_once_and_followed_up_by_call(phones, clinic, twilio):
    refuse_texts(twilio, 400, 21614, KEN)
    phones.enrol(usual())
    clinic.text("Hana", "#")
    clinic.run(5)
    assert phones.ringing() == ["Ken", "Hill"]
    phones.call_to("Ken").answer().press("1")
    clinic.run(1801)
    call = phones.call_to("Ken").answer()
    assert "Is all well with Hana now? Press 1" in call.heard
    call.press("1")
    assert [(alert.level, alert.state) for alert in clinic.alerts()] == [("emergency", "closed")]


def test_nobody_is_rung_only_to_hear_that_it_was_taken(phones, clinic):
    phones.enrol([patient(), family(channel="voice", phone=KEN), nurse()])
    refuse_texts(phones.twilio, 400, 21614, KEN)
    clinic.text("Hana", "#")
    clinic.run(2)
    phones.call_to("Ken").end("no-answer")
    phones.call_to("Hill").answer().press("1")
    clinic.run(600)
    assert phones.ringing() == []


def test_a_landline_found_out_in_an_emergency_is_not_called_unreachable(phones, clinic, twilio):
    phones.enrol(usual())
    refuse_texts(twilio, 400, 21614, KEN)
    clinic.text("Hana", "#")
    clinic.run(5)
    assert phones.ringing().count("Ken") == 1 and clinic.alerts("notice") == []


def test_a_contact_who_opted_out_is_not_rung(phones, clinic):
    phones.enrol(usual())
    clinic.text("Ken", "STOP")
    clinic.text("Hana", "#")
    clinic.run(5)
    assert "Ken" not in phones.ringing() and "Yumi" in phones.ringing()


def test_a_call_of_unknown_outcome_is_found_in_the_list_and_not_made_twice(phones, clinic, twilio):
    def lose_the_answer(method, resource, form):
        if (method, resource, form.get("To")) == ("POST", "Calls", KEN):
            raise Refuse(0)

    phones.enrol(usual())
    twilio.after = lose_the_answer
    clinic.text("Hana", "#")
    phones.call_to("Ken").end("busy")
    clinic.run(30)
    assert [call["to"] for call in twilio.calls].count(KEN) == 1 and twilio.calls[-1]["to"] == YUMI


def test_calls_that_cannot_be_placed_leave_the_texts_to_their_work(phones, clinic, twilio):
    def before(method, resource, form):
        if resource == "Calls":
            raise Refuse(400, 21215)

    phones.enrol(usual())
    twilio.before = before
    clinic.text("Hana", "#")
    clinic.run(170)
    assert len(phones.texts_to("Ken")) == 1 and phones.texts_to("Yumi") == []


@pytest.mark.parametrize("channel", ["sms", "voice"])
def test_an_unanswered_safety_question_rings_her_and_the_alarm_is_not_delayed(phones, clinic, channel):
    phones.enrol(usual(channel=channel))
    with clinic.bot.care() as care:
        safety.ask_safety(care, clinic.person("Hana"), "fall", "You may have fallen.", "A possible fall.")
    clinic.run(125)
    assert phones.ringing() == ["Hana"] * (1 + (channel == "voice"))
    assert "Press 2 if you need help" in phones.call_to("Hana").answer().heard
    clinic.run(176)
    assert clinic.alarms() == [("p1", "emergency", "open")]


@pytest.mark.parametrize(("key", "alarms"), [("1", 0), ("2", 1), ("#", 1)])
def test_she_answers_the_safety_question_by_key(phones, clinic, key, alarms):
    phones.enrol(usual())
    clinic.text("Hana", "I feel dizzy")
    clinic.run(125)
    phones.call_to("Hana").answer().press(key)
    assert len(clinic.alarms()) == alarms
    clinic.run(600)
    assert len(clinic.alarms()) == alarms


def test_2_is_help_even_if_the_question_ended_while_she_listened(phones, clinic):
    phones.enrol(usual())
    clinic.text("Hana", "I feel dizzy")
    clinic.run(125)
    call = phones.call_to("Hana").answer()
    clinic.text("Hana", "1")
    call.press("2")
    assert clinic.alarms() == [("p1", "emergency", "open")]


def test_an_unanswered_check_in_rings_her_before_anyone_is_alarmed(phones, clinic):
    phones.enrol(usual("check-in")).until("10:56")
    assert "Glad you are OK" in phones.call_to("Hana").answer().press("1")
    phones.until("14:00")
    assert clinic.alerts() == [] and clinic.readings() == [("p1", "check-in", {"yes": True})]


def test_a_text_that_is_not_delivered_becomes_a_call_in_spoken_words(phones, twilio):
    phones.enrol(usual("medication")).until("09:01")
    form = {"MessageSid": twilio.messages[-1]["sid"], "MessageStatus": "undelivered", "ErrorCode": "30003"}
    phones.post(twilio.messages[-1]["form"]["StatusCallback"], form)
    assert "taken your tablets? Press 1 for yes" in phones.call_to("Hana").answer().heard


def test_while_texts_are_down_a_safety_question_is_soon_a_call(phones, clinic, twilio):
    phones.enrol(usual())
    refuse_texts(twilio, 503, None)
    clinic.text("Hana", "I feel dizzy")
    clinic.run(15)
    assert "Are you all right?" in phones.call_to("Hana").answer().heard


def test_while_texts_are_down_a_prompt_becomes_a_call_only_after_a_while(phones, twilio):
    phones.enrol(usual("medication"))
    refuse_texts(twilio, 503, None, HANA)
    assert phones.until("09:09").ringing() == []
    assert phones.until("09:29").ringing() == ["Hana"]
