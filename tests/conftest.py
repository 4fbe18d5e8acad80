import os
import uuid
from pathlib import Path

import psycopg
import pytest

pytest.register_assert_rewrite("tests.support")

from bot.store.database import Database  # noqa: E402
from bot.store.migrations import migrate  # noqa: E402
from tests.support.clinic import Clinic  # noqa: E402
from tests.support.needs import needs  # noqa: E402
from tests.support.twilio import StandIn  # noqa: E402


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public recordings, which are other people's and so not part of the project."""
    folder = Path(os.environ.get("TELECARE_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public recordings are not here; set TELECARE_TEST_DATA to their folder")
    return folder


@pytest.fixture
def postgres_address():
    """An empty schema of its own on the server that TELECARE_TEST_POSTGRES names."""
    url = needs(os.environ.get("TELECARE_TEST_POSTGRES"), "PostgreSQL (TELECARE_TEST_POSTGRES)")
    schema = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as db:
        db.execute(f"CREATE SCHEMA {schema}")
    yield f"{url}{'&' if '?' in url else '?'}options=-csearch_path%3D{schema}"
    with psycopg.connect(url, autocommit=True) as db:
        db.execute(f"DROP SCHEMA {schema} CASCADE")


@pytest.fixture(params=["sqlite", "postgres"] if os.environ.get("TELECARE_TEST_POSTGRES") else ["sqlite"])
def database(request, tmp_path):
    """Migrated and empty, on each engine that is here."""
    is_sqlite = request.param == "sqlite"
    address = str(tmp_path / "care.db") if is_sqlite else request.getfixturevalue("postgres_address")
    database = Database(address, durable=False)
    migrate(database)
    yield database
    database.close()


@pytest.fixture
def clinic(database):
    """Nobody is enrolled until `clinic.enrol()`."""
    return Clinic(database)


@pytest.fixture
def twilio():
    with StandIn() as stand_in:
        yield stand_in


@pytest.fixture(autouse=True)
def _no_real_settings(monkeypatch):
    for name in list(os.environ):
        if name.startswith(("TWILIO_", "TELECARE_")) and not name.startswith("TELECARE_TEST_"):
            monkeypatch.delenv(name)


@pytest.fixture
def smtp():
    from tests.support.mail import Smtp

    with Smtp() as server:
        yield server


@pytest.fixture
def post(clinic, smtp):
    """The clinic, with its mail going through a real SMTP server."""
    from tests.support.mail import Post

    return Post(clinic, smtp)


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time they were made, and parallel workers must agree on each test's name."""
    return argname if isinstance(val, bytes) or (isinstance(val, str) and len(val) > 200) else None
