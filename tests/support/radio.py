"""Made-up Bluetooth devices behind bleak's own client and scanner. Only the back end is replaced."""

import asyncio
import struct
from dataclasses import dataclass, field
from queue import SimpleQueue

import bleak
from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.backends.client import BaseBleakClient
from bleak.backends.scanner import AdvertisementData, BaseBleakScanner
from bleak.backends.service import BleakGATTService, BleakGATTServiceCollection
from bleak.exc import BleakDeviceNotFoundError, BleakError
from bleak.uuids import normalize_uuid_16

from tests.support.sources import eventually

RECORDS, GLUCOSE = 0x2A52, 0x2A18


def uuid(name):
    return normalize_uuid_16(name) if isinstance(name, int) else name


def gatt_time(time):
    return struct.pack("<H5B", *time.timetuple()[:6])


def pressure_packet(systolic, diastolic, time, user=1):
    return struct.pack("<B3H", 0x0A, systolic, diastolic, 0) + gatt_time(time) + bytes([user])


def glucose_packet(sequence, mg_dl, time):
    return struct.pack("<BH", 2, sequence) + gatt_time(time) + struct.pack("<HB", 0xB000 | mg_dl, 0x11)


def stream_packet(kind, sequence, samples, rate=250, scale=0.001):
    return struct.pack(f"<BBIHf{len(samples)}h", 1, kind, sequence, rate, scale, *samples)


@dataclass
class Device:
    """`offers` maps a characteristic to its value, or to the packets that it sends on subscription."""

    offers: dict
    name: str = "Made-up device"
    advertises: tuple = ()
    records: dict = field(default_factory=dict)
    awake: bool = True
    hangs: bool = False
    paired: bool = False
    connected: bool = False
    written: list = field(default_factory=list)
    live: SimpleQueue = field(default_factory=SimpleQueue)

    def sleep(self):
        self.awake = False
        eventually(lambda: not self.connected)


def install(monkeypatch):
    """Returns the devices in reach, by address, for the test to fill."""
    devices = {}
    client, scanner = (type(base.__name__, (base,), {"devices": devices}) for base in (_Client, _Scanner))
    monkeypatch.setattr(bleak, "get_platform_client_backend_type", lambda: (client, "made-up"))
    monkeypatch.setattr(bleak, "get_platform_scanner_backend_type", lambda: (scanner, "made-up"))
    monkeypatch.setattr("devices.sources.bluetooth.TICK_SECONDS", 0.01)
    return devices


class _Client(BaseBleakClient):
    name, mtu_size, _link = "made-up", 247, None

    @property
    def is_connected(self):
        return self._link is not None and not self._link.done()

    async def connect(self, pair, **_):
        self.device = self.devices.get(self.address)
        if not self.device or not self.device.awake:
            raise BleakDeviceNotFoundError(self.address, f"{self.address} was not found")
        if self.device.hangs:
            await asyncio.Event().wait()
        self.device.paired |= pair
        self.device.connected = True
        self.services, self._listeners = BleakGATTServiceCollection(), {}
        service = BleakGATTService(None, 0, uuid(0x1800))
        self.services.add_service(service)
        for handle, name in enumerate(self.device.offers, 1):
            offered = BleakGATTCharacteristic(name, handle, uuid(name), ["read"], lambda: 244, service)
            self.services.add_characteristic(offered)
        self._link = asyncio.create_task(self._relay())

    async def _relay(self):
        while self.device.awake:
            while not self.device.live.empty():
                name, packet = self.device.live.get()
                self._listeners[name](bytearray(packet))
            await asyncio.sleep(0.002)

    async def disconnect(self):
        if self._link:
            self._link.cancel()
            self.device.connected = False

    async def read_gatt_char(self, characteristic, **_):
        value = self.device.offers[characteristic.obj]
        if not isinstance(value, bytes):
            raise BleakError("read not permitted")
        return bytearray(value)

    async def start_notify(self, characteristic, callback, **_):
        self._listeners[characteristic.obj] = callback
        for packet in self.device.offers[characteristic.obj]:
            self.device.live.put((characteristic.obj, packet))

    async def write_gatt_char(self, characteristic, data, response):
        self.device.written.append(bytes(data))
        if characteristic.obj == RECORDS:
            first = int.from_bytes(data[3:], "little")
            found = [packet for number, packet in self.device.records.items() if number >= first]
            for packet in found:
                self.device.live.put((GLUCOSE, packet))
            self.device.live.put((RECORDS, bytes([6, 0, 1, 1 if found else 6])))

    async def _unused(self, *_, **__):
        raise NotImplementedError

    pair = unpair = read_gatt_descriptor = write_gatt_descriptor = stop_notify = _unused


class _Scanner(BaseBleakScanner):
    def __init__(self, detection_callback, service_uuids, *_, **__):
        super().__init__(detection_callback, service_uuids)

    async def start(self):
        for address, device in self.devices.items():
            advert = AdvertisementData(device.name, {}, {}, list(map(uuid, device.advertises)), None, -60, ())
            self.create_or_update_device(address, address, device.name, None, advert)

    async def stop(self):
        pass
