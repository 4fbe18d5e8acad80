"""Links to the phone pages. What one shows is decided each time it is opened, never when it is made."""

import re
import secrets
import string
from dataclasses import dataclass

from bot.care import Care
from bot.store import links as store
from bot.store import people
from bot.store.alerts import Alert
from bot.store.links import LINKS, Link
from bot.store.people import PEOPLE, Person
from bot.times import DAY, HOUR

LASTS = 8 * DAY
"""A link is sent again for the first eighth of its life, so each has a week to run when it is sent."""
LASTS_FOR_STAFF = HOUR
REMEMBERED = 60 * DAY
"""So long after it expired, a link can still say so in its reader's language."""

# 101 bits. Letters and digits only, since phones end a link at a hyphen and mangle an underscore.
_ALPHABET, _LENGTH = string.ascii_letters + string.digits, 17
_SECRET = f"[A-Za-z0-9]{{{_LENGTH}}}"


@dataclass(frozen=True)
class Access:
    """What a link that is alive allows."""

    link: Link
    patient: Person
    viewer: Person | None
    sees_readings: bool

    @property
    def is_own(self) -> bool:
        return self.link.viewer == self.patient.id


def link(
    care: Care, patient: Person, viewer: Person | None, page: str = "readings", target: str | int = ""
) -> str:
    """The address to send to `viewer`, who is None for staff. Empty where the site has no public URL.

    `page` is readings, menu, talk (the question that is open) or heart; `target` is a recording's id, say.
    """
    address = _address(care, patient, viewer, None)
    if not address or (page, target) == ("readings", ""):
        return address
    return f"{address}/{page}/{target}".rstrip("/")


def link_to_alert(care: Care, alert: Alert, patients: list[Person], viewer: Person) -> str:
    """It shows the alert, and the readings too if the viewer may see them."""
    patient = next((patient for patient in patients if _is_contact(care, patient, viewer)), None)
    return _address(care, patient, viewer, alert.id) if patient else ""


def revoke(care: Care, person: Person) -> int:
    """Ends every link about a person, and every link sent to that person. Gives how many."""
    return store.expire(care.db, person.id, care.now)


def find(care: Care, secret: str) -> Link | None:
    return store.with_secret(care.db, secret) if re.fullmatch(_SECRET, secret) else None


def access_by(care: Care, link: Link) -> Access | None:
    """None if the link is dead."""
    patient, viewer = PEOPLE.find(care.db, link.patient), PEOPLE.find(care.db, link.viewer)
    if link.expires_at <= care.now or patient is None or patient.role != "patient":
        return None
    if viewer is None:
        return None if link.viewer else Access(link, patient, None, True)
    moved = link.phone not in ("", viewer.phone) or link.email not in ("", viewer.email)
    if moved or viewer.status == "discharged":
        return None
    if viewer.id == patient.id:
        return Access(link, patient, viewer, True)
    # A discharged patient's call for help still goes round her contacts, so its link must open.
    has_left = patient.status == "discharged"
    if not _is_contact(care, patient, viewer) or (has_left and not link.alert):
        return None
    agreed = viewer.role == "clinic" or viewer in people.informed_of(care.db, patient.id)
    return Access(link, patient, viewer, agreed and not has_left)


def without_secrets(text: str) -> str:
    """Her own link would let its reader answer in her name, and leave nothing in the audit log."""
    return re.sub(r"(?<=/p/)[A-Za-z0-9]{8,}", "...", text)


def _is_contact(care: Care, patient: Person, viewer: Person) -> bool:
    return viewer.covers_all or store.is_carer(care.db, patient.id, viewer.id)


def _address(care: Care, patient: Person, viewer: Person | None, alert: int | None) -> str:
    if not care.site.public_url:
        return ""
    lasts = LASTS if viewer else LASTS_FOR_STAFF
    to = (viewer.id, viewer.phone, viewer.email) if viewer else (None, "", "")
    # However long an alert goes round, it keeps its link while that has a day to run.
    young = store.lasting(care.db, patient.id, care.now + (DAY if alert else lasts * 7 / 8))
    secret = next((k.secret for k in young if (k.viewer, k.phone, k.email, k.alert) == (*to, alert)), None)
    if secret is None:
        secret = "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))
        row = dict(zip(("viewer", "phone", "email"), to, strict=True))
        LINKS.add(care.db, secret=secret, patient=patient.id, alert=alert, expires_at=care.now + lasts, **row)
        store.forget(care.db, patient.id, care.now - REMEMBERED)
    return f"{care.site.public_url}/p/{secret}"
