"""Who may open a phone page, and what every such page has.

A route on this blueprint is reached only by a live link whose viewer may see the patient's readings, and
anything but GET and HEAD only by her own link. A view calls `visit()`, and gives a `page` or a `picture`.
"""

import logging
import secrets
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, urlsplit

from flask import Blueprint, Response, abort, g, render_template, request
from werkzeug.exceptions import HTTPException

from bot import links
from bot.alerts.chain import ambulance
from bot.care import Care
from bot.faults import trace_of
from bot.links import Access
from bot.store.connection import Unavailable
from bot.store.links import Link
from bot.store.people import PEOPLE, Person
from bot.wording import FALLBACK, Words, languages, render, say
from handlers.web import server

blueprint = Blueprint("phone", __name__, url_prefix="/p/<secret>")

WITHOUT_READINGS = ("phone.opening",)
"""The only page for a contact who may not see her readings."""
HEADERS = {
    "Cache-Control": "no-store",
    "Pragma": "no-cache",
    "Referrer-Policy": "no-referrer",
    "X-Robots-Tag": "noindex, nofollow, noarchive",
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline';"
    " form-action 'self'; base-uri 'none'; frame-ancestors 'self'",
}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Visit(Access):
    care: Care
    """For reading only."""

    @property
    def reader(self) -> Person:
        return self.viewer or self.patient

    def words(self, words: Words) -> str:
        return render(words, self.reader.language, self.reader.zone)

    def url(self, *parts: str | int) -> str:
        """Of a page under this link: `url("heart", 12)`."""
        return "/".join([site_path(), "p", self.link.secret, *(quote(str(part), "") for part in parts)])


def visit() -> Visit:
    return g.visit


def site_path() -> str:
    """What a proxy in front of us takes off each path."""
    return urlsplit(server().bot.site.public_url).path


def page(template: str, title: Words, status: int = 200, **fields: Any) -> Response:
    """Templates get `t(key, **fields)` for a sentence, `words(...)`, `url(...)` and `visit`."""
    here = visit()
    html = render_template(
        template,
        title=here.words(title),
        language=here.reader.language,
        visit=here,
        url=here.url,
        words=here.words,
        t=lambda key, **given: here.words(say(key, **given)),
        once=secrets.token_hex(8),
        **fields,
    )
    return Response(html, status)


def picture(data: bytes | None) -> Response:
    """A GIF or a PNG."""
    if not data:
        abort(404)
    return Response(data, mimetype="image/gif" if data.startswith(b"GIF") else "image/png")


@blueprint.url_value_preprocessor
def _take_secret(_: str | None, values: dict[str, Any] | None) -> None:
    g.secret = (values or {}).pop("secret", "")


@blueprint.url_defaults
def _give_secret(_: str, values: dict[str, Any]) -> None:
    values.setdefault("secret", g.get("secret"))


@blueprint.before_request
def _check_link() -> Response | None:
    care = server().bot.look()
    link = links.find(care, g.secret)
    access = links.access_by(care, link) if link else None
    if access is None:
        return _dead(care, link)
    g.visit = Visit(**vars(access), care=care)
    if not (access.sees_readings or request.endpoint in WITHOUT_READINGS):
        abort(403)
    if request.method not in ("GET", "HEAD") and not access.is_own:
        abort(403)
    return None


@blueprint.after_request
def _keep_private(response: Response) -> Response:
    response.headers.update(HEADERS)
    return response


def _dead(care: Care, link: Link | None) -> Response:
    """It names nobody, since the phone may have changed hands."""
    reader = PEOPLE.find(care.db, link.viewer or link.patient) if link else None
    if link is None or reader is None:
        return _plain(404, "unknown", [say("phone.dead.any"), say("phone.dead.help-any")])
    how = say("phone.dead.patient" if link.viewer == link.patient else "phone.dead.contact")
    return _plain(410, "expired", [how, say("phone.dead.help", number=ambulance(care, reader))], reader)


def _plain(status: int, title: str, lines: list[Words], reader: Person | None = None) -> Response:
    """Needs no link and no database. Where the reader is not known, it is in every language."""
    unsent = [] if request.method in ("GET", "HEAD") else [say("phone.dead.not-sent")]
    texts = {
        language: [render(words, language) for words in (say(f"phone.dead.{title}"), *unsent, *lines)]
        for language in ([reader.language] if reader else languages())
    }
    language = reader.language if reader else FALLBACK
    html = render_template("phone/plain.html", language=language, title=texts[language][0], texts=texts)
    return Response(html, status)


@blueprint.errorhandler(Exception)
def _failed(error: Exception) -> Response:
    """She may have pressed for help, so she must learn that it has not gone."""
    status = error.code or 500 if isinstance(error, HTTPException) else 500
    if isinstance(error, Unavailable):
        log.error("%s: the database is unavailable: %s", request.url_rule, error)
        status = 503
    elif not isinstance(error, HTTPException):
        if server().app.testing:
            raise error
        log.error("%s failed: %s", request.url_rule, trace_of(error))
    if "visit" in g and status in (403, 404) and request.method in ("GET", "HEAD"):
        return page("phone/base.html", say(f"phone.refused.{status}"), status)
    reader = visit().reader if "visit" in g else None
    return _plain(status, "failed", [say("phone.dead.again"), say("phone.dead.help-any")], reader)


@blueprint.route("/<path:_>", methods=["GET", "POST"])
def unknown(_: str) -> Response:
    abort(404)
