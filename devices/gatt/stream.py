"""A body-worn sensor's stream. The packet is laid out in docs/device-formats.md."""

import struct
from dataclasses import replace
from datetime import datetime, timedelta

from devices.events import MOST_SIGNAL_BYTES, Signal

SERVICE_UUID = "7e1eca2e-0001-4b6f-9d3a-5c1f0b8e6a41"
DATA_UUID = "7e1eca2e-0002-4b6f-9d3a-5c1f0b8e6a41"
CONTROL_UUID = "7e1eca2e-0003-4b6f-9d3a-5c1f0b8e6a41"
_HEADER = struct.Struct("<BBIHf")
_KINDS = {1: "acceleration", 2: "ecg", 3: "emg", 4: "altitude"}
_MOST_SLIP = timedelta(seconds=5)


class Stream:
    """Joins packets into signals. Time comes from the sequence numbers, so a lost packet leaves a gap."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[int, Signal]] = {}
        self._runs: dict[str, list[Signal]] = {}

    def add(self, packet: bytes, received: datetime) -> None:
        sequence, signal = _unpack(packet, received)
        before, last = self._latest.get(signal.kind, (0, None))
        joins = False
        if last and (last.rate, last.scale) == (signal.rate, signal.scale):
            if sequence == before and signal.samples == last.samples:
                return
            ahead = (sequence - before) % 2**32
            start = last.at + timedelta(seconds=ahead / signal.rate)
            # Otherwise the sensor has restarted, or its crystal has drifted, and the time of arrival rules.
            if ahead >= last.frames and abs(start - signal.at) <= _MOST_SLIP:
                signal, joins = replace(signal, at=start), ahead == last.frames
        self._latest[signal.kind] = sequence, signal
        runs = self._runs.setdefault(signal.kind, [])
        if joins and runs and len(runs[-1].samples) + len(signal.samples) <= MOST_SIGNAL_BYTES:
            runs[-1] = replace(runs[-1], samples=runs[-1].samples + signal.samples)
        else:
            runs.append(signal)

    def take(self) -> list[Signal]:
        """What has come since the last call."""
        runs, self._runs = self._runs, {}
        return [signal for signals in runs.values() for signal in signals]


def _unpack(packet: bytes, received: datetime) -> tuple[int, Signal]:
    if len(packet) <= _HEADER.size:
        raise ValueError("the packet is cut short")
    version, kind, sequence, rate, scale = _HEADER.unpack_from(packet)
    if version != 1 or kind not in _KINDS:
        raise ValueError(f"unknown stream packet: version {version}, kind {kind}")
    signal = Signal(received, _KINDS[kind], rate, float(f"{scale:.7g}"), packet[_HEADER.size :])
    return sequence, replace(signal, at=received - (signal.end - signal.at))
