"""PhysioNet's recordings as `.npz` files, and how found beats are scored against annotated ones."""

from dataclasses import dataclass

import numpy as np

TOLERANCE_SECONDS = 0.15


@dataclass(frozen=True)
class Record:
    name: str
    mv: np.ndarray
    rate: float
    label: str
    beats: np.ndarray  # seconds
    exclude: np.ndarray  # a start and an end a row, in seconds


def load(folder):
    records = []
    for path in sorted(folder.glob("*.npz")):
        with np.load(path) as file:
            rate = float(file["rate"])
            beats, exclude = (file.get(key, np.empty(0)) / rate for key in ("beats", "exclude"))
            mv, label = file["signal"] / file["gain"], str(file.get("label", ""))
        records.append(Record(path.stem, mv, rate, label, beats, exclude.reshape(-1, 2)))
    return records


def noise_pieces(folder):
    """Every 30 s of the recordings that hold no heartbeat, each with its rate."""
    return [
        (record.mv[start : start + size], record.rate)
        for record in load(folder / "noise")
        for size in [round(30 * record.rate)]
        for start in range(0, len(record.mv) - size + 1, size)
    ]


def matches(found, record):
    """The numbers of true, false and missed beats. Each annotated beat is matched at most once."""
    truth = record.beats
    for start, end in record.exclude:
        found, truth = (times[(times < start) | (times > end)] for times in (found, truth))
    hits = at = 0
    for time in truth:
        at = max(at, np.searchsorted(found, time - TOLERANCE_SECONDS))
        if at < len(found) and found[at] <= time + TOLERANCE_SECONDS:
            hits, at = hits + 1, at + 1
    return hits, len(found) - hits, len(truth) - hits
