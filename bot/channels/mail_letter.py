"""What a mail of ours looks like, and the token by which a reply to it is known."""

import html
import re
import secrets
from datetime import UTC, datetime
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime
from typing import Any

from analysis.chart import chart_png
from bot.care import Care
from bot.channels.mail_chart import chart_from_data
from bot.outbox import EMERGENCY, URGENT
from bot.store.outbox import Message
from bot.store.people import PEOPLE
from bot.wording import FALLBACK, render, say, sentence

# 60 bits, with no digit and no vowel, so that it can be taken for neither a reading nor a word.
_LETTERS, _LENGTH = "bcdfghjkmnpqrstvwxz", 14
TOKEN = re.compile(rf"(?<![a-z])tc-[{_LETTERS}]{{{_LENGTH}}}(?![a-z])")
CHART_NAME = "telecare-chart.png"
# Seven bits pass through every relay, and a long Message-ID must not be folded into encoded words.
_POLICY = SMTP.clone(cte_type="7bit", max_line_length=78, refold_source="none")


def labels(care: Care, message: Message) -> tuple[str, dict[str, Any]]:
    """Its token and its `extra`, which are stored before it goes, since a reply may come at once."""
    token = message.provider_id or ""
    if not TOKEN.fullmatch(token):
        token = "tc-" + "".join(secrets.choice(_LETTERS) for _ in range(_LENGTH))
    person = PEOPLE.find(care.db, message.person)
    language = person.language if person else FALLBACK
    subject = (
        message.extra.get("thread_subject") or message.extra.get("title") or _subject(care, message, language)
    )
    return token, message.extra | {"subject": subject, "language": language}


def _subject(care: Care, message: Message, language: str) -> str:
    about = PEOPLE.find(care.db, message.about)
    if message.priority <= URGENT:
        kind = "emergency" if about and message.priority == EMERGENCY else "urgent"
    else:
        kind = "question" if message.question else "other"
    subject = say(f"mail.subject.{kind}")
    return render(say("mail.subject.about", subject=subject, name=about.name) if about else subject, language)


def on_the_wire(address: str) -> str:
    """Old carrier addresses such as taro..yamada@ are allowed only in quotes."""
    name, _, domain = address.rpartition("@")
    return f'"{name}"@{domain}' if "" in name.split(".") else address


def letter(message: Message, sender: Address) -> bytes:
    extra, token, language = message.extra, str(message.provider_id), message.extra["language"]
    subject = " ".join(extra["subject"].split())
    mail = EmailMessage(_POLICY)
    mail["From"] = Address(sender.display_name or sentence("mail.from", language), addr_spec=sender.addr_spec)
    mail.set_raw("To", on_the_wire(message.address))
    # A keypad phone may drop In-Reply-To, so whatever needs a proven answer has its token in the subject.
    mail["Subject"] = (
        f"{subject} [{token}]" if message.priority <= URGENT or "takes_advice" in extra else subject
    )
    mail["Date"] = format_datetime(datetime.fromtimestamp(message.sent_at or message.queued_at, UTC))
    mail.set_raw("Message-ID", f"<{token}@{sender.domain}>")
    mail["Auto-Submitted"] = "auto-replied" if "thread" in extra else "auto-generated"
    mail["X-Auto-Response-Suppress"] = "OOF, AutoReply"
    if thread := extra.get("thread"):
        mail.set_raw("In-Reply-To", thread[-1])
        mail.set_raw("References", "\r\n ".join(thread))
    mail.set_content(message.text)
    if "chart" in extra or extra.get("more_charts"):
        _add_chart(mail, message, language, f"chart@{sender.domain}")
    return mail.as_bytes()


def _add_chart(mail: EmailMessage, message: Message, language: str, id: str) -> None:
    lines = "".join(f'<p style="margin:0 0 .5em">{_line(line)}</p>' for line in message.text.split("\n"))
    first = [("", message.extra["chart"])] if "chart" in message.extra else []
    charts = dict(enumerate([*first, *message.extra.get("more_charts", [])], 1))
    for number, (caption, _) in charts.items():
        alt = html.escape(caption or sentence("mail.chart", language))
        lines += f"<p><b>{alt}</b></p>" if caption else ""
        lines += f'<img src="cid:{number}.{id}" alt="{alt}" width="900" style="max-width:100%;height:auto">'
    style = "font:20px/1.4 sans-serif;color:#141414;background:#fff"
    mail.add_alternative(
        f'<html lang="{language}"><body style="{style}">{lines}</body></html>', subtype="html"
    )
    *_, rich = mail.iter_parts()
    assert isinstance(rich, EmailMessage)
    for number, (_, chart) in charts.items():
        picture, cid = chart_png(chart_from_data(chart)), f"<{number}.{id}>"
        rich.add_related(picture, "image", "png", cid=cid, filename=CHART_NAME, disposition="inline")


def _line(line: str) -> str:
    text = html.escape(line)
    return (
        f'<a href="{text}" style="word-break:break-all">{text}</a>'
        if re.fullmatch(r"https?://\S+", line)
        else text
    )
