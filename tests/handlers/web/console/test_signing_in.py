import pytest

from bot import staff
from bot.store.database import Database
from bot.store.migrations import migrate
from bot.store.staff import STAFF
from bot.times import HOUR, MINUTE
from tests.support.clinic import Clinic
from tests.support.console import PASSWORD, Desk, app_of, audited, signed_in

COOKIE = {"key": "telecare-console", "domain": "care.example.org", "path": "/console"}


def is_in(desk):
    return desk.get("/patients").request.path == "/console/patients"


def test_signing_in_leads_on_to_the_page_that_was_asked_for(clinic):
    desk = Desk(clinic, signed_in(clinic.enrol()).app)
    desk.get("/patients/p1?days=7")
    assert "Hana" not in desk.response.text
    desk.press("Sign in", username=" ＪＯＹ ", password=PASSWORD)
    assert desk.response.request.full_path == "/console/patients/p1?days=7"


@pytest.mark.parametrize(
    "elsewhere", ["https://example.com/", "//example.com/console/", "/health", "/console/%0a"]
)
def test_signing_in_leads_nowhere_but_the_console(clinic, elsewhere):
    desk = signed_in(clinic)
    desk.post(f"/sign-in?next={elsewhere}", username="joy", password=PASSWORD)
    assert desk.response.request.url == "https://care.example.org/console/"


@pytest.mark.parametrize("username", ["joy", "nobody"])
def test_five_wrong_passwords_lock_a_name_for_a_while_whether_or_not_it_exists(clinic, username, monkeypatch):
    desk = Desk(clinic, signed_in(clinic).app)
    monkeypatch.setattr(staff, "_nobodys_hash", lambda: STAFF.get(clinic.bot.look().db, "joy").password_hash)
    for _ in range(5):
        assert desk.sign_in(username, "wrong").status_code == 403
        assert "The username or the password is wrong" in desk.text()
    assert desk.sign_in(username).status_code == 429
    clinic.run(15 * MINUTE + 1)
    assert desk.sign_in(username).status_code == (200 if username == "joy" else 403)
    assert audited(clinic).count(("joy", "wrong-password", None)) == (5 if username == "joy" else 0)


def test_a_copied_cookie_dies_at_signing_out(clinic):
    desk = signed_in(clinic)
    copy = Desk(clinic, desk.app)
    copy.client.set_cookie(**COOKIE, value=desk.client.get_cookie(**COOKIE).value)
    assert is_in(copy)
    desk.press("Sign out")
    assert not is_in(desk) and not is_in(copy)


def test_a_session_ends_after_a_shift(clinic):
    desk = signed_in(clinic)
    clinic.run(12 * HOUR - 1)
    assert is_in(desk)
    clinic.run(2)
    assert not is_in(desk)


@pytest.mark.parametrize("path", ["/staff/ann/remove", "/staff/ann/password"])
def test_a_session_ends_when_an_admin_removes_her_or_sets_her_password(clinic, path):
    admin = signed_in(clinic)
    ann = signed_in(clinic, "nurse", "ann", admin.app)
    admin.post(path, password="another long password")
    assert not is_in(ann) and is_in(admin)


def test_changing_her_password_needs_the_old_one_and_signs_her_out_elsewhere(clinic):
    desk = signed_in(clinic)
    other = Desk(clinic, desk.app)
    other.sign_in()
    new = "another long password"
    desk.get("/account")
    for old, again, told in [
        ("wrong", new, "is wrong"),
        (PASSWORD, "x", "not the same"),
        (PASSWORD, new, "changed"),
    ]:
        assert is_in(other)
        desk.press("Save", old=old, password=new, again=again)
        assert told in desk.text(".note")
    assert is_in(desk) and not is_in(other)
    assert STAFF.get(clinic.bot.look().db, "joy").password_hash.startswith("scrypt:")
    assert other.sign_in("joy", new).status_code == 200


def test_servers_on_one_database_share_a_secret_that_no_other_has(clinic, tmp_path):
    desk, second = signed_in(clinic), Desk(clinic)
    second.client.set_cookie(**COOKIE, value=desk.client.get_cookie(**COOKIE).value)
    assert is_in(second)
    migrate(elsewhere := Database(str(tmp_path / "other.db")))
    assert app_of(Clinic(elsewhere)).secret_key != desk.app.secret_key
    elsewhere.close()


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_the_cookie_is_secure_wherever_the_site_is_https(clinic, scheme):
    desk = signed_in(clinic.open(public_url=f"{scheme}://care.example.org"))
    cookie = desk.client.get_cookie(**COOKIE)
    assert (cookie.secure, cookie.http_only, cookie.same_site) == (scheme == "https", True, "Lax")


def test_behind_a_proxy_that_takes_off_a_path_its_addresses_put_it_back(clinic):
    client = app_of(clinic.open(public_url="https://example.org/care")).test_client()
    assert client.get("/console/").location == "/care/console/sign-in?next=/care/console/"
    form = client.get("/console/sign-in")
    assert "Path=/care/console" in form.headers["Set-Cookie"]
    assert 'href="/care/static/console.css"' in form.text


def test_the_language_is_the_browsers_until_she_chooses_her_own(clinic):
    desk = signed_in(clinic.enrol())
    stranger = Desk(clinic, desk.app)
    stranger.get("/", headers={"Accept-Language": "ja-JP,ja;q=0.9"})
    assert stranger.text("h1") == "ログイン"
    desk.get("/patients/p1")
    desk.press("日本語")
    assert (desk.response.request.path, desk.page.html["lang"]) == ("/console/patients/p1", "ja")
