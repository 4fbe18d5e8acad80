"""An ECG that is sent as a file is answered with its rate, and a link that steps through it."""

import hashlib
from functools import partial

from analysis.ecg.findings import Findings, analyse
from bot import links
from bot.alerts.chain import ambulance
from bot.care import Care
from bot.files.file import File, Keep
from bot.heart import following, recordings
from bot.heart.recordings import Ready
from bot.store import ecg as store
from bot.store.ecg import Ecg
from bot.store.people import Person
from bot.times import DAY, HOUR
from bot.wording import Words, moment, say
from devices.ecg_file import Recording, read_ecg

CLOCK_AHEAD = HOUR
OLDEST = 20 * 365 * DAY
"""A recorder whose clock was never set gives 1970, 1985 or 2000."""


def read(care: Care, file: File) -> Keep:
    ready, found = study(file)
    return partial(_keep, patient=file.patient, ready=ready, found=found)


def study(file: File) -> tuple[Ready, Findings]:
    recording = read_ecg(file.data, file.name)
    found, started = analyse(recording.mv, recording.rate), _started(file, recording)
    at = file.sent_at - len(recording.mv) / recording.rate if started is None else started
    source = (
        f"file:{hashlib.sha256(recording.mv.tobytes() + str(recording.started).encode()).hexdigest()[:32]}"
    )
    return recordings.prepare(source, at, started is not None, recording.mv, recording.rate, found), found


def _started(file: File, recording: Recording) -> float | None:
    """None where the file has no time that can be believed. It is then treated as made a moment ago."""
    started = recording.started
    if started is None or not 1971 < started.year < 2200:
        return None
    at = (started if started.tzinfo else started.replace(tzinfo=file.patient.zone)).timestamp()
    return at if file.sent_at - OLDEST < at < file.sent_at + CLOCK_AHEAD else None


def take_in(care: Care, patient: Person, ready: Ready, found: Findings) -> Ecg:
    """One that she has already is neither stored nor followed up again."""
    ecg = store.from_source(care.db, patient.id, ready.row["source"])
    if ecg is None:
        ecg = recordings.save(care, patient, ready)
        following.whole_recording(care, patient, ecg, found)
        following.dangers(care, patient, ecg.source, ecg.at, found)
    return ecg


def _keep(care: Care, patient: Person, ready: Ready, found: Findings) -> Words:
    ecg = take_in(care, patient, ready, found)
    link = links.link(care, patient, patient, "heart", ecg.id)
    return [
        say("heart.got-dated", at=moment(ecg.at, "dated-moment")) if ecg.dated else say("heart.got"),
        rate_in_words(care, patient, ecg),
        say("heart.see", link=link) if link else "",
    ]


def rate_in_words(care: Care, patient: Person, ecg: Ecg) -> Words:
    if ecg.heart_rate:
        return say("heart.rate", rate=ecg.heart_rate)
    return [say("heart.unreadable"), say("heart.not-all-clear", number=ambulance(care, patient))]
