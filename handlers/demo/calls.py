"""The demo's phones ring, and are answered by key, through the same steps as a real call."""

import uuid
from typing import Any

from flask import Blueprint, abort

from bot.calls import line
from bot.calls.saying import Speech
from bot.care import Care
from bot.channels import BUSY
from bot.store import calls
from bot.store.outbox import Message
from bot.times import MINUTE
from handlers.demo import clinic
from handlers.demo.phones import _given
from handlers.web import server

blueprint = Blueprint("demo_calls", __name__, url_prefix="/demo/calls")

RINGS_FOR = 2 * MINUTE


@blueprint.get("")
def states() -> dict[str, Any]:
    care = server().bot.look()
    return {id: _state(care, id) for id in clinic.PHONES}


def _state(care: Care, id: str) -> dict[str, Any]:
    if call := _on_call(care, id):
        speech = Speech(**call.speech)
        keys = "" if speech.awaits == "nothing" else "number" if speech.parts else "one"
        return {"state": "talking", "lines": speech.lines, "keys": keys, "step": speech.step}
    return {"state": "ringing" if _ringing(care, id) else "idle"}


def _on_call(care: Care, id: str) -> calls.Call | None:
    call = calls.last_at(care.db, care.person(id).phone)
    return call if call and call.busy_until > care.now else None


def _ringing(care: Care, id: str) -> Message | None:
    message = calls.last_made_to(care.db, id)
    is_new = message and message.state == "sent" and (message.sent_at or 0) > care.now - RINGS_FOR
    return message if message and is_new and not calls.CALLS.find(care.db, message.provider_id) else None


@blueprint.post("")
def act() -> dict[str, Any]:
    """`do` is answer, dial, end, or the keys that are pressed."""
    id, do = _given("person", str), _given("do", str)
    if id not in clinic.PHONES:
        abort(404)
    bot = server().bot
    care = bot.look()
    call, ringing = _on_call(care, id), _ringing(care, id)
    if call and do == "end":
        line.ended(bot, call.id)
    elif call:
        line.pressed(bot, call.id, call.speech["step"], do)
    elif ringing and do == "answer":
        line.answered(bot, str(ringing.provider_id), ringing.id)
    elif ringing and do == "end":
        line.ended(bot, str(ringing.provider_id), BUSY)
    elif do == "dial":
        line.rung(bot, uuid.uuid4().hex, care.person(id).phone)
    return states()
