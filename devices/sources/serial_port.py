"""A balance on a serial port: `serial:///dev/ttyUSB0?make=and`."""

import re
import time
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from urllib.parse import unquote

from devices.balance import MAKES, weighing
from devices.events import Weighings
from devices.sources.address import Address
from devices.sources.listener import Listener
from devices.sources.source import Clock, Source, SourceError, need_extra

_ANSWER_SECONDS = 2
_SAMPLES_AN_EVENT = 6
_MISSES = 3


@dataclass(frozen=True)
class Settings:
    port: str
    make: str
    baud: int
    framing: str
    every: float


def settings(address: Address) -> Settings:
    options = address.options(("make", "baud", "framing", "every"))
    port, make = unquote(address.url.netloc + address.url.path), options.get("make", "")
    if not re.fullmatch(r"/dev/[\w.:/+-]+|COM\d+", port) or ".." in port:
        raise ValueError("name the port, as in serial:///dev/ttyUSB0 or serial://COM3")
    if make not in MAKES:
        raise ValueError(f"make must be one of {', '.join(MAKES)}")
    baud, framing = options.get("baud", str(MAKES[make].baud)), options.get("framing", MAKES[make].framing)
    every = options.get("every", "5")
    if not re.fullmatch(r"[1-9]\d{2,5}", baud):
        raise ValueError("baud must be a speed such as 9600")
    if not re.fullmatch("[78][NEO][12]", framing):
        raise ValueError("framing must be bits, parity and stop bits, such as 8N1 or 7E1")
    if not re.fullmatch(r"\d+(\.\d+)?", every) or not 0 < float(every) <= 60:
        raise ValueError("every must be the seconds between samples, at most 60")
    return Settings(port, make, int(baud), framing, float(every))


def start(settings: Settings, clock: Clock) -> Source:
    need_extra("serial", "balance")
    return Balance(settings, clock)


class Balance(Listener):
    def __init__(self, settings: Settings, clock: Clock) -> None:
        self._settings, self._clock = settings, clock
        self._samples: list[tuple[datetime, float, bool | None]] = []
        super().__init__()

    def listen(self) -> None:
        import serial

        bits, parity, stop = self._settings.framing[0], self._settings.framing[1], self._settings.framing[2]
        line = (self._settings.port, self._settings.baud, int(bits), parity, int(stop))
        with serial.Serial(*line, timeout=0.1, write_timeout=_ANSWER_SECONDS, exclusive=True) as port:
            try:
                self._sample(port)
            finally:
                self._hand_over()

    def _sample(self, port: Any) -> None:
        misses = 0
        while misses < _MISSES and not self.closing.is_set():
            began = time.monotonic()
            weighed = self._weigh(port)
            misses = 0 if weighed else misses + 1
            if weighed:
                self.report("")
                self._samples.append((self._clock(), *weighed))
            if len(self._samples) == _SAMPLES_AN_EVENT:
                self._hand_over()
            self.closing.wait(self._settings.every - (time.monotonic() - began))
        if misses == _MISSES:
            raise SourceError("the balance gives no weight: check its power, load, cable, make and baud")

    def _weigh(self, port: Any) -> tuple[float, bool | None] | None:
        # A balance that sends continuously has filled the buffer with weights that are now old.
        port.reset_input_buffer()
        port.write(MAKES[self._settings.make].ask)
        deadline, rest = time.monotonic() + _ANSWER_SECONDS, b""
        while time.monotonic() < deadline and not self.closing.is_set():
            *lines, rest = re.split(rb"[\r\n]", rest[-64:] + port.read(port.in_waiting or 1))
            for line in lines:
                if weighed := weighing(self._settings.make, line):
                    return weighed
        return None

    def _hand_over(self) -> None:
        samples, self._samples = self._samples, []
        if samples:
            first = min(at for at, _, _ in samples)
            rows = tuple((round((at - first).total_seconds(), 3), g, stable) for at, g, stable in samples)
            self.hold([Weighings(first, rows)])
