"""One connection to a Bluetooth device, from its greeting to its last packet."""

import logging
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

from devices.events import Event, Reading, Status
from devices.gatt import profiles, stream
from devices.gatt.fields import Fields
from devices.sources.source import Clock, SourceError

if TYPE_CHECKING:
    from bleak import BleakClient

log = logging.getLogger(__name__)
_CURRENT_TIME, _DATE_TIME, _RECORDS = 0x2A2B, 0x2A08, 0x2A52
_ALL_RECORDS, _RECORDS_FROM, _ALL_SENT = b"\x01\x01", b"\x01\x03\x01", b"\x06\x00\x01\x01"
_PULSE_EVERY = timedelta(minutes=1)
_PAUSE_TAKES, _MOVEMENT_TAKES = 2, 8


def short_uuid(uuid: str) -> int:
    """The 16-bit number of a standard service or characteristic, or else 0."""
    standard = uuid.startswith("0000") and uuid.lower().endswith("-0000-1000-8000-00805f9b34fb")
    return int(uuid[:8], 16) if standard else 0


class Visit:
    def __init__(self, client: "BleakClient", clock: Clock, first_record: int) -> None:
        self.first_record = first_record
        """Where to resume in a glucose meter's memory. It moves only when the meter has sent all of it."""
        self.must_retry = False
        self._client, self._clock = client, clock
        self._offered: dict[int | str, Any] = {}
        self._events: list[Event] = []
        self._stream = stream.Stream()
        self._shown: tuple[datetime, datetime] | None = None
        self._last_pulse: datetime | None = None
        self._last_record = 0
        self._takes = self._quiet = 0
        self._ecg: bool | None = None

    async def begin(self) -> None:
        offered = self._client.services.characteristics.values()
        self._offered = {short_uuid(c.uuid) or c.uuid: c for c in offered}
        measures = [
            n for n in (*profiles.PROFILES, stream.DATA_UUID) if n in self._offered and n != profiles.BATTERY
        ]
        if not measures:
            raise SourceError("this device offers no standard health profile; mail its app's export instead")
        # The clock comes first: a monitor sends its memory as soon as we subscribe, and then hangs up.
        with suppress(ValueError):
            if shown := Fields(await self._read(_CURRENT_TIME) or await self._read(_DATE_TIME)).time():
                self._shown = shown, self._clock()
        battery = await self._read(profiles.BATTERY)
        status = profiles.decode(profiles.BATTERY, battery, self._clock()) if battery else None
        self._events.append(status or Status(self._clock()))
        for measure in measures:
            await self._client.start_notify(self._offered[measure], self._heard)
        if profiles.GLUCOSE in self._offered and _RECORDS in self._offered:
            await self._client.start_notify(self._offered[_RECORDS], self._records_sent)
            first = self.first_record
            request = _RECORDS_FROM + first.to_bytes(2, "little") if first else _ALL_RECORDS
            await self._client.write_gatt_char(self._offered[_RECORDS], request, response=True)

    async def set_ecg(self, on: bool) -> None:
        if on != self._ecg and stream.CONTROL_UUID in self._offered:
            await self._client.write_gatt_char(
                self._offered[stream.CONTROL_UUID], bytes([1, on]), response=True
            )
            self._ecg = on

    def take(self, last: bool = False) -> list[Event]:
        """Readings wait for a pause, so that a memory arrives whole and its dates can be judged together."""
        events: list[Event] = []
        self._takes += 1
        self._quiet += 1
        if last or self._quiet > _PAUSE_TAKES:
            events, self._events = self._events, []
        # A live ECG must flow, but movement is cheaper to send and store in longer pieces.
        is_due = last or self._ecg or self._takes % _MOVEMENT_TAKES == 0
        return [*events, *(self._stream.take() if is_due else ())]

    async def end(self) -> None:
        try:
            if self._ecg and self._client.is_connected:
                await self.set_ecg(False)  # Left running, it would empty a coin cell in hours.
        finally:
            await self._client.disconnect()

    async def _read(self, number: int) -> bytes:
        from bleak.exc import BleakError

        # A device that will not tell its time or battery still has readings to give.
        with suppress(BleakError):
            if number in self._offered:
                return bytes(await self._client.read_gatt_char(self._offered[number]))
        return b""

    def _heard(self, characteristic: Any, packet: bytearray) -> None:
        now, number = self._clock(), short_uuid(characteristic.uuid)
        try:
            if not number:
                self._stream.add(bytes(packet), now)
            elif isinstance(reading := profiles.decode(number, bytes(packet), now), Reading):
                self._keep(reading)
        except ValueError as error:
            log.warning("A Bluetooth packet from %s was unreadable: %s", characteristic.uuid, error)

    def _keep(self, reading: Reading) -> None:
        if reading.kind == "pulse":  # A chest strap sends one every second.
            if self._last_pulse and abs(reading.at - self._last_pulse) < _PULSE_EVERY:
                return
            self._last_pulse = reading.at
        if self._shown and reading.device_time:
            shown, read_at = self._shown
            reading = replace(reading, device_now=shown + (reading.at - read_at))
        if reading.sequence is not None:
            self._last_record = max(self._last_record, reading.sequence)
        self._events.append(reading)
        self._quiet = 0

    def _records_sent(self, _characteristic: Any, answer: bytearray) -> None:
        # The last record is asked for again. If it has gone, the meter was reset or cannot filter, and the
        # next visit asks for everything.
        self.must_retry = answer != _ALL_SENT and self.first_record > 0
        self.first_record = self._last_record if answer == _ALL_SENT else 0
