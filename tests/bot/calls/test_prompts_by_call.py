import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot import outbox
from bot.calls import keys, numbers
from bot.channels import LANDLINE
from bot.store import people
from tests.support.clinic import HANA, TARO, patient, usual
from tests.support.sensors import give_sensor
from tests.support.twilio import Refuse

BP = ("p1", "blood-pressure", {"systolic": 135, "diastolic": 80, "pulse": None})


def prompted(phones, plan, **columns):
    phones.enrol(usual(plan, channel="voice", times=f"{plan}=08:00", **columns)).until("08:01")
    return phones.call_to("Hana").answer()


def test_a_blood_pressure_is_asked_one_number_at_a_time_and_read_back(phones, clinic):
    call = prompted(phones, "blood-pressure")
    assert "Hana" in call.heard and "What is your blood pressure? Key in the top number" in call.heard
    assert call.press("135#") == "Now key in the bottom number, then press the pound key."
    assert "Saved: blood pressure 135 over 80. If that is wrong, press 0." in call.press("80#")
    call.end()
    phones.until("12:00")
    assert clinic.readings() == [BP] and clinic.alerts() == []
    assert phones.ringing() == [] and phones.texts_to("Hana") == []


def test_in_japanese(phones, clinic):
    call = prompted(phones, "blood-pressure", language="ja")
    assert "血圧はいくつですか？ 上の数字を押して、最後にシャープを押してください。" in call.heard
    assert {(say.get("language"), say[0].get("rate")) for say in call.root.iter("Say")} == {("ja-JP", "85%")}
    call.press("135#")
    assert "上が135、下が80 を記録しました。間違いなら0を押してください。" in call.press("80#")


@pytest.mark.parametrize(
    ("plan", "units", "presses", "values"),
    [
        ("blood-pressure", "", ["135", "80"], BP[2]),
        ("blood-pressure", "", ["135#80#"], BP[2]),
        ("blood-pressure", "", ["135*80#"], BP[2]),
        ("blood-pressure", "", ["135##", "80##"], BP[2]),
        ("blood-pressure", "", ["112#", "70#"], BP[2] | {"systolic": 112, "diastolic": 70}),
        ("blood-pressure", "", ["13#", "135#", "", "80#"], BP[2]),
        ("blood-pressure", "", ["135#", "8", "135#", "80#"], BP[2]),
        ("weight", "", ["68*5#"], {"kg": 68.5}),
        ("weight", "", ["6", "68*#"], {"kg": 68}),
        ("weight", "", ["68**5#", "685#", "112#"], {"kg": 112}),
        ("weight", "lb", ["151#"], {"kg": 68.5}),
        ("weight", "st", ["10#", "11#"], {"kg": 68.5}),
        ("weight", "st", ["10#", "0#"], {"kg": 63.5}),
        ("temperature", "", ["36*8#"], {"celsius": 36.8}),
        ("glucose", "mmol/l", ["6*1#"], {"mg_dl": 110}),
        ("glucose", "", ["119#"], {"mg_dl": 119}),
        ("oxygen", "", ["97#"], {"spo2": 97, "pulse": None}),
        ("drinks", "", ["6#"], {"ml": 1200}),
        ("medication", "", ["1#"], {"yes": True}),
    ],
)
def test_keyed_readings(phones, clinic, plan, units, presses, values):
    call = prompted(phones, plan, units=units)
    for pressed in presses:
        assert clinic.readings() == []
        call.press(pressed)
    assert clinic.readings() == [("p1", plan, values)] and clinic.alerts() == []
    assert "Saved" in call.heard and not re.search(r"\b(send|text|reply)\b", call.all_heard, re.IGNORECASE)


@pytest.mark.parametrize(
    "presses", [["#"], ["##"], ["13###"], ["135#", "#"], ["135#", "80#", "#"], ["*", "6"], ["911"]]
)
def test_help_at_any_point(phones, clinic, presses):
    call = prompted(phones, "blood-pressure")
    for pressed in presses:
        call.press(pressed)
    assert "We are reaching your family" in call.heard and "ring 9 1 1" in call.heard
    assert clinic.alarms() == [("p1", "emergency", "open")]
    call.press("0")
    assert clinic.alarms() == [("p1", "emergency", "closed")]


@pytest.mark.parametrize("finish", [{"Digits": "{}#"}, {"Digits": "{}", "FinishedOnKey": "#"}])
def test_hash_ends_a_number_and_alone_is_help_however_it_is_reported(phones, clinic, finish):
    call = prompted(phones, "blood-pressure")
    for digits in ("135", "", "0"):
        assert len(clinic.alarms()) == (digits == "0")
        call.fetch(call.gather.get("action"), **{name: form.format(digits) for name, form in finish.items()})


def test_hash_is_heard_from_the_first_moment_and_though_she_never_stops_pressing_it(phones):
    call = prompted(phones, "weight")
    assert call.root[0] is call.gather and int(call.gather.get("numDigits")) <= 8
    call.press()
    assert call.root[0] is call.gather and "press the pound key and stay on the line" in call.heard


def test_if_she_hangs_up_within_a_number_she_learns_at_once_that_nothing_reached_us(phones, clinic):
    call = prompted(phones, "blood-pressure")
    call.press("135#")
    call.end()
    call.end()
    clinic.run(5)
    assert ["If you need help, send # now" in text for text in phones.texts_to("Hana")] == [True]
    assert clinic.alerts() == [] and phones.ringing() == []


def test_on_a_landline_she_is_rung_back_once_and_hash_then_needs_no_wait(phones, clinic):
    with clinic.bot.care() as care:
        people.bar(care.db, HANA, LANDLINE, care.now)
    prompted(phones, "weight").end()
    clinic.run(5)
    back = phones.call_to("Hana").answer()
    assert "If you need help, press the pound key" in back.heard and back.gather.get("numDigits") == "1"
    back.end()
    assert phones.until("08:19").ringing() == []  # The plan's own repeat comes at 08:20.


@pytest.mark.parametrize("status_first", [False, True])
@pytest.mark.parametrize(("digits", "alarms"), [("#", 1), ("68", 0)])
def test_of_keys_handed_over_after_she_hung_up_help_counts_and_half_a_number_does_not(
    phones, clinic, status_first, digits, alarms
):
    call = prompted(phones, "weight")
    if status_first:
        call.end()
    phones.post(call.gather.get("action"), {"CallSid": call.sid, "CallStatus": "completed", "Digits": digits})
    assert (len(clinic.alarms()), clinic.readings()) == (alarms, [])


def test_0_takes_a_reading_back_and_asks_again(phones, clinic):
    call = prompted(phones, "weight")
    call.press("86#")
    assert "Taken out: weight 86 kilograms" in call.press("0")
    call.press("68#")
    assert clinic.readings() == [("p1", "weight", {"kg": 68})]


def test_a_severe_reading_leads_to_the_safety_question_on_the_same_call(phones, clinic):
    call = prompted(phones, "blood-pressure")
    assert "Are you all right? Press 1 if you are OK" in call.press("195#110#")
    assert "ring this number" in call.press("1")
    call.end()
    back = phones.call_from("Hana")
    back.press("1")
    back.press("190#110#")
    assert clinic.alarms() == [("p1", "urgent", "open")] and "195" not in back.all_heard


def test_a_waiting_prompt_is_asked_on_the_same_call(phones, clinic):
    phones.enrol(usual("weight;medication", channel="voice", times="weight=08:00; medication=08:01"))
    call = phones.until("08:02").call_to("Hana").answer()
    assert re.search("Saved: weight.*tablets", call.press("68#"))
    call.press("1")
    assert [kind for _, kind, _ in clinic.readings()] == ["weight", "medication"] and phones.ringing() == []


def test_silence_gets_two_repeats_and_a_goodbye(phones, clinic):
    call = prompted(phones, "medication")
    assert ["tablets?" in call.press() for _ in range(3)] == [True, True, False]
    assert call.heard == "Goodbye." and call.is_over and clinic.readings() == []
    assert "Send 1 for yes" in phones.texts_to("Hana")[0]


@pytest.mark.parametrize("known", [False, True])
def test_being_out_is_a_missed_prompt_and_not_an_unreachable_phone(phones, clinic, twilio, known):
    def landline(method, resource, form):
        if resource == "Messages" and form.get("To") == HANA:
            raise Refuse(400, 21614)

    twilio.before = landline
    phones.enrol(usual("medication", channel="" if known else "voice"))
    phones.until("09:01").call_to("Hana").voicemail()
    phones.until("09:31").call_to("Hana").end("no-answer")
    phones.until("13:00")
    assert [alert.problem for alert in clinic.alerts()] == ["plan:medication"] and phones.ringing() == []


def test_a_message_is_not_left_on_voicemail_and_is_tried_three_times(phones, clinic):
    phones.enrol(usual(channel="voice"))
    with clinic.bot.care() as care:
        outbox.send(care, clinic.person("Hana"), "Your mean is 150/95.", extra={"refused": ["sms"]})
    for _ in range(3):
        clinic.run(1801)
        assert "150" not in phones.call_to("Hana").voicemail()
    clinic.run(7200)
    assert phones.ringing() == []


def test_a_message_is_spoken_after_a_key_and_without_its_link(phones, clinic):
    phones.enrol(usual(channel="voice"))
    with clinic.bot.care() as care:
        outbox.send(care, clinic.person("Hana"), "Your mean is 150/95. See https://care.example.org/p/abc")
    clinic.run(1)
    heard = phones.call_to("Hana").answer().press("1")
    assert heard.startswith("Your mean is 150/95. Press star") and "example" not in heard


def test_she_is_not_rung_while_she_is_on_the_line(phones, clinic):
    call = prompted(phones, "weight")
    call.press("#")
    clinic.text("Ken", "1")
    clinic.run(10)
    assert "Hana" not in phones.ringing()
    call.end()
    clinic.run(3)
    assert "Ken knows" in phones.call_to("Hana").answer().heard


def test_a_repeated_webhook_stores_once_and_says_the_same(phones, clinic):
    call = prompted(phones, "blood-pressure")
    for pressed in ("135#", "80#", "#"):
        action, heard = call.gather.get("action"), call.press(pressed)
        assert call.fetch(action, Digits=pressed) == heard
    assert clinic.readings() == [BP] and clinic.alerts()[0].times == 1


def test_a_key_after_the_read_back_answers_no_question_that_she_has_not_heard(phones, clinic):
    phones.enrol(usual("weight;medication", channel="voice", times="medication=07:30; weight=09:00"))
    phones.until("08:59").taken.update(call["sid"] for call in phones.twilio.calls)
    call = phones.until("09:01").call_to("Hana").answer()
    call.press("68#")
    call.press("1")
    assert [kind for _, kind, _ in clinic.readings()] == ["weight"]


@pytest.mark.parametrize(("pressed", "level"), [("#", "emergency"), ("6###", "emergency"), ("68#", "urgent")])
def test_a_bug_buries_nothing(phones, clinic, monkeypatch, pressed, level):
    call = prompted(phones, "weight")
    monkeypatch.setattr(keys, "replying", lambda *_: 1 / 0)
    assert "something went wrong" in call.press(pressed)
    assert clinic.alarms() == [("p1", level, "open")]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("0123456789*#", max_size=30), st.sampled_from([["decimal"], ["systolic", "diastolic"]]))
def test_no_digit_is_lost_or_invented(pressed, parts):
    found = numbers.numbers_in(pressed, parts)
    assert found is None or re.sub(r"\D", "", "".join(found)) == re.sub(r"\D", "", pressed)


def test_on_a_shared_landline_she_is_asked_whose_reading_it_is(phones, clinic):
    phones.enrol([*usual("weight", channel="voice"), patient("p2", "Taro", plans="weight", channel="voice")])
    call = phones.until("07:31").call_to("Hana").answer()
    assert "Press 1: Hana. Press 2: Taro." in call.press("68#")
    call.press("2")
    assert clinic.readings() == [("p2", "weight", {"kg": 68})]


def test_a_name_stays_text_in_twiml(phones, clinic):
    name = "</Say><Dial>1</Dial> & {x}"
    phones.enrol([*usual(), patient("p2", name, TARO)])
    clinic.text(TARO, "help \x01 me " + "助" * 400)
    call = phones.call_to("Hill").answer()
    assert name in call.heard
    assert {part.tag for part in call.root.iter()} == {
        "Response",
        "Pause",
        "Gather",
        "Say",
        "prosody",
        "Redirect",
    }


def test_a_link_that_she_asked_for_follows_by_text(phones, clinic):
    call = prompted(phones, "medication")
    call.press("*")
    assert "follow in writing" in call.press("2") and "http" not in call.heard
    assert "https://care.example.org/" in phones.texts_to("Hana")[0]


def test_3_starts_her_sensor_and_its_link_follows_by_text(phones, clinic):
    call = prompted(phones, "medication")
    give_sensor(clinic)
    call.press("*")
    assert "will measure" in call.press("3") and "follow in writing" in call.heard
    assert phones.texts_to("Hana")[0].endswith("/heart")
