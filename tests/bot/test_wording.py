import re
import string
from pathlib import Path

import pytest

from bot.plans import load_plans
from bot.prompts import question_of
from bot.segments import fits_gsm, segments
from bot.store.people import Person
from bot.wording import catalogue, languages, render, say
from tests.support.clinic import nurse, patient

ROOT = Path(__file__).parents[2]
PLANS = [plan for plan in load_plans().values() if plan.measure or plan.asks in ("tablets", "safety")]


def fields(sentence):
    return {name.lower() for _, name, _, _ in string.Formatter().parse(sentence) if name}


@pytest.mark.parametrize("language", languages())
def test_every_language_has_every_sentence_with_no_unknown_field(language):
    english = catalogue("en")
    assert catalogue(language).keys() == english.keys()
    assert [
        key for key, text in catalogue(language).items() if not fields(text) <= fields(english[key])
    ] == []


def test_every_sentence_that_the_code_names_exists():
    source = "".join(
        path.read_text() for folder in ("bot", "handlers") for path in (ROOT / folder).rglob("*.py")
    )
    named = set(re.findall(r'(?<![.\w])say\(\s*"([\w./-]+)"', source))
    assert len(named) > 50 and named - catalogue("en").keys() == set()


def test_english_texts_keep_to_the_gsm_alphabet():
    texted = (
        "alerts",
        "conversation",
        "formats",
        "menu",
        "opting",
        "plans",
        "rules",
        "safety",
        "values",
        "week",
    )
    assert [
        k for k, text in catalogue("en").items() if k.split(".")[0] in texted and not fits_gsm(text)
    ] == []


@pytest.mark.parametrize("language", languages())
@pytest.mark.parametrize("plan", PLANS, ids=lambda plan: plan.name)
def test_a_prompt_fits_one_segment_in_every_unit(plan, language):
    for unit in (plan.measure and plan.measure.units) or [""]:
        text = render(question_of(plan, Person("p", "", "patient", units=[unit])), language)
        assert re.search(r"\d", text) and segments(text) == 1


@pytest.mark.parametrize("name", ["Zoë", "N" * 100])
def test_a_name_gives_way_to_keep_a_prompt_to_one_segment(clinic, name):
    clinic.enrol([patient(name=name, plans="blood-pressure"), nurse()]).run(3600)
    assert [segments(event["text"]) for event in clinic.unread] == [1]


@pytest.mark.parametrize(
    ("text", "count"),
    [("a" * 160, 1), ("a" * 161, 2), ("€" * 81, 2), ("あ" * 70, 1), ("’" + "a" * 70, 2), ("😀" * 36, 2)],
)
def test_segments(text, count):
    assert segments(text) == count


def test_a_persons_text_is_never_a_template():
    assert (
        render(say("menu.from", name="{words}", words="{0.__class__}"), "en") == "From {words}: {0.__class__}"
    )
