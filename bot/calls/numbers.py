"""A reading on a keypad: one number at a time, with * for the decimal point."""

import re

from bot.care import Care
from bot.measures import Measure
from bot.questions import KINDS
from bot.store.questions import Question

NUMBER = re.compile(r"[0-9]{1,5}(\.[0-9]{1,3})?")
MOST_STONES = 40


def measure_of(care: Care, question: Question) -> Measure | None:
    asked = KINDS[question.kind].asked(care, question)
    return asked.measure if asked.topic == "none" else None


def parts_of(care: Care, question: Question) -> list[str]:
    """The numbers to ask for, as keys of calls.toml. None where the answer is a single key."""
    measure = measure_of(care, question)
    if measure is None:
        return ["number"] if KINDS[question.kind].takes_number(question) else []
    unit = measure.unit_for(tuple(care.person(question.person).units))
    needed = [part for part in measure.parts if not part.optional]
    if unit == "st":
        return ["stones", "pounds"]
    if len(needed) > 1:
        return [part.name for part in needed]
    return ["decimal" if (measure.units[unit] if unit else needed[0]).decimals else "number"]


def numbers_in(keys: str, parts: list[str]) -> list[str] | None:
    """None if the keys are not numbers. Someone who knows the call may key the next without waiting."""
    ended = re.split(r"[#*]+" if len(parts) > 1 and "stones" not in parts else "#+", keys.strip("#"))
    numbers = [number.rstrip("*").replace("*", ".") for number in ended if number]
    return numbers if numbers and all(map(NUMBER.fullmatch, numbers)) else None


def can_begin(measure: Measure, parts: list[str], number: str) -> bool:
    """Whether it is worth asking for the second number."""
    if "stones" in parts:
        return 0 < float(number) < MOST_STONES
    return measure.parts[0].least <= float(number) <= measure.parts[0].most


def as_written(parts: list[str], numbers: list[str]) -> str:
    """What she would have sent in a text."""
    return "{} st {} lb".format(*numbers) if "stones" in parts else "/".join(numbers)
