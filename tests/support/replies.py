"""What the conversation makes of a text, in the words that the tables of replies use."""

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
