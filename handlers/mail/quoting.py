"""Which words of a mail's body the sender wrote, above, below or between the quotes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bot.replies import read_reply
from bot.replies.reply import Asked
from handlers.mail.limits import MOST_TEXT_CHARACTERS

OURS = "\x01"
"""Stands on a line of its own where words of ours were."""
MOST_ATTRIBUTIONS = 100
SHORTEST_LINE_OF_OURS = 24
"""She may type a shorter one herself, such as "6 Help now"."""

_FROM = r"from|von|de|da|van|差出人|送信者|送信元"
_MARK = re.compile(r"\s*[>＞|](?![_＿.]?[<＜]\)?( |$))")
_IGNORED = re.compile(r"[^\s>＞|]")
_ADDED_BY_CLIENTS = re.compile(r"<(?:mailto|tel|https?):[^<>\s]{0,999}>|\[(?:cid|image): ?[^\[\]]{0,200}\]")
_RUN_TOGETHER = re.compile(rf"(?i)-{{4,9}} ?[^\W\d][\w ']{{5,30}}-{{4,9}}(?=(?:{_FROM}) ?[:：])")
"""Samsung's plain text drops the line breaks around "Original message"."""
_RULE = re.compile(r"[\s_=─━-]*")
_BANNER = re.compile(
    r"(?i)[\s_=-]*((original|forwarded|reply) (message|mail)|begin forwarded message|message d.origine"
    r"|mensaje original|ursprüngliche nachricht"
    r"|(元の|オリジナル|転送された|転送|引用)(メッセージ|メール)|original)[\s:：_=-]*"
)
_FIELD = re.compile(
    rf"(?i)\W{{0,3}}(?:({_FROM})|to|cc|date|sent|subject|reply-to|importance|an|gesendet|betreff|à|envoyé|objet|para"
    r"|enviado|asunto|宛先|件名|日時|日付|送信日時|送信済み)\*? ?[:：]"
)
_WROTE = re.compile(
    r"(?i)(wrote|writes|schrieb.{0,200}|écrit|escribió|escreveu|scritto|schreef.{0,200}|написал.{0,3}|のメール|のメッセージ"
    r"|書きました|@[\w.-]+ ?>)\s?([:：]|[:：]?\s?-{3,})$"
)
_OPENS_ATTRIBUTION = re.compile(
    r"(?i)[\s-]*((on|am|le|el|il|op|em) .*\d|\d{1,4}[./年-]\d{1,2}[./月-]\d{1,4})"
)


@dataclass(frozen=True)
class Written:
    text: str
    unsure: str = ""
    """What lay under a quoted header, and was neither marked as a quote nor known to be ours."""


def own_words(body: str, ours: Sequence[str] = ()) -> Written:
    """`ours` are the texts that we have lately mailed to this sender."""
    lines = [line.strip() for line in _without_ours(_tidied(body), ours).split("\n")]
    lines = _without_attributions(lines)
    start = next((i for i in range(len(lines)) if _begins_a_header(lines, i)), len(lines))
    below, unsure = _below_a_header(lines[start:])
    while 0 < start < len(lines) and _RULE.fullmatch(lines[start - 1]):
        start -= 1
    return Written(_joined(lines[:start] + below), _joined(unsure))


def typed_into_the_quote(body: str, quoted: str) -> str:
    """A tap in the wrong place puts her words among the quote's. They can be told from it only if `quoted`,
    the mail of ours that she answers, is there whole."""
    body = _tidied(body)
    if "".join(_IGNORED.findall(quoted)) not in "".join(_IGNORED.findall(body)):
        return ""
    return own_words(re.sub(r"(?m)^[>＞] ?", "", body), [quoted]).text


def _tidied(body: str) -> str:
    if len(body) > MOST_TEXT_CHARACTERS:
        body = body[: MOST_TEXT_CHARACTERS // 2] + "\n\n" + body[-MOST_TEXT_CHARACTERS // 2 :]
    return _RUN_TOGETHER.sub("\n-- Original message --\n", _ADDED_BY_CLIENTS.sub("", body))


def _joined(lines: list[str]) -> str:
    kept = ("" if line == OURS or _MARK.match(line) else line for line in lines)
    return re.sub(r"\n{3,}", "\n\n", "\n".join(kept)).strip()


def _without_ours(body: str, ours: Sequence[str]) -> str:
    """However they were wrapped or marked. What she typed on the same line is left on a line of its own."""
    places = [match.start() for match in _IGNORED.finditer(body)]
    squashed = "".join(body[place] for place in places)
    whole = [(text, 12) for text in sorted(ours, key=len, reverse=True)]
    lines = [(line, SHORTEST_LINE_OF_OURS) for text in ours for line in text.split("\n")]
    spans = []
    for text, shortest in dict.fromkeys(whole + lines):
        wanted = "".join(_IGNORED.findall(text))
        if len(wanted.encode()) < shortest or len(wanted) < 12:
            continue
        spans += [
            (places[m.start()], places[m.end() - 1] + 1) for m in re.finditer(re.escape(wanted), squashed)
        ]
        squashed = squashed.replace(wanted, OURS * len(wanted))
    pieces, at = [], 0
    for start, end in sorted(spans):
        pieces += [body[at:start].rstrip(" \t>＞|"), f"\n{OURS}\n"]
        at = end
    return "".join(pieces) + body[at:]


def _without_attributions(lines: list[str]) -> list[str]:
    """Such as "On Monday, the clinic wrote:", which may be wrapped over three lines."""
    lines = list(lines)
    ends = [i for i, line in enumerate(lines) if line.endswith((":", "：", "---")) and len(line) <= 400]
    for end in [end for end in ends if not _MARK.match(lines[end])][:MOST_ATTRIBUTIONS]:
        start = _start_of_attribution(lines, end)
        whole = " ".join(lines[start : end + 1])
        if _WROTE.search(whole) and not re.search(r"(?i)\b(i|you) wrote", whole):
            lines[start : end + 1] = [_typed_into(whole), *[""] * (end - start)]
    return lines


def _typed_into(attribution: str) -> str:
    """She may have begun to type on its line."""
    before = re.match(r"(.+?) ?\bOn (?=[A-Z][a-z]{2},? |\d)", attribution)
    if before and not _OPENS_ATTRIBUTION.match(attribution):
        return before[1]
    return attribution if "@" not in attribution and _is_grave(attribution) else ""


def _is_grave(line: str) -> bool:
    return read_reply(line, Asked()).danger == "clear"


def _start_of_attribution(lines: list[str], end: int) -> int:
    if _OPENS_ATTRIBUTION.match(lines[end]):
        return end
    for start in range(end - 1, max(end - 3, -1), -1):
        line = lines[start]
        if not line or len(line) > 400:
            break
        if _OPENS_ATTRIBUTION.match(line) and re.search(r"\d:\d\d|\d{4}", line):
            return end if _is_grave(line) and "@" not in line and "<" not in line else start
    return end


def _begins_a_header(lines: list[str], index: int) -> bool:
    line = lines[index]
    if len(line) > 400 or _MARK.match(line):
        return False
    if _BANNER.fullmatch(line) and not line.isalpha():
        return True
    if not _FIELD.match(line):
        return False
    near = [one for one in lines[index : index + 8] if one and _FIELD.match(one[:400])]
    names_a_sender = any(field and field[1] for field in map(_FIELD.match, near))
    # She may head her own letter with From and To, but not with an address or a date as well.
    return names_a_sender and (len(near) > 2 or (len(near) == 2 and bool(re.search(r"[@\d]", "".join(near)))))


def _below_a_header(lines: list[str]) -> tuple[list[str], list[str]]:
    """Hers, and those in doubt. Under such a header the quote is often not marked, so she can be told from it
    only where it is marked after all, or is known to be ours. A second header begins an older mail."""
    at = 0
    while at < len(lines) and (
        _RULE.fullmatch(lines[at])
        or _BANNER.fullmatch(lines[at])
        or _FIELD.match(lines[at])
        or _is_folded(lines, at)
    ):
        at += 1
    end = next((i for i in range(at, len(lines)) if _begins_a_header(lines, i)), len(lines))
    body = [line for line in lines[at:end] if not _RULE.fullmatch(line)]
    quoted = [i for i, line in enumerate(body) if line == OURS or _MARK.match(line)]
    if not quoted or (OURS not in body and quoted[0]):
        return [], body
    return body[quoted[0] :], body[: quoted[0]]


def _is_folded(lines: list[str], at: int) -> bool:
    return at > 0 and bool(_FIELD.match(lines[at - 1])) and lines[at] != OURS and "@" in lines[at]
