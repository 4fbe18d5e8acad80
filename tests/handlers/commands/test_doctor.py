import pytest
from click.testing import CliRunner

from handlers.cli import main
from tests.support.clinic import PUBLIC_URL, family, patient, usual
from tests.support.kannel import Kannel
from tests.support.mail import CARE, PASSWORD, Imap, Smtp, dovecot
from tests.support.served import free_port
from tests.support.wired import refusing


@pytest.fixture
def doctor(clinic, twilio, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    clinic.enrol(usual("blood-pressure"))

    def run(**changes):
        usual = {"TELECARE_DATABASE": clinic.database.address, "TELECARE_PUBLIC_URL": PUBLIC_URL}
        result = CliRunner().invoke(
            main, ["doctor"], env=twilio.settings | usual | changes, catch_exceptions=False
        )
        problems = [line for line in result.output.splitlines() if line.startswith("problem")]
        assert result.exit_code == bool(problems)
        assert twilio.messages == twilio.calls == [] and "secret" not in result.output
        return problems, result.output

    return run


def test_a_sound_site_has_no_problem(doctor):
    problems, output = doctor()
    assert problems == []
    for subject in ("settings", "database", "Twilio texts", "Twilio calls", "schedule"):
        assert f"ok       {subject}: " in output


@pytest.mark.parametrize(
    "setting, value",
    [
        ("TWILIO_AUTH_TOKEN", "wrong-secret"),
        ("TWILIO_API_URL", "http://127.0.0.1:{port}"),
        ("TWILIO_FROM", ""),
        ("TELECARE_PUBLIC_URL", ""),
        ("TELECARE_REGION", "Britain"),
        ("TELECARE_MESSAGE_DAYS", "1"),
        ("TELECARE_DATABASE", "missing.db"),
        ("TELECARE_DATABASE", "postgresql://me:secret@127.0.0.1:{port}/care"),
        ("TELECARE_SMTP_URL", "smtp://me:secret@127.0.0.1:{port}"),
        ("TELECARE_IMAP_URL", "imap://me:secret@127.0.0.1:{port}"),
    ],
)
def test_it_names_the_setting_to_mend(doctor, setting, value):
    problems, _ = doctor(**{setting: value.format(port=free_port())}, TELECARE_MAIL_FROM=CARE)
    assert problems and all(setting in problem for problem in problems)


def test_an_account_that_refuses_its_list_is_a_warning(doctor, twilio):
    twilio.before = refusing(403, method="GET")
    problems, output = doctor()
    assert problems == [] and "nothing can be recovered after an outage" in output


def test_a_webhook_that_points_elsewhere_is_a_warning(doctor, twilio):
    twilio.numbers = [{"sms_url": PUBLIC_URL + "/twilio/sms#rc=3", "voice_url": "https://old.example.org"}]
    warnings = [line for line in doctor()[1].splitlines() if line.startswith("warning  Twilio")]
    assert warnings == [f"warning  Twilio calls: set the number's webhook to {PUBLIC_URL}/twilio/voice"]


def test_a_schedule_too_large_for_the_rate_is_given_one_that_fits(doctor):
    (problem,), _ = doctor(TELECARE_SMS_PER_SECOND="0.0004")
    assert "take 84 min" in problem and problem.endswith("set TELECARE_SMS_PER_SECOND to 1")


def test_someone_whom_no_channel_reaches_is_named(doctor, clinic):
    clinic.enrol([patient(), family("f9", "Jo", "", email="jo@example.org")])
    assert "no channel reaches f9" in doctor()[0][0]


def test_mail_is_signed_in_to(doctor):
    with dovecot() as port, Smtp() as smtp:
        url = Imap(port).url
        mail = {"TELECARE_SMTP_URL": smtp.url, "TELECARE_MAIL_FROM": CARE}
        problems, output = doctor(**mail, TELECARE_IMAP_URL=url)
        assert problems == smtp.mails == [] and "ok       SMTP" in output and "ok       IMAP" in output
        assert (
            "refused the sign-in" in doctor(**mail, TELECARE_IMAP_URL=url.replace(PASSWORD, "secret"))[0][0]
        )


def test_kannels_password_is_tried(doctor, tmp_path):
    with Kannel(tmp_path, f"http://127.0.0.1:{free_port()}") as kannel:
        assert doctor(**kannel.settings)[0] == kannel.lines == []
        wrong = {name: value.replace("SEND-PASSWORD", "secret") for name, value in kannel.settings.items()}
        assert "answers 403" in doctor(**wrong)[0][0]
