"""Gathers the numbers of a text into runs that belong together, each with its label and unit."""

from dataclasses import dataclass, field
from itertools import pairwise

from bot.measures import measures
from bot.replies.tokens import Token

_BETWEEN_NUMBERS = ("stop", "slash", "joiner")
_SILENT = (*_BETWEEN_NUMBERS, "filler", "gap", "courtesy")


@dataclass
class Run:
    numbers: list[Token] = field(default_factory=list)
    label: str = ""
    """The measure or part that it is said to be."""
    unit: Token | None = None
    slashed: bool = False
    """Written as a blood pressure is: 135/80."""
    in_prose: bool = False
    """A word that we do not know touches it, so it may count anything."""
    counts: bool = False
    """Such a word follows it, as in "87 roses"."""
    lead: set[str] = field(default_factory=set)
    """The roles of what stands between it and the run or unknown word before."""

    @property
    def about(self) -> str:
        return self.label or (self.unit.about if self.unit else "")

    @property
    def is_date(self) -> bool:
        return self.slashed and len(self.numbers) == 2 and all(n.value <= 31 for n in self.numbers)


def runs_in(tokens: list[Token]) -> list[Run]:
    tokens = _labels_first(tokens)
    runs: list[Run] = []
    between: list[Token] = []
    for index, token in enumerate(tokens):
        if token.role == "unit" and runs:
            runs[-1].unit = runs[-1].unit or token
        elif token.role == "number":
            ahead = tokens[index + 1 : index + 4]
            if not (runs and _continues(runs[-1], between, token, ahead)):
                runs.append(_opened(between))
            _extend(runs[-1], token, ahead)
            between = []
        else:
            between.append(token)
    return runs


def _labels_first(tokens: list[Token]) -> list[Token]:
    """Turns "135 top 80 bottom" round."""
    solid = [index for index, token in enumerate(tokens) if token.role not in _SILENT]
    roles = [tokens[index].role for index in solid]
    labelled = [before for before, role in pairwise(["", *roles]) if role == "label"]
    last = next((role for role in reversed(roles) if role in ("label", "number")), "")
    if last != "label" or any(role not in ("number", "unit") for role in labelled):
        return tokens
    turned: list[Token] = []
    for token in tokens:
        if token.role == "label":
            turned.insert(_start_of_last_value(turned), token)
        else:
            turned.append(token)
    return turned


def _start_of_last_value(tokens: list[Token]) -> int:
    index = len(tokens) - 1
    while tokens[index].role != "number":
        index -= 1
    while index >= 2 and (tokens[index - 1].role, tokens[index - 2].role) == ("slash", "number"):
        index -= 2
    return index


def _continues(run: Run, between: list[Token], number: Token, ahead: list[Token]) -> bool:
    if any(token.role not in _BETWEEN_NUMBERS for token in between) or run.is_date:
        return False
    following = ahead[0] if ahead else Token("stop")
    if following.role == "unit":
        return bool(run.unit and run.unit.text == "st" and following.text == "lb")
    if run.unit:
        return not _starts_pair(ahead) and (run.unit.text == "st" or run.unit.about == "oxygen")
    if any(token.role == "slash" for token in between):
        return True
    return not _starts_pair(ahead) and not (run.slashed and number.fraction)


def _starts_pair(ahead: list[Token]) -> bool:
    return [token.role for token in ahead[:2]] == ["slash", "number"]


def _opened(between: list[Token]) -> Run:
    run = Run()
    for token in between:
        if token.role == "word":
            run = Run(lead={"word"}, in_prose=True)
        elif token.role == "label" and not _is_part_of(run.label, token.about):
            run.label = token.about
        elif token.role in ("stop", "gap", "courtesy", "filler"):
            run.in_prose = False
        run.lead.add(token.role)
    if _is_said_of_something_else(between):
        run.lead.add("another_time")
    return run


def _is_said_of_something_else(between: list[Token]) -> bool:
    """A word that we do not know "is" the number, and no measure is named: "hers is 150/90"."""
    ends_so = between[-2:] == [Token("word"), Token("filler", "is")]
    return ends_so and all(token.role != "label" for token in between)


def _is_part_of(part: str, kind: str) -> bool:
    """As in "top blood pressure 135", where the first label says more than the second."""
    measure = measures().get(kind)
    return bool(measure and any(own.name == part and not own.optional for own in measure.parts))


def _extend(run: Run, number: Token, ahead: list[Token]) -> None:
    run.numbers.append(number)
    run.slashed = run.slashed or _starts_pair(ahead)
    after = [token.role for token in ahead if token.role != "unit"][:1]
    run.counts = after == ["word"]
    run.in_prose = run.in_prose or run.counts
    if after == ["another_time"]:
        run.lead.add("another_time")
