"""/health, /metrics, the heartbeat, and the senders' threads."""

import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from prometheus_client.parser import text_string_to_metric_families

from bot import inbox, outbox
from bot.channels import NotSent
from bot.channels.local import Handset
from bot.incoming import Incoming
from bot.store.connection import Unavailable
from handlers.jobs import heartbeat, senders
from handlers.server import Server
from handlers.settings import Settings
from tests.support.clinic import HANA, KEN, family, patient, usual
from tests.support.served import eventually

BEARER = {"Authorization": "Bearer made-up"}


def server_of(clinic, *channels, **settings):
    return Server(clinic.bot, list(channels), Settings(settings))


@contextmanager
def sending(server):
    senders.start(server)
    try:
        yield
    finally:
        server.stop()


def queue(clinic, to, priority=outbox.REPLY):
    with clinic.bot.care() as care:
        outbox.send(care, care.person(to), "Hello", priority)


def health(server):
    response = server.app.test_client().get("/health")
    return response.status_code, response.json["failing"]


def test_health_fails_while_a_part_has_stalled(clinic):
    server = server_of(clinic)
    server.beat("tick", -1)
    assert health(server) == (503, ["tick"])
    server.beat("tick", 600)
    assert health(server) == (200, [])


def test_health_fails_when_the_database_can_be_read_but_not_written(clinic, monkeypatch):
    monkeypatch.setattr("bot.store.database.FAILURE_REMEMBERED", 600)
    with pytest.raises(Unavailable), clinic.bot.care():
        raise Unavailable("database or disk is full")
    assert health(server_of(clinic)) == (503, ["database"])


def test_health_fails_while_a_provider_takes_nothing(clinic, monkeypatch):
    def refuse(message):
        raise NotSent("too many requests")

    monkeypatch.setattr(senders, "STALLS_AFTER", 0.3)
    sms = Handset("sms", refuse)
    server = server_of(clinic.enrol(), sms)
    clinic.rehearsal.now += 1
    queue(clinic, "p1")
    with sending(server):
        eventually(lambda: health(server) == (503, ["outbox-sms"]))
        sms.show = lambda message: None
        clinic.rehearsal.now += 60
        eventually(lambda: health(server) == (200, []))


def test_sends_that_hang_hold_up_neither_another_channel_nor_an_emergency(clinic):
    many = [patient(f"m{n}", "Mo", f"+120255502{n:02}") for n in range(30)]
    clinic.enrol([*usual(), *many, family("f3", "Jo", "", email="jo@example.org")])
    release, hung, sent = threading.Event(), [], []

    def hang(message):
        if message.priority == outbox.EMERGENCY:
            sent.append(message.address)
        else:
            hung.append(message)
            release.wait(60)

    for row in many:
        queue(clinic, row["id"])
    with sending(server_of(clinic, Handset("sms", hang), Handset("email", lambda m: sent.append(m.address)))):
        eventually(lambda: len(hung) >= 6)
        queue(clinic, "f3", outbox.PROMPT)
        queue(clinic, "f1", outbox.EMERGENCY)
        eventually(lambda: sorted(sent) == [KEN, "jo@example.org"], 30)
        assert len(hung) == 6
        release.set()


def test_two_servers_keep_to_one_rate_and_send_each_message_once(clinic):
    clinic.enrol()
    sent, sms = [], Handset("sms")
    sms.show, sms.per_second = sent.append, 1
    for to in ("p1", "f1", "f2", "c1"):
        queue(clinic, to)
    with sending(server_of(clinic, sms)), sending(server_of(clinic, sms)):
        for count in range(1, 5):
            eventually(lambda count=count: len(sent) >= count)
            time.sleep(2 * senders.LOOK_EVERY)
            clinic.rehearsal.now += 1
    assert (
        len({message.id for message in sent}) == len({message.sent_at for message in sent}) == len(sent) == 4
    )


def test_the_heartbeat_is_pinged_only_while_all_is_well(clinic, monkeypatch):
    pings = []

    class Watcher(BaseHTTPRequestHandler):
        def do_GET(self):
            pings.append(self.path)
            self.send_response(200)
            self.end_headers()

    monkeypatch.setattr(heartbeat, "EVERY", 0)
    with HTTPServer(("127.0.0.1", 0), Watcher) as watcher:
        threading.Thread(target=watcher.serve_forever, args=(0.02,), daemon=True).start()
        server = server_of(clinic, TELECARE_HEARTBEAT_URL=f"http://127.0.0.1:{watcher.server_port}/ping/")
        heartbeat.start(server)
        counts = []
        for good_for in (600, 600, -1, 600):
            server.beat("mailbox", good_for)
            server.scheduler.get_job("heartbeat").func()
            counts.append(len(pings))
        watcher.shutdown()
    assert (counts, pings[0]) == ([0, 1, 1, 2], "/ping/")


def test_metrics_are_closed_without_the_token(clinic):
    assert server_of(clinic).app.test_client().get("/metrics", headers=BEARER).status_code == 404
    client = server_of(clinic, TELECARE_METRICS_TOKEN="made-up").app.test_client()
    for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer é"}):
        assert client.get("/metrics", headers=headers).status_code == 401


def test_metrics_give_the_queues_age_and_the_time_to_acknowledge(clinic):
    clinic.enrol().text(HANA, "#")
    clinic.run(90)
    clinic.text(KEN, "1")
    inbox.receive(clinic.bot, Incoming("sms", HANA, "135 80", "unanswered"))
    clinic.rehearsal.now += 40
    client = server_of(clinic, TELECARE_METRICS_TOKEN="made-up").app.test_client()
    text = client.get("/metrics", headers=BEARER).text
    samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]
    values = {
        (sample.name.removeprefix("telecare_"), *sample.labels.values()): sample.value for sample in samples
    }
    assert values["queue_length", "sms", "reply"] == 1
    assert values["queue_age_seconds", "sms", "reply"] == 40
    assert values["acknowledgement_seconds", "emergency", "0.5"] == 90
    assert values["open_alerts", "emergency"] == 0
    assert not any(private in text for private in ("Hana", "p1", HANA[1:], "135"))
