"""The schema. Each numbered folder of `schema` is a version, and never changes once it is released."""

import re
from pathlib import Path

from bot.store.connection import Connection
from bot.store.database import Database

FOLDER = Path(__file__).parent / "schema"
LATEST = max(int(folder.name) for folder in FOLDER.iterdir() if folder.name.isdigit())


class NotOurs(Exception):
    """The database belongs to a newer release or to another program."""


def migrate(database: Database) -> None:
    if version_of(database.connection()) == LATEST:
        return
    with database.transaction() as db:
        create_tables(db, LATEST)


def create_tables(db: Connection, up_to: int) -> None:
    for version in range(version_of(db) + 1, up_to + 1):
        for path in sorted((FOLDER / str(version)).glob("*.sql")):
            _run_script(db, path.read_text(encoding="utf-8"))
        db.run("INSERT INTO schema_versions (version) VALUES (?)", version)


def version_of(db: Connection) -> int:
    tables = db.table_names()
    if not tables:
        return 0
    if "schema_versions" not in tables:
        raise NotOurs("the database holds another program's tables; give telecare an empty one")
    version = db.value("SELECT max(version) FROM schema_versions")
    if version > LATEST:
        raise NotOurs(
            f"the database has format {version}, and this release reads up to {LATEST}; upgrade telecare"
        )
    return version


def _run_script(db: Connection, script: str) -> None:
    script = re.sub(r"--.*", "", script)
    script = re.sub(r"\b[A-Z]+\b", lambda word: db.types.get(word[0], word[0]), script)
    for statement in filter(str.strip, script.split(";")):
        db.run(statement)
