"""Writes every number in digits, and takes out those that are no reading: times, dates, phone numbers."""

import re
from functools import cache, partial

from bot.replies.text import GAP
from bot.replies.words import Language, languages, rewritten, source, units, without

_LETTERS_AS_DIGITS = str.maketrans("oli|", "0111")
_LITRES = re.compile(r"(?<![/\d])[1-5]l|(?<=\d[.,])\d\d?l")
_DAY = r"(?:[0-2]?\d|3[01])"
_SHAPES = re.compile(
    rf"""(?<!\d)(?<!\d[/.:*])(?:
        (?:19|20)\d\d[-/.]\d\d?[-/.]\d\d?
      | {_DAY}(?P<mark>[-/.]){_DAY}(?P=mark)(?:19|20)?\d\d
      | (?:[01]?\d|2[0-4]):[0-5]\d(?::[0-5]\d)?
      | \+\d{{1,3}}(?:[ ()-]{{0,2}}\d){{9,10}}
      | \(?0[1-9](?:[ ()-]{{0,2}}\d){{8,9}}
      | (?:1[ -])?\(?\d{{3}}\)?[ .-]?\d{{3}}[ .-]?\d{{4}}
      | 0\d[0-5]\d
    )(?!\d)""",
    re.VERBOSE,
)


def in_digits(text: str) -> str:
    text = rewritten("numbers.before", text)
    for language, spelt in _spelt():
        text = spelt.sub(partial(_from_words, language), text)
    text = rewritten("numbers.after", _mistyped().sub(_from_letters, text))
    return without("numbers.times", _SHAPES.sub(GAP, text))[0]


@cache
def _mistyped() -> re.Pattern[str]:
    unit = source(*(f"units.{kind}.{name}" for kind, name in units()))
    return re.compile(rf"(?<![a-z\d|])(?=[oli|]{{0,2}}\d)[\dli][\doli]{{1,3}}(?:(?![a-z\d])|(?={unit}|mm))")


def _from_letters(number: re.Match[str]) -> str:
    if _LITRES.match(number.string, number.start()):
        return number[0]
    return number[0].translate(_LETTERS_AS_DIGITS)


@cache
def _spelt() -> list[tuple[Language, re.Pattern[str]]]:
    found = []
    for language in languages():
        if words := language.at("numbers.words"):
            word = f"(?:{'|'.join(sorted(words, key=len, reverse=True))})"
            # Where words have no spaces between them, a space parts two numbers.
            gap = "[ -]?" if language.at("letters") else ""
            found.append((language, re.compile(language.whole([f"{word}(?:{gap}{word}){{0,11}}"]))))
    return found


def _from_words(language: Language, spelt: re.Match[str]) -> str:
    words = language.at("numbers.words")
    said = re.findall("|".join(sorted(words, key=len, reverse=True)), spelt[0])
    numbers = _added(_multiplied([words[word] for word in said], language.at("numbers.multipliers")))
    # A lone digit is the start of the next number: "one thirty-five".
    return "".join(str(number) if number < 10 else f"{number} " for number in numbers).strip()


def _multiplied(values: list[int], multipliers: list[int]) -> list[int]:
    terms: list[int] = []
    for value in values:
        if value in multipliers and terms and 0 < terms[-1] < 10:
            terms[-1] *= value
        else:
            terms.append(value)
    return terms


def _added(terms: list[int]) -> list[int]:
    numbers: list[int] = []
    for term in terms:
        if numbers and numbers[-1] and numbers[-1] % 10 ** len(str(term)) == 0:
            numbers[-1] += term
        else:
            numbers.append(term)
    return numbers
