"""One message, as if texted, from a mail's subject and the sender's own words."""

import re
from collections.abc import Sequence

from bot.channels.mail_letter import TOKEN
from bot.files.arrival import Attachment
from bot.replies import keyword, read_reply
from bot.replies.reply import Asked, Danger
from bot.replies.text import plain
from bot.replies.words import without
from bot.wording import catalogue, languages

_PREFIX = re.compile(
    r"(?i)\s*(?:(?:re|fwd?|aw|sv|wg|tr|返信|転送)\s?(?:\d{1,2}|\[\d{1,2}\]|\^\d{1,2})?\s?[:：>]\s*|\[(?:ext|external|spam)\]\s*)+"
)
_NO_SUBJECT = re.compile(r"(?i)\W{0,2}(no subject|件名なし|無題)\W{0,2}")
_KEY = re.compile(r"[#＃*＊]|\d{1,3}")
_FOOTER = re.compile(
    r"(?i)(sent (from|with|via|using) |get outlook for |yahoo mail: |von meinem |envoyé de |enviado desde )"
    r".{0,80}|.{0,30}から(の)?送信"
    r"|this (e-?mail|message) has been (checked|scanned) for viruses.{0,80}"
    r"|(virus-free\. ?)?(https?://)?www\.(avast|avg)\.com\S{0,80}"
    r"|this (e-?mail|message)( and any [a-z ]{1,40})? (is|are|may (be|contain)) (strictly )?confidential.*"
)
_JOINED_FOOTER = re.compile(r"(?<=\S)(?=Sent from (my|Samsung) )")
_DATED_ROW = re.compile(r"\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}\D.{0,40}?\d{2,3}\D{1,9}\d{2,3}")
_SENTENCE = re.compile(r"(?i:^p\.?s\b)|^追伸|( [a-z']+,?){3}|(です|ます|した|ない|ません)(。|$)")
_INSTRUCTS = re.compile(r"(?i)\b(send|reply|text|press) (sos\b|#)|\bif you need\b")
FEWEST_PASTED_ROWS = 2


def bare_subject(subject: str) -> str:
    subject = re.sub(r"\[ ?\]|\[?tc-[a-z]{0,13}$", "", TOKEN.sub("", subject))
    prefix = _PREFIX.match(subject)
    return " ".join(subject[prefix.end() if prefix else 0 :].split())


def own_subject(subject: str, is_reply: bool, ours: Sequence[str], has_body: bool) -> str:
    """`ours` are the subjects that we have lately mailed to her. A reply quotes one, whole or cut short."""
    bare, is_reply = bare_subject(subject), is_reply or bool(_PREFIX.match(subject) or TOKEN.search(subject))
    if _NO_SUBJECT.fullmatch(bare):
        return ""
    if not is_reply:
        return "" if bare in ours and len(bare) > 10 else bare
    usual = [
        text
        for language in languages()
        for key, text in catalogue(language).items()
        if key.startswith("mail.subject.")
    ]
    for known in sorted(filter(None, map(bare_subject, ours)), key=len, reverse=True):
        if known.startswith(bare) and (len(bare) > 8 or bare == known):
            return ""
        if len(known) > 8 and known in bare:
            return " ".join(bare.replace(known, " ").split())
    if _INSTRUCTS.search(bare) or any(re.match(rf"{re.escape(text)}($|[:：])", bare) for text in usual):
        return ""
    # Of a thread that we do not know: hers only if it is all that she wrote, or too grave to pass over.
    return bare if not has_body or danger_in(bare) != "none" else ""


def danger_in(text: str) -> Danger:
    """But for a footer's "in an emergency, ring 999"."""
    return read_reply(without("machines.advice", plain(text))[0], Asked()).danger


def without_signature(text: str, names: Sequence[str]) -> str:
    """A signature starts at "--" or at her own name, never at "Thanks". One that holds news is kept."""
    lines = _JOINED_FOOTER.sub("\n", text).split("\n")
    lines = [line for line in lines if not _FOOTER.fullmatch(line) or danger_in(line) != "none"]
    own = {part.casefold() for name in names if name for part in (name, name.split()[0])}
    starts = (i for i, line in enumerate(lines) if _begins_a_signature(line, own if i else set()))
    start = next(starts, len(lines))
    above, below = "\n".join(lines[:start]).strip(), "\n".join(lines[start + 1 :]).strip()
    first, _, courtesy = above.partition("\n")
    if _KEY.fullmatch(first) and read_reply(courtesy, Asked()).remark == "courtesy":
        above = first
    return f"{above}\n{below}".strip() if below and _is_news(above, below) else above


def _begins_a_signature(line: str, names: set[str]) -> bool:
    return bool(re.fullmatch(r"--+|__+", line)) or line.casefold().strip(" -,.") in names


def _is_news(above: str, below: str) -> bool:
    if danger_in(below) != "none" or read_reply(below, Asked()).readings:
        return True
    if not above and _KEY.fullmatch(below):
        return True
    # A firm's small print is in sentences too, and must not turn a key into words.
    return not _KEY.fullmatch(above) and any(_SENTENCE.search(line[:300]) for line in below.split("\n")[:3])


def says_something(subject: str) -> bool:
    """Beside a file, a subject is mostly an app's title for it."""
    reply = read_reply(subject, Asked())
    return reply.danger != "none" or bool(_SENTENCE.search(subject) or (reply.readings and not reply.remark))


def pasted_table(text: str) -> tuple[str, Attachment | None]:
    """Some apps share their table as the mail's text. Its rows must not pass for readings taken just now."""
    lines = text.split("\n")
    rows = {i for i, line in enumerate(lines) if _DATED_ROW.search(line[:200])}
    if len(rows) < FEWEST_PASTED_ROWS:
        return text, None
    first, last = min(rows), max(rows)
    if first and re.search(r"(?i)sys|date|日付|[,;\t].*[,;\t]", lines[first - 1]):
        first -= 1
    grave = [line for line in lines[first : last + 1][-50:] if read_reply(line, Asked()).danger == "clear"]
    words = "\n".join([*lines[:first], *(re.sub(r"\d", "", line) for line in grave), *lines[last + 1 :]])
    return words.strip(), Attachment("message.txt", "\n".join(lines[first : last + 1]).encode())


def as_one_text(subject: str, body: str) -> str:
    """A key counts only as a whole message, so a subject or a body that is one must not be buried."""
    if not subject or not body or plain(subject) == plain(body):
        parts = [body or subject]
    elif (
        (_KEY.fullmatch(body) or keyword(body))
        and danger_in(subject) == "none"
        and not _labels(subject, body)
    ):
        parts = [body]
    else:
        parts = [subject, body]
    text = "\n".join(parts)
    pieces = [*parts, *(line for line in text.split("\n") if line in ("#", "＃"))]
    is_buried = text not in pieces and any(read_reply(piece, Asked()).danger == "clear" for piece in pieces)
    if (is_buried or len(pieces) > len(parts)) and read_reply(text, Asked()).danger != "clear":
        return "SOS\n" + text
    return text


def _labels(subject: str, body: str) -> bool:
    """As "pulse" does 72, or as a subject does that is a reading itself."""
    return bool(read_reply(f"{subject}\n{body}", Asked()).readings) or bool(
        read_reply(subject, Asked()).readings
    )
