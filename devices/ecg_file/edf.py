"""The European Data Format, which clinical viewers read."""

import io
import math
import re
import zlib
from contextlib import suppress
from datetime import datetime

import edfio
import numpy as np

from devices.ecg_file.recording import Recording, check_size, checked, mv_per_unit
from devices.refusal import Refused
from devices.tables.limits import MEGABYTE, MOST_UNZIPPED_BYTES

HEADER = re.compile(rb"0 {7}.{160}\d\d\D\d\d\D\d\d", re.S)
# A bare lead name comes second: "Resp chest" or "EEG Fpz" must never be taken for the heart.
LABELS = (re.compile(r"e[ck]g", re.I), re.compile(r"^(lead ?|ml)?(i{1,3}|av[rlf]|v[1-6])$", re.I))
NO_SIGNAL = "No signal"  # EDF has no missing value, so an annotation marks each gap
WIDEST_MV = 1000


def read_edf(data: bytes) -> Recording | None:
    """The first ECG channel, or None if this is not EDF."""
    if not HEADER.match(_unzipped(data, 256)):
        return None
    data = _unzipped(data, MOST_UNZIPPED_BYTES + 1)
    if len(data) > MOST_UNZIPPED_BYTES:
        raise Refused("too-large", f"the EDF file is over {MOST_UNZIPPED_BYTES // MEGABYTE} MB")
    try:
        return _recording(edfio.read_edf(data, header_encoding="latin-1"))
    except Refused:
        raise
    except Exception as error:  # edfio lets through whatever a bad field happens to cause
        raise Refused("damaged", "the EDF file is damaged or cut short") from error


def write_edf(recording: Recording) -> bytes:
    """EDF+ with no patient's name. Gaps, and the rest of the last second, are zero and marked "No signal"."""
    per_record = round(recording.rate)
    record_seconds = round(per_record / recording.rate, 6)
    rate = per_record / record_seconds
    mv = np.full(max(1, math.ceil(len(recording.mv) / per_record)) * per_record, np.nan)
    mv[: len(recording.mv)] = recording.mv
    missing = ~(np.abs(mv) < WIDEST_MV)
    mv[missing] = 0
    reach = math.floor(np.abs(mv).max()) + 1
    signal = edfio.EdfSignal(mv, rate, label="ECG", physical_dimension="mV", physical_range=(-reach, reach))
    gaps = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2) / rate
    started = recording.started if recording.started and 1985 <= recording.started.year <= 2084 else None
    file = io.BytesIO()
    edfio.Edf(
        [signal],
        recording=edfio.Recording(startdate=started.date() if started else None),
        starttime=started.time().replace(microsecond=0) if started else None,
        data_record_duration=record_seconds,
        annotations=[edfio.EdfAnnotation(round(a, 6), round(b - a, 6), NO_SIGNAL) for a, b in gaps.tolist()],
    ).write(file)
    return file.getvalue()


def _unzipped(data: bytes, most: int) -> bytes:
    try:
        return zlib.decompressobj(wbits=31).decompress(data, most)
    except zlib.error:
        return data[:most]


def _recording(edf: edfio.Edf) -> Recording:
    signal = next((s for label in LABELS for s in edf.signals if label.search(s.label)), None)
    if signal is None:
        raise Refused("unrecognised", f"the EDF file has no ECG channel, only {list(edf.labels[:8])}")
    if not edf.is_continuous:
        raise Refused("damaged", "the EDF file is in separate pieces (EDF+D); export it as continuous")
    if signal.physical_min == signal.physical_max or signal.digital_min == signal.digital_max:
        raise Refused("damaged", "the EDF file's ECG has no scale")
    check_size(len(signal.digital))
    values, rate = signal.data.copy(), signal.sampling_frequency
    for onset, seconds, text in edf.annotations:
        if text == NO_SIGNAL and seconds and onset >= 0:
            values[round(onset * rate) : round((onset + seconds) * rate)] = np.nan
    # A header ought to be ASCII, but µ turns up both in Latin-1 and in UTF-8.
    return checked(values, mv_per_unit(signal.physical_dimension.replace("Â", "")), rate, _started(edf))


def _started(edf: edfio.Edf) -> datetime | None:
    with suppress(ValueError):  # the date was left out for privacy
        return datetime.combine(edf.startdate, edf.starttime)
    return None
