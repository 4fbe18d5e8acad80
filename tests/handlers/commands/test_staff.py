import time

import pytest
from click.testing import CliRunner

from bot import staff
from handlers.cli import main
from handlers.settings import Settings


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TELECARE_DATABASE", "care.db")
    return lambda *arguments, typed="": CliRunner().invoke(main, ["staff", *arguments], input=typed)


def test_staff_are_made_reset_and_removed(run, tmp_path):
    assert "as admin" in run("add", "Joy", "--name", "Nurse Joy", typed="correct horse battery\r\n").output
    assert "as nurse" in run("add", "ann", typed="correct horse battery").output
    assert run("list").output == "ann\tnurse\tann\njoy\tadmin\tNurse Joy\n"
    bot = Settings.load().bot(time.time)
    assert staff.check_password(bot, "joy", "correct horse battery").is_admin
    assert run("password", "joy", typed="正しい馬と電池と、とじ金です\n").exit_code == 0
    assert staff.check_password(bot, "joy", "正しい馬と電池と、とじ金です").is_admin
    assert b"horse" not in b"".join(file.read_bytes() for file in tmp_path.glob("care.db*"))
    assert run("remove", "ann").exit_code == 0
    assert "last admin" in run("remove", "joy").output
    assert "Nobody has the username ann" in run("password", "ann").output


@pytest.mark.parametrize(
    ("username", "typed", "told"),
    [
        ("joy", "", "12 to 200"),
        ("joy", "a" * 20, "too easy"),
        ("joy", b"\xff" * 20, "UTF-8"),
        ("nurse joy", "correct horse battery", "no spaces"),
    ],
)
def test_a_bad_account_is_refused_with_its_cause(run, username, typed, told):
    result = run("add", username, typed=typed)
    assert result.exit_code == 1 and told in result.output and run("list").output == ""
