"""Each channel, tried as far as can be without sending."""

from collections.abc import Iterator
from urllib.parse import unquote, urlsplit

import requests

from bot.channels import Channel, NotSent
from bot.channels.kannel import Kannel
from bot.channels.mail import Mail
from bot.channels.twilio_account import TIMEOUT, Account, listing
from bot.channels.twilio_sms import TwilioSms
from bot.channels.twilio_voice import TwilioVoice
from handlers.doctor.finding import Finding
from handlers.mail.imap import Unreachable, opened
from handlers.mail.settings import TRUST, mailbox
from handlers.settings import Settings


def check_channel(channel: Channel) -> Iterator[Finding]:
    if isinstance(channel, TwilioSms):
        yield from _twilio("Twilio texts", channel.account, "messages", "sms")
    elif isinstance(channel, TwilioVoice):
        yield from _twilio("Twilio calls", channel.account, "calls", "voice")
    elif isinstance(channel, Kannel):
        yield _kannel(channel)
    elif isinstance(channel, Mail):
        yield _smtp(channel)


def _twilio(subject: str, account: Account, records: str, route: str) -> Iterator[Finding]:
    try:
        with listing():
            getattr(account.client, records).list(limit=1)
    except NotSent as error:
        if error.cause.endswith("401"):
            yield Finding(
                "problem", subject, "the sign-in is refused; check TWILIO_ACCOUNT_SID and TWILIO_AUTH_TOKEN"
            )
        elif error.permanent:
            yield Finding("warning", subject, f"{error.cause}, so nothing can be recovered after an outage")
        else:
            yield Finding(
                "problem", subject, "Twilio cannot be reached; check the network and TWILIO_API_URL"
            )
        return
    yield Finding("ok", subject, "the account signs in, and its list can be read")
    yield from _webhook(subject, account, route)


def _webhook(subject: str, account: Account, route: str) -> Iterator[Finding]:
    """Only warnings, since a short code or a Messaging Service keeps its webhook elsewhere."""
    try:
        with listing():
            numbers = account.client.incoming_phone_numbers.list(phone_number=account.number, limit=1)
    except NotSent:
        return
    wanted = f"{account.public_url}/twilio/{route}"
    if not numbers:
        yield Finding("warning", subject, "TWILIO_FROM is not among the account's phone numbers")
    elif (getattr(numbers[0], f"{route}_url") or "").partition("#")[0] != wanted:
        yield Finding("warning", subject, f"set the number's webhook to {wanted}")


def _kannel(kannel: Kannel) -> Finding:
    """With no recipient, Kannel checks the password and then refuses the request."""
    url = urlsplit(kannel.url)
    address = url._replace(netloc=url.netloc.rpartition("@")[2]).geturl()
    fields = {"username": unquote(url.username or ""), "password": unquote(url.password or "")}
    try:
        status = requests.get(address, fields, timeout=TIMEOUT, allow_redirects=False).status_code
    except requests.RequestException:
        return Finding(
            "problem", "Kannel", "it cannot be reached; start smsbox, or check TELECARE_KANNEL_URL"
        )
    if status == 400:
        return Finding("ok", "Kannel", "it accepts the user; the modem itself was not tried")
    return Finding(
        "problem", "Kannel", f"it answers {status}; check TELECARE_KANNEL_URL's user, password and path"
    )


def _smtp(mail: Mail) -> Finding:
    try:
        mail.connect().close()
    except NotSent as error:
        return Finding("problem", "SMTP", f"{error.cause}; check TELECARE_SMTP_URL")
    return Finding("ok", "SMTP", "the server lets us in")


def check_mailbox(settings: Settings) -> Iterator[Finding]:
    if (server := mailbox(settings)) is None:
        if settings.get("TELECARE_SMTP_URL"):
            yield Finding("warning", "IMAP", "set TELECARE_IMAP_URL, or no reply by mail is read")
        return
    try:
        with opened(server):
            yield Finding("ok", "IMAP", "the folder opens")
    except Unreachable as error:
        yield Finding("problem", "IMAP", f"{error}; check TELECARE_IMAP_URL")
    if not settings.get(TRUST):
        yield Finding("warning", "IMAP", f"set {TRUST}, or a sender can be forged")
