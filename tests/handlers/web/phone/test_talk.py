import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bot import questions
from bot.questions import KINDS
from bot.times import DAY, HOUR, MINUTE
from handlers.web.phone.icons import icon
from tests.support.clinic import family, nurse, patient, usual
from tests.support.phone import Phone, add_reading, link_for

PRESSURE = ("p1", "blood-pressure", {"systolic": 135, "diastolic": 80, "pulse": None})
EMERGENCY = [("p1", "emergency", "open")]


def at(clinic, page, plans="blood-pressure", time=None, **columns):
    clinic.enrol(usual(plans, **columns))
    if time:
        clinic.rehearsal.run_until(clinic.time(time))
    return Phone(clinic).open(link_for(clinic, "Hana", page))


def test_a_reading_is_entered_read_back_and_withdrawn_with_no_text_sent(clinic):
    phone = at(clinic, "menu").press("1")
    assert "What is your blood pressure?" in phone.text
    assert "Saved: blood pressure 135/80" in phone.type("135", "80").text
    assert clinic.readings() == [PRESSURE]
    assert "Taken out: blood pressure 135/80" in phone.press("0").text
    assert clinic.readings() == []
    assert clinic.unread == []


def test_she_chooses_a_measure_and_confirms_a_jump(clinic):
    phone = at(clinic, "menu", "blood-pressure;weight")
    add_reading(clinic, "weight", {"kg": 60}, 1)
    assert phone.press("1").keys() == "12*#"
    assert "quite a change" in phone.press("2").type("68*5").text
    assert len(clinic.readings()) == 1
    phone.press("1")
    assert clinic.readings()[1:] == [("p1", "weight", {"kg": 68.5})]


def test_a_hash_that_ends_each_number_is_no_call_for_help(clinic):
    at(clinic, "menu").press("1").type("135#", "80#")
    assert (clinic.readings(), clinic.alarms()) == ([PRESSURE], [])


def test_stones_and_pounds_have_a_box_each(clinic):
    at(clinic, "menu", "weight", units="st").press("1").type("10", "11")
    assert clinic.readings() == [("p1", "weight", {"kg": 68.5})]


def test_a_double_submit_or_a_reload_stores_once(clinic):
    phone = at(clinic, "menu").press("1")
    form = phone.form(None, "135", "80")
    assert phone.client.post(form[0], data=form[1]).status_code == 303
    assert "Saved" in phone.send(form).text
    assert "Saved" in phone.open(phone.response.request.path).text
    clinic.run(10 * MINUTE)
    assert "We had that already" in phone.send(form).text
    assert "Saved" not in phone.text
    assert clinic.readings() == [PRESSURE]


def test_going_back_to_put_a_value_right_is_no_repeat(clinic):
    phone = at(clinic, "menu").press("1")
    wrong, right = phone.form(None, "13", "80"), phone.form(None, "135", "80")
    assert "not been saved" in phone.send(wrong).text
    phone.send(right)
    assert clinic.readings() == [PRESSURE]


def test_a_question_sent_by_text_can_be_answered_on_the_page(clinic):
    phone = at(clinic, "readings", "medication", "09:05")
    assert "Have you taken your tablets?" in phone.open(phone.page.find(class_="warn").a["href"]).text
    phone.press("2")
    assert clinic.readings() == [("p1", "medication", {"yes": False})]


def test_a_menu_key_is_never_taken_for_the_answer_to_an_open_question(clinic):
    assert "Which reading?" in at(clinic, "menu", "medication", "09:05").press("1").text
    assert clinic.readings() == []


def test_a_stale_page_answers_no_newer_question(clinic):
    phone = at(clinic, "talk", "medication", "09:05")
    yesterdays = phone.form("1")
    clinic.run(DAY)
    assert "That question is over" in phone.send(yesterdays).text
    assert "Have you taken your tablets?" in phone.text
    assert clinic.readings() == []


def test_six_cups_typed_into_a_stale_page_is_no_call_for_help(clinic):
    form = at(clinic, "menu", "drinks").press("1").form(None, "6")
    clinic.run(HOUR)
    assert "That question is over" in Phone(clinic).send(form).text
    assert clinic.alarms() == []


def test_i_need_help_counts_on_a_stale_page(clinic):
    phone = at(clinic, "talk", "check-in", "10:05")
    form = phone.form("2")
    clinic.text("Hana", "1")
    clinic.run(HOUR)
    phone.send(form)
    assert clinic.alarms() == EMERGENCY


@pytest.mark.parametrize(("page", "key"), [("readings", "#"), ("menu", "#"), ("menu", "6"), ("talk", "#")])
def test_help_is_one_key_away_and_0_takes_it_back(clinic, page, key):
    phone = at(clinic, page, time="08:05")
    form = phone.form(key)
    assert "ring 911" in phone.send(form).send(form).text
    assert clinic.alarms() == EMERGENCY
    assert len([text for text in clinic.sent_to("Ken") if "Called for help" in text]) == 1
    assert "it was a mistake" in phone.press("0").text
    # She goes back to the same page, and means it this time.
    phone.send(form)
    assert clinic.alarms() == [("p1", "emergency", "closed"), *EMERGENCY]


def test_help_is_answered_however_often_she_presses_it(clinic):
    phone = at(clinic, "talk")
    assert all("We are reaching" in phone.press("#").text for _ in range(8))
    assert len(clinic.sent_to("Ken")) == 2  # The welcome and the alert.


@pytest.mark.parametrize("typed", [("#", ""), ("135", "#"), ("135", "##"), ("", "＃"), ("help", "")])
def test_help_can_be_typed_in_any_box(clinic, typed):
    at(clinic, "talk", time="08:05").type(*typed)
    assert clinic.alarms() == EMERGENCY


def test_star_leaves_the_question_whether_pressed_or_typed(clinic):
    phone = at(clinic, "talk", time="08:05")
    assert phone.type("*", "").keys() == "123456#"
    assert phone.press("1").press("*").keys() == "123456#"


def test_a_severe_reading_meets_the_safety_question_and_silence_escalates(clinic):
    phone = at(clinic, "menu").press("1").type("195", "125")
    assert "Are you all right?" in phone.text
    assert phone.page.find(accesskey="2")["value"] == "2 I need help"
    clinic.run(HOUR)
    assert clinic.alarms() == [("p1", "urgent", "open")]


def test_messages_to_family_and_clinic(clinic):
    phone = at(clinic, "menu")
    assert "gone to Ken and Yumi" in phone.press("4").type("<i>See you Sunday</i>").text
    assert clinic.sent_to("Ken")[-1] == 'From Hana: "<i>See you Sunday</i>"'
    phone.press("*").press("4").press("2")
    assert clinic.sent_to("Ken")[-1] == "From Hana: Please ring me."
    phone.press("*").press("5")
    assert "asks the clinic to ring" in clinic.sent_to("Hill")[-1]


def test_on_a_shared_phone_the_link_says_whose_reading_it_is(clinic):
    clinic.enrol([patient("p2", "Taro"), patient(), family(cares_for="p1;p2"), nurse()])
    Phone(clinic).open(link_for(clinic, "Hana", "talk")).type("135 80")
    assert clinic.readings() == [PRESSURE]


def test_a_typed_2_gives_her_week_with_a_way_to_the_graphs(clinic):
    phone = at(clinic, "talk").type("2")
    assert "your last 7 days" in phone.text
    assert phone.page.find("a", string="Open")["href"] == link_for(clinic)


def test_a_question_can_bring_a_picture(clinic, monkeypatch):
    monkeypatch.setattr(KINDS["measure"], "picture", lambda care, question: icon("3"), raising=False)
    phone = at(clinic, "menu").press("1")
    address = phone.page.img["src"]
    assert phone.client.get(address).data == icon("3")
    with clinic.bot.care() as care:
        questions.finish(care, questions.pending(care, clinic.address("Hana"))[0])
    assert phone.client.get(address).status_code == 404


def test_an_empty_or_oversized_entry_is_refused_in_words(clinic):
    phone = at(clinic, "talk")
    assert "Nothing was typed" in phone.type(" ").text
    assert "NOT been sent" in phone.type("1" * 200_000).text
    assert phone.status == 413


def test_whatever_is_posted_is_answered_with_a_page(clinic):
    phone = at(clinic, "talk", time="08:05")
    address = phone.form("#")[0]
    values = st.one_of(st.text(max_size=12), st.integers().map(str), st.sampled_from("0123456*#"))

    @settings(derandomize=True, max_examples=40, deadline=None, suppress_health_check=list(HealthCheck))
    @given(st.dictionaries(st.sampled_from(["text", "item", "once", "question"]), values))
    def post(fields):
        assert phone.send((address, fields)).status == 200
        assert "something went wrong" not in phone.text

    post()
