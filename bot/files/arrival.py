"""A message that carries files. Its words are answered at once, and its files are kept to be read."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from bot import inbox
from bot.care import Care
from bot.conversation.talk import converse
from bot.conversation.turn import Turn
from bot.files.covering_note import without_covering_note
from bot.incoming import Incoming
from bot.replies import read_reply
from bot.replies.reply import Asked
from bot.store import files, people
from bot.store.inbox import INBOX, Received
from bot.store.people import Person
from bot.summaries.due import digest_is_due
from bot.times import DAY

MOST_FILES = 20
MOST_BYTES_OF_NOBODY = 100_000_000
"""In a day. Past that only the names of strangers' files are kept, so that junk cannot fill the disk."""


class Attachment(NamedTuple):
    name: str
    data: bytes
    too_large: bool = False


def take_with_files(
    care: Care,
    incoming: Incoming,
    attachments: Sequence[Attachment],
    understand: Callable[[Turn], None] | None = None,
) -> int | None:
    """As `inbox.take_in`. With another way to `understand` the message, its files are kept but not read."""
    id = inbox.take_in(care, incoming, understand or (_beside_files if attachments else converse))
    if id is None or not attachments:
        return id
    message = INBOX.get(care.db, id)
    patients = [] if understand else could_be_for(care, message)
    is_spam = not patients and files.bytes_of_nobody(care.db, care.now - DAY) > MOST_BYTES_OF_NOBODY
    for number, attachment in enumerate(attachments[: MOST_FILES + 1]):
        too_large = attachment.too_large or number == MOST_FILES
        files.add(
            care.db,
            b"" if is_spam else attachment.data,
            patient=patients[0].id if len(patients) == 1 and patients[0].id == message.person else None,
            message=id,
            name=attachment.name,
            size=len(attachment.data),
            received_at=care.now,
            sent_at=min(incoming.written_at or care.now, care.now),
            state="waiting" if patients else "unplaced",
            due_at=care.now,
            answers={"too_large": True} if too_large else {},
            reply=reply_to(id, incoming),
        )
    if not patients:
        INBOX.change(care.db, id, unplaced=True)
        digest_is_due(care, None)
    return id


def reply_to(message: int, incoming: Incoming) -> dict[str, Any]:
    return {"message": message, "extra": incoming.reply_extra}


def could_be_for(care: Care, message: Received) -> list[Person]:
    """The patients at the sender's address, or else those whom the sender cares for."""
    if message.person is None:
        return []
    there = [p for p in people.at_address(care.db, message.address) if p.status != "discharged"]
    there = there or [p for p in [care.person(message.person)] if p.status != "discharged"]
    cared_for = [p for one in there if one.role != "clinic" for p in people.cared_for_by(care.db, one.id)]
    found = [person for person in there if person.role == "patient"] or cared_for
    return list({patient.id: patient for patient in found}.values())


def _beside_files(turn: Turn) -> None:
    text = without_covering_note(turn.incoming.text)
    reply = read_reply(text, Asked())
    if reply.danger != "none" or reply.readings or reply.key or reply.remark in (None, "words"):
        turn.incoming = replace(turn.incoming, text=text)
        converse(turn)
    if turn.meaning == "nothing":
        turn.meaning = "file"
