"""For admins: who looked at or changed what."""

from functools import cache

from flask import render_template, request

from bot.store import audit, people
from bot.wording import FALLBACK, Words, catalogue, say
from handlers.web.console.frame import admins_only, blueprint, in_navigation, look

A_PAGE = 100


@cache
def _sentences() -> dict[str, str]:
    return {key.partition(".audit.")[2]: key for key in catalogue(FALLBACK) if ".audit." in key}


def _named(action: str) -> Words:
    return say(_sentences()[action]) if action in _sentences() else action.replace("-", " ")


@blueprint.get("/audit")
@in_navigation("console.log.title", order=90)
@admins_only
def audit_log() -> str:
    db, wanted = look().db, {name: request.args.get(name, "").strip() for name in ("subject", "staff")}
    before = min(max(request.args.get("before", 0, type=int), 0), 2**62)
    entries = audit.latest(db, A_PAGE + 1, before=before, **wanted)
    return render_template(
        "console/audit.html",
        entries=[(entry, _named(entry.action)) for entry in entries[:A_PAGE]],
        older=entries[A_PAGE - 1].id if len(entries) > A_PAGE else None,
        people=people.with_ids(db, [entry.subject for entry in entries if entry.subject]),
        wanted=wanted,
    )
