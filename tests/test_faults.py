"""The fault run, short. `benchmarks.faults` is the long one."""

import re
import sys

import pytest

from tests.support.faults.run import Run
from tests.support.needs import needs
from tests.support.postgres import PG_CTL, OwnPostgres

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it limits another process's writes")


def check(run):
    verdict = run.play()
    assert verdict.faults == []
    assert not verdict.is_unfinished
    assert verdict.counts["calls for help by mail"] and verdict.counts["calls for help by text"]
    for log in run.folder.glob("*.log"):
        # A bug is logged with its place in the code, and an outage is not.
        assert not re.search(r"Traceback| at \S+\.py:\d", log.read_text())


def test_nothing_is_lost_on_sqlite(tmp_path):
    check(Run(tmp_path, kills=3))


def test_nothing_is_lost_by_two_servers_on_postgres(tmp_path):
    needs(PG_CTL, "PostgreSQL's pg_ctl")
    with OwnPostgres() as postgres:
        check(Run(tmp_path, kills=3, postgres=postgres))
