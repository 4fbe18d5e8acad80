"""For whatever watches the bot."""

from flask import Blueprint, Response, jsonify

from bot.store.connection import Unavailable
from handlers.web import server

blueprint = Blueprint("health", __name__)


@blueprint.get("/health")
def health() -> tuple[Response, int]:
    failing = server().stalled()
    try:
        server().bot.database.connection().table_names()
    except Unavailable:
        failing.append("database")
    return jsonify(status="failing" if failing else "ok", failing=failing), 503 if failing else 200
