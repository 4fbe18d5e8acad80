"""What the scheduled job does. It reads and analyses with no lock held, and writes in short transactions."""

import logging
from collections.abc import Callable
from functools import partial

from analysis.motion import minutes as motion
from bot.alerts import raising
from bot.care import Bot, Care
from bot.faults import trace_of
from bot.heart import live
from bot.signals.samples import motion_between
from bot.steps import days
from bot.steps.movement import note_movement
from bot.store import signals as store
from bot.store.connection import Unavailable
from bot.store.motion import stale_days
from bot.store.people import Person
from bot.store.signals import DONE, NEW, UNFILED, Span, Stream
from bot.times import DAY, MINUTE
from bot.wording import say

AT_ONCE = 10 * MINUTE
"""Of one sensor's signal, before the other sensors have their turn."""
MOST_PIECES = 3000

Task = Callable[[], None]
Outcome = Callable[[Care, Person], None]
log = logging.getLogger(__name__)


def pressing_tasks(bot: Bot) -> list[Task]:
    """One for each sensor that has sent something new."""
    return [partial(_analyse, bot, stream) for stream in store.streams_at(bot.look().db, NEW)]


def other_tasks(bot: Bot) -> list[Task]:
    """Filing ECG that has ended, and totalling days."""
    care = bot.look()
    runs = ((stream, _ended_run(care, stream)) for stream in store.streams_at(care.db, UNFILED))
    tasks: list[Task] = [partial(_file, bot, stream, run) for stream, run in runs if run]
    return tasks + [partial(days.total, bot, day) for day in stale_days(care.db, care.now, 50)]


def _analyse(bot: Bot, stream: Stream) -> None:
    """The newest first, so that a backlog does not stand between her and a fall that has just happened."""
    waiting = store.spans_at(bot.look().db, stream, NEW, MOST_PIECES, newest_first=True)
    if spans := [span for span in waiting if span.at > waiting[0].at - AT_ONCE]:
        is_ecg = stream.kind == "ecg"
        _work(bot, stream, spans, live.watch if is_ecg else _movement, UNFILED if is_ecg else DONE)


def _movement(care: Care, stream: Stream, first: float, last: float) -> Outcome:
    start, end = motion.touched(first, last)
    t, xyz, altitude, emg = motion_between(care.db, stream, start - motion.MARGIN, end + motion.MARGIN)
    minutes = motion.analyse_span(t, xyz, start, end, altitude, emg) if len(t) else []
    return partial(note_movement, source=f"device:{stream.device}", minutes=minutes)


def _ended_run(care: Care, stream: Stream) -> list[Span]:
    """The oldest unbroken ECG that is not yet a recording, if it has stopped or is long enough for one."""
    waiting = store.spans_at(care.db, stream, UNFILED, MOST_PIECES)
    run = waiting[:1]
    for span in waiting[1:]:
        if span.at > run[-1].until + live.ENDED_AFTER or span.at >= run[0].at + live.LONGEST_RECORDING:
            return run
        run.append(span)
    has_stopped = all(span.received_at <= care.now - live.ENDED_AFTER for span in run)
    return run if has_stopped or len(run) == MOST_PIECES else []


def _file(bot: Bot, stream: Stream, run: list[Span]) -> None:
    _work(bot, stream, run, live.file_away, DONE)


def _work(
    bot: Bot,
    stream: Stream,
    spans: list[Span],
    study: Callable[[Care, Stream, float, float], Outcome],
    stage: int,
) -> None:
    """Signal that trips a bug is reported and passed over, or it would block all that comes after it."""

    def conclude(outcome: Outcome) -> None:
        with bot.care() as care:
            if store.move_on(care.db, spans, stage):
                outcome(care, care.person(stream.patient))

    try:
        conclude(study(bot.look(), stream, min(s.at for s in spans), max(s.until for s in spans)))
    except Unavailable:
        raise
    except Exception as error:
        log.error("some %s could not be analysed: %s", stream.kind, trace_of(error))
        conclude(_report_fault)


def _report_fault(care: Care, patient: Person) -> None:
    raising.notice(care, patient, "signal-fault", say("steps.fault"), again_after=DAY)
