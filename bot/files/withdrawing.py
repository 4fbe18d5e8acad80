"""The key 0 after a file takes out all that it added."""

from bot import outbox, readings
from bot.alerts.taking import close
from bot.care import Care
from bot.conversation.turn import Turn
from bot.store import alerts, files, inbox
from bot.store.files import FILES, Kept
from bot.store.inbox import Received
from bot.store.people import PEOPLE, Person
from bot.summaries.sending import by_mail
from bot.times import DAY
from bot.wording import say


def mailed_since(turn: Turn, last: Received | None, since: float) -> Received | None:
    """Her mail with a file, if that is the last thing that she sent: she may text the 0 for it."""
    mail = inbox.last_to_undo(turn.care.db, turn.person.email, last.received_at if last else since)
    return mail if mail and "files" in mail.undo else None


def withdraw_files(turn: Turn, ids: list[int]) -> bool:
    """False if they had been taken out already."""
    care = turn.care
    standing = [kept for id in ids if (kept := FILES.find(care.db, id)) and kept.state == "read"]
    if not standing:
        return False
    patient = care.person(standing[0].patient)
    count = sum(_withdraw(care, kept, patient, turn.person.name) for kept in standing)
    turn.say(say("files.withdrawn", count=count))
    told = {id for kept in standing for id in kept.added.get("told", [])}
    for person in filter(None, (PEOPLE.find(care.db, id) for id in sorted(told))):
        route = by_mail(care, person) if person.role == "clinic" else None
        priority = outbox.REPLY if route else outbox.NOTICE
        outbox.send(
            care, person, say("files.was-mistake", name=patient.name), priority, about=patient.id, route=route
        )
    return True


def _withdraw(care: Care, kept: Kept, patient: Person, by: str) -> int:
    FILES.change(care.db, kept.id, state="withdrawn")
    after, to = kept.added["after"], kept.added["to"]
    # Only those of the last day can have started something that must now be ended.
    recent = files.added_since(care.db, after, to, kept.received_at - DAY)
    for reading in recent:
        readings.withdraw(care, reading, by)
    for alert in alerts.live_for(care.db, patient.id):
        is_its_mean = alert.problem == "mean:blood-pressure" and alert.raised_at >= kept.received_at
        its = alert.data.get("readings", [])
        is_its_own = its and alert.level == "notice" and all(after < id <= to for id in its)
        if alert.problem == f"file:{kept.id}" or is_its_mean or is_its_own:
            close(care, alert, by, "file withdrawn")
    return len(recent) + files.withdraw_added(care.db, after, to, care.now)
