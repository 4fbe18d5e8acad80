"""Empties the outbox. Each channel has threads of its own, so one that hangs delays no other."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor

from bot import delivery, outages
from bot.channels import Channel
from bot.outbox import EMERGENCY, PROMPT, REPLY
from bot.store.outbox import Message
from bot.times import MINUTE
from handlers.server import Server

LOOK_EVERY = 0.1
STALLS_AFTER = 60
KEPT_FOR_EMERGENCIES = 8
KEPT_FOR_REPLIES = 2
"""Hands that lesser messages may not take, so that slow sends cannot hold these up."""
SLOW_SEND = 0.5


class Sender:
    def __init__(self, server: Server, channel: Channel) -> None:
        self.server = server
        self.channel = channel
        self.name = f"outbox-{channel.name}"
        for_prompts = min(max(math.ceil((channel.per_second or 0) * SLOW_SEND), 4), 32)
        self.takes = [PROMPT] * for_prompts + [REPLY] * KEPT_FOR_REPLIES + [EMERGENCY] * KEPT_FOR_EMERGENCIES
        """The least priority that each hand takes."""
        self.hands = ThreadPoolExecutor(len(self.takes), self.name)
        self.holding: set[int] = set()
        self.hand_freed = threading.Event()
        self.refused_since: float | None = None
        self.thread = threading.Thread(target=self.run, name=self.name, daemon=True)

    def run(self) -> None:
        while not self.server.stopping.is_set():
            if not self.server.attempt(self.name, self.step):
                self.server.stopping.wait(1)

    def step(self) -> None:
        self.hand_freed.clear()
        bot, wait, free = self.server.bot, LOOK_EVERY, self.takes[len(self.holding) :]
        if free:
            wait = delivery.next_due(bot, self.channel, free[0]) - bot.clock()
            claimed = delivery.claim_some(bot, self.channel, free) if wait <= 0 else []
            for message in claimed:
                if message.id not in self.holding:
                    self.holding.add(message.id)
                    self.hands.submit(self.hand_over, message)
            if not self._is_refused():
                self.server.beat(self.name, STALLS_AFTER)
            if claimed:
                return
        self.hand_freed.wait(min(wait, LOOK_EVERY) if wait > 0 else 0.02)

    def _is_refused(self) -> bool:
        """The provider has taken nothing, from any server, since a message that still waits was tried."""
        if (since := self.refused_since) is None:
            return False
        care = self.server.bot.look()
        is_empty = delivery.next_due(self.server.bot, self.channel) > care.now + 10 * MINUTE
        if is_empty or outages.last_sent(care, self.channel.name) >= since:
            self.refused_since = None
        return self.refused_since is not None

    def hand_over(self, message: Message) -> None:
        def send() -> None:
            if not delivery.hand_over(self.server.bot, self.channel, message):
                self.refused_since = self.refused_since or self.server.bot.clock()

        self.server.attempt(self.name, send)
        self.holding.discard(message.id)
        self.hand_freed.set()

    def stop(self) -> None:
        self.thread.join()
        self.hands.shutdown()


def start(server: Server) -> None:
    for channel in server.channels:
        sender = Sender(server, channel)
        server.beat(sender.name, STALLS_AFTER)
        server.on_stop.append(sender.stop)
        sender.thread.start()
