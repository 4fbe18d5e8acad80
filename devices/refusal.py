"""The one way in which a reader turns a file down."""

from typing import Literal

Cause = Literal["too-large", "not-a-table", "damaged", "unrecognised", "ambiguous", "no-readings"]


class Refused(ValueError):
    """The message tells an operator what to mend; `cause` picks the words that a patient gets."""

    def __init__(self, cause: Cause, message: str) -> None:
        super().__init__(message)
        self.cause = cause
