"""The page of phones. These routes exist only in the demo."""

import uuid
from typing import Any, cast

from flask import Blueprint, abort, render_template, request

from bot import inbox, prompts
from bot.incoming import Incoming
from bot.store import conversations
from bot.times import DAY, MINUTE, local
from handlers.demo import clinic, mail
from handlers.demo.clock import MovableClock
from handlers.rehearsal import run_until
from handlers.web import server

blueprint = Blueprint("demo", __name__, url_prefix="/demo")


@blueprint.get("")
def page() -> str:
    care = server().bot.look()
    phones = [(care.person(id), part) for id, part in clinic.PHONES.items()]
    plans = [name for name in care.person(clinic.PATIENT).plans if care.site.plans[name].asks != "nothing"]
    return render_template("demo/phones.html", phones=phones, plans=plans)


@blueprint.get("/screens")
def screens() -> dict[str, Any]:
    care = server().bot.look()
    shown = {
        id: [
            {"mine": line.incoming, "channel": line.channel, "text": line.text, "at": _time(line.at)}
            | mail.chart_of(care, line)
            for line in conversations.of(care.db, id, 40)
            if line.incoming or line.state in ("sent", "delivered")
        ]
        for id in clinic.PHONES
    }
    return {"clock": f"{local(care.now, clinic.ZONE):%A %H:%M}", "screens": shown}


def _time(at: float) -> str:
    return f"{local(at, clinic.ZONE):%H:%M}"


def _given(name: str, kind: type) -> Any:
    """Only JSON is taken, which another site's page cannot post here."""
    body = request.get_json()
    if not isinstance(body, dict) or not isinstance(body.get(name), kind):
        abort(400, f"{name} is needed.")
    return body[name]


@blueprint.post("/text")
def text() -> dict[str, Any]:
    if (id := _given("person", str)) not in clinic.PHONES:
        abort(404)
    bot = server().bot
    inbox.receive(bot, Incoming("sms", bot.look().person(id).phone, _given("text", str), uuid.uuid4().hex))
    return _after(0)


@blueprint.post("/prompt")
def prompt() -> dict[str, Any]:
    with server().bot.care() as care:
        prompts.remind(care, care.site.plans.get(_given("plan", str)) or abort(404), [clinic.PATIENT])
    return _after(0)


@blueprint.post("/clock")
def clock() -> dict[str, Any]:
    return _after(min(max(_given("minutes", int), 0) * MINUTE, DAY))


def _after(seconds: float) -> dict[str, Any]:
    bot = server().bot
    run_until(bot, server().channels, bot.clock() + seconds, cast(MovableClock, bot.clock).set)
    return screens()
