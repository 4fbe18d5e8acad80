"""The readers that a file goes down until one knows it. A new kind of file is one more line."""

from bot.care import Care
from bot.files import pressure
from bot.files.file import File, Keep, Reader
from bot.heart import files as ecg_file
from bot.steps import files as motion_file
from devices.refusal import Refused

READERS: list[Reader] = [
    ecg_file.read,
    motion_file.read,
    pressure.read,
]
NOT_ITS_KIND = ("not-a-table", "unrecognised")
"""A reader refuses with one of these to leave the file to the next."""


def read_file(care: Care, file: File) -> Keep:
    """A long recording is too large for a reader of tables, so every reader has its turn."""
    refusals = []
    for read in READERS:
        try:
            return read(care, file)
        except Refused as refusal:
            if refusal.cause == "no-readings":
                raise
            refusals.append(refusal)
    telling = [refusal for refusal in refusals if refusal.cause not in NOT_ITS_KIND]
    raise [*telling, *(r for r in refusals if r.cause == "not-a-table"), refusals[-1]][0]
