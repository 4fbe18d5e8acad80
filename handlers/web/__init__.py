"""The web application. A feature is one module or package with a `blueprint`."""

import logging
from typing import TYPE_CHECKING

from flask import Blueprint, Flask, Request, Response, current_app, request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface
from werkzeug.exceptions import HTTPException

import templates
from bot.faults import trace_of
from bot.store.connection import Unavailable

if TYPE_CHECKING:
    from handlers.server import Server

LARGEST_BODY = 128 * 1024
"""A route that takes files raises `request.max_content_length` for itself."""

log = logging.getLogger(__name__)


class _Sessions(SecureCookieSessionInterface):
    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        """Webhooks bring no cookie, and need not pay for getting ready to check one."""
        has_none = app.secret_key and "HTTP_COOKIE" not in request.environ
        return self.session_class() if has_none else super().open_session(app, request)


def make_app(server: "Server", blueprints: list[Blueprint]) -> Flask:
    app = Flask(
        "telecare", template_folder=templates.FOLDER / "pages", static_folder=templates.FOLDER / "static"
    )
    app.config["MAX_CONTENT_LENGTH"] = LARGEST_BODY
    app.extensions["telecare"] = server
    app.session_interface = _Sessions()
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    app.register_error_handler(Exception, _failed)
    for blueprint in blueprints:
        app.register_blueprint(blueprint)
    return app


def server() -> "Server":
    return current_app.extensions["telecare"]


def _failed(error: Exception) -> Response | HTTPException:
    if isinstance(error, HTTPException):
        return error
    # The rule and not the path, since a path may hold a link's secret.
    if isinstance(error, Unavailable):
        log.error("%s: the database is unavailable: %s", request.url_rule, error)
        return Response("The database is unavailable. Please try again.\n", 503, mimetype="text/plain")
    if current_app.testing:
        raise error
    log.error("%s failed: %s", request.url_rule, trace_of(error))
    return Response("Something went wrong. It has been logged.\n", 500, mimetype="text/plain")
