"""What a text can mean. The reader says what it sees; the conversation decides what follows."""

from dataclasses import dataclass
from typing import Literal

from bot.measures import Measure, Values

Danger = Literal["none", "doubtful", "clear"]
Doubt = Literal["implausible", "incomplete", "ambiguous"]
Remark = Literal["empty", "courtesy", "reaction", "automatic", "words"]


@dataclass(frozen=True)
class Asked:
    """The question that the text may be answering."""

    measure: Measure | None = None
    """The measure asked for, if any. It may be a clinic's own, with one part and no units."""
    topic: Literal["none", "yes-no", "tablets", "safety", "alert"] = "none"
    """`safety` is "Are you all right?"; `alert` asks a contact whether she takes an alert."""
    units: tuple[str, ...] = ()
    """The patient's own units, such as ("lb", "f"), for numbers that name none."""


@dataclass(frozen=True)
class Found:
    kind: str
    values: Values
    """Every part of the measure in its stored unit, with None for an optional part not given."""


@dataclass(frozen=True)
class Reply:
    danger: Danger = "none"
    """`clear` is a call for help, `#` included; `doubtful` earns the safety question."""
    key: str | None = None
    """`*` or one ASCII digit, when it is the whole message. Other fields may be set as well."""
    answer: bool | None = None
    """Yes or no, by digit or in words. For `safety`, True is "I am OK" and False "I need help"."""
    readings: tuple[Found, ...] = ()
    """Only what is plausible and can be read one way."""
    doubt: Doubt | None = None
    """The text tries to give a reading or a yes or no, and must be asked again."""
    doubt_kind: str | None = None
    """The measure that the doubt is about, where that can be told."""
    remark: Remark | None = None
    """What else the text holds. `words` are worth a person's reading, even beside an answer."""
