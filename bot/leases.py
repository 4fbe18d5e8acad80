"""Work that only one server may do at a time, such as polling a mailbox."""

from bot.care import Care
from bot.store import leases


def hold(care: Care, name: str, holder: str, seconds: float) -> bool:
    """Takes or renews a lease. False while another holds it; it lapses if that one dies."""
    return leases.take(care.db, name, holder, care.now, care.now + seconds)


def release(care: Care, holder: str) -> None:
    """So that a server that stops hands over at once."""
    leases.give_up(care.db, holder)
