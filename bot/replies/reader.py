"""The order in which a text is read: keys, machines' texts, danger, yes or no, readings, and the rest."""

import re
from dataclasses import replace

from bot.measures import measures
from bot.replies.answers import said_in
from bot.replies.danger import danger_in
from bot.replies.digits import in_digits
from bot.replies.readings import Readings, readings_in
from bot.replies.reply import Asked, Danger, Remark, Reply
from bot.replies.runs import runs_in
from bot.replies.text import GAP, plain
from bot.replies.tokens import Token, tokens_in
from bot.replies.words import pattern, rewritten, without

_AROUND_A_KEY = " \n.,!?。、\"'()「」"
_HELP_KEY = re.compile(r"[\W_]*")
_MENU_KEY = re.compile(r"[* ]+")


def read_reply(text: str, asked: Asked) -> Reply:
    text, reacted = without("machines.reactions", plain(text))
    text = text.strip(GAP + "\n") if reacted else text
    bare = without("talk.signatures", text)[0].strip(_AROUND_A_KEY + GAP).replace("♯", "#")
    if "#" in bare and _HELP_KEY.fullmatch(bare):
        return Reply(danger="clear")
    if _MENU_KEY.fullmatch(bare):
        return Reply(key="*")
    if pattern("machines.automatic").search(text):
        # Its "in an emergency, call 999" is no call for help, but a person may write like a machine.
        if danger_in(without("machines.advice", text)[0]) != "clear":
            return Reply(remark="automatic")
    elif not bare:
        return Reply(danger=danger_in(text), remark="reaction" if reacted else "empty")
    if bare.isascii() and bare.isdigit():
        return _keyed(bare, asked)
    return replace(_content(text, asked), danger=danger_in(_without_own_label(text, asked)))


def _keyed(digits: str, asked: Asked) -> Reply:
    reply = _content(digits, asked)
    danger: Danger = "none"
    if pattern("danger.numbers").fullmatch(digits):
        # 112 and 119 are also pulses, sugars and the first half of a blood pressure.
        if not (100 < int(digits) < 300 and (reply.readings or reply.doubt == "incomplete")):
            return Reply(danger="clear", key=digits)
        danger = "none" if reply.readings else "doubtful"
    return replace(reply, danger=danger, key=digits, remark=None)


def _without_own_label(text: str, asked: Asked) -> str:
    """A clinic's own measure is labelled by its name, and "pain 3" is then no complaint."""
    if asked.measure is None or asked.measure.kind in measures():
        return text
    name = re.escape(plain(re.sub("[-_]", " ", asked.measure.kind)))
    return re.sub(rf"^{name}(?=\D{{0,10}}\d)", GAP, text)


def _content(text: str, asked: Asked) -> Reply:
    text, _ = without("talk.signatures", _without_own_label(text, asked))
    text, denied = without("danger.denials", text)
    said = said_in(rewritten("talk.rewrites", text), asked.topic)
    text, counted = without("numbers.counts", in_digits(said.rest))
    tokens = tokens_in(text)
    runs = runs_in(tokens)
    readings = readings_in(runs, asked)
    answers = set(said.answers)
    digit = _answering_digit(tokens)
    if digit and not runs[0].in_prose and not runs[0].about and len(runs[0].numbers) == 1:
        answers.add(digit == "1")
        readings.strays = [run for run in readings.strays if run is not runs[0]]
    kind = next(iter(readings.doubts), None)
    understood = bool(answers or readings.found or readings.doubts)
    # To "Are you all right?", "no chest pain" may lack a comma.
    unclear = len(answers) > 1 or (denied and asked.topic == "safety" and not understood)
    return Reply(
        answer=answers.pop() if len(answers) == 1 else None,
        readings=tuple(readings.found),
        doubt=readings.doubts[kind] if kind else "ambiguous" if unclear else None,
        doubt_kind=kind,
        remark="words" if counted else _remark(tokens, readings, understood, denied),
    )


def _answering_digit(tokens: list[Token]) -> str | None:
    first = next((token for token in tokens if token.role not in ("gap", "stop", "courtesy")), None)
    return first.text if first in (Token("number", "1"), Token("number", "2")) else None


def _remark(tokens: list[Token], readings: Readings, understood: bool, denied: bool) -> Remark | None:
    roles = {token.role for token in tokens}
    if "word" in roles or readings.strays:
        return "words"
    if understood:
        return None
    if (denied or "courtesy" in roles) and not roles & {"label", "number"}:
        return "courtesy"
    return "empty" if roles <= {"stop", "slash"} else "words"
