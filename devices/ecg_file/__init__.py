"""ECG recordings as files: Apple Watch CSV, EDF, and tables of time and voltage such as Polar's."""

import io
from itertools import islice

from devices.ecg_file.apple import read_apple
from devices.ecg_file.columns import read_columns
from devices.ecg_file.edf import read_edf, write_edf
from devices.ecg_file.recording import Recording
from devices.refusal import Refused
from devices.tables.limits import MEGABYTE
from devices.tables.separated import SAMPLE_LINES
from devices.tables.stream import open_rows

__all__ = ["MOST_BYTES", "Recording", "read_ecg", "write_edf"]

MOST_BYTES = 500 * MEGABYTE  # a day of `t,mv` at 256 Hz


def read_ecg(data: bytes, name: str = "") -> Recording:
    """Goes by the contents, gzipped or not. Raises `Refused`, whose cause is "unrecognised" for what is not
    an ECG; the first lines settle that, so other readers can be tried next at little cost."""
    if len(data) > MOST_BYTES:
        raise Refused("too-large", f"the file is over {MOST_BYTES // MEGABYTE} MB")
    if recording := read_edf(data):
        return recording
    try:
        top = list(islice(open_rows(io.BytesIO(data)), SAMPLE_LINES))
    except Refused as refusal:
        if refusal.cause == "not-a-table":
            raise _not_an_ecg(name) from refusal
        raise
    if recording := read_columns(data, top) or read_apple(data, top):
        return recording
    raise _not_an_ecg(name)


def _not_an_ecg(name: str) -> Refused:
    kinds = "an Apple Watch or Polar CSV, an EDF file, or a CSV with the columns t,mv"
    return Refused("unrecognised", f"{name or 'this'} is not an ECG; send {kinds}")
