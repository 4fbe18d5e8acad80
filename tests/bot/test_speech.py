import re
import string

import pytest

from bot.plans import load_plans
from bot.speech import for_the_ear
from bot.wording import aloud, catalogue, in_languages, languages, quoted, say

SAID = ("alerts", "calls", "conversation", "memory", "menu", "plans", "rules", "safety", "spoken", "week")
WRITTEN = {"en": r"(?i)\b(send|text|reply)\b", "ja": "送って|返信|送る"}


def fields(sentence):
    return {name.lower() for _, name, _, _ in string.Formatter().parse(sentence) if name}


@pytest.mark.parametrize("language", languages())
def test_nothing_spoken_asks_for_a_text(language):
    sentences = catalogue(language)
    said = {
        key: sentences.get(f"spoken.{key}") or for_the_ear(text, language)
        for key, text in sentences.items()
        if key.split(".")[0] in SAID and ".console." not in key and key != "rules.unasked"
    }
    assert {key: text for key, text in said.items() if re.search(WRITTEN[language], text)} == {}


@pytest.mark.parametrize("language", languages())
def test_a_variant_stands_for_a_real_sentence_and_needs_no_other_field(language):
    sentences = catalogue(language)
    for key in (key for key in sentences if key.startswith("spoken.")):
        assert fields(sentences[key]) <= fields(catalogue("en")[key.removeprefix("spoken.")]), key


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (in_languages({"en": "Did you walk? Send 1 for yes"}), "Did you walk? Press 1 for yes"),
        (in_languages({"en": "How is the pain? Send the number, like 3"}), "How is the pain?"),
        (say("menu.from", name="Ann", words=quoted("send 2 nurses")), 'From Ann: "send 2 nurses"'),
        (say("alerts.phone", phone="+1202"), "Phone: +1 2 0 2"),
        (load_plans()["temperature"].say("question", "c"), "What is your temperature in degrees Celsius?"),
        (["All is well.", "More: https://care.example.org/p/a.b"], "All is well."),
        ("https://care.example.org/p/a", "This is on a web page, which the clinic can show you."),
    ],
)
def test_words_for_the_ear(words, said):
    assert aloud(words, "en") == said
