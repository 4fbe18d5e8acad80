"""Empties the outbox. Each channel has threads of its own, so one that hangs delays no other."""

import threading
from concurrent.futures import ThreadPoolExecutor

from bot import delivery
from bot.channels import Channel
from bot.outbox import EMERGENCY, PROMPT
from bot.store.outbox import Message
from handlers.server import Server

LOOK_EVERY = 0.1
STALLS_AFTER = 60
AT_ONCE = 12
KEPT_FOR_EMERGENCIES = 6
"""Hands that ordinary messages may not take, so that slow sends cannot hold up a call for help."""


class Sender:
    def __init__(self, server: Server, channel: Channel) -> None:
        self.server = server
        self.channel = channel
        self.name = f"outbox-{channel.name}"
        self.hands = ThreadPoolExecutor(AT_ONCE, self.name)
        self.holding: set[int] = set()
        self.thread = threading.Thread(target=self.run, name=self.name, daemon=True)

    def run(self) -> None:
        while not self.server.stopping.is_set():
            if not self.server.attempt(self.name, self.step):
                self.server.stopping.wait(1)

    def step(self) -> None:
        bot, wait = self.server.bot, LOOK_EVERY
        lowest = PROMPT if len(self.holding) < AT_ONCE - KEPT_FOR_EMERGENCIES else EMERGENCY
        if len(self.holding) < AT_ONCE:
            wait = delivery.next_due(bot, self.channel, lowest) - bot.clock()
            message = delivery.claim(bot, self.channel, lowest) if wait <= 0 else None
            self.server.beat(self.name, STALLS_AFTER)
            if message and message.id not in self.holding:
                self.holding.add(message.id)
                self.hands.submit(self.hand_over, message)
                return
        self.server.stopping.wait(min(wait if wait > 0 else 0.02, 0.02 if self.holding else LOOK_EVERY))

    def hand_over(self, message: Message) -> None:
        self.server.attempt(self.name, lambda: delivery.hand_over(self.server.bot, self.channel, message))
        self.holding.discard(message.id)

    def stop(self) -> None:
        self.thread.join()
        self.hands.shutdown()


def start(server: Server) -> None:
    for channel in server.channels:
        sender = Sender(server, channel)
        server.beat(sender.name, STALLS_AFTER)
        server.on_stop.append(sender.stop)
        sender.thread.start()
