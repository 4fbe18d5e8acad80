"""Every API request needs a token and is written to the audit log, and every error is JSON."""

import logging
from collections.abc import Iterable

from flask import Blueprint, Response, g, jsonify, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from bot import audit, tokens
from bot.care import Care
from bot.faults import trace_of
from bot.roster import BadRoster
from bot.store.connection import Unavailable
from handlers.web import LARGEST_BODY, server

blueprint = Blueprint("api", __name__, url_prefix="/api")

log = logging.getLogger(__name__)


class Refusal(Exception):
    def __init__(self, status: int, reason: str) -> None:
        super().__init__(reason)
        self.status = status


def record(care: Care, action: str, subjects: Iterable[str | None], detail: str = "") -> None:
    audit.record(care, f"api:{g.token.name}", action, *dict.fromkeys(subjects), detail=detail)
    tokens.note_use(care, g.token)


@blueprint.before_request
def _check_token() -> None:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        raise Refusal(401, "send a token in the header Authorization: Bearer TOKEN")
    g.token = tokens.find(server().bot.look(), secret.strip())
    if g.token is None:
        raise Refusal(401, "the token is unknown or has been revoked")


@blueprint.after_request
def _keep_private(response: Response) -> Response:
    response.headers.update({"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"})
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


@blueprint.errorhandler(Exception)
def _failed(error: Exception) -> tuple[Response, int]:
    if isinstance(error, Refusal):
        return jsonify(error=str(error)), error.status
    if isinstance(error, BadRoster):
        return jsonify(error="nobody was enrolled", faults=error.faults[:100]), 422
    if isinstance(error, RequestEntityTooLarge):
        return jsonify(error=f"the body is over {LARGEST_BODY // 1024} kB; send it in parts"), 413
    if isinstance(error, HTTPException):
        return jsonify(error=error.name.lower()), error.code or 500
    if isinstance(error, Unavailable):
        log.error("%s: the database is unavailable: %s", request.url_rule, error)
        return jsonify(error="the database is unavailable; try again"), 503
    if server().app.testing:
        raise error
    log.error("%s failed: %s", request.url_rule, trace_of(error))
    return jsonify(error="something went wrong, and has been logged"), 500


@blueprint.route("/<path:_>", methods=["GET", "POST", "PUT", "PATCH", "DELETE"])
def unknown(_: str) -> tuple[Response, int, dict[str, str]]:
    """Without it, a wrong path or method would be answered in HTML."""
    rules = (rule for rule in server().app.url_map.iter_rules() if rule.rule == request.path)
    if allowed := ", ".join(sorted(method for rule in rules for method in rule.methods or ())):
        return jsonify(error=f"this path takes {allowed}"), 405, {"Allow": allowed}
    return jsonify(error="there is no such path"), 404, {}
