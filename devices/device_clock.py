"""When a reading was really taken, given that the device's clock may be unset, wrong or in another zone."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo

from devices.events import Reading

_DRIFT = timedelta(minutes=10)
_SUMMER_TIME = timedelta(hours=1) + _DRIFT
_ANOTHER_ZONE = timedelta(hours=26)
_ONE_VISIT = timedelta(minutes=2)
_JUST_TAKEN = timedelta(hours=1)
_OLDEST_CHECKED = timedelta(days=90)
_OLDEST_UNCHECKED = timedelta(days=14)
_NEVER_SET = timedelta(days=2 * 366)


def measured_at(readings: Sequence[Reading], zone: tzinfo) -> list[datetime | None]:
    """The UTC instant of each reading, or None where it is unknown.

    Pass together all that one device sent: where its clock cannot be read, the newest reading vouches for it.
    """
    lags: dict[datetime, timedelta | None] = {}
    for visit in _visits(readings):
        lag = _lag(visit, zone)
        lags |= {reading.at: lag for reading in visit}
    return [_instant(reading, zone, lags[reading.at]) for reading in readings]


def _visits(readings: Sequence[Reading]) -> list[list[Reading]]:
    visits: list[list[Reading]] = []
    for reading in sorted(readings, key=lambda reading: reading.at):
        if not visits or reading.at - visits[-1][-1].at > _ONE_VISIT:
            visits.append([])
        visits[-1].append(reading)
    return visits


def _wall(instant: datetime, zone: tzinfo) -> datetime:
    return instant.astimezone(zone).replace(tzinfo=None)


def _lag(visit: list[Reading], zone: tzinfo) -> timedelta | None:
    """A monitor wakes to send just after measuring, so its newest date shows how slow its clock may be."""
    ages = [_wall(reading.at, zone) - reading.device_time for reading in visit if reading.device_time]
    # A date decades ahead is left from before the clock was set, and says nothing of it now.
    return min((age for age in ages if age > -_NEVER_SET), default=None)


def _instant(reading: Reading, zone: tzinfo, lag: timedelta | None) -> datetime | None:
    time, shown = reading.device_time, reading.device_now
    if "clock-unset" in reading.flags:
        return None
    if time is None:
        # The profiles oblige a device that stores readings to date them, so this one is live.
        return reading.at
    if shown is None:
        if lag is None or abs(lag) > _SUMMER_TIME:
            return None
        instant = _by_wall_time(time, reading.at, zone, _OLDEST_UNCHECKED)
        # A clock left on winter time still gives the right day, except near midnight.
        return instant if instant and (abs(lag) <= _DRIFT or (time + lag).date() == time.date()) else None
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
