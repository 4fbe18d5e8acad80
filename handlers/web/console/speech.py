"""The console in its reader's language. Times are the patient's own, or else the clinic's."""

import re
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

import phonenumbers
from babel.dates import format_datetime, format_timedelta
from flask import g, request
from phonenumbers import PhoneNumberFormat as Format

from bot.links import without_secrets
from bot.store.people import PEOPLE, clinics_for_all
from bot.times import DAY, MINUTE, local
from bot.wording import FALLBACK, Words, has_sentence, languages, moment, render, say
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


def _zone() -> ZoneInfo:
    return g.patient.zone if "patient" in g else clinic_zone()


def in_words(words: Words, zone: ZoneInfo | None = None) -> str:
    return without_secrets(render(words, language(), zone or _zone()))


def sentence(key: str, /, **fields: Any) -> str:
    return in_words(say(key, **fields))


def own_sentence(key: str, /, **fields: Any) -> str:
    return sentence(f"console.{key}", **fields)


def when(at: float, form: str = "moment", zone: ZoneInfo | None = None) -> str:
    return in_words(moment(at, form), zone)


def dated(at: float) -> str:
    """With its year, unless that goes without saying."""
    if server().bot.clock() - at < 300 * DAY:
        return when(at)
    return f"{full_date(at)} {when(at, 'time')}"


def full_date(at: float) -> str:
    return format_datetime(local(at, _zone()), own_sentence("full-date"), locale=language())


def label(table: str, name: str) -> str:
    """For a stored name, such as a channel's, which stands as it is if the console has no word for it."""
    key = f"{table}.{name.replace(' ', '-')}"
    return own_sentence(key) if has_sentence(f"console.{key}") else name


def plan_name(name: str) -> Words:
    plans = server().bot.site.plans
    return plans[name].say("name") if name in plans else name


def phone(number: str) -> str:
    """As the clinic would dial it."""
    return as_dialled(number, server().bot.site.region)


def as_dialled(number: str, region: str) -> str:
    if not re.fullmatch(r"\+\d+", number):
        return number
    try:
        parsed = phonenumbers.parse(number)
    except phonenumbers.NumberParseException:
        return number
    is_near = region and parsed.country_code == phonenumbers.country_code_for_region(region)
    return phonenumbers.format_number(parsed, Format.NATIONAL if is_near else Format.INTERNATIONAL)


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
    "dated": dated,
    "full_date": full_date,
    "label": label,
    "plan_name": plan_name,
    "phone": phone,
    "without_secrets": without_secrets,
    "ago": ago,
    "capital": capital,
}
