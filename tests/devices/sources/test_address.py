import sys
from datetime import datetime

import pytest

from devices.sources import SourceError, check_address, open_source


@pytest.mark.parametrize(
    ("address", "complaint"),
    [
        ("COM3", "must start with one of ble://"),
        ("ble://cuff", "looks like ble://"),
        ("serial:///dev/ttyUSB0", "make must be one of"),
        ("serial:///home/notes.txt?make=and", "name the port"),
        ("serial://COM3?make=and&framing=9X1", "framing must be"),
        ("serial://COM3?make=and&every=0", "every must be"),
        ("mqtt://hub.invalid?panik=pendant", "unknown option 'panik'"),
        ("mqtt://hub.invalid", "name the sensors"),
        ("mqtt://hub.invalid?motion=hall,", "cannot be the name"),
        ("mqtt://home:pass/word@hub.invalid?motion=hall", "%2F"),
        ("mqtt://hub.invalid:99999?motion=hall", "port must be"),
        ("http://gateway.invalid/events", "use https"),
    ],
)
def test_a_bad_address_is_explained(address, complaint):
    with pytest.raises(ValueError, match=complaint):
        check_address(address)


def test_the_password_is_never_shown():
    assert check_address("mqtts://home:secret@hub.invalid/z?panic=a") == "mqtts://hub.invalid/z?panic=a"


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "serial", None)
    with pytest.raises(SourceError, match=r"telecare\[balance\]"):
        open_source("serial:///dev/ttyUnplugged?make=and", datetime.now)
