"""Calls through Twilio. What to say is fetched when the call is answered, so that it is never out of date."""

from bot.channels import Channel
from bot.channels.twilio_account import CLOCK_SKEW, Account, creating, listing
from bot.store.outbox import Message

RINGS_FOR = 45
"""Seconds, for someone who is slow to reach the phone."""
RINGS_A_CONTACT_FOR = 30
LONGEST_CALL = 30 * 60


class TwilioVoice(Channel):
    name = "voice"
    per_second = 1
    # A call that waits in Twilio's queue would start even after its alert was taken.
    keeps_pace = True

    def __init__(self, account: Account) -> None:
        self.account = account

    def send(self, message: Message) -> str:
        with creating():
            return self.account.client.calls.create(
                to=message.address,
                from_=self.account.number,
                url=f"{self.account.public_url}/twilio/voice?message={message.id}",
                status_callback=f"{self.account.public_url}/twilio/voice/status",
                timeout=RINGS_A_CONTACT_FOR if message.about else RINGS_FOR,
                time_limit=LONGEST_CALL,
            ).sid

    def ids_like(self, message: Message) -> list[str]:
        with listing():
            newest = self.account.client.calls.list(to=message.address, from_=self.account.number, limit=20)
        since = (message.sent_at or 0) - CLOCK_SKEW
        return [
            call.sid for call in newest if not call.date_created or call.date_created.timestamp() >= since
        ]
