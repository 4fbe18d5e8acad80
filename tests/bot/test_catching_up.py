"""Outages, on a simulated clock, with the real client reading the stand-in's list."""

import pytest

from bot import catching_up, deadlines, inbox, leases, outages
from bot.channels import NotSent
from bot.incoming import Incoming
from bot.store.people import opted_out
from bot.store.readings import READINGS
from tests.support.clinic import HANA, KEN, TARO, patient, usual
from tests.support.twilio import text_form
from tests.support.wired import refusing, well, wire


class Site:
    def __init__(self, clinic, twilio, plans=""):
        self.clinic, self.twilio, self.bot = clinic, twilio, clinic.bot
        self.sms = wire(clinic.enrol([*usual(plans), patient("p2", "Taro", TARO)]), twilio)
        self.start("07:00")
        self.fetch()

    def start(self, wall):
        self.clinic.rehearsal.now = self.clinic.time(wall)
        with self.bot.care() as care:
            outages.note_running(care, resuming=True)

    def text(self, wall, sender, body, reaches_us=False):
        self.clinic.rehearsal.now = self.clinic.time(wall)
        sid = self.twilio.create("Messages", text_form(sender, body), "inbound")["sid"]
        if reaches_us:
            inbox.receive(self.bot, Incoming("sms", sender, body, sid))

    def fetch(self):
        return catching_up.catch_up(self.bot, self.sms.received_since, "here")

    def tick(self, after=0):
        self.clinic.rehearsal.now += after
        deadlines.tick(self.bot, fetched=["sms"])

    def taken_in(self):
        return self.bot.look().db.column("SELECT text FROM inbox ORDER BY id")


@pytest.fixture
def site(clinic, twilio):
    return Site(clinic, twilio)


def test_a_missed_reading_is_stored_once_at_its_own_time_and_answered(site):
    site.text("07:10", HANA, "120 70", reaches_us=True)
    site.text("08:00", HANA, "135 80")
    site.start("11:00")
    assert (site.fetch(), site.fetch()) == (1, 0)
    assert READINGS.get(site.bot.look().db, 2).at == site.clinic.time("08:00")
    site.clinic.run(5)
    assert ["135/80" in text for text in site.twilio.texts_to(HANA)] == [False, True]


def test_calls_for_help_come_first_and_each_senders_texts_keep_their_order(site):
    for minute, (sender, body) in enumerate([(TARO, "135 80"), (HANA, "0"), (KEN, "hello"), (HANA, "SOS")]):
        site.text(f"08:0{minute}", sender, body)
    site.fetch()
    assert site.taken_in() == ["0", "SOS", "135 80", "hello"]
    assert site.clinic.alarms() == [("p1", "emergency", "open")]


def test_an_old_zero_does_not_cancel_a_newer_call_for_help(site):
    site.text("08:00", HANA, "0")
    site.text("08:30", HANA, "#", reaches_us=True)
    assert site.fetch() == 1
    assert site.clinic.alarms() == [("p1", "emergency", "open")]


def test_an_old_stop_does_not_undo_a_newer_start(site):
    site.text("08:00", HANA, "STOP")
    site.text("08:01", TARO, "STOP")
    site.text("08:30", HANA, "START", reaches_us=True)
    site.fetch()
    assert [opted_out(site.bot.look().db, phone) for phone in (HANA, TARO)] == [False, True]


def test_nothing_from_before_the_first_start_is_fetched(clinic, twilio):
    twilio.clock = lambda: clinic.time("06:59")
    twilio.create("Messages", text_form(HANA, "SOS"), "inbound")
    assert Site(clinic, twilio).taken_in() == []


def test_every_page_is_read_back_to_the_last_fetch_and_no_further(site, monkeypatch):
    monkeypatch.setattr("bot.channels.twilio_sms.PAGE", 2)
    for minute in range(10, 17):
        site.text(f"07:{minute}", TARO, "135 80")
    site.start("09:00")
    assert site.fetch() == 7
    pages = []
    site.twilio.before = lambda *request: pages.append(request)
    assert (site.fetch(), len(pages)) == (0, 1)


def test_a_fetch_that_fails_loses_nothing(site):
    site.text("08:00", HANA, "#")
    site.start("09:00")
    site.twilio.before = refusing(503, method="GET")
    with pytest.raises(NotSent):
        site.fetch()
    site.twilio.before = well
    assert site.fetch() == 1


def test_one_server_fetches_at_a_time(site):
    with site.bot.care() as care:
        assert leases.hold(care, "catch-up", "there", catching_up.LEASE)
    assert site.fetch() is None
    site.clinic.rehearsal.now += catching_up.LEASE
    assert site.fetch() == 0


def asked_then_down(clinic, twilio, plan="check-in", at="10:01"):
    site = Site(clinic, twilio, plan)
    clinic.rehearsal.run_until(clinic.time(at))
    return site


def test_an_answer_sent_during_an_outage_is_heard_before_she_is_called_silent(clinic, twilio):
    site = asked_then_down(clinic, twilio)
    site.text("10:05", HANA, "1")
    site.start("13:00")
    site.tick()
    site.fetch()
    site.tick()
    assert (clinic.alerts(), clinic.readings()) == ([], [("p1", "check-in", {"yes": True})])


@pytest.mark.parametrize("status, wait", [(503, outages.LONGEST_WAIT), (403, 0)])
def test_true_silence_escalates_even_if_the_list_cannot_be_had(clinic, twilio, status, wait):
    site = asked_then_down(clinic, twilio)
    site.start("13:00")
    twilio.before = refusing(status, method="GET")
    with pytest.raises(NotSent):
        site.fetch()
    site.tick(wait)
    assert clinic.alarms() == [("p1", "urgent", "open")]


@pytest.mark.parametrize("status, notices", [(None, 1), (403, 0)])
def test_a_dose_is_called_missed_only_if_we_could_have_heard_of_it(clinic, twilio, status, notices):
    site = asked_then_down(clinic, twilio, "medication", "09:01")
    site.start("13:00")
    if status:
        twilio.before = refusing(status, method="GET")
        with pytest.raises(NotSent):
            site.fetch()
    else:
        site.fetch()
    site.tick()
    clinic.run(5)
    assert (len(clinic.alerts("notice")), len(twilio.texts_to(HANA))) == (notices, 1)


def test_escalation_never_waits(site):
    site.text("08:00", HANA, "#", reaches_us=True)
    site.start("08:04")
    site.tick()
    assert site.bot.look().db.column("SELECT detail FROM alert_steps WHERE step = 'offered'")[-1] == "Yumi"


def test_a_server_that_was_frozen_or_cut_off_knows_it(site):
    for gap, is_outage in ((outages.PULSE, False), (60, True)):
        site.clinic.rehearsal.now += gap
        with site.bot.care() as care:
            outages.note_running(care)
            assert outages.is_catching_up(care, ["sms"]) == is_outage


def test_after_a_day_down_no_stale_prompt_goes(clinic, twilio):
    site = Site(clinic, twilio, "weight;blood-pressure;medication")
    clinic.rehearsal.run_until(clinic.time("08:01"))
    twilio.messages.clear()
    site.start("15:00")
    site.fetch()
    clinic.run(600)
    assert twilio.texts_to(HANA) == []
