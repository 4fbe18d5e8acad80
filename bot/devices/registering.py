"""Registering a device to a patient, and giving her home's gateway its token."""

import hashlib
import re
import secrets

from bot.alerts.taking import close
from bot.care import Care
from bot.devices.watching import keep_watch
from bot.store import alerts, devices
from bot.store.devices import DEVICES, Device, Gateway, Sensor
from bot.store.people import PEOPLE, Person
from devices.sources import check_address, sensors_named

MOST_DEVICES = 30
LONGEST_ADDRESS = 2000


class BadDevice(ValueError):
    pass


def patient_with(care: Care, id: str) -> Person:
    person = PEOPLE.find(care.db, id) if id.isprintable() else None
    if person is None or person.role != "patient":
        raise BadDevice(f'no patient has the id "{id}"')
    return person


def register(
    care: Care,
    patient: Person,
    name: str,
    address: str = "",
    *,
    at_home: bool = False,
    user: int | None = None,
    lifted: bool = False,
    ecg: bool = False,
) -> Device:
    """Replaces the settings of her device of that name, if she has one."""
    address = address.strip()
    at_home = at_home or not address
    known = devices.named(care.db, patient.id, name) if name.isprintable() else None
    _check(name, address, user)
    _check_room(care, patient, name, address, at_home)
    row = {"address": address, "at_home": at_home, "user_number": user, "lifted": lifted, "ecg": ecg}
    id = known.id if known else DEVICES.add(care.db, patient=patient.id, name=name, registered_at=0, **row)
    DEVICES.change(care.db, id, registered_at=care.now, trouble="", trouble_since=None, **row)
    if not known or known.address != address:
        DEVICES.change(care.db, id, cursor="", heard_at=None)
        devices.forget_sensors(care.db, id)
        # So that one whose name is misspelt, and which is therefore never heard, is missed.
        for sensor in sensors_named(address) if address else ():
            devices.save_sensor(care.db, Sensor(id, sensor, patient.id, care.now))
    keep_watch(care, patient)
    return DEVICES.get(care.db, id)


def _check(name: str, address: str, user: int | None) -> None:
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]{0,39}", name):
        raise BadDevice("a name is up to 40 small letters, digits and hyphens, such as kitchen-pot")
    if user is not None and not 0 <= user < 255:
        raise BadDevice("a user number is from 0 to 254")
    if len(address) > LONGEST_ADDRESS or not address.isprintable():
        raise BadDevice(f"an address is one line of at most {LONGEST_ADDRESS} characters")
    try:
        shown(address)
    except ValueError as error:
        raise BadDevice(str(error)) from None


def _check_room(care: Care, patient: Person, name: str, address: str, at_home: bool) -> None:
    hers = [device for device in devices.of(care.db, patient.id) if device.name != name]
    if len(hers) >= MOST_DEVICES:
        raise BadDevice(f"a patient may have {MOST_DEVICES} devices")
    beside = [device for device in hers if device.at_home] if at_home else devices.pulled(care.db)
    for other in beside if address else ():
        # Two readers would each get part of what it sends, or both would store it for different people.
        if (other.patient, other.name) != (patient.id, name) and _place(other.address) == _place(address):
            raise BadDevice(f'that address is already registered, as "{other.name}" of {other.patient}')


def _place(address: str) -> str:
    text = shown(address).lower()
    return text.partition("?")[0] if text.startswith("serial") else address if "http" in text[:4] else text


def shown(address: str) -> str:
    """Without its password."""
    return check_address(address) if address else ""


def remove(care: Care, patient: Person, name: str, by: str) -> None:
    """Her readings stay."""
    device = devices.named(care.db, patient.id, name) if name.isprintable() else None
    if device is None:
        raise BadDevice(f'{patient.id} has no device named "{name}"')
    devices.remove(care.db, device.id)
    for alert in alerts.live_for(care.db, patient.id):
        if alert.problem in (f"device-silent:{name}", f"battery:{name}"):
            close(care, alert, by, "device removed")


def issue_token(care: Care, patient: Person) -> str:
    """It is shown once, and ends any earlier one. Only its hash is kept."""
    token = secrets.token_hex(24)
    devices.set_token(care.db, patient.id, _hash(token), care.now)
    return token


def gateway_for(care: Care, token: str) -> Gateway | None:
    return devices.gateway_with(care.db, _hash(token))


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
