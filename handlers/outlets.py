"""The channels that the settings turn on."""

from bot.channels import Channel
from bot.channels.twilio_account import Account
from bot.channels.twilio_sms import TwilioSms
from bot.channels.twilio_voice import TwilioVoice
from handlers.settings import BadSetting, Settings

TWILIO = ("TWILIO_ACCOUNT_SID", "TWILIO_AUTH_TOKEN", "TWILIO_FROM")


def twilio_account(settings: Settings) -> Account | None:
    if not any(map(settings.get, TWILIO)):
        return None
    sid, token, number = (settings.need(name, "needed with the other Twilio settings") for name in TWILIO)
    if not (number.removeprefix("+").isdecimal() and (number.startswith("+") or len(number) <= 6)):
        raise BadSetting("TWILIO_FROM must be a number that can receive texts, such as +12025550100")
    public_url, api_url = map(settings.web_address, ("TELECARE_PUBLIC_URL", "TWILIO_API_URL"))
    return Account(sid, token, number, public_url, api_url)


def channels_of(settings: Settings) -> list[Channel]:
    channels: list[Channel] = []
    per_second = settings.number("TELECARE_SMS_PER_SECOND", 1)
    if account := twilio_account(settings):
        channels.append(TwilioSms(account, per_second))
    # A short code cannot make calls.
    if settings.switch("TELECARE_CALLS", True) and account and account.number.startswith("+"):
        channels.append(TwilioVoice(account))
    if not channels:
        raise BadSetting("no channel is set; give the TWILIO_ settings, or TELECARE_SMTP_URL for mail")
    return channels
