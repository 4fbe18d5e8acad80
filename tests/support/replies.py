"""What the conversation makes of a text, in the words that the tables of replies use."""

import re

from bot.measures import Measure, Part, measures
from bot.replies import Asked, read_reply

TOPICS = {"medication": "tablets", "nothing": "none"}
OWN = {
    "pain": Measure("pain", (Part("score", 0, 10),)),
    "peak-flow": Measure("peak-flow", (Part("flow", 50, 800),)),
}


def asking(question):
    """`weight`, `weight:lb`, `medication`, `safety`, `nothing`, ..."""
    name, *units = question.split(":")
    if measure := {**measures(), **OWN}.get(name):
        return Asked(measure, units=tuple(units))
    return Asked(topic=TOPICS.get(name, name), units=tuple(units))


def shown(found):
    numbers = "/".join(f"{value:g}" for value in found.values.values() if value is not None)
    return f"{found.kind.replace('blood-pressure', 'bp')} {numbers}"


def outcome(question, text):
    asked = asking(question)
    reply = read_reply(text, asked)
    if asked.topic != "alert":
        if reply.danger == "clear" or (question == "nothing" and reply.key == "6"):
            return "emergency"
        if asked.topic == "safety" and reply.answer is False:
            return "emergency"
        if reply.danger == "doubtful":
            return "check"
    stored = sorted(map(shown, reply.readings))
    if asked.topic != "none" and reply.answer is not None:
        stored.insert(0, "yes" if reply.answer else "no")
    return " & ".join(stored) or "ask"


def table(path):
    """Rows of question, text and acceptable outcomes, from `[question] outcome | outcome` and texts below it.

    A text may give its own outcomes after ` => `, and holds `\\n` for a line break.
    """
    rows = []
    for line in path.read_text(encoding="utf-8").split("\n"):
        if heading := re.fullmatch(r"\[([a-z:/-]+)\] ?(.*)", line):
            question, usual = heading.groups()
        elif line and not line.startswith("// "):
            text, _, own = line.partition(" => ")
            rows.append((question, text.replace("\\n", "\n"), (own or usual).split(" | ")))
    return rows
