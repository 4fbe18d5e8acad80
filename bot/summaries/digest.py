"""The clinic's daily digest: the notices of the last day that nobody has closed."""

from bot import outbox
from bot.alerts.telling import name_of
from bot.care import Care
from bot.deadlines import deadline
from bot.segments import segments
from bot.store import digest as store
from bot.store.deadlines import Due
from bot.store.people import PEOPLE, Person
from bot.summaries.due import DIGEST, DIGEST_AT
from bot.summaries.sending import by_mail
from bot.times import DAY, HOUR, next_time
from bot.wording import Words, render, say

MOST_BY_MAIL, MOST_BY_TEXT = 200, 8
MOST_SEGMENTS = 4


@deadline(DIGEST.kind)
def _send(care: Care, due: Due) -> None:
    clinic = PEOPLE.find(care.db, due.subject)
    if clinic is None or clinic.role != "clinic" or clinic.status != "active":
        return
    since = next_time(due.due_at - DAY - 2 * HOUR, [DIGEST_AT], clinic.zone)
    route = by_mail(care, clinic)
    total, counts = store.count_notices(care.db, clinic, since), _counts(care, clinic, since)
    if not total and not counts:
        return
    lines = [
        say("summaries.digest.line", name=name_of(care, alert), reason=alert.reason)
        if alert.patient
        else alert.reason
        for alert in store.notices(care.db, clinic, since, MOST_BY_MAIL if route else MOST_BY_TEXT)
    ]
    while (
        lines
        and not route
        and segments(render(_words(lines, total, counts), clinic.language)) > MOST_SEGMENTS
    ):
        lines.pop()
    extra = {"title": render(say("summaries.digest.subject"), clinic.language)}
    outbox.send(care, clinic, _words(lines, total, counts), outbox.NOTICE, route=route, extra=extra)


def _counts(care: Care, clinic: Person, since: float) -> list[Words]:
    if not clinic.covers_all:
        return []
    counts = {
        "strangers": store.count_strangers(care.db, since),
        "files": store.count_unplaced_files(care.db, since),
    }
    return [say(f"summaries.digest.{key}", count=count) for key, count in counts.items() if count]


def _words(lines: list[Words], total: int, counts: list[Words]) -> Words:
    more = say("summaries.digest.more", count=total - len(lines)) if total > len(lines) else ""
    return [say("summaries.digest.title", count=total), *lines, more, *counts]
