"""Care plans: what is asked, when, and what each answer leads to. Each is a TOML file."""

import difflib
import re
import string
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, time
from pathlib import Path
from typing import Any

import templates
from bot import limits
from bot.limits import Limits
from bot.measures import Measure, Part, measures
from bot.wording import Words, has_sentence, in_languages, languages, say

ASKS = ("number", "yes-no", "tablets", "safety", "file", "memory", "nothing")
"""What a plan can ask for, besides a measure."""
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
OUTCOMES = ("nothing", "notice", "urgent")
WORDS = ("name", "question", "symptoms", "again")


class BadPlan(Exception):
    pass


@dataclass(frozen=True)
class Plan:
    name: str
    asks: str
    times: tuple[time, ...] = ()
    days: tuple[str, ...] = WEEKDAYS
    day_of_month: int = 0
    repeat_after: int = 30
    missed_after: int = 60
    if_missed: str = "nothing"
    if_no: str = "nothing"
    if_yes: str = "nothing"
    limits: Mapping[str, Limits] = field(default_factory=dict)
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    measure: Measure | None = None

    @property
    def kind(self) -> str:
        """What its readings are stored as."""
        return self.measure.kind if self.measure else self.name

    def is_on(self, day: date) -> bool:
        return WEEKDAYS[day.weekday()] in self.days and self.day_of_month in (0, day.day)

    def limits_for(self, part: str, own: Mapping[str, Limits]) -> Limits:
        mine = own.get(self.name if part == "value" else part)
        return limits.merged(self.limits.get(part, {}), mine) if mine else self.limits.get(part, {})

    def say(self, key: str, unit: str = "") -> Words:
        if own := {language: words[key] for language, words in self.words.items() if key in words}:
            return in_languages(own)
        names = (f"{self.name}.{key}", f"{self.kind}.{key}", f"{self.kind}.{key}.{unit}", f"any.{key}")
        return next((say(f"plans.{name}") for name in names if has_sentence(f"plans.{name}")), "")


def load_plans(folder: Path | None = None) -> dict[str, Plan]:
    """The built-in plans, and a clinic's own. One with a built-in name changes only what it gives."""
    found: dict[str, dict[str, Any]] = {}
    plans = {}
    own = sorted(folder.glob("*.toml")) if folder else []
    for path in [*sorted((templates.FOLDER / "plans").glob("*.toml")), *own]:
        try:
            given = tomllib.loads(path.read_text(encoding="utf-8-sig"))
            found[path.stem] = _laid_over(found.get(path.stem, {}), given)
            plans[path.stem] = _plan(path.stem, dict(found[path.stem]))
        except UnicodeDecodeError:
            raise BadPlan(f"{path}: save it as UTF-8") from None
        except (BadPlan, tomllib.TOMLDecodeError, OSError) as error:
            raise BadPlan(f"{path}: {error}") from None
    return plans


def time_of_day(text: Any) -> time:
    if isinstance(text, time):
        return text
    if not (match := re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])(:00)?", str(text))):
        raise BadPlan(f'"{text}" is not a time of day such as "08:00"')
    return time(int(match[1]), int(match[2]))


def one_of(what: str, given: Any, known: Iterable[str]) -> str:
    known = list(known)
    if given not in known:
        close = difflib.get_close_matches(str(given), known, 1)
        hint = f'did you mean "{close[0]}"?' if close else "use one of " + ", ".join(known)
        raise BadPlan(f'unknown {what} "{given}"; {hint}')
    return given


def _laid_over(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    parts = under.get("limits", {})
    own = {part: _table(f"limits.{part}", v) for part, v in _table("limits", over.get("limits", {})).items()}
    return under | over | {"limits": parts | {p: limits.merged(parts.get(p, {}), v) for p, v in own.items()}}


def _plan(name: str, data: dict[str, Any]) -> Plan:
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", name):
        raise BadPlan("name the file in small letters, digits and hyphens")
    for key in data:
        one_of("setting", key, {*Plan.__dataclass_fields__, "number"} - {"name", "measure"})
    asks = one_of("value of asks", data.get("asks", ""), (*measures(), *ASKS))
    number = data.pop("number", None)
    data["measure"] = _own_measure(name, number) if asks == "number" else measures().get(asks)
    data["times"] = tuple(sorted({time_of_day(text) for text in _list("times", data.get("times", []))}))
    data["days"] = tuple(one_of("day", day, WEEKDAYS) for day in _list("days", data.get("days", [*WEEKDAYS])))
    plan = Plan(name, **data)
    for key in ("if_missed", "if_no", "if_yes"):
        one_of(f"value of {key}", getattr(plan, key), OUTCOMES)
    _check_schedule(plan)
    _check_limits(plan)
    _check_words(plan)
    return plan


def _own_measure(name: str, number: Any) -> Measure:
    if not isinstance(number, dict) or not {"least", "most"} <= number.keys():
        raise BadPlan('asks = "number" needs a [number] table with least and most')
    for key, value in number.items():
        _number(f"number.{one_of('setting', key, ('least', 'most', 'decimals'))}", value)
    if not 0 <= number["least"] < number["most"]:
        raise BadPlan("number.least must be 0 or more, and under number.most")
    return Measure(name, (Part("value", number["least"], number["most"], int(number.get("decimals", 0))),))


def _check_schedule(plan: Plan) -> None:
    if plan.asks != "nothing" and not (plan.times and plan.days):
        raise BadPlan('it is never asked; give times, such as ["08:00"], and leave out days for every day')
    if plan.day_of_month not in range(29):
        raise BadPlan("day_of_month must be from 1 to 28")
    if not 0 < _number("repeat_after", plan.repeat_after) < _number("missed_after", plan.missed_after):
        raise BadPlan("repeat_after must be over 0 and under missed_after; both are minutes")


def _check_limits(plan: Plan) -> None:
    if plan.limits and not plan.measure and plan.asks != "nothing":
        raise BadPlan(f'asks = "{plan.asks}" gives no number to set limits on')
    for part, given in plan.limits.items():
        if plan.measure:
            one_of("part", part, (known.name for known in plan.measure.parts))
        for key, value in given.items():
            _number(f"limits.{part}.{one_of('limit', key, limits.NAMES)}", value)
        if limits.crossed(given):
            raise BadPlan(f"limits.{part}: a low limit is at or above a high one")


def _check_words(plan: Plan) -> None:
    for language, words in _table("words", plan.words).items():
        for key, text in _table(f"words.{one_of('language', language, languages())}", words).items():
            one_of("kind of words", key, WORDS)
            if not isinstance(text, str) or not text.strip(string.whitespace):
                raise BadPlan(f"words.{language}.{key} must be some text")
    unit = plan.measure.unit_for(()) if plan.measure else ""
    for key in ("name",) if plan.asks == "nothing" else ("name", "question"):
        if not plan.say(key, unit):
            raise BadPlan(f"it needs a {key} under [words.en]")


def _number(what: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e9:
        raise BadPlan(f"{what} must be a number, without quotes")
    return value


def _list(what: str, value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise BadPlan(f"{what} must be a list, in square brackets")
    return value


def _table(what: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise BadPlan(f"{what} must be a table, such as [{what}]")
    return value
