"""The channels that the settings turn on."""

import re
from urllib.parse import urlsplit

from bot.channels import Channel
from bot.channels.kannel import Kannel
from bot.channels.twilio_account import Account
from bot.channels.twilio_sms import TwilioSms
from bot.channels.twilio_voice import TwilioVoice
from handlers.mail.settings import mail_channel
from handlers.settings import BadSetting, Settings, is_loopback

TWILIO = ("TWILIO_ACCOUNT_SID", "TWILIO_AUTH_TOKEN", "TWILIO_FROM")
KANNEL = ("TELECARE_KANNEL_URL", "TELECARE_KANNEL_SECRET")


def twilio_account(settings: Settings) -> Account | None:
    if not any(map(settings.get, TWILIO)):
        return None
    sid, token, number = (settings.need(name, "needed with the other Twilio settings") for name in TWILIO)
    if not (number.removeprefix("+").isdecimal() and (number.startswith("+") or len(number) <= 6)):
        raise BadSetting("TWILIO_FROM must be a number that can receive texts, such as +12025550100")
    public_url, api_url = map(settings.web_address, ("TELECARE_PUBLIC_URL", "TWILIO_API_URL"))
    return Account(sid, token, number, public_url, api_url)


def kannel(settings: Settings, per_second: float) -> Kannel | None:
    if not any(map(settings.get, KANNEL)):
        return None
    url, secret = (settings.need(name, "needed with the other Kannel setting") for name in KANNEL)
    parts = urlsplit(settings.web_address("TELECARE_KANNEL_URL"))
    if not (parts.username and parts.password):
        raise BadSetting(
            "TELECARE_KANNEL_URL must hold the sendsms user and password, as in user:password@host"
        )
    if parts.scheme == "http" and not is_loopback(parts.hostname):
        raise BadSetting("TELECARE_KANNEL_URL must be https, unless Kannel is on loopback")
    if not re.fullmatch(r"[A-Za-z0-9_-]{16,}", secret):
        raise BadSetting("TELECARE_KANNEL_SECRET must be at least 16 letters, digits, - and _")
    return Kannel(url, secret, settings.web_address("TELECARE_PUBLIC_URL"), per_second)


def channels_of(settings: Settings) -> list[Channel]:
    channels: list[Channel] = []
    per_second = settings.number("TELECARE_SMS_PER_SECOND", 1)
    account = twilio_account(settings)
    if modem := kannel(settings, per_second):
        channels.append(modem)
    elif account:
        channels.append(TwilioSms(account, per_second))
    # A short code cannot make calls.
    if settings.switch("TELECARE_CALLS", True) and account and account.number.startswith("+"):
        channels.append(TwilioVoice(account))
    if mail := mail_channel(settings):
        channels.append(mail)
    if not channels:
        raise BadSetting(
            "no channel is set; give the TWILIO_ or TELECARE_KANNEL_ settings, or TELECARE_SMTP_URL for mail"
        )
    return channels
