"""Signing in and out, and a staff member's own language and password."""

import threading

from flask import abort, redirect, render_template, request, session, url_for
from werkzeug import Response

from bot import staff
from bot.store.staff import STAFF, Member, everyone
from bot.wording import languages, say
from handlers.web import server
from handlers.web.console.frame import blueprint, change, done, look, me, open_to_anyone
from handlers.web.console.guard import came_from, way_back

# A flood of guesses must leave threads free for a call for help.
_checking = threading.BoundedSemaphore(3)


def admit(member: Member, lasts: float = staff.SESSION_LASTS) -> None:
    with server().bot.care() as care:
        staff.end_session(care, session.get("token", ""))
        session.clear()
        session["token"] = staff.start_session(care, member, lasts)


def _checked(id: str, password: str) -> Member:
    if not _checking.acquire(blocking=False):
        raise staff.Throttled("busy")
    try:
        return staff.check_password(server().bot, id, password)
    finally:
        _checking.release()


@blueprint.route("/sign-in", methods=["GET", "POST"])
@open_to_anyone
def sign_in() -> Response | tuple[str, int]:
    fault, status = None, 200
    if request.method == "POST":
        try:
            admit(_checked(request.form.get("username", ""), request.form.get("password", "")))
            return redirect(way_back(request.args.get("next")), 303)
        except staff.Declined as error:
            fault, status = error.words, 429 if isinstance(error, staff.Throttled) else 403
    return render_template("console/sign_in.html", fault=fault, nobody=not everyone(look().db)), status


@blueprint.post("/sign-out")
def sign_out() -> Response:
    with change("sign-out") as care:
        staff.end_session(care, session["token"])
    session.clear()
    return redirect(url_for(".sign_in"), 303)


@blueprint.post("/language")
def choose_language() -> Response:
    if request.form["language"] not in languages():
        abort(400)
    with server().bot.care() as care:
        STAFF.change(care.db, me().id, language=request.form["language"])
    return redirect(came_from(), 303)


@blueprint.get("/account")
def account() -> str:
    return render_template("console/account.html", least=staff.SHORTEST_PASSWORD)


@blueprint.post("/account")
def change_password() -> Response:
    _checked(me().id, request.form["old"])
    if request.form["password"] != request.form["again"]:
        raise staff.Declined("passwords-differ")
    password_hash = staff.hashed(request.form["password"])
    with change("set-password", detail=me().id) as care:
        staff.set_password(care, me(), password_hash)
    admit(me())
    return done(say("console.account.changed"), url_for(".account"))
