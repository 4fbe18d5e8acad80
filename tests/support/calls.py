"""Twilio's side of a call: it fetches TwiML from the real routes, speaks it, and posts the keys."""

import uuid
from types import SimpleNamespace
from xml.etree import ElementTree

from bot.channels.twilio_sms import TwilioSms
from bot.channels.twilio_voice import TwilioVoice
from handlers.settings import Settings
from handlers.web import make_app, twilio_sms, twilio_voice
from tests.support.clinic import PUBLIC_URL
from tests.support.twilio import NUMBER, signed


class Call:
    """`post(url, form)` gives a status and a body. `heard` is what was last said, and `all_heard` the lot."""

    def __init__(self, post, sid, phone, made=None):
        self.post, self.sid, self.phone, self.made = post, sid, phone, made
        self.heard = self.all_heard = ""
        self.gather, self.is_over = None, False

    def _form(self, **more):
        ends = {"From": NUMBER, "To": self.phone} if self.made else {"From": self.phone, "To": NUMBER}
        direction = "outbound-api" if self.made else "inbound"
        return {"CallSid": self.sid, "CallStatus": "in-progress", "Direction": direction} | ends | more

    def fetch(self, url, **more):
        assert not self.is_over, "the call has ended"
        status, self.twiml = self.post(url, self._form(**more))
        assert status == 200, self.twiml
        self.root = ElementTree.fromstring(self.twiml)
        self.heard = " ".join("".join(say.itertext()) for say in self.root.iter("Say"))
        self.all_heard += self.heard + "\n"
        self.gather = self.root.find("Gather")
        if self.gather is None:
            self.end()
        return self.heard

    def answer(self):
        self.fetch(self.made["Url"])
        return self

    def press(self, keys=""):
        """Gives what is said next. No keys is silence until the time is up."""
        finish, most = self.gather.get("finishOnKey", "#"), int(self.gather.get("numDigits", 99))
        digits = (keys.partition(finish)[0] if finish else keys)[:most]
        if digits or self.gather.get("actionOnEmptyResult") == "true":
            return self.fetch(self.gather.get("action"), Digits=digits)
        return self.fetch(self.root.find("Redirect").text)

    def voicemail(self):
        self.answer()
        while not self.is_over:
            self.press()
        return self.all_heard

    def end(self, status="completed"):
        self.is_over = True
        if self.made:
            assert self.post(self.made["StatusCallback"], self._form(CallStatus=status))[0] == 204


class Exchange:
    """A clinic whose texts and calls go through the real Twilio client, with the real routes."""

    def __init__(self, clinic, twilio):
        self.clinic, self.twilio, self.taken = clinic, twilio, set()
        clinic.open(channels=("sms", "voice"))
        twilio.clock = clinic.bot.clock
        account = twilio.account(PUBLIC_URL)
        clinic.rehearsal.channels = [TwilioSms(account, 1000), TwilioVoice(account)]
        server = SimpleNamespace(bot=clinic.bot, settings=Settings(twilio.settings))
        app = make_app(server, [twilio_voice.blueprint, twilio_sms.blueprint])
        app.testing = True
        self.client = app.test_client()

    def enrol(self, rows):
        """Whoever is welcomed by a call listens to it."""
        self.clinic.enrol(rows).run(10)
        while waiting := self.ringing():
            call = self.call_to(waiting[0]).answer()
            call.press("1")
            call.end()
        self.twilio.messages.clear()
        return self

    def post(self, url, form):
        assert url.startswith(PUBLIC_URL + "/")
        answer = self.client.post(url.removeprefix(PUBLIC_URL), data=form, headers=signed(url, form))
        self.clinic.run()
        return answer.status_code, answer.text

    def until(self, wall, days=0):
        self.clinic.rehearsal.run_until(self.clinic.time(wall, days))
        return self

    def ringing(self):
        """The names of those whose calls no test has taken up yet."""
        return [self._name(call["to"]) for call in self.twilio.calls if call["sid"] not in self.taken]

    def _name(self, phone):
        return next(name for name in ("Hana", "Ken", "Yumi", "Hill") if self.clinic.address(name) == phone)

    def call_to(self, name):
        phone = self.clinic.address(name)
        made = next((c for c in self.twilio.calls if c["to"] == phone and c["sid"] not in self.taken), None)
        assert made, f"{name} was not rung"
        self.taken.add(made["sid"])
        return Call(self.post, made["sid"], phone, made["form"])

    def call_from(self, name):
        call = Call(self.post, "CA" + uuid.uuid4().hex, self.clinic.address(name))
        call.fetch(PUBLIC_URL + "/twilio/voice")
        return call

    def texts_to(self, name):
        return self.twilio.texts_to(self.clinic.address(name))
