"""A Bluetooth LE monitor or wearable: `ble://AA:BB:CC:DD:EE:FF`."""

import asyncio
import re
from collections.abc import Coroutine
from dataclasses import dataclass
from typing import Any, TypeVar

from devices.gatt import stream
from devices.sources.address import Address
from devices.sources.bluetooth_visit import Visit, short_uuid
from devices.sources.listener import Listener
from devices.sources.source import Clock, Source, SourceError, need_extra

T = TypeVar("T")
TICK_SECONDS = 0.25
_CONNECT_SECONDS = 30
_SERVICES = {
    0x1810: "blood-pressure",
    0x181D: "weight",
    0x1809: "temperature",
    0x1822: "oxygen",
    0x1808: "glucose",
    0x180D: "pulse",
}


@dataclass(frozen=True)
class Nearby:
    address: str
    name: str
    kinds: tuple[str, ...]
    """What it advertises. A monitor with none probably speaks a private protocol."""


def settings(address: Address) -> str:
    address.options(())
    device = address.url.netloc.upper()
    # macOS hides a device's address and gives it a UUID.
    if not re.fullmatch(r"([0-9A-F]{2}:){5}[0-9A-F]{2}|[0-9A-F]{8}(-[0-9A-F]{4}){3}-[0-9A-F]{12}", device):
        raise ValueError("a Bluetooth address looks like ble://AA:BB:CC:DD:EE:FF")
    return device


def start(device: str, clock: Clock) -> Source:
    need_extra("bleak", "bluetooth")
    return Bluetooth(device, clock)


def scan(seconds: float = 10) -> list[Nearby]:
    """The devices in reach, health devices first and then the nearest."""
    need_extra("bleak", "bluetooth")
    from bleak import BleakScanner

    seen = _run(BleakScanner.discover(seconds, return_adv=True), seconds + _CONNECT_SECONDS, "scan")
    found = []
    for device, advert in sorted(seen.values(), key=lambda pair: -pair[1].rssi):
        kinds = [_SERVICES[n] for n in map(short_uuid, advert.service_uuids) if n in _SERVICES]
        kinds += ["wearable"] if stream.SERVICE_UUID in advert.service_uuids else []
        found.append(Nearby(f"ble://{device.address}", advert.local_name or device.name or "", tuple(kinds)))
    return sorted(found, key=lambda nearby: not nearby.kinds)


def pair(address: str) -> None:
    """Bonds with a device that is in pairing mode. The operating system asks for a PIN if there is one."""
    need_extra("bleak", "bluetooth")
    from bleak import BleakClient

    async def bond(device: str) -> None:
        async with BleakClient(device, pair=True, timeout=2 * _CONNECT_SECONDS):
            pass

    _run(bond(settings(Address.parse(address))), 3 * _CONNECT_SECONDS, "pair")


def _run(work: Coroutine[Any, Any, T], seconds: float, verb: str) -> T:
    from bleak.exc import BleakError

    try:
        return asyncio.run(asyncio.wait_for(work, seconds))
    except (BleakError, OSError) as error:
        raise SourceError(f"Bluetooth could not {verb}: {str(error) or 'no answer'}") from error


class Bluetooth(Listener):
    """Keeps trying to connect, because a monitor wakes only for a minute or so after each measurement."""

    def __init__(self, device: str, clock: Clock) -> None:
        self._device, self._clock = device, clock
        self._ecg = False
        self._first_record = 0
        super().__init__()

    def set_ecg(self, on: bool) -> None:
        self._ecg = on

    def listen(self) -> None:
        asyncio.run(self._until_closed())

    async def _until_closed(self) -> None:
        from bleak.exc import BleakDeviceNotFoundError, BleakError

        task = asyncio.create_task(self._visit())
        while not task.done() and not self.closing.is_set():
            await asyncio.wait([task], timeout=TICK_SECONDS)
        task.cancel()
        try:
            await task
        except (BleakDeviceNotFoundError, asyncio.CancelledError):
            self.report("")  # Asleep, as a monitor is for most of the day.
        except (BleakError, OSError) as error:
            raise SourceError(f"Bluetooth failed: {str(error) or 'no answer'}") from error

    async def _visit(self) -> None:
        from bleak import BleakClient

        client = BleakClient(self._device, timeout=_CONNECT_SECONDS)
        visit = Visit(client, self._clock, self._first_record)
        try:
            await asyncio.wait_for(client.connect(), 2 * _CONNECT_SECONDS)
            await asyncio.wait_for(visit.begin(), _CONNECT_SECONDS)
            self.report("")
            while client.is_connected and not visit.must_retry:
                await asyncio.wait_for(visit.set_ecg(self._ecg), _CONNECT_SECONDS)
                await asyncio.sleep(TICK_SECONDS)
                self.hold(visit.take())
        finally:
            self.hold(visit.take(last=True))
            self._first_record = visit.first_record
            await asyncio.wait_for(visit.end(), 3)
