"""Whose reading it is, where two people share a monitor or a scale."""

from typing import Literal

from devices.events import Reading

_GUEST = 255


def whose(reading: Reading, her_user: int | None) -> Literal["hers", "another", "unsure"]:
    """`her_user` is her number on the device, if one was registered. Store only `hers`; ask about `unsure`.

    With no number registered, a numbered reading is never assumed to be hers: the first to arrive may be
    her husband's.
    """
    if reading.user == her_user != _GUEST:
        return "hers"
    return "unsure" if her_user is None or reading.user in (None, _GUEST) else "another"
