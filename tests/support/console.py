"""The console as a member of staff uses it, without a browser."""

from functools import cache

from bs4 import BeautifulSoup
from jinja2 import BytecodeCache
from werkzeug.security import generate_password_hash

from bot import staff
from bot.store import audit
from handlers.server import Server
from handlers.settings import Settings

PASSWORD = "correct horse battery"


@cache
def quick_hash():
    """Real hashing is slow by design, and has a test of its own."""
    return generate_password_hash(PASSWORD, "pbkdf2:sha256:1")


class _Compiled(BytecodeCache):
    """Each test has an application of its own, and compiling its templates would be most of the work."""

    kept = {}  # noqa: RUF012

    def load_bytecode(self, bucket):
        bucket.code = self.kept.get(bucket.key)

    def dump_bytecode(self, bucket):
        self.kept[bucket.key] = bucket.code


def app_of(clinic, settings=None):
    app = Server(clinic.bot, clinic.rehearsal.channels, Settings(settings or {})).app
    app.testing = True
    app.jinja_env.bytecode_cache = _Compiled()
    return app


class Desk:
    """`get` and `post` take paths under /console and follow redirects. `page` is what they led to."""

    def __init__(self, clinic, app=None):
        self.clinic, self.app = clinic, app or app_of(clinic)
        self.client = self.app.test_client()

    def get(self, path, **options):
        return self._open("GET", path, **options)

    def post(self, path, form=None, **fields):
        token = self.page.select_one("[name=csrf_token]")["value"]
        data = {"csrf_token": token} | (form or {}) | fields
        referrer = {"Referer": self.response.request.url} if self.response.request.method == "GET" else {}
        response = self._open("POST", path, data=data, headers=referrer)
        self.clinic.run()
        return response

    def _open(self, method, path, **options):
        path = path if path.startswith("/console") else "/console" + path
        options = {"base_url": self.clinic.bot.site.public_url, "follow_redirects": True} | options
        self.response = self.client.open(path, method=method, **options)
        if self.response.mimetype == "text/html":
            self.page = BeautifulSoup(self.response.text, "html.parser")
        return self.response

    def fields(self, button):
        """The address and fields of the form with that button, as a browser would send them."""
        pressed = next(b for b in self.page.select("button") if b.get_text().strip().startswith(button))
        form, fields = pressed.find_parent("form"), {}
        for box in [*form.select("input[name], textarea[name], select[name]"), pressed]:
            if not box.get("name") or (
                box.get("type") in ("checkbox", "radio") and not box.has_attr("checked")
            ):
                continue
            chosen = (box.select_one("[selected]") or box.option) if box.name == "select" else box
            fields.setdefault(box["name"], []).append(chosen.get("value", chosen.get_text()))
        return form["action"], fields

    def press(self, button, typed=None, **more):
        action, fields = self.fields(button)
        return self.post(action, fields | (typed or {}) | more)

    def text(self, selector="main"):
        return " ".join(" ".join(part.get_text(" ") for part in self.page.select(selector)).split())

    def sign_in(self, username="joy", password=PASSWORD):
        self.get("/sign-in")
        return self.post("/sign-in", username=username, password=password)


def signed_in(clinic, role="admin", username="joy", app=None):
    with clinic.bot.care() as care:
        staff.add(care, username, f"Nurse {username.title()}", role, quick_hash())
    desk = Desk(clinic, app)
    desk.sign_in(username)
    return desk


def audited(clinic, subject=""):
    """(staff, action, subject), oldest first."""
    entries = audit.latest(clinic.database.connection(), 1000, subject=subject)
    return [(entry.staff, entry.action, entry.subject) for entry in reversed(entries)]
