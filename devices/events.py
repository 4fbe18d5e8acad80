"""What every source yields. An event checks itself when made, so whatever exists can be sent and stored."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROLES = ("motion", "door", "fridge", "bed", "power", "water", "room-temperature")
CHANNELS = {"acceleration": 3, "ecg": 1, "emg": 1, "altitude": 1}
MOST_SIGNAL_BYTES = 60_000
MOST_WEIGHINGS = 1_000
_EARLIEST, _LATEST = datetime(1970, 1, 1, tzinfo=UTC), datetime(2200, 1, 1, tzinfo=UTC)
_WORD = re.compile(r"[a-z][a-z0-9_-]{0,31}")


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def is_number(value: Any, least: float = -1e9, most: float = 1e9) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and least <= value <= most


def is_name(value: Any) -> bool:
    return isinstance(value, str) and len(value) <= 100 and value.isprintable()


def _is_count(value: Any, most: int) -> bool:
    return value is None or (type(value) is int and 0 <= value <= most)


def _are_words(words: Any) -> bool:
    return len(words) <= 16 and all(isinstance(word, str) and _WORD.fullmatch(word) for word in words)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(_plain(parts)).encode()).hexdigest()[:32]


def _plain(value: Any) -> Any:
    """Gives 5 and 5.0 one spelling, since JSON does not keep them apart."""
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, datetime):
        return value.isoformat()
    return float(value) + 0.0 if isinstance(value, int | float) else value


@dataclass(frozen=True)
class Event:
    at: datetime

    def __post_init__(self) -> None:
        _require(isinstance(self.at, datetime) and self.at.tzinfo, "at must be a time with an offset")
        _require(_EARLIEST <= self.at < _LATEST, "at must lie between 1970 and 2200")
        object.__setattr__(self, "at", self.at.astimezone(UTC))
        self._check()

    def _check(self) -> None:
        raise NotImplementedError

    @property
    def key(self) -> str:
        """The same for a repeat of this event. Unique within one source, not between sources."""
        return _digest(type(self).__name__, astuple(self))


@dataclass(frozen=True)
class Reading(Event):
    """A vital sign. `at` is when it was received; `device_clock.measured_at` says when it was taken."""

    kind: str
    values: Mapping[str, float | None]
    """Empty when the meter showed HI or LO; the flags then hold `too-high` or `too-low`."""
    flags: tuple[str, ...] = ()
    user: int | None = None
    device_time: datetime | None = None
    """When it was taken, by the device's own clock."""
    device_now: datetime | None = None
    """What that clock showed at `at`."""
    sequence: int | None = None

    def _check(self) -> None:
        _require(_are_words([self.kind]), "kind must be a short lower-case word")
        _require(isinstance(self.values, Mapping) and _are_words(self.values), "values must be named")
        _require(all(v is None or is_number(v) for v in self.values.values()), "values must be numbers")
        _require(isinstance(self.flags, tuple) and _are_words(self.flags), "flags must be a list of words")
        _require(_is_count(self.user, 255), "user must be a whole number from 0 to 255")
        _require(_is_count(self.sequence, 65535), "sequence must be a whole number from 0 to 65535")
        for time in (self.device_time, self.device_now):
            zoneless = time is None or (isinstance(time, datetime) and time.tzinfo is None)
            _require(zoneless, "device_time and device_now must be times with no offset")

    @property
    def key(self) -> str:
        # A monitor sends its memory again, so a stored reading is not known by when it arrived.
        stored = self.device_time or self.sequence is not None or "clock-unset" in self.flags
        when = (self.device_time, self.sequence) if stored else self.at
        return _digest("Reading", when, self.kind, sorted(self.values.items()), self.user)


@dataclass(frozen=True)
class Weighings(Event):
    """A balance's samples: seconds after `at`, grams, and its stable flag if it has one."""

    samples: tuple[tuple[float, float, bool | None], ...]

    def _check(self) -> None:
        sized = isinstance(self.samples, tuple) and 0 < len(self.samples) <= MOST_WEIGHINGS
        _require(sized, f"samples must be a list of 1 to {MOST_WEIGHINGS}")
        for sample in self.samples:
            _require(
                isinstance(sample, tuple)
                and len(sample) == 3
                and is_number(sample[0], 0, 86_400)
                and is_number(sample[1])
                and isinstance(sample[2], bool | None),
                "each sample must be [seconds, grams, stable]",
            )

    def log(self) -> Iterator[tuple[float, float, bool | None]]:
        """The samples with Unix times, as the water analysis takes them."""
        start = self.at.timestamp()
        return ((start + seconds, grams, stable) for seconds, grams, stable in self.samples)


@dataclass(frozen=True)
class Sensed(Event):
    """1 or 0 for motion, open and in bed; watts; the water's flow; or °C."""

    sensor: str
    role: str
    value: float

    def _check(self) -> None:
        _require(is_name(self.sensor), "sensor must be a name of at most 100 characters")
        _require(self.role in ROLES, f"role must be one of {', '.join(ROLES)}")
        _require(is_number(self.value), "value must be a number")


@dataclass(frozen=True)
class Panic(Event):
    sensor: str

    def _check(self) -> None:
        _require(is_name(self.sensor), "sensor must be a name of at most 100 characters")


@dataclass(frozen=True)
class Status(Event):
    """A sign of life, or news of its end. `sensor` is empty where the source is a single device."""

    sensor: str = ""
    online: bool = True
    battery: int | None = None
    battery_low: bool = False

    def _check(self) -> None:
        _require(is_name(self.sensor), "sensor must be a name of at most 100 characters")
        _require(_is_count(self.battery, 100), "battery must be a whole number from 0 to 100")
        _require(
            type(self.online) is type(self.battery_low) is bool, "online and battery_low must be booleans"
        )


@dataclass(frozen=True)
class Signal(Event):
    """An unbroken stretch from `at`: little-endian int16, channels interleaved; × `scale` is g, mV or m."""

    kind: str
    rate: float
    scale: float
    samples: bytes

    def _check(self) -> None:
        _require(self.kind in tuple(CHANNELS), f"kind must be one of {', '.join(CHANNELS)}")
        _require(is_number(self.rate, 0.01, 10_000), "rate must be from 0.01 to 10000 a second")
        _require(is_number(self.scale, 1e-9, 100), "scale must be above 0 and at most 100")
        sized = isinstance(self.samples, bytes) and 0 < len(self.samples) <= MOST_SIGNAL_BYTES
        _require(sized, f"samples must be 1 to {MOST_SIGNAL_BYTES} bytes")
        _require(len(self.samples) % (2 * CHANNELS[self.kind]) == 0, "samples must be whole frames")

    @property
    def frames(self) -> int:
        return len(self.samples) // (2 * CHANNELS[self.kind])

    @property
    def end(self) -> datetime:
        return self.at + timedelta(seconds=self.frames / self.rate)

    def array(self) -> NDArray[np.float64]:
        """One row a frame and one column a channel, in g, mV or m."""
        return np.frombuffer(self.samples, "<i2").reshape(self.frames, -1) * np.float64(self.scale)
