"""Every kind of device behind one interface: `open_source(address, clock)`."""

import importlib
from types import ModuleType

from devices.sources.address import Address
from devices.sources.source import Clock, Source, SourceError

# Each module has `settings(address)` and `start(settings, clock)`, and imports its extra only to start.
_MODULES = {
    "ble": "bluetooth",
    "serial": "serial_port",
    "mqtt": "mqtt",
    "mqtts": "mqtt",
    "http": "gateway",
    "https": "gateway",
}

__all__ = ["Source", "SourceError", "check_address", "open_source", "sensors_named"]


def open_source(address: str, clock: Clock) -> Source:
    """Returns at once and connects in the background. Keep it open between pulls: it listens meanwhile.

    Raises ValueError for a bad address, and SourceError when the extra that it needs is not installed.
    """
    parsed = Address.parse(address)
    module = _module(parsed)
    return module.start(module.settings(parsed), clock)


def check_address(address: str) -> str:
    """Raises ValueError for a bad address, touching no device. Returns it without its password, to show."""
    parsed = Address.parse(address)
    _module(parsed).settings(parsed)
    return parsed.shown


def sensors_named(address: str) -> list[str]:
    """The home sensors that an address lists."""
    parsed = Address.parse(address)
    return sorted(getattr(_module(parsed).settings(parsed), "roles", ()))


def _module(address: Address) -> ModuleType:
    if address.url.scheme not in _MODULES:
        raise ValueError(f"an address must start with one of {', '.join(f'{s}://' for s in _MODULES)}")
    return importlib.import_module(f"{__name__}.{_MODULES[address.url.scheme]}")
