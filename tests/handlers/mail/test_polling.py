import sqlite3
import time
from contextlib import nullcontext
from dataclasses import replace
from datetime import date

import pytest
import requests

from bot.times import DAY, MINUTE
from handlers.jobs.mailbox import LEASE, Watch
from handlers.mail import polling
from handlers.mail.imap import Folder, Unreachable
from handlers.mail.polling import Poller
from handlers.server import Server
from handlers.settings import Settings
from tests.support.clinic import roster
from tests.support.mail import CARE, HANA, KEN, Imap, by_mail, compose, dovecot, export, pymap, text_of
from tests.support.served import Served, eventually, free_port


@pytest.fixture(scope="module", params=[pymap, dovecot])
def imap_port(request):
    with request.param() as port:
        yield port


@pytest.fixture
def box(imap_port):
    return Imap(imap_port)


@pytest.fixture
def poll(clinic, box):
    """Each poll is by a new poller, as after a restart."""
    clinic.enrol(by_mail())
    return lambda **changed: Poller(clinic.bot, replace(box.server, **changed)).poll()


def systolics(clinic):
    return [values["systolic"] for *_, values in clinic.readings()]


def reading(systolic, **headers):
    return compose(HANA, f"{systolic} 80", **headers)


def test_the_first_start_passes_over_old_mail_but_not_what_has_just_come(clinic, box, poll):
    now = clinic.bot.clock()
    box.add(compose(HANA, "SOS"), at=now - 400 * DAY)
    box.add(reading(121), at=now - DAY / 2)
    box.add(reading(122, Date="Mon, 1 Jan 2024 08:00:00 +0000"), reading(123), at=now - 5 * MINUTE)
    poll()
    assert (systolics(clinic), clinic.alarms()) == ([123], [])


def test_mail_that_comes_while_the_server_is_down_at_the_first_start_is_not_lost(clinic, box, poll):
    with pytest.raises(Unreachable, match="cannot be reached"):
        poll(port=free_port())
    box.add(reading(121), at=clinic.bot.clock() + MINUTE)
    clinic.run(DAY)
    poll()
    assert systolics(clinic) == [121]


def test_each_mail_is_taken_once_whoever_else_reads_the_mailbox(clinic, box, poll):
    poll()
    twice = reading(121)
    box.add(twice, twice, at=clinic.bot.clock(), flags=[r"\Seen"])
    box.add(reading(122, Message_ID="<same@phone>"), reading(123, Message_ID="<same@phone>"))
    poll()
    poll()
    assert systolics(clinic) == [121, 122, 123]
    with box.client() as client:
        client.select_folder(box.folder)
        assert len(client.search("UNSEEN")) == 2


def test_a_mailbox_that_is_numbered_anew(clinic, box, poll):
    now = clinic.bot.clock()
    box.add(compose(HANA, "SOS"), at=now - 400 * DAY)
    box.add(reading(121), reading(122, Message_ID=""), at=now)
    poll()
    box.add(reading(123), at=now)
    with box.client() as client:
        client.select_folder(box.folder)
        client.delete_messages(client.search()[1:2])
        client.expunge()
    box.renumber()
    poll()
    assert (systolics(clinic), clinic.alarms()) == ([121, 122, 123], [])


@pytest.mark.parametrize("stays_down", [False, True])
def test_a_connection_that_drops_halfway(clinic, box, poll, monkeypatch, stays_down):
    poll()
    box.add(*map(reading, (121, 122, 123)))
    fetch = Folder.fetch

    def dropping(folder, *arguments):
        if systolics(clinic) == [121]:
            folder._client.socket().shutdown(2)
            if stays_down:
                folder._server = replace(box.server, port=free_port())
        return fetch(folder, *arguments)

    with monkeypatch.context() as patch, pytest.raises(Unreachable) if stays_down else nullcontext():
        patch.setattr(Folder, "fetch", dropping)
        poll()
    assert systolics(clinic) == ([121] if stays_down else [121, 122, 123])
    poll()
    assert systolics(clinic) == [121, 122, 123]


def test_a_mail_on_which_the_server_hangs_up_blocks_no_other(clinic):
    clinic.enrol(by_mail())
    maildirs = []
    with dovecot(maildir_found=maildirs.append) as port:
        box = Imap(port)
        poller = Poller(clinic.bot, box.server)
        poller.poll()
        box.add(*map(reading, (121, 122, 123)))
        spoilt = next(f for f in maildirs[0].rglob("*,S=*") if b"122 80" in f.read_bytes())
        spoilt.chmod(0)
        poller.poll()
        assert systolics(clinic) == [121, 123]
        next(maildirs[0].rglob(spoilt.name.partition(":")[0] + "*")).chmod(0o600)
        poller.poll()
    assert systolics(clinic) == [121, 123, 122]


def test_a_bad_mail_blocks_no_other_and_a_bug_buries_none(clinic, box, poll, monkeypatch):
    poll()
    understand = polling.understand
    monkeypatch.setattr(
        polling,
        "understand",
        lambda care, mail, *rest: 1 / 0 if "odd" in mail.text else understand(care, mail, *rest),
    )
    box.add(b"\xff\xfe no headers at all", compose(HANA, "odd, I fell"), reading(121))
    poll()
    clinic.run()
    assert systolics(clinic) == [121]
    assert "odd, I fell" in clinic.sent_to(KEN)[-1]


def test_a_call_for_help_goes_ahead_of_a_backlog(clinic, box, poll, monkeypatch):
    poll()
    monkeypatch.setattr(polling, "BATCH", 2)
    box.add(*(compose(f"s{n}@example.net", "Buy now") for n in range(5)), reading(121), compose(HANA, "SOS"))
    assert poll()
    assert (systolics(clinic), clinic.alarms()) == ([121], [("p1", "emergency", "open")])
    while poll():
        pass
    assert clinic.database.connection().value("SELECT count(*) FROM inbox") == 7


def test_a_wrong_folder_is_named(poll):
    with pytest.raises(Unreachable, match="no such folder"):
        poll(folder="elsewhere")


def test_serve_with_mail_alone_answers_a_file_and_goes_on_after_a_kill(tmp_path, smtp):
    with pymap() as port:
        box = Imap(port)
        settings = {"TELECARE_IMAP_URL": box.url, "TELECARE_SMTP_URL": smtp.url, "TELECARE_MAIL_FROM": CARE}
        served = Served(tmp_path, settings | {"TELECARE_MAIL_POLL_SECONDS": "0.2"})
        (tmp_path / "roster.csv").write_text(roster(by_mail()))
        served.run("enrol", "roster.csv")
        box.add(compose(HANA, files={"bp.csv": export(date.fromtimestamp(time.time() - 3 * DAY))}))
        with served:
            eventually(lambda: any("28 new readings" in text_of(mail) for mail in smtp.to(HANA)))
            assert requests.get(served.url + "/health", timeout=30).status_code == 200
            served.stop(kill=True)
            box.add(compose(HANA, "SOS"))
            served.start()
            eventually(lambda: any("EMERGENCY" in text_of(mail) for mail in smtp.to(KEN)))
    assert "TELECARE_MAIL_TRUST is not set" in served.log.read_text()
    assert "demopass" not in served.log.read_text()
    assert sqlite3.connect(tmp_path / "care.db").execute("SELECT count(*) FROM inbox").fetchone() == (2,)


def test_one_server_polls_and_another_takes_over_when_its_lease_lapses(clinic, box, poll):
    settings = Settings({"TELECARE_MAIL_POLL_SECONDS": "0.001"})
    first, second = (Watch(Server(clinic.bot, [], settings), box.server) for _ in range(2))
    first.look()
    box.add(reading(121))
    second.look()
    assert systolics(clinic) == []
    clinic.run(LEASE)
    eventually(lambda: second.look() or systolics(clinic) == [121])


def test_health_names_a_mailbox_that_cannot_be_read(clinic, box, monkeypatch, caplog):
    monkeypatch.setattr("handlers.jobs.mailbox.STALLS_AFTER", 0)
    server = Server(clinic.bot, [], Settings({"TELECARE_MAIL_POLL_SECONDS": "0.001"}))
    watch = Watch(server, replace(box.server, password="wrong"))
    watch.beat()
    eventually(lambda: watch.look() or server.stalled() == ["mailbox"])
    assert "refused the sign-in" in caplog.text
