import io
import zipfile

import pytest

from bot import dossier
from bot.devices.registering import BadDevice
from bot.store import routine, water
from bot.times import DAY, HOUR
from devices.events import Sensed, Signal, Status, Weighings
from tests.support.clinic import patient, usual
from tests.support.home import at, give, live, notices, send

HUB = "mqtt://127.0.0.1/zigbee2mqtt?motion=hall,kitchen&panic=pendant"


def test_a_silent_balance_is_a_notice_until_it_is_heard_again(clinic):
    pot = give(clinic.enrol(), "pot")
    send(clinic, pot, Weighings(at(clinic), ((0, 3000, True),)))
    clinic.play("21:00\n...")
    assert notices(clinic) == ["Nothing has come from pot since 1 Dec 07:00. Please check the device."]
    send(clinic, pot, Weighings(at(clinic), ((0, 3000, True),)))
    clinic.play("21:15")
    assert notices(clinic) == []


def test_a_monitor_may_sleep_for_days(clinic):
    give(clinic.enrol(), "monitor")
    clinic.run(2 * DAY)
    assert notices(clinic) == []
    clinic.run(DAY)
    assert len(notices(clinic)) == 1


def test_a_button_that_is_never_heard_is_missed(clinic):
    hub = give(clinic.enrol(), "hub", HUB)
    live(clinic, hub, lambda _, now: [Status(now, "hall"), Status(now, "kitchen")], at(clinic, "09:00", 1))
    assert notices(clinic) == ["These sensors of hub have fallen silent: pendant. Please check them."]


def test_a_low_battery_is_one_notice_until_it_is_changed(clinic):
    hub = give(clinic.enrol(), "hub")
    for battery, count in [(40, 0), (14, 1), (19, 1), (None, 1), (12, 1), (100, 0)]:
        send(clinic, hub, Status(at(clinic), "pendant", battery=battery))
        clinic.run(HOUR)
        assert notices(clinic) == ["Low battery: pendant."] * count
    assert len(clinic.alerts()) == 1


def test_a_silent_gateway_is_one_notice_for_the_whole_home(clinic):
    give(clinic.enrol(), "hub", HUB, at_home=True)
    give(clinic, "pot", "serial:///dev/ttyUSB0?make=and", at_home=True)
    clinic.run(5 * HOUR)
    (notice,) = notices(clinic)
    assert "gateway has been silent" in notice


def test_a_device_that_its_gateway_cannot_read_is_a_notice(clinic):
    monitor = give(clinic.enrol(), "monitor")
    send(clinic, monitor, Status(at(clinic), online=False))
    clinic.run(HOUR)
    assert "out of action since 1 Dec 07:00" in notices(clinic)[0]


def test_a_backlog_from_before_a_failure_does_not_hide_it(clinic):
    chest = give(clinic.enrol(), "chest")
    send(clinic, chest, Status(at(clinic), online=False))
    send(clinic, chest, Signal(at(clinic, "06:59"), "acceleration", 50, 0.001, bytes(600)))
    clinic.run(HOUR)
    assert "out of action since 1 Dec 07:00" in notices(clinic)[0]
    send(clinic, chest, Signal(at(clinic), "acceleration", 50, 0.001, bytes(600)))
    clinic.run(HOUR)
    assert notices(clinic) == []


def test_what_sensors_and_pots_reported_is_forgotten_in_its_time(clinic):
    hub, db = give(clinic.enrol(), "hub"), clinic.database.connection()
    send(clinic, hub, *(Sensed(at(clinic, "07:00", -days), "hall", "motion", 1) for days in (59, 61)))
    send(
        clinic,
        hub,
        *(
            Weighings(at(clinic, "07:00", -days), tuple((5 * n, 3000, True) for n in range(5)))
            for days in (401, 399)
        ),
    )
    clinic.run(HOUR)
    assert [row[0] for row in routine.signs(db, "p1", 0)] == [clinic.time("07:00", -59)]
    assert [event.at for event in water.since(db, "p1", 0)] == [clinic.time("07:00", -399) + 15]


def test_her_export_holds_no_devices_password(clinic):
    give(clinic.enrol(), "hub", "mqtt://me:hunter2@hub/z?panic=pendant", at_home=True)
    dossier.export(clinic.bot.look(), clinic.person("Hana"), file := io.BytesIO())
    assert b'"mqtt://hub/z?panic=pendant"' in zipfile.ZipFile(file).read("devices.jsonl")


@pytest.mark.parametrize(
    ("name", "address", "options", "cause"),
    [
        ("My pot", "", {}, "small letters"),
        ("a\0", "", {}, "small letters"),
        ("pot", "ftp://x", {}, "must start with"),
        ("pot", "serial:///dev/ttyUSB0", {}, "make must be"),
        ("hub", "mqtt://127.0.0.1/z?panik=pendant", {}, "unknown option"),
        ("hub", "mqtt://[::1", {}, "IPv6"),
        ("scale", "", {"user": 255}, "user number"),
        ("scale", "ble://aa:bb:cc:dd:ee:ff", {}, 'already registered, as "monitor" of p2'),
    ],
)
def test_a_bad_registration_names_its_cause(clinic, name, address, options, cause):
    clinic.enrol([*usual(), patient("p2", "Taro", "+12025550105")])
    give(clinic, "monitor", "ble://AA:BB:CC:DD:EE:FF", to="Taro")
    with pytest.raises(BadDevice, match=cause):
        give(clinic, name, address, **options)
