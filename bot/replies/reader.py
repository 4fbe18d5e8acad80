"""The order in which a text is read: keys, machines' texts, danger, yes or no, readings, and the rest."""

import re
from dataclasses import replace
from itertools import dropwhile

from bot.measures import measures
from bot.replies.answers import said_in
from bot.replies.danger import danger_in
from bot.replies.digits import in_digits
from bot.replies.readings import Readings, readings_in
from bot.replies.reply import Asked, Danger, Found, Remark, Reply
from bot.replies.runs import runs_in
from bot.replies.spelling import respelt
from bot.replies.text import GAP, plain
from bot.replies.tokens import Token, tokens_in
from bot.replies.words import pattern, rewritten, without

LONGEST_READ = 1_600
"""The longest SMS. A longer text is only searched for danger, and then left to a person."""
LONGEST_SEARCHED = 100_000

_AROUND_A_KEY = " \n.,!?。、\"'()「」"
_HELP_KEY = re.compile(r"[\W_]*")
_MENU_KEY = re.compile(r"[* ]+")
_APART = ("gap", "stop", "courtesy", "correction")
_END = Token("stop")
_PLAIN_PRESSURE = re.compile(
    r"(?P<systolic>1[0-9]{2})[ /](?P<diastolic>[5-9][0-9])(?: (?P<pulse>[5-9][0-9]))?"
)
_ONLY_NUMBERS = re.compile(r"[1-9]\d{1,2}(?:[ /][1-9]\d{1,2}){1,2}|[1-9]\d{0,2}\.\d")


def read_reply(text: str, asked: Asked) -> Reply:
    if len(text) > LONGEST_SEARCHED:
        text = text[: LONGEST_SEARCHED // 2] + GAP + text[-LONGEST_SEARCHED // 2 :]
    if reply := _plain_pressure(text, asked):
        return reply
    text = plain(text)
    # Most replies are a reading and nothing else, and need no search for words.
    if _ONLY_NUMBERS.fullmatch(text) and (reply := _meant(tokens_in(text), set(), asked)).readings:
        return reply
    text, reacted = without("machines.reactions", text)
    text = text.strip(GAP + "\n") if reacted else text
    bare = without("talk.signatures", text)[0].strip(_AROUND_A_KEY + GAP)
    if not bare:
        return Reply(remark="reaction" if reacted else "empty")
    if "#" in bare and _HELP_KEY.fullmatch(bare):
        return Reply(danger="clear")
    if _MENU_KEY.fullmatch(bare):
        return Reply(key="*")
    if bare.isascii() and bare.isdigit() and len(bare) <= LONGEST_READ:
        return _keyed(bare, asked)
    return _worded(text, asked)


def _plain_pressure(text: str, asked: Asked) -> Reply | None:
    """The commonest reply of all, which can be read only one way."""
    pressure, match = measures()["blood-pressure"], _PLAIN_PRESSURE.fullmatch(text)
    if match is None or asked.measure not in (None, pressure):
        return None
    values = {name: number and int(number) for name, number in match.groupdict().items()}
    return Reply(readings=(Found(pressure.kind, values),)) if pressure.plausible(values) else None


def _keyed(digits: str, asked: Asked) -> Reply:
    reply = _content(digits, asked) if len(digits) > 3 else _meant(tokens_in(digits), set(), asked)
    danger: Danger = "doubtful" if pattern("danger.numbers_by_slip").fullmatch(digits) else "none"
    if pattern("danger.numbers").fullmatch(digits):
        # 112 and 119 are also pulses, sugars and the first half of a blood pressure.
        if not (100 < float(digits) < 300 and (reply.readings or reply.doubt == "incomplete")):
            return Reply(danger="clear")
        danger = "doubtful"
    reply = replace(reply, danger="none" if reply.readings else danger)
    return replace(reply, key=digits, remark=None) if len(digits) == 1 else reply


def _worded(text: str, asked: Asked) -> Reply:
    text = _without_own_label(text, asked)
    if pattern("machines.automatic").search(text):
        # Its "in an emergency, call 999" is no call for help, but a person may write like a machine.
        danger = danger_in(respelt(without("machines.advice", text)[0]))
        if danger == "none":
            return Reply(remark="automatic")
        return Reply(danger=danger, remark="words" if danger == "clear" else "automatic")
    text = respelt(text)
    reply = _content(text, asked) if len(text) <= LONGEST_READ else Reply(remark="words")
    if asked.topic == "alert" and reply.answer is not None:
        # A contact's "I can't help" and "I'll ring 999" answer the alert, and are no new one.
        text, _ = without("answers.alert.yes", without("answers.alert.no", text)[0])
    danger = danger_in(text)
    return replace(reply, danger=danger, remark=reply.remark if danger == "none" else "words")


def _without_own_label(text: str, asked: Asked) -> str:
    """A clinic's own measure is labelled by its name, and "pain 3" is then no complaint."""
    if asked.measure is None or asked.measure.kind in measures():
        return text
    name = re.escape(plain(re.sub("[-_]", " ", asked.measure.kind)))
    return re.sub(rf"^{name}(?=\D{{0,10}}\d)", GAP, text)


def _content(text: str, asked: Asked) -> Reply:
    text, _ = without("talk.signatures", text)
    text, denied = without("danger.denials", text)
    said = said_in(rewritten("talk.rewrites", text), asked.topic)
    whole = in_digits(said.rest)
    text, counted = without("numbers.counts", whole)
    reply = _meant(tokens_in(text), set(said.answers), asked)
    if reply.readings and pattern("talk.disowned").search(whole):
        reply = replace(
            reply, readings=(), doubt="ambiguous", doubt_kind=reply.readings[0].kind, remark="words"
        )
    if denied and reply.answer is None and not reply.readings and not reply.doubt:
        # To "Are you all right?", "no chest pain" may lack a comma.
        reply = replace(reply, doubt="ambiguous" if asked.topic == "safety" else None, remark="words")
    return replace(reply, remark="words") if counted or said.explained else reply


def _meant(tokens: list[Token], answers: set[bool], asked: Asked) -> Reply:
    runs = runs_in(tokens)
    readings = readings_in(runs, asked)
    digit = _answering_digit(tokens, asked)
    if digit and not runs[0].about and len(runs[0].numbers) == 1:
        answers.add(digit == "1")
        readings.strays = [run for run in readings.strays if run is not runs[0]]
    kind = next(iter(readings.doubts), None)
    return Reply(
        answer=next(iter(answers)) if len(answers) == 1 else None,
        readings=tuple(readings.found),
        doubt=readings.doubts[kind] if kind else "ambiguous" if len(answers) > 1 else None,
        doubt_kind=kind,
        remark=_remark(tokens, readings, bool(answers or readings.found or readings.doubts)),
    )


def _answering_digit(tokens: list[Token], asked: Asked) -> str | None:
    """A 1 or 2 that opens the text and stands by itself, unlike the one in "2 of them"."""
    first, following, *_ = *dropwhile(lambda token: token.role in _APART, tokens), _END, _END
    if first not in (Token("number", "1"), Token("number", "2")):
        return None
    # Here a 2 brings help, or the next contact, so it counts whatever words follow.
    brings_help = asked.topic in ("safety", "alert") and first.text == "2"
    return first.text if brings_help or following.role in _APART else None


def _remark(tokens: list[Token], readings: Readings, understood: bool) -> Remark | None:
    roles = {token.role for token in tokens}
    if "word" in roles or readings.strays:
        return "words"
    if understood:
        return None
    if "courtesy" in roles and not roles & {"label", "number"}:
        return "courtesy"
    return "empty" if roles <= {"stop", "slash"} else "words"
