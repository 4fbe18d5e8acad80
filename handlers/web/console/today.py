"""Today: who needs attention, worst first, and why."""

from dataclasses import dataclass, field

from flask import render_template, request
from werkzeug import Response

from bot.alerts import taking
from bot.alerts.telling import name_of
from bot.care import Care
from bot.staff import Declined
from bot.store import alerts, files, overview, people
from bot.store.alerts import ALERTS, Alert
from bot.store.inbox import INBOX, Received
from bot.store.people import PEOPLE, Person
from bot.times import DAY, start_of_day
from bot.wording import Words, say
from handlers.web.console.frame import (
    blueprint,
    change,
    done,
    in_navigation,
    look,
    me,
    page_number,
    row_of,
)
from handlers.web.console.guard import came_from
from handlers.web.console.speech import clinic_zone

SILENT_AFTER = 2 * DAY
A_PAGE, MOST_ASIDE = 50, 12
LONGEST_NOTE = 500
WORST_NOTICES = ("severe:", "earlier-", "stranger:", "ring", "gain:", "irregular-", "low:", "high:", "mean:")


@dataclass(frozen=True)
class Case:
    """One patient's alerts, the worst first. An alert about nobody whom we know is a case by itself."""

    patient: Person | None
    name: Words
    family: list[Person]
    """Whom else to ring, where it is an emergency or urgent."""
    alerts: list[Alert] = field(default_factory=list)


def cases_of(care: Care, found: list[Alert]) -> list[Case]:
    patients = people.with_ids(care.db, list({alert.patient for alert in found if alert.patient}))
    cases: dict[str | int, Case] = {}
    for alert in found:
        patient, key = patients.get(alert.patient or ""), alert.patient or alert.id
        if key not in cases:
            is_named = patient or "address" in alert.data
            name = name_of(care, alert) if is_named else say("console.today.the-clinic")
            carers = overview.carers_of(care.db, patient.id) if patient and alert.level != "notice" else []
            family = [one for one in carers if one.role != "clinic" and one.status == "active"]
            cases[key] = Case(patient, name, family)
        cases[key].alerts.append(alert)
    return list(cases.values())


def _page_of_alerts(care: Care, counts: dict[str, int], page: int) -> list[Alert]:
    """Every emergency is on every page."""
    skip = page * A_PAGE
    urgent = overview.alarms(care.db, "urgent", A_PAGE, skip)
    notices = overview.notices(care.db, WORST_NOTICES, A_PAGE - len(urgent), max(skip - counts["urgent"], 0))
    return overview.alarms(care.db, "emergency", counts["emergency"], 0) + urgent + notices


@blueprint.get("/")
@in_navigation("console.today.title", order=10)
def today() -> str:
    care, page = look(), page_number()
    counts = overview.count_live(care.db)
    silent = overview.silent(care.db, care.now - SILENT_AFTER)
    unreachable = overview.unreachable(care.db, care.now - 7 * DAY)
    unplaced = overview.unplaced(care.db, MOST_ASIDE)
    most = None if "everyone" in request.args else MOST_ASIDE
    named = [*silent[:most], *list(unreachable)[:most], *(m.person for m in unplaced if m.person)]
    return render_template(
        "console/today.html",
        now=care.now,
        cases=cases_of(care, _page_of_alerts(care, counts, page)),
        counts=counts,
        page=page,
        more=counts["urgent"] + counts["notice"] > (page + 1) * A_PAGE,
        heard=overview.count_heard(care.db, start_of_day(care.now, clinic_zone())),
        silent=silent,
        unreachable=list(unreachable.items()),
        most=most,
        unplaced=[(message, files.of_message(care.db, message.id)) for message in unplaced],
        unplaced_count=overview.count_unplaced(care.db),
        people=people.with_ids(care.db, named),
    )


def _as_shown(care: Care, id: int) -> Alert:
    """A notice on her screen may have become an emergency since, and must not be ended unseen."""
    alert = ALERTS.get(care.db, id)
    if alert.state == "closed":
        raise Declined("closed-already", by=alert.closed_by or "")
    if alert.level != request.form["level"]:
        raise Declined("alert-changed")
    return alert


@blueprint.post("/alerts/<int:id>/take")
def take_alert(id: int) -> Response:
    with change("take-alert", row_of(ALERTS, id).patient, detail=str(id)) as care:
        alert = _as_shown(care, id)
        if not taking.take(care, alert, me().name):
            raise Declined("taken-already", by=alert.taken_by or "")
        name = cases_of(care, [alert])[0].name
    return done(say("console.today.taken", name=name), came_from())


@blueprint.post("/alerts/<int:id>/close")
def close_alert(id: int) -> Response:
    said = " ".join(request.form.get("note", "").split())
    with change("close-alert", row_of(ALERTS, id).patient, detail=str(id)) as care:
        alert = _as_shown(care, id)
        if len(said) > LONGEST_NOTE or not (said or alert.level == "notice"):
            raise Declined("note", most=LONGEST_NOTE)
        taking.close(care, alert, me().name, said)
        name = cases_of(care, [alert])[0].name
    return done(say("console.today.closed", name=name), came_from())


@blueprint.post("/messages/<int:id>/read")
def read_message(id: int) -> Response:
    message = row_of(INBOX, id)
    with change("read-message", message.person, detail=str(id)) as care:
        INBOX.change(care.db, id, unplaced=False)
        _end_notice_of(care, message)
    return done(say("console.today.marked"), came_from())


def _end_notice_of(care: Care, message: Received) -> None:
    """The notice that she or her family wrote is over once all that they wrote has been read."""
    if (sender := PEOPLE.find(care.db, message.person)) is None:
        return
    for patient in [sender.id, *overview.charges_of(care.db, sender.id)]:
        writers = [patient, *(carer.id for carer in overview.carers_of(care.db, patient))]
        notice = alerts.last_for(care.db, patient, "words")
        if notice and not overview.has_unplaced(care.db, writers):
            taking.close(care, notice, me().name)
