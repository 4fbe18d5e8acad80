from concurrent.futures import ThreadPoolExecutor

import pytest

from bot.incoming import Incoming
from bot.store.connection import Unavailable
from handlers.intake import Intake
from tests.support.clinic import HANA
from tests.support.served import eventually


@pytest.fixture
def together(clinic, monkeypatch):
    """Gives what each text raised. They all wait behind one writer, and so are taken in at once."""
    monkeypatch.setattr("handlers.intake.LONGEST_SHARE", 600)
    monkeypatch.setattr("bot.store.writer.LONGEST_SHARE", 0)
    intake = Intake(clinic.enrol().bot, 8)

    def receive(*ids):
        with ThreadPoolExecutor(len(ids)) as webhooks:
            with clinic.bot.care():
                results = [webhooks.submit(intake.receive, Incoming("sms", HANA, "135 80", id)) for id in ids]
                eventually(lambda: len(intake._waiting) == len(ids) - 1)
            return [result.exception() for result in results]

    return receive


def test_each_is_stored_once_though_its_repeat_comes_with_it(clinic, together):
    assert together("a", "b", "a") == [None] * 3
    assert len(clinic.readings()) == 2


def test_one_that_cannot_be_kept_fails_alone(clinic, together):
    assert [bool(error) for error in together("a", None, "b")] == [False, True, False]
    assert len(clinic.readings()) == 2


def test_none_is_told_ok_if_the_database_fails(clinic, together, monkeypatch):
    def fail(*_):
        raise Unavailable("full")

    monkeypatch.setattr("bot.inbox.take_in", fail)
    assert [type(error) for error in together("a", "b")] == [Unavailable] * 2
