"""When a reading was really taken, given that the device's clock may be unset, wrong or in another zone."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo

from devices.events import Reading

_DRIFT = timedelta(minutes=10)
_SUMMER_TIME = timedelta(hours=1) + _DRIFT
_ANOTHER_ZONE = timedelta(hours=26)
_JUST_TAKEN = timedelta(hours=1)
_OLDEST_CHECKED = timedelta(days=90)
_OLDEST_UNCHECKED = timedelta(days=14)
_NEVER_SET = timedelta(days=2 * 366)


def measured_at(readings: Sequence[Reading], zone: tzinfo) -> list[datetime | None]:
    """The UTC instant of each reading, or None where it is unknown.

    Pass together the readings that one device sent together: one dated tomorrow discredits the rest.
    """
    fast = any(_shows_fast_clock(reading, zone) for reading in readings)
    return [_instant(reading, zone, fast) for reading in readings]


def _wall(instant: datetime, zone: tzinfo) -> datetime:
    return instant.astimezone(zone).replace(tzinfo=None)


def _shows_fast_clock(reading: Reading, zone: tzinfo) -> bool:
    # A date decades ahead is left from before the clock was set, and says nothing of it now.
    time = reading.device_time
    return time is not None and _SUMMER_TIME < time - _wall(reading.at, zone) < _NEVER_SET


def _instant(reading: Reading, zone: tzinfo, fast: bool) -> datetime | None:
    time, shown = reading.device_time, reading.device_now
    if "clock-unset" in reading.flags:
        return None
    if time is None:
        # The profiles oblige a device that stores readings to date them, so this one is live.
        return reading.at
    if shown is None:
        return None if fast else _by_wall_time(time, reading.at, zone, _OLDEST_UNCHECKED)
    error = abs(shown - _wall(reading.at, zone))
    if error <= _DRIFT and shown - time > _JUST_TAKEN:
        return _by_wall_time(time, reading.at, zone, _OLDEST_CHECKED)
    if error > _ANOTHER_ZONE and (time.month, time.day, time.hour, time.minute) == (1, 1, 0, 0):
        return None  # An unset clock may stand still, which makes its whole memory look new.
    # An unset clock starts again with each battery, so only its newest readings can be counted back.
    oldest = _OLDEST_UNCHECKED if error <= _ANOTHER_ZONE else _JUST_TAKEN
    age = shown - time
    return reading.at - max(age, timedelta(0)) if -timedelta(minutes=2) <= age <= oldest else None


def _by_wall_time(time: datetime, received: datetime, zone: tzinfo, oldest: timedelta) -> datetime | None:
    now = _wall(received, zone)
    if not -_SUMMER_TIME <= now - time <= oldest:
        return None
    # The hour that comes twice in autumn: the later of the two, unless that is still to come.
    instants = [time.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)]
    if past := [instant for instant in instants if instant <= received]:
        return max(past)
    # A clock a little fast: it was taken within the last hour, which settles the day except after midnight.
    return received if (now - _SUMMER_TIME).date() == now.date() else None
