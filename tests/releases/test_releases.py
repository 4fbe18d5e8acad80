"""The database of every release must open whole in this one."""

import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot import inbox, outages
from bot.care import Site
from bot.incoming import Incoming
from bot.store import alerts, migrations
from bot.store.copying import restore
from bot.store.database import Database
from bot.store.migrations import LATEST, NotOurs, migrate
from handlers.rehearsal import Rehearsal

KEN = "+12025550102"


@pytest.fixture(params=range(1, LATEST + 1))
def kept(request, tmp_path):
    path = tmp_path / "kept.db"
    path.write_bytes(
        lzma.decompress(Path(__file__).with_name(f"format-{request.param}.sqlite.xz").read_bytes())
    )
    return path


def query(path, sql):
    with closing(sqlite3.connect(path)) as db:
        return db.execute(sql).fetchall()


def counts(path):
    tables = query(path, "SELECT name FROM sqlite_master WHERE type = 'table' AND name <> 'schema_versions'")
    return {name: query(path, f"SELECT count(*) FROM {name}")[0][0] for (name,) in tables}


def test_it_is_brought_to_the_layout_of_a_new_one_and_loses_no_row(kept, tmp_path):
    before = counts(kept)
    for path in (kept, tmp_path / "new.db"):
        with closing(Database(str(path), durable=False)) as database:
            migrate(database)
    layout = "SELECT name, sql FROM sqlite_master ORDER BY name"
    assert query(kept, layout) == query(tmp_path / "new.db", layout), "a released format must not change"
    assert before["readings"] and before.items() <= counts(kept).items()
    assert query(kept, "PRAGMA foreign_key_check") == []


def test_care_goes_on_from_where_it_stood(kept, database):
    restore(kept, database)
    sent = []
    rehearsal = Rehearsal(database, Site(), 0, sent.append)
    rehearsal.now = outages.last_running(rehearsal.bot.look())
    rehearsal.run_until(rehearsal.now + 1)
    assert any(event.get("to") == KEN and "EMERGENCY" in event["text"] for event in sent)
    inbox.receive(rehearsal.bot, Incoming("sms", KEN, "1", "after the upgrade"))
    assert alerts.last_for(database.connection(), "p1", "help").taken_by == "Ken"


def test_a_newer_database_is_refused(database):
    with database.transaction() as db:
        db.run("INSERT INTO schema_versions VALUES (?)", LATEST + 1)
    with pytest.raises(NotOurs, match="upgrade telecare"):
        migrate(database)


def test_a_migration_that_fails_changes_nothing(database, tmp_path, monkeypatch):
    (folder := tmp_path / str(LATEST + 1)).mkdir()
    (folder / "next.sql").write_text("CREATE TABLE half (id SERIAL); CREATE TABLE people (id SERIAL);")
    monkeypatch.setattr(migrations, "FOLDER", tmp_path)
    monkeypatch.setattr(migrations, "LATEST", LATEST + 1)
    with pytest.raises(Exception, match="already exists"):
        migrate(database)
    assert "half" not in database.connection().table_names()
    assert migrations.version_of(database.connection()) == LATEST
