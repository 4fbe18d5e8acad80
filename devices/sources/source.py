"""What all sources offer."""

import importlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from datetime import datetime

from devices.events import Panic
from devices.wire import Pulled

Clock = Callable[[], datetime]


class SourceError(Exception):
    """The device cannot be read just now. The message is for an operator and holds no password."""


class BadAnswer(SourceError):
    """What the device sent cannot be taken in, but for the presses among it."""

    def __init__(self, cause: str, presses: tuple[Panic, ...]) -> None:
        super().__init__(cause)
        self.presses = presses


class Source(ABC):
    @abstractmethod
    def pull(self, cursor: str = "", wait: float = 0) -> Pulled:
        """The events after `cursor`, waiting up to `wait` seconds for the first. They fit one upload.

        Events come again until their cursor is passed back. Raises SourceError when there are none and the
        device is in trouble; the source keeps trying by itself.
        """

    @abstractmethod
    def close(self) -> None: ...

    def set_ecg(self, on: bool) -> None:
        """Tells a wearable to start or stop its ECG, now or when it is next in reach."""
        raise SourceError("this device records no ECG")


def need_extra(module: str, extra: str) -> None:
    try:
        importlib.import_module(module)
    except ImportError:
        raise SourceError(f"this device needs an extra: pip install 'telecare[{extra}]'") from None
