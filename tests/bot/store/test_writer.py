"""Writers that share a commit."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from bot.store import marks
from bot.store.connection import Unavailable
from bot.store.database import Database
from tests.support.served import eventually


@pytest.fixture
def together(database, monkeypatch):
    """Runs each piece of work in a transaction, all in one queue, and gives what each raised."""
    monkeypatch.setattr("bot.store.writer.LONGEST_SHARE", 600)

    def run(*works):
        queued = threading.Event()

        def write(number):
            with database.transaction() as db:
                queued.wait(60)
                marks.put(db, str(number), 1)
                works[number](db)
            assert marks.at(database.connection(), str(number)), "it returned before the commit"

        with ThreadPoolExecutor(len(works)) as threads:
            results = []
            for number in range(len(works)):
                results.append(threads.submit(write, number))
                eventually(lambda: len(database._writer._turns._queue) == len(results))
            queued.set()
        return [result.exception() and type(result.exception()) for result in results]

    return run


def kept(database):
    return database.connection().column("SELECT name FROM marks ORDER BY name")


def fine(db):
    pass


def raising(error):
    def work(db):
        raise error

    return work


def test_those_who_queue_share_one_commit(database, together):
    other, seen = Database(database.address), []
    assert together(fine, fine, lambda db: seen.extend(kept(other))) == [None] * 3
    assert (seen, kept(other)) == ([], ["0", "1", "2"])
    other.close()


@pytest.mark.parametrize("failing", range(3))
@pytest.mark.parametrize(
    "work", [raising(KeyError), lambda db: db.run("INSERT INTO marks VALUES (NULL, NULL)")]
)
def test_one_that_throws_is_undone_alone(database, together, failing, work):
    results = together(*(work if number == failing else fine for number in range(3)))
    assert [bool(result) for result in results] == [number == failing for number in range(3)]
    assert kept(database) == [str(number) for number in range(3) if number != failing]


def test_when_the_database_fails_all_who_shared_are_told(database, together):
    assert together(fine, raising(Unavailable("full")), fine) == [Unavailable, Unavailable, None]
    assert kept(database) == ["2"]
    assert database.has_just_failed()


def test_two_servers_never_write_at_once(database):
    other = Database(database.address, durable=False)

    def count(one):
        with one.transaction() as db:
            marks.put(db, "count", marks.at(db, "count") + 1)

    with ThreadPoolExecutor(6) as threads:
        list(threads.map(count, [database, other] * 50))
    other.close()
    assert marks.at(database.connection(), "count") == 100
