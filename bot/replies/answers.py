"""Yes or no, in words."""

from dataclasses import dataclass

from bot.replies.words import pattern, without


@dataclass(frozen=True)
class Said:
    answers: frozenset[bool]
    """Both, when the text contradicts itself or is unsure."""
    rest: str
    """The text without the words that answer."""
    explained: bool = False
    """It answers by giving a reason, such as "ran out", which someone should hear."""


def said_in(text: str, topic: str) -> Said:
    # "Not sure" holds "not", and "not taken" holds "taken": the longer meaning is taken out first.
    unsure = topic != "none" and pattern("answers.any.unsure", f"answers.{topic}.unsure").search(text)
    text, _ = without("answers.any.unsure", text) if unsure else (text, False)
    text, explained = without(f"answers.{topic}.reasons", text)
    text, topic_no = without(f"answers.{topic}.no", text)
    text, topic_yes = without(f"answers.{topic}.yes", text)
    text, no = without("answers.any.no", text)
    text, yes = without("answers.any.yes", text)
    negated = topic_yes and not yes and pattern("answers.negations").search(text)
    if unsure or negated:
        return Said(frozenset({True, False}), text, explained)
    agreed = yes or topic_yes
    if agreed or no or topic_no:
        text, _ = without("answers.any.padding", without(f"answers.{topic}.padding", text)[0])
    # In "taken, but I have now run out" the reason is about the next dose.
    heard = {True: agreed, False: no or topic_no or (explained and not agreed)}
    return Said(frozenset(answer for answer in heard if heard[answer]), text, explained)
