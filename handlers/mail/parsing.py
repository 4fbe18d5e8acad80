"""From a mail's bytes to what we need of it. No mail makes this fail."""

import hashlib
import logging
import re
from dataclasses import dataclass, field
from datetime import UTC
from email.message import Message
from email.parser import BytesHeaderParser
from email.utils import parsedate_to_datetime

from bot.channels.mail_letter import TOKEN
from bot.faults import trace_of
from bot.files.arrival import Attachment
from handlers.mail import limits
from handlers.mail.decoding import clean, decoded, raw_header, raw_headers, readable
from handlers.mail.parts import Contents, parsed, words_in

_ID = re.compile(r"<[!-;=?-~]{1,250}>")
_ADDRESS = re.compile(r"[a-z0-9.!#$%&'*+/=?^_`{|}~-]{1,64}@[a-z0-9.-]{1,255}")
_POSTMASTER = re.compile(r"(mailer-daemon|postmaster)@")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Mail:
    address: str
    """Empty unless it names exactly one sender."""
    name: str
    subject: str
    text: str
    files: list[Attachment]
    fingerprint: str
    """The same for the same mail, in whichever mailbox and under whichever number."""
    dated: float | None = None
    id: str = ""
    in_reply_to: list[str] = field(default_factory=list)
    references: list[str] = field(default_factory=list)
    checks: list[str] = field(default_factory=list)
    """Its Authentication-Results, topmost first."""
    machine: str = ""
    """Empty for a person's mail; else `reply` (to something of ours) or `generated`."""
    bounced: list[str] = field(default_factory=list)
    """The tokens of mails of ours that it says have failed."""


def read_mail(raw: bytes, arrived_at: float = 0, is_cut: bool = False) -> Mail:
    contents = Contents(is_cut=is_cut)
    try:
        head = parsed(raw, contents)
        text = words_in(head, contents)
    except Exception as error:
        log.warning("a mail's parts could not be told apart: %s", trace_of(error))
        head = BytesHeaderParser().parsebytes(raw[: limits.START_BYTES])
        text = clean(decoded(re.split(rb"\r?\n\r?\n", raw[: limits.START_BYTES], maxsplit=1)[-1], ""))
        contents.files = [Attachment("mail.eml", raw)]
    files = contents.files
    if contents.is_cut:
        # The last of them may be half a file, which must not pass for a whole one.
        files = [*files[:-1], Attachment(files[-1].name if files else "mail", b"", too_large=True)]
    sender, id = raw_headers(head, "from"), next(iter(_ID.findall(raw_header(head, "message-id"))), "")
    address, subject = _address(sender), readable(raw_header(head, "subject"))
    is_report = bool(_POSTMASTER.match(address)) or raw_header(head, "content-type").lower().startswith(
        "multipart/report"
    )
    has_no_return = raw_header(head, "return-path") == "<>"
    when = raw_header(head, "date") or ("" if id else str(arrived_at))
    return Mail(
        address=address,
        name=readable(sender[0].partition("<")[0]).strip('" ') if sender and "<" in sender[0] else "",
        subject=subject,
        text=text,
        files=files,
        fingerprint=_fingerprint([address, id, when, subject, text], files),
        dated=_date(raw_header(head, "date")),
        id=id,
        in_reply_to=_ID.findall(raw_header(head, "in-reply-to")),
        references=_ID.findall(raw_header(head, "references")),
        checks=raw_headers(head, "authentication-results"),
        machine="reply" if is_report else _machine(head, subject),
        bounced=_bounced(raw, subject, is_report) if is_report or has_no_return else [],
    )


def _address(headers: list[str]) -> str:
    """The address itself, never one that a display name or a comment shows."""
    header = re.sub(r'"(?:[^"\\]|\\.)*"(?!@)|\([^()]*\)', " ", " , ".join(headers)).replace('"', "").lower()
    found = re.findall(r"<\s*([^<>]*?)\s*>", header) if "<" in header else [header.strip()]
    return found[0] if len(headers) == len(found) == 1 and _ADDRESS.fullmatch(found[0]) else ""


def _date(header: str) -> float | None:
    try:
        date = parsedate_to_datetime(header)
        return date.replace(tzinfo=date.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError, IndexError):
        return None


def _fingerprint(texts: list[str], files: list[Attachment]) -> str:
    """Not the Message-ID alone, since some phones give every mail the same one."""
    digest = hashlib.sha256("\0".join(texts).encode("utf-8", "replace"))
    for file in files:
        digest.update(file.data)
    return "mail-" + digest.hexdigest()[:32]


def _machine(head: Message, subject: str) -> str:
    submitted = raw_header(head, "auto-submitted").lower().partition(";")[0].strip() or "no"
    precedence = raw_header(head, "precedence").lower()
    is_reply = (
        submitted == "auto-replied"
        or precedence == "auto_reply"
        or any(name in head for name in ("x-autoreply", "x-autorespond"))
        or raw_header(head, "return-path") == "<>"
        or re.match(
            r"(?i)(auto(matic)?[ -]?(reply|response)|out of (the )?office|自動(応答|返信))\b", subject
        )
    )
    if is_reply or (submitted != "no" and "in-reply-to" in head):
        return "reply"
    return "generated" if submitted != "no" or precedence in ("bulk", "junk", "list") else ""


def _bounced(raw: bytes, subject: str, is_report: bool) -> list[str]:
    """A warning that a mail is delayed, a receipt and an absence note are no failure."""
    text = raw[: limits.START_BYTES].decode("latin-1").lower()
    if actions := re.findall(r"(?m)^action: *(\w+)", text):
        has_failed = "failed" in actions
    else:
        has_failed = "disposition-notification" not in text and not re.search(r"(?i)delay|warning", subject)
    tokens = re.findall(rf"(?m)^[> ]{{0,4}}message-id:\s{{0,9}}<({TOKEN.pattern})@", text)
    # One that does not return our headers may still reply to them, but so does an absence note.
    tokens += TOKEN.findall(text) if is_report else []
    return tokens[:1] if has_failed else []
