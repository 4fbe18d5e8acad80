import io
import re
from datetime import date

import pytest
from PIL import Image

from bot import prompts
from bot.memory import figure
from bot.memory.items import KINDS_OF_WORD, LATER, NOW, STEPS, Sheet
from bot.store.memory import latest
from bot.wording import languages, render
from tests.support.calls import Exchange
from tests.support.clinic import HANA, usual
from tests.support.phone import Phone, link_for

TUESDAY = ["2026", "12", "2"]


def invite(clinic):
    with clinic.bot.care() as care:
        prompts.remind(care, care.site.plans["memory"], ["p1"])
    clinic.run(1)


def take(reply, today=TUESDAY, wrong=()):
    """As someone who only reads or hears what she is asked. `reply(keys)` gives what is said next."""
    said, dates = reply("1"), iter(today)
    given = re.search(r"(?:down[:.]|ください：)\s*(\w+)\W+(\w+)\W+(\w+)", said).groups()
    words = [word.lower() for word in given]
    for step in STEPS:
        if step in NOW + LATER:
            choices = re.findall(r"(\d):? (\w+)", said)
            answer = next(key for key, word in choices if (word.lower() in words) != (step in wrong))
        else:
            answer = next(dates)
        said = reply(answer)
    return said


def by_text(clinic):
    def reply(keys):
        clinic.unread.clear()
        clinic.text("Hana", keys)
        return "\n".join(event["text"] for event in clinic.unread)

    return reply


def scores(clinic):
    return [check.score for check in latest(clinic.database.connection(), "p1", 99)][::-1]


def test_it_is_asked_monthly_and_only_of_those_on_the_plan(clinic):
    clinic.enrol(usual("memory")).play("""
        +14 14:00 Hana < monthly memory questions...1 Start...2 Not today
                  Hana > 2
                  Hana < ask again next time
        +45 14:00 Hana < monthly memory questions
    """)
    assert scores(clinic) == []


@pytest.mark.parametrize(
    ("language", "year"), [("en", "2026"), ("en", "26"), ("ja", "２０２６年"), ("ja", "8")]
)
def test_the_score_is_kept_and_told_to_nobody(clinic, language, year):
    invite(clinic.enrol(usual("memory", language=language)))
    assert not re.search(r"\d", take(by_text(clinic), [year, "12", "2"]))
    assert scores(clinic) == [12] and clinic.readings() == [] and clinic.alerts() == []
    assert {event["to"] for event in clinic.events[4:]} == {HANA}


def test_june_on_a_saturday_is_no_call_for_help_and_no_answer_to_another_question(clinic):
    clinic.open(date(2027, 6, 5)).enrol(usual("memory;medication;weight")).run(5 * 3600)
    invite(clinic)
    reply = by_text(clinic)
    clinic.text("Hana", "68.5")
    clinic.text("Hana", "I took my tablets")
    before = clinic.readings()
    take(reply, ["2027", "6", "6"])
    assert scores(clinic) == [12] and clinic.alarms() == [] and clinic.readings() == before


@pytest.mark.parametrize("keys", ["6", "9", "31", "120"])
def test_a_number_that_is_no_choice_is_asked_again_without_the_words(clinic, keys):
    invite(clinic.enrol(usual("memory;weight")))
    reply = by_text(clinic)
    reply("1")
    said = reply(keys)
    assert "Sorry" in said and "Which of these" in said and "remember" not in said and clinic.alerts() == []


def test_hash_still_calls_for_help_and_ends_the_check(clinic):
    invite(clinic.enrol(usual("memory")))
    clinic.text("Hana", "1")
    clinic.text("Hana", "#")
    assert clinic.alarms() == [("p1", "emergency", "open")] and scores(clinic) == [None]


def test_a_check_that_drags_on_is_not_scored(clinic):
    invite(clinic.enrol(usual("memory")))
    clinic.text("Hana", "1")
    clinic.run(2 * 3600)
    assert "leave the memory questions" in by_text(clinic)("5")
    assert scores(clinic) == [None] and clinic.alerts() == []


@pytest.mark.parametrize(
    ("mistakes", "expected", "notices"),
    [
        ([(), LATER[:1]], [12, 10], 0),
        ([(), LATER[:2]], [12, 8], 1),
        ([(), NOW[:1], NOW[:2], NOW], [12, 11, 10, 9], 1),
        ([LATER, ()], [6, 12], 0),
    ],
)
def test_a_fall_is_a_notice_that_holds_no_score(clinic, mistakes, expected, notices):
    clinic.enrol(usual("memory"))
    for wrong in mistakes:
        invite(clinic)
        take(by_text(clinic), wrong=wrong)
    assert scores(clinic) == expected and [alert.level for alert in clinic.alerts()] == ["notice"] * notices
    assert not any(re.search(r"\d", render(alert.reason, "en")) for alert in clinic.alerts())
    assert "memory" not in by_text(clinic)("2")


def test_a_wrong_date_or_not_sure_scores_nothing(clinic):
    invite(clinic.enrol(usual("memory")))
    take(by_text(clinic), ["1987", "0", "8"])
    assert scores(clinic) == [9]


@pytest.mark.parametrize("channel", ["voice", "sms"])
def test_by_call(clinic, twilio, channel):
    phones = Exchange(clinic, twilio).enrol(usual("memory", channel=channel))
    invite(clinic)
    if channel == "sms":
        assert "3 Ring me" in phones.texts_to("Hana")[0]
        clinic.text("Hana", "3")
    call = phones.call_to("Hana").answer()
    assert "last question" in take(lambda keys: call.press(keys + "#"))
    assert scores(clinic) == [12] and clinic.alerts() == []


def test_the_phone_page_adds_the_figure(clinic):
    def reply(keys):
        phone.type(keys) if phone.page.find(class_="box") else phone.press(keys)
        buttons = (button.get("value") or button.get_text(" ") for button in phone.page(accesskey=True))
        return " ".join([phone.text, *buttons])

    invite(clinic.enrol(usual("memory")))
    phone = Phone(clinic).open(link_for(clinic, "Hana", "talk"))
    assert "Which shape" in take(reply)
    picture = phone.client.get(phone.page.select_one("img[src*=picture]")["src"]).data
    assert Image.open(io.BytesIO(picture)).width <= 224 and len(picture) < 12_000
    assert "last question" in reply(str(Sheet("p1", "en", 0).figure()))
    assert scores(clinic) == [12] and latest(clinic.database.connection(), "p1", 1)[0].marks["figure"]
    assert "memory" not in phone.open(link_for(clinic)).text.lower()


@pytest.mark.parametrize("language", languages())
def test_the_words_vary_and_each_question_has_one_right_choice(language):
    sheets = [Sheet("p1", language, number) for number in range(12)]
    assert len({sheet.word(kind) for sheet in sheets for kind in KINDS_OF_WORD}) == 36
    for sheet in sheets:
        for now, later in zip(NOW, LATER, strict=True):
            assert set(sheet.choices(now)) & set(sheet.choices(later)) == {sheet.word(now[-1])}
    assert {min(sheet.right(step, None)) for sheet in sheets for step in NOW} == {1, 2, 3, 4}


def test_only_the_right_shape_turns_into_the_top_one():
    for sheet in (Sheet("p1", "en", number) for number in range(30)):
        shape, choices = figure.shapes_of(sheet)
        turns = [shape := figure.turned(shape) for _ in range(4)]
        assert [number for number, cells in enumerate(choices, 1) if cells in turns] == [sheet.figure()]
