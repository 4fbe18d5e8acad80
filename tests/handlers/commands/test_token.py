from click.testing import CliRunner

from handlers.cli import main
from tests.support.console import audited
from tests.support.phone import app_of


def test_making_listing_and_revoking(clinic):
    def token(*arguments):
        return CliRunner().invoke(
            main, ["token", *arguments], env={"TELECARE_DATABASE": clinic.database.address}
        )

    def status(secret):
        return client.get("/api/alerts", headers={"Authorization": f"Bearer {secret}"}).status_code

    client = app_of(clinic).test_client()
    assert token("list").stdout == "There are no tokens.\n"
    secret = token("make", "records").stdout.strip()
    assert "never used" in token("list").stdout
    assert status(secret) == 200
    assert "last used" in token("list").stdout
    assert secret not in str(clinic.database.connection().all("SELECT * FROM api_tokens"))
    assert "revoke it first" in token("make", "records").stderr
    assert "letters, digits" in token("make", "two words").stderr
    assert token("revoke", "records").exit_code == 0
    assert "revoked" in token("list").stdout
    assert "no token in use" in token("revoke", "records").stderr
    assert (status(secret), status(token("make", "records").stdout.strip())) == (401, 200)
    logged = [action for who, action, _ in audited(clinic) if who == "(command line)"]
    assert logged == ["make-token", "revoke-token", "make-token"]
