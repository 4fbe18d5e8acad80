"""The made-up clinic, texting through the real Twilio client to the stand-in."""

from bot.channels.twilio_sms import TwilioSms
from tests.support.clinic import PUBLIC_URL
from tests.support.twilio import Refuse


def wire(clinic, twilio, per_second=1000, **account):
    """Call it after `enrol`. Gives the channel."""
    twilio.clock = clinic.bot.clock
    channel = TwilioSms(twilio.account(PUBLIC_URL, **account), per_second)
    clinic.rehearsal.channels[0] = channel
    return channel


def refusing(status, code=None, times=10**6, method="POST"):
    """For the stand-in's `before` or `after`."""
    left = iter(range(times))

    def refuse(used, resource, form):
        if used == method and next(left, None) is not None:
            raise Refuse(status, code)

    return refuse


def well(method, resource, form):
    pass
