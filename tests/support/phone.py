"""A phone's browser with no cookies, and the web application on the test's own clinic and clock."""

import math
import threading
from contextlib import contextmanager

from bs4 import BeautifulSoup
from werkzeug.serving import make_server

from bot import links, readings
from bot.times import DAY
from handlers.server import Server
from handlers.settings import Settings


def app_of(clinic):
    app = Server(clinic.bot, [], Settings({})).app
    app.testing = True
    return app


@contextmanager
def listening(app):
    """Gives its address on loopback."""
    server = make_server("127.0.0.1", 0, app, threaded=True)
    thread = threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.02})
    thread.start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
        thread.join()


def link_for(clinic, viewer="Hana", *page, patient="Hana"):
    """Its path."""
    with clinic.bot.care() as care:
        return path_in(links.link(care, clinic.person(patient), viewer and clinic.person(viewer), *page))


def path_in(text):
    return "/p/" + text.split("/p/")[1].split()[0]


def add_reading(clinic, kind, values, days_ago=0.0, patient="Hana"):
    with clinic.bot.care() as care:
        return readings.store(care, clinic.person(patient), kind, values, "sms", care.now - days_ago * DAY)


def add_history(clinic, days=30, a_day=2, kinds=("blood-pressure", "weight", "medication")):
    """Made-up readings that wander."""
    patient = clinic.person("Hana")
    with clinic.bot.care() as care:
        for n in range(days * a_day):
            wave = math.sin(n * 2.1) * 0.6 + math.sin(n / 5) * 0.4
            pressure = {"systolic": round(138 + 15 * wave), "diastolic": round(80 + 8 * wave), "pulse": 72}
            every = {
                "blood-pressure": pressure,
                "weight": {"kg": round(68.5 + wave, 1)},
                "temperature": {"celsius": round(36.8 + wave, 1)},
                "oxygen": {"spo2": round(96 + 3 * wave), "pulse": 70},
                "glucose": {"mg_dl": round(130 + 60 * wave)},
                "pulse": {"pulse": round(75 + 20 * wave)},
                "breathing": {"breaths": round(16 + 3 * wave)},
                "drinks": {"ml": round(1200 + 500 * wave)},
                "medication": {"yes": wave > -0.8},
            }
            for kind in kinds:
                readings.store(care, patient, kind, every[kind], "sms", care.now - n * DAY / a_day)


class Phone:
    def __init__(self, clinic):
        self.clinic = clinic
        self.client = app_of(clinic).test_client(use_cookies=False)

    def open(self, path):
        return self._show(self.client.get(path))

    def _show(self, response):
        self.response, self.status = response, response.status_code
        self.page = BeautifulSoup(response.text, "html.parser")
        self.text = " ".join(self.page.body.get_text(" ").split())
        self.clinic.run()
        return self

    def form(self, key=None, *typed):
        """The (address, fields) that an access key would send, or that the boxes would."""
        control = self.page.find(accesskey=key) if key else self.page.find(class_="box")
        form = control.find_parent("form")
        fields = {field["name"]: field["value"] for field in form("input", type="hidden")}
        if typed:
            assert len(typed) == len(form(class_="box"))
            fields["text"] = list(typed)
        return form["action"], fields

    def send(self, form):
        return self._show(self.client.post(form[0], data=form[1], follow_redirects=True))

    def press(self, key):
        control = self.page.find(accesskey=key)
        assert control, f"no key {key} on: {self.text}"
        return self.open(control["href"]) if control.name == "a" else self.send(self.form(key))

    def type(self, *typed):
        return self.send(self.form(None, *typed))

    def keys(self):
        return "".join(control["accesskey"][0] for control in self.page(accesskey=True))

    def weight(self):
        pictures = [self.client.get(image["src"]) for image in self.page("img")]
        assert all(picture.mimetype.startswith("image/") for picture in pictures)
        return sum(len(response.data) for response in [self.response, *pictures])
