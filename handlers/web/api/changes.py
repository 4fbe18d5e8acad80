"""Enrolling and reminding, by the same rules as the commands."""

import json
from typing import Any

from flask import Response, jsonify, request

from bot import prompts
from bot.care import Care
from bot.enrolment import enrol
from bot.plans import BadPlan, Plan, one_of
from bot.roster import COLUMNS, NEEDED, BadRoster, entries_of
from bot.store import people
from handlers.web import server
from handlers.web.api.guard import Refusal, blueprint, record

MOST_PEOPLE = 500
LISTS = ("plans", "cares_for", "units", "times", "limits", "informs")


@blueprint.post("/people")
def enrol_people() -> Response:
    rows = _list_in(_body("people"), "people", dict, "objects")
    if faults := [f"row {n}: {fault}" for n, row in enumerate(rows, 1) for fault in _faults(row)]:
        raise BadRoster(faults)
    cells = ({name: ";".join(v) if isinstance(v, list) else v or "" for name, v in r.items()} for r in rows)
    entries = entries_of(enumerate(cells, 1), server().bot.site)
    with server().bot.care() as care:
        added, known = enrol(care, entries)
        record(care, "api-enrol", (entry.fields["id"] for entry in entries))
    return jsonify(added=added, updated=known)


@blueprint.post("/reminders")
def remind() -> tuple[Response, int]:
    body = _body("plan", "patients", "all")
    plan = _plan(body.get("plan"))
    if (body.get("all") is True) == ("patients" in body):
        raise Refusal(422, 'give either "patients" or "all": true')
    ids = _list_in(body, "patients", str, "ids") if "patients" in body else None
    with server().bot.care() as care:
        ids = people.on_plan(care.db, plan.name) if ids is None else list(dict.fromkeys(ids))
        skipped = _not_to_be_asked(care, ids)
        asked = [id for id in ids if id not in skipped]
        prompts.remind(care, plan, asked)
        record(care, "api-remind", asked, plan.name)
    return jsonify(queued=len(asked), skipped=skipped), 202


def _body(*known: str) -> dict[str, Any]:
    try:
        body = json.loads(request.get_data())
        # Half a surrogate pair is JSON, but no text that a database can hold.
        json.dumps(body, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise Refusal(400, f"the body is not JSON: {error}") from None
    except (ValueError, RecursionError):
        raise Refusal(400, "the body is not JSON in UTF-8, or is nested too deeply") from None
    if not isinstance(body, dict):
        raise Refusal(422, f"the body must be an object with {', '.join(known)}")
    if unknown := [name for name in body if name not in known]:
        raise Refusal(422, f'unknown field "{unknown[0][:40]}"; use {", ".join(known)}')
    return body


def _list_in(body: dict[str, Any], name: str, kind: type, what: str) -> list[Any]:
    items = body.get(name)
    if not (isinstance(items, list) and 0 < len(items) <= MOST_PEOPLE and _are(items, kind)):
        raise Refusal(422, f'"{name}" must be a list of 1 to {MOST_PEOPLE} {what}')
    return items


def _are(items: list[Any], kind: type) -> bool:
    return all(isinstance(item, kind) for item in items)


def _faults(row: dict[str, Any]) -> list[str]:
    faults = [f"no {name}" for name in NEEDED if name not in row]
    for name, value in row.items():
        if name not in COLUMNS:
            faults.append(f'unknown field "{name[:40]}"')
        elif name in LISTS and isinstance(value, list) and _are(value, str):
            continue
        elif not isinstance(value, str | None):
            faults.append(f"{name} must be text" + (", or a list of texts" if name in LISTS else ""))
    return faults


def _plan(name: Any) -> Plan:
    plans = server().bot.site.plans
    try:
        return plans[one_of("plan", str(name or "")[:64], (n for n in plans if plans[n].asks != "nothing"))]
    except BadPlan as error:
        raise Refusal(422, str(error)) from None


def _not_to_be_asked(care: Care, ids: list[str]) -> dict[str, str]:
    """Each with the reason."""
    found, skipped = people.with_ids(care.db, ids), {}
    for id in ids:
        if id not in found or found[id].role != "patient":
            raise Refusal(422, f'no patient has the id "{id[:64]}"; nothing was queued')
        if found[id].status != "active":
            skipped[id] = found[id].status
        elif people.opted_out(care.db, found[id].line):
            skipped[id] = "opted-out"
    return skipped
