"""The console in its reader's language. Times are the patient's own, or else the clinic's."""

from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

from babel.dates import format_timedelta
from flask import g, request

from bot.store.people import PEOPLE, clinics_for_all
from bot.times import MINUTE
from bot.wording import FALLBACK, Words, languages, moment, render, say
from handlers.web import server


def language() -> str:
    if member := g.get("member"):
        return member.language
    return request.accept_languages.best_match(languages()) or FALLBACK


def clinic_zone() -> ZoneInfo:
    if "zone" not in g:
        db = server().bot.look().db
        someone = next(iter(clinics_for_all(db)), None) or PEOPLE.first(db, "")
        g.zone = someone.zone if someone else ZoneInfo("UTC")
    return g.zone


def in_words(words: Words, zone: ZoneInfo | None = None) -> str:
    return render(words, language(), zone or (g.patient.zone if "patient" in g else clinic_zone()))


def sentence(key: str, /, **fields: Any) -> str:
    return in_words(say(key, **fields))


def own_sentence(key: str, /, **fields: Any) -> str:
    return sentence(f"console.{key}", **fields)


def when(at: float, form: str = "moment", zone: ZoneInfo | None = None) -> str:
    return in_words(moment(at, form), zone)


def ago(at: float) -> str:
    seconds = server().bot.clock() - at
    if seconds < MINUTE:
        return own_sentence("just-now")
    return format_timedelta(timedelta(seconds=-seconds), threshold=1.5, add_direction=True, locale=language())


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


FOR_TEMPLATES = {
    "words": in_words,
    "say": sentence,
    "t": own_sentence,
    "when": when,
    "ago": ago,
    "capital": capital,
}
