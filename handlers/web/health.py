"""For whatever watches the bot."""

from flask import Blueprint, Response, jsonify

from handlers.web import server

blueprint = Blueprint("health", __name__)


@blueprint.get("/health")
def health() -> tuple[Response, int]:
    failing = server().failing()
    return jsonify(status="failing" if failing else "ok", failing=failing), 503 if failing else 200
