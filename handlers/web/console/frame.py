"""What a module needs to add to the console. Signing in, CSRF and the log of looks are seen to by `guard`.

A page in the navigation, whose template extends console/base.html:

    @blueprint.get("/ward")
    @in_navigation("ward.title", order=30)
    def ward() -> str: ...

A route with `<patient>` in its rule is handed her `Person`, and a GET of it is logged as a look at her:

    @blueprint.post("/patients/<patient>/devices")
    def add_device(patient: Person) -> Response:
        with change("add-device", patient.id) as care: ...
        return done(say("console.saved"), page_of(patient))

A card on the patient's page, or None for no card:

    @section(order=40)
    def steps(care: Care, patient: Person) -> str | None:
        return render_template("console/steps.html", patient=patient)

Templates have `words` and the like from `speech`, and the macros of console/parts.html. An element with an
id and `data-live` refreshes itself. The log names an action or endpoint by `<file>.audit.<name>`, if any
file of messages has that sentence.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from flask import Blueprint, abort, flash, g, redirect, request, url_for
from werkzeug import Response

from bot import audit
from bot.care import Care
from bot.store.people import Person
from bot.store.staff import Member
from bot.store.table import Table
from bot.wording import Words
from handlers.web import server
from handlers.web.console.speech import in_words

Row = TypeVar("Row")
View = TypeVar("View", bound=Callable[..., Any])
Section = Callable[[Care, Person], str | None]

SPANS = (7, 30, 90, 365)
"""The days that a patient's charts can cover."""


class Tab(NamedTuple):
    order: int
    title: str
    endpoint: str


blueprint = Blueprint("console", __name__, url_prefix="/console")
TABS: list[Tab] = []
SECTIONS: list[tuple[int, Section]] = []
OPEN: set[str] = set()
ADMINS_ONLY: set[str] = set()
BODY_LIMITS: dict[str, int] = {}


def _endpoint(view: Callable[..., Any]) -> str:
    return f"{blueprint.name}.{view.__name__}"


def in_navigation(title: str, order: int) -> Callable[[View], View]:
    """`title` is the key of a sentence."""

    def register(view: View) -> View:
        TABS.append(Tab(order, title, _endpoint(view)))
        return view

    return register


def section(order: int) -> Callable[[Section], Section]:
    """The charts are at 10, the table of readings at 70 and past alerts at 80."""

    def register(draw: Section) -> Section:
        SECTIONS.append((order, draw))
        return draw

    return register


def open_to_anyone(view: View) -> View:
    OPEN.add(_endpoint(view))
    return view


def admins_only(view: View) -> View:
    ADMINS_ONLY.add(_endpoint(view))
    return view


def takes_up_to(size: int) -> Callable[[View], View]:
    """For a route that takes a file. Only someone who is signed in may send that much."""

    def register(view: View) -> View:
        BODY_LIMITS[_endpoint(view)] = size
        return view

    return register


def me() -> Member:
    return g.member


def look() -> Care:
    return server().bot.look()


@contextmanager
def change(action: str, *subjects: str | None, detail: str = "") -> Iterator[Care]:
    """A transaction that commits together with its line in the audit log. See `bot.audit` on `detail`."""
    with server().bot.care() as care:
        yield care
        audit.record(care, me().id, action, *subjects, detail=detail)


def note(action: str, *subjects: str | None, detail: str = "") -> None:
    """A line in the audit log for something that changes nothing."""
    with server().bot.care() as care:
        audit.record(care, me().id, action, *subjects, detail=detail)


def done(words: Words, to: str, tone: str = "good") -> Response:
    """Goes on to a page, which says these words at its top. `tone` is good or bad."""
    flash(in_words(words)[:500], tone)
    return redirect(to, 303)


def page_of(patient: Person) -> str:
    return url_for("console.patient_page", patient=patient.id)


def row_of(table: Table[Row], id: int) -> Row:
    return (table.find(look().db, id) if id < 2**63 else None) or abort(404)


def page_number() -> int:
    """From 0."""
    return min(max(request.args.get("page", 1, type=int), 1), 100_000) - 1


def days_shown() -> int:
    days = request.args.get("days", type=int)
    return days if days is not None and days in SPANS else 30
