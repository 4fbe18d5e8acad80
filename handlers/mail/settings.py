"""The mail settings."""

from email.errors import HeaderParseError
from email.headerregistry import Address
from email.utils import parseaddr
from urllib.parse import unquote, urlsplit

from bot.channels.mail import Mail
from bot.channels.mail_account import MailServer, OAuth
from bot.places import mail_address
from handlers.settings import BadSetting, Settings, is_loopback

TRUST = "TELECARE_MAIL_TRUST"
_WAYS = {
    "imaps": ("tls", 993),
    "imap+starttls": ("starttls", 143),
    "imap": ("none", 143),
    "smtps": ("tls", 465),
    "smtp+starttls": ("starttls", 587),
    "smtp": ("none", 25),
}
_OAUTH = ("TELECARE_MAIL_OAUTH_URL", "TELECARE_MAIL_OAUTH_CLIENT_ID", "TELECARE_MAIL_OAUTH_REFRESH_TOKEN")


def mail_channel(settings: Settings) -> Mail | None:
    mailbox(settings)
    poll_seconds(settings)
    if (server := _server(settings, "smtp")) is None:
        return None
    name, address = parseaddr(settings.need("TELECARE_MAIL_FROM", "the address that mail is sent from"))
    try:
        return Mail(server, Address(name, addr_spec=mail_address(address)))
    except (ValueError, HeaderParseError):
        raise BadSetting("TELECARE_MAIL_FROM must be a mail address, such as care@example.org") from None


def mailbox(settings: Settings) -> MailServer | None:
    return _server(settings, "imap")


def poll_seconds(settings: Settings) -> float:
    return settings.number("TELECARE_MAIL_POLL_SECONDS", 30)


def _server(settings: Settings, protocol: str) -> MailServer | None:
    name = f"TELECARE_{protocol.upper()}_URL"
    if not settings.get(name):
        return None
    try:
        url = urlsplit(settings.get(name))
        (security, usual_port), port = _WAYS[url.scheme], url.port
        if (
            not (url.scheme.startswith(protocol) and url.hostname)
            or url.query
            or url.fragment
            or "@" in url.path
        ):
            raise ValueError
    except (ValueError, KeyError):
        raise BadSetting(
            f"{name} must look like {protocol}s://user:password@host,"
            " with any # / ? in the password written %23 %2F %3F"
        ) from None
    if security == "none" and not is_loopback(url.hostname):
        raise BadSetting(
            f"{name} is unencrypted; use {protocol}s:// or {protocol}+starttls://, except on loopback"
        )
    user, password = unquote(url.username or ""), unquote(url.password or "")
    oauth = _oauth(settings) if user and not password else None
    if security != "none" and not (password or oauth) and (user or protocol == "imap"):
        raise BadSetting(
            f"{name} needs a user and a password, or a user and the TELECARE_MAIL_OAUTH_ settings"
        )
    folder = unquote(url.path.strip("/")) or "INBOX"
    return MailServer(url.hostname, port or usual_port, security, user, password, folder, oauth)


def _oauth(settings: Settings) -> OAuth | None:
    if not any(map(settings.get, _OAUTH)):
        return None
    url, client, token = (settings.need(name, "needed with the other OAuth settings") for name in _OAUTH)
    parts = urlsplit(settings.web_address(_OAUTH[0]))
    if parts.scheme != "https" and not is_loopback(parts.hostname):
        raise BadSetting(f"{_OAUTH[0]} must start with https://")
    return OAuth(url, client, settings.get("TELECARE_MAIL_OAUTH_CLIENT_SECRET"), token)
