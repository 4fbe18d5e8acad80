"""The channel of the demo and of rehearsals: nothing leaves the machine."""

from collections.abc import Callable

from bot.channels import Channel
from bot.store.outbox import Message


class Handset(Channel):
    def __init__(self, name: str, show: Callable[[Message], None] = lambda message: None) -> None:
        self.name = name
        self.show = show

    def send(self, message: Message) -> str:
        self.show(message)
        return f"local-{message.id}"
