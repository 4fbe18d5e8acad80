"""Every way out. A channel sends one message, and says what kind of failure it met."""

from collections.abc import Sequence

from bot.care import Care
from bot.store.outbox import Message


class NotSent(Exception):
    """It did not go. The cause is logged and shown, so it holds no address, text or secret."""

    def __init__(self, cause: str, permanent: bool = False) -> None:
        super().__init__(cause)
        self.cause = cause
        self.permanent = permanent


class OutcomeUnknown(Exception):
    """It may or may not have gone."""


OPTED_OUT = "opted-out"
LANDLINE = "landline"
"""The causes that say something lasting about the address."""
UNHEARD = BUSY, NO_ANSWER, NO_KEY = "busy", "the call was not answered", "voicemail, or no key pressed"
"""How a call ends when the phone is sound, but nobody is known to have heard it."""


class Channel:
    name: str
    """sms, email or voice"""
    per_second: float | None = None
    """What the provider sends without queueing, in the units of `cost`."""
    keeps_pace = False
    """Even an emergency waits for its turn here, and not in the provider's queue."""

    def labelled(self, care: Care, message: Message) -> Message:
        """As it is claimed. A channel that names its own messages stores that name here."""
        return message

    def send(self, message: Message) -> str:
        """Gives the provider's id for it, within 15 s. Raises `NotSent` or `OutcomeUnknown`."""
        raise NotImplementedError

    def cost(self, message: Message) -> int:
        return 1

    def ids_like(self, message: Message) -> Sequence[str] | None:
        """The provider's ids for what it has accepted like this since the message was last tried.

        None where a provider keeps no such list. Raises `NotSent` if the list cannot be had:
        a permanent one if it is refused.
        """
        return None
