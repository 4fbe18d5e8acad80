from itertools import product

import pytest

from bot.replies import Asked, Found, Reply, keyword, read_reply
from tests.support.replies import asking

PRESSURE = asking("blood-pressure")
READING = Found("blood-pressure", {"systolic": 135, "diastolic": 80, "pulse": None})


@pytest.mark.parametrize(
    ("text", "key", "answer"),
    [
        ("1", "1", True),
        (" ２。", "2", False),
        ("0", "0", None),
        ("6", "6", None),
        ("＊", "*", None),
        ("1 2", None, None),
    ],
)
def test_a_key_is_the_whole_message(text, key, answer):
    reply = read_reply(text, Asked())
    assert (reply.key, reply.answer, reply.danger) == (key, answer, "none")


@pytest.mark.parametrize("text", ["135 80", "0", "13580", "12", "911"])
def test_longer_numbers_are_no_key(text):
    assert read_reply(text, PRESSURE).key == ("0" if text == "0" else None)


@pytest.mark.parametrize(
    ("question", "text", "remark"),
    [
        ("blood-pressure", "135 80", None),
        ("blood-pressure", "Morning dear its 135/80 today thank you x", None),
        ("blood-pressure", "135 80 no chest pain", None),
        ("blood-pressure", "135 80 but my ankles are swollen", "words"),
        ("blood-pressure", "machine needs batteries", "words"),
        ("blood-pressure", "おはようございます。135の80でした", None),
        ("blood-pressure", "135の80 足がむくんでいます", "words"),
        ("medication", "Yes I have thank you", None),
        ("medication", "no, I ran out of tablets", "words"),
        ("medication", "薬がなくなりました", "words"),
        ("safety", "I am fine thank you", None),
        ("nothing", "thank you so much", "courtesy"),
        ("nothing", "thanks for your help", "courtesy"),
        ("nothing", "ありがとうございます", "courtesy"),
        ("nothing", " \u200b\n", "empty"),
        ("nothing", "Liked “For help send SOS”", "reaction"),
        ("nothing", "Out of office until Monday", "automatic"),
        ("nothing", "I'm driving with Focus turned on.", "automatic"),
        ("nothing", "I had a fall last year", "words"),
        ("nothing", "can I have more pills", "words"),
    ],
)
def test_only_words_that_say_something_are_marked_for_the_clinic(question, text, remark):
    assert read_reply(text, asking(question)).remark == remark


@pytest.mark.parametrize(
    ("text", "doubt"), [("135", "incomplete"), ("80/135", "implausible"), ("135/80 or 153/80", "ambiguous")]
)
def test_a_doubt_says_why_and_stores_nothing(text, doubt):
    reply = read_reply(text, PRESSURE)
    assert (reply.doubt, reply.doubt_kind, reply.readings) == (doubt, "blood-pressure", ())


def test_a_reading_is_kept_beside_a_call_for_help():
    reply = read_reply("135/80 and my chest hurts", PRESSURE)
    assert (reply.danger, reply.readings) == ("clear", (READING,))


@pytest.mark.parametrize(
    ("text", "topic"), [("taken", "tablets"), ("on my way", "alert"), ("all right", "safety")]
)
def test_topic_words_answer_only_their_own_question(text, topic):
    assert read_reply(text, Asked(topic=topic)).answer is True
    assert read_reply(text, Asked()).answer is None


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("I can't help", False),
        ("cant", False),
        ("I'll ring 999", True),
        ("I'm driving over now, on my way", True),
    ],
)
def test_a_contacts_answer_is_no_new_call_for_help(text, answer):
    reply = read_reply(text, asking("alert"))
    assert (reply.answer, reply.danger) == (answer, "none")


def test_a_clinics_own_measure_is_read_by_its_name():
    assert read_reply("pain 7/10", asking("pain")) == Reply(readings=(Found("pain", {"score": 7}),))


@pytest.mark.parametrize("place", [0, 25_000, 50_000])
def test_a_call_for_help_anywhere_in_a_long_mail_wins(place):
    letter = "We went to the shops and it was nice too\n".ljust(50) * 1000
    assert read_reply(f"{letter[:place]} I can't get up. {letter[place:]}", Asked()).danger == "clear"


def test_a_long_mail_is_left_to_a_person():
    assert read_reply("135/80 " + "and so on " * 200, PRESSURE) == Reply(remark="words")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        *((word, "stop") for word in ("STOP", " stop. ", "Revoke", "OPTOUT", "cancel", "ＳＴＯＰ", "End")),
        *((word, "start") for word in ("START", "unstop", "Yes")),
        *((words, None) for words in ("cant stop bleeding", "yes please", "help", "")),
    ],
)
def test_a_keyword_is_the_whole_message(text, meaning):
    assert keyword(text) == meaning


@pytest.mark.parametrize("text", ["tablets taken", "Yes, all of them", "No I haven't", "yes both, thank you"])
def test_a_padded_answer_does_not_trouble_the_clinic(text):
    reply = read_reply(text, asking("medication"))
    assert (reply.answer, reply.remark) == (not text.startswith("No"), None)


@pytest.mark.parametrize("text", ["2 please", "2 now", "2 come round", "２です"])
def test_a_two_asks_for_help_whatever_follows(text):
    assert read_reply(text, asking("safety")).answer is False


@pytest.mark.parametrize("measure", [None, PRESSURE.measure])
def test_the_short_cut_for_plain_pressures_reads_as_the_long_way_does(measure):
    for systolic, diastolic in product(range(100, 200, 3), range(50, 100, 7)):
        for text in (
            f"{systolic}/{diastolic}",
            *(f"{systolic} {diastolic} {pulse}" for pulse in (50, 77, 99)),
        ):
            assert read_reply(text, Asked(measure)) == read_reply(text + " ", Asked(measure))
