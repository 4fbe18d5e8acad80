"""The demo's visitor is let into the console without a password. `serve` never loads this."""

import secrets

from flask import Blueprint, redirect, request
from werkzeug import Response

from bot import staff
from bot.store.staff import STAFF
from bot.times import DAY
from handlers.demo.past import NURSE
from handlers.web import server
from handlers.web.console.guard import way_back
from handlers.web.console.signing_in import admit

VISITOR = "demo"
LASTS = 3650 * DAY
"""The demo's clock leaps."""

blueprint = Blueprint("demo_console", __name__)


@blueprint.before_app_request
def _let_in() -> Response | None:
    """Whoever has just signed out has asked for no page, and so sees the real form."""
    if (request.endpoint, request.method) != ("console.sign_in", "GET") or "next" not in request.args:
        return None
    with server().bot.care() as care:
        # No password has this hash.
        visitor = STAFF.find(care.db, VISITOR) or staff.add(
            care, VISITOR, NURSE, "admin", secrets.token_hex()
        )
    admit(visitor, LASTS)
    return redirect(way_back(request.args["next"]), 303)


@blueprint.app_context_processor
def _for_templates() -> dict[str, bool]:
    return {"made_up": True}
