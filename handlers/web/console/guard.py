"""What holds for every route of the console. A route is closed unless it says otherwise."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import abort, g, redirect, render_template, request, session, url_for
from flask.blueprints import BlueprintSetupState
from flask_wtf.csrf import generate_csrf, validate_csrf
from werkzeug import Response
from werkzeug.exceptions import HTTPException
from wtforms import ValidationError

from bot import audit, staff
from bot.store.connection import Unavailable
from bot.store.people import PEOPLE
from bot.wording import has_sentence, languages, sentence
from handlers.web.console import speech
from handlers.web.console.frame import ADMINS_ONLY, BODY_LIMITS, OPEN, TABS, blueprint, done, look, me, note

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self';"
        " form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


@blueprint.record_once
def _set_up_cookies(state: BlueprintSetupState) -> None:
    bot = state.app.extensions["telecare"].bot
    prefix = urlsplit(bot.site.public_url).path
    state.app.wsgi_app = _under(prefix, state.app.wsgi_app)  # type: ignore[attr-defined]
    state.app.config.update(
        SECRET_KEY=staff.cookie_secret(bot),
        SESSION_COOKIE_NAME="telecare-console",
        SESSION_COOKIE_PATH=f"{prefix}{blueprint.url_prefix}",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=urlsplit(bot.site.public_url).scheme == "https",
        # A form stays good for as long as its session.
        WTF_CSRF_TIME_LIMIT=None,
    )


def _under(prefix: str, app: WSGIApplication) -> WSGIApplication:
    """The public URL may have a path, which the proxy takes off and the console's addresses must put back."""

    def prefixed(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if environ.get("PATH_INFO", "").startswith(str(blueprint.url_prefix)):
            environ["SCRIPT_NAME"] = prefix
        return app(environ, start)

    return prefixed if prefix else app


def _is_reading() -> bool:
    return request.method in ("GET", "HEAD", "OPTIONS")


def _is_refresh() -> bool:
    return "X-Refresh" in request.headers


@blueprint.before_request
def _admit() -> Response | None:
    g.member = staff.in_session(look(), session.get("token", ""))
    if g.member is None and request.endpoint not in OPEN:
        wanted = request.script_root + request.full_path.rstrip("?") if _is_reading() else None
        return redirect(url_for(".sign_in", next=wanted), 303)
    if request.endpoint in ADMINS_ONLY and not me().is_admin:
        abort(403)
    if not _is_reading():
        _check_form()
    if request.view_args and "patient" in request.view_args:
        patient = PEOPLE.find(look().db, request.view_args["patient"])
        if patient is None or patient.role != "patient":
            abort(404)
        request.view_args["patient"] = g.patient = patient
    return None


def _check_form() -> None:
    if request.endpoint in BODY_LIMITS:
        request.max_content_length = BODY_LIMITS[request.endpoint]
    try:
        validate_csrf(request.form.get("csrf_token"))
    except ValidationError:
        abort(400)


@blueprint.after_request
def _finish(response: Response) -> Response:
    for name, value in HEADERS.items():
        response.headers.setdefault(name, value)
    if not (g.get("member") and _is_reading() and response.status_code == 200):
        return response
    # A page's pictures and refreshes belong to the look at that page.
    is_part = _is_refresh() or str(response.mimetype).startswith("image/")
    if "patient" in g:
        if not (is_part and audit.has_just_looked(look(), me().id, g.patient.id)):
            _log_look(g.patient.id)
    elif not is_part:
        # A full disk must not hide today's emergencies.
        with suppress(Unavailable):
            _log_look(None)
    return response


def _log_look(patient: str | None) -> None:
    note(str(request.endpoint).partition(".")[2].replace("_", "-"), patient)


def way_back(wanted: str | None) -> str:
    """The page that was asked for, so long as it is one of the console's."""
    home = url_for("console.today")
    return wanted if wanted and wanted.startswith(home) and wanted.isprintable() else home


def came_from() -> str:
    return way_back(urlsplit(request.referrer or "")._replace(scheme="", netloc="").geturl())


@blueprint.errorhandler(staff.Declined)
def _declined(error: staff.Declined) -> Response:
    return done(error.words, came_from(), "bad")


@blueprint.errorhandler(HTTPException)
def _refused(error: HTTPException) -> tuple[str, int]:
    key = f"errors.{error.code}" if has_sentence(f"console.errors.{error.code}") else "errors.500"
    return render_template("console/error.html", key=key), error.code or 500


@blueprint.context_processor
def _for_templates() -> dict[str, Any]:
    member = g.get("member")
    return speech.FOR_TEMPLATES | {
        "me": member,
        "language": speech.language(),
        "languages": {code: sentence("console.language", code) for code in languages()},
        "tabs": [
            tab for tab in sorted(TABS) if member and (member.is_admin or tab.endpoint not in ADMINS_ONLY)
        ],
        "csrf_token": generate_csrf,
        "is_refresh": _is_refresh(),
    }
