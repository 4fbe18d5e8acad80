"""What the providers saw and the database holds, against what the patients did."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from bot.outbox import PROMPT
from bot.store.exports import rows_after
from bot.store.outbox import OUTBOX
from bot.store.readings import READINGS
from tests.support.crowd import mail, phone


@dataclass
class Verdict:
    faults: list = field(default_factory=list)
    counts: Counter = field(default_factory=Counter)
    is_unfinished: bool = False


def judge(run):
    db, verdict = run.bot.database.connection(), Verdict()
    outbox, got, readings = defaultdict(list), defaultdict(list), defaultdict(list)
    for message in rows_after(db, OUTBOX):
        outbox[message.address].append(message)
    texts = [(m["to"], m["body"]) for m in run.twilio.messages if m["direction"] != "inbound"]
    for address, text in texts + run.smtp.taken:
        got[address].append(text)
    for reading in rows_after(db, READINGS):
        readings[reading.patient].append("{systolic} {diastolic}".format(**reading.values))
    stored = Counter(db.column("SELECT person FROM inbox"))
    emergencies = Counter(db.column("SELECT patient FROM alerts WHERE level = 'emergency'"))
    for number, act in run.acts.items():
        id, address = f"p{number}", mail if number in run.by_mail else phone
        hers, his = got[address(number)], got[address(number, relative=True)]
        if act is None:
            # Only by mail may a prompt be dropped.
            checks = {"prompted": bool(hers) or address is mail or not outbox[address(number)]}
        elif act == "#":
            checks = {"stored once": stored[id] == emergencies[id] == 1, "answered": bool(hers)}
            checks["passed to a contact"] = any("EMERGENCY" in text for text in his)
        else:
            checks = {"stored once": stored[id] == 1 and readings[id] == [act]}
            checks["answered"] = any(act.replace(" ", "/") in text for text in hers)
            checks["answered with one message"] = len(outbox[address(number)]) == 1
        kind = "prompts" if act is None else "calls for help" if act == "#" else "readings"
        verdict.counts[f"{kind} by {'mail' if address is mail else 'text'}"] += 1
        verdict.faults += [f"{id} ({act}) was not {what}" for what, holds in checks.items() if not holds]
    waiting = any(
        m.state in ("queued", "sending") and m.due_at < run.bot.clock() + 300
        for each in outbox.values()
        for m in each
    )
    verdict.is_unfinished = waiting or bool(verdict.faults)
    for address, texts in got.items():
        _count_repeats(verdict, address, texts, outbox[address])
    return verdict


def _count_repeats(verdict, address, texts, messages):
    """An untaken emergency is offered again by design, each time as a message of its own."""
    verdict.counts["messages sent"] += len(texts)
    for text, copies in Counter(texts).items():
        alike = [message for message in messages if message.text.strip() in text and message.attempts]
        doubts = sum(len(m.extra.get("may_have_gone", [])) for m in alike if m.priority != PROMPT)
        repeats = max(copies - len(alike), 0)
        if repeats > doubts:
            verdict.faults.append(f"{address} got a message {copies} times")
        elif repeats:
            verdict.counts[f"{'mails' if '@' in address else 'texts'} repeated, past settling"] += repeats
