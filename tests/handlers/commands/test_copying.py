"""backup, restore and move."""

import sqlite3
import threading
from contextlib import closing
from graphlib import TopologicalSorter

import pytest
import sqlite_utils
from click.testing import CliRunner

from bot.store import marks
from bot.store.database import Database
from bot.store.migrations import migrate
from handlers.cli import main

AWKWARD = "花子 '\"\\N\t\n%s?"


def run(database, *arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), env={"TELECARE_DATABASE": str(database)})


@pytest.fixture
def site(tmp_path):
    """A row in every table that there is, and ids that have been given out and deleted."""
    path = tmp_path / "site.db"
    with closing(Database(str(path), durable=False)) as database:
        migrate(database)
    values = {"TEXT": AWKWARD, "REAL": 1797869280.7095401, "BLOB": bytes(range(256))}
    with closing(sqlite_utils.Database(path)) as file:
        parents = {t.name: {key.other_table for key in t.foreign_keys} - {t.name} for t in file.tables}
        for name in TopologicalSorter(parents).static_order():
            if name not in ("schema_versions", "sqlite_sequence"):
                file[name].insert(
                    {column.name: values.get(column.type, 2**40) for column in file[name].columns}
                )
        with file.conn:
            file.execute("UPDATE sqlite_sequence SET seq = seq + 7")
    return path


def contents(address):
    with closing(Database(str(address))) as database:
        db = database.connection()
        return {table: db.all(f"SELECT * FROM {table}") for table in db.table_names()}, db.last_ids()


def test_a_backup_restores_whole(site, tmp_path, database):
    assert run(site, "backup", tmp_path / "one").exit_code == 0
    assert (tmp_path / "one").stat().st_mode & 0o777 == 0o600
    saved = (tmp_path / "one").read_bytes()
    assert "rows restored" in run(database.address, "restore", tmp_path / "one").output
    assert run(database.address, "backup", tmp_path / "two").exit_code == 0
    assert run(tmp_path / "new.db", "restore", tmp_path / "two").exit_code == 0
    assert contents(site) == contents(database.address) == contents(tmp_path / "new.db")
    assert all(contents(site)[0].values())
    assert (tmp_path / "one").read_bytes() == saved and not list(tmp_path.glob("one?*"))


def test_a_backup_made_during_writes_is_of_one_instant(database, tmp_path):
    stop, begun = threading.Event(), threading.Event()

    def write():
        count = 0
        while not stop.wait(0.001):
            with database.transaction() as db:
                marks.put(db, "count", count := count + 1)
                db.run("INSERT INTO barred VALUES (?, '', 0)", str(count))
            begun.set()

    (writer := threading.Thread(target=write)).start()
    begun.wait(60)
    result = run(database.address, "backup", tmp_path / "backup")
    stop.set()
    writer.join()
    tables, _ = contents(tmp_path / "backup")
    assert result.exit_code == 0 and tables["marks"] == [("count", len(tables["barred"]))]


def test_nothing_is_overwritten(site, tmp_path):
    before = contents(site)
    assert "exists" in run(site, "backup", site).output
    run(site, "backup", tmp_path / "backup")
    assert "not empty" in run(site, "restore", tmp_path / "backup").output
    assert contents(site) == before


@pytest.mark.parametrize("damage", ["empty", "text", "cut", "newer", "foreign"])
def test_a_bad_backup_is_refused_in_one_line(site, tmp_path, damage):
    bad = tmp_path / "bad"
    run(site, "backup", bad)
    if damage in ("newer", "foreign"):
        with closing(sqlite3.connect(bad, isolation_level=None)) as db:
            db.execute(
                "INSERT INTO schema_versions VALUES (99)"
                if damage == "newer"
                else "DROP TABLE schema_versions"
            )
    else:
        bad.write_bytes({"empty": b"", "text": b"id,name\n" * 99, "cut": bad.read_bytes()[:100_000]}[damage])
    result = run(tmp_path / "new.db", "restore", bad)
    assert result.exit_code == 1 and result.output.startswith("Error: nothing was restored: ")
    assert result.output.count("\n") == 1 and not (tmp_path / "new.db").exists()


def test_a_backup_to_nowhere_says_so(site, tmp_path):
    assert "no backup was made: No such file" in run(site, "backup", tmp_path / "none" / "backup").output


def test_a_site_moves_to_postgres_whole(site, postgres_address):
    before = contents(site)
    assert "rows moved" in run(site, "move", postgres_address).output
    assert contents(postgres_address) == before == contents(site)
    with closing(Database(postgres_address)) as moved, moved.transaction() as db:
        sql = "INSERT INTO alert_steps (alert, at, step, detail) VALUES (?, 0, '', '') RETURNING id"
        assert db.value(sql, 2**40) == 2**40 + 8
    assert "not empty" in run(site, "move", postgres_address).output


def test_a_site_in_use_is_not_moved(site, postgres_address):
    with closing(Database(str(site))) as running:
        running.connection().table_names()
        assert "stop the server first" in run(site, "move", postgres_address).output
    with closing(Database(postgres_address)) as target:
        assert target.connection().table_names() == []
