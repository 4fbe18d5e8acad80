"""Her heart trace, live or recorded, as plain pages that reload themselves."""

import math

from flask import Response, abort, redirect, request
from werkzeug.wrappers import Response as Redirect

from analysis.ecg.window import WINDOW_SECONDS
from bot import safety
from bot.alerts.chain import ambulance
from bot.devices import ecg as sensor
from bot.heart import live, pictures
from bot.heart.files import rate_in_words
from bot.store import ecg as stored
from bot.store.ecg import Ecg
from bot.times import DAY, HOUR, MINUTE
from bot.wording import Words, moment, say
from handlers.web import server
from handlers.web.phone.guard import blueprint, page, picture, visit

TITLE = say("heart.page.title")
LOOK_AGAIN = 1
"""Seconds until a page that waits for the sensor reloads."""


@blueprint.get("/heart")
def heart() -> Response:
    """Each window ends with the newest sample, so the page never waits for one to fill."""
    care, patient = visit().care, visit().patient
    newest, until = live.newest(care, patient), sensor.measuring_until(care, patient)
    has_sensor = sensor.has_sensor(care, patient)
    is_live = bool(newest and newest.is_live(care))
    if not is_live and not until:
        for ecg in stored.newest(care.db, patient.id):
            if not has_sensor or not newest or ecg.at > newest.at:
                return _recorded_page(ecg, 0, can_start=has_sensor)
    is_waiting = bool(
        until and not is_live and (not newest or newest.at < until - live.MEASURES_FOR - MINUTE)
    )
    shown = None if is_waiting else newest
    return page(
        "phone/heart.html",
        TITLE,
        refresh=WINDOW_SECONDS if is_live else LOOK_AGAIN if until else None,
        is_live=is_live,
        is_measuring=bool(until),
        has_sensor=has_sensor,
        newest=shown,
        window=shown and pictures.live_window(care, shown, still=not is_live),
        at=shown and moment(shown.at, "second" if is_live else "moment"),
        age=shown and _age(care.now - shown.at),
        is_asked=is_worried(),
        ambulance=ambulance(care, patient),
    )


def is_worried() -> bool:
    """The trace that she is watching may be the very reason for a safety question."""
    here = visit()
    return here.is_own and any(worry.state == "open" for worry in safety.worries(here.care, here.patient))


def _age(seconds: float) -> Words:
    for name, unit in (("days", DAY), ("hours", HOUR), ("minutes", MINUTE)):
        if seconds >= 2 * unit:
            return say(f"heart.page.{name}", count=int(seconds // unit))
    return say("heart.page.seconds", count=round(seconds))


@blueprint.get("/heart/live/<int(max=99999999999):ticks>.gif")
def live_picture(ticks: int) -> Response:
    """A window that is fetched again when it is old does not move."""
    care = visit().care
    window = live.ending_at(care, visit().patient, ticks) or abort(404)
    still = "still" in request.args or care.now - window.at > live.STOPPED_AFTER + WINDOW_SECONDS
    return picture(pictures.live_window(care, window, still).gif)


@blueprint.post("/heart/<any(start, stop):wish>")
def measure(wish: str) -> Redirect:
    with server().bot.care() as care:
        (live.start if wish == "start" else sensor.stop)(care, visit().patient)
    return redirect(visit().url("heart"), 303)


@blueprint.get("/heart/<int:id>")
@blueprint.get("/heart/<int:id>/<int:start>")
def recorded(id: int, start: int = 0) -> Response:
    return _recorded_page(_recording(id, start), start)


@blueprint.get("/heart/<int:id>/<int:start>.gif")
def recorded_picture(id: int, start: int) -> Response:
    return picture(pictures.recorded_window(visit().care, _recording(id, start), start).gif)


def _recording(id: int, start: int) -> Ecg:
    ecg = stored.hers(visit().care.db, visit().patient.id, id)
    return ecg if ecg and start < ecg.seconds else abort(404)


def _recorded_page(ecg: Ecg, start: int, can_start: bool = False) -> Response:
    """It steps on by itself to the end, unless she takes over with a key."""
    seconds, following = max(1, math.floor(ecg.seconds + 0.5)), start + WINDOW_SECONDS
    return page(
        "phone/heart_recorded.html",
        TITLE,
        ecg=ecg,
        when=say("heart.page.recorded", at=moment(ecg.at, "dated-moment"))
        if ecg.dated
        else say("heart.page.received", at=moment(ecg.received_at)),
        rate=rate_in_words(visit().care, visit().patient, ecg),
        start=start,
        end=min(following, seconds),
        seconds=seconds,
        previous=max(start - WINDOW_SECONDS, 0) if start else None,
        following=following if following < seconds else None,
        is_playing="pause" not in request.args,
        window_seconds=WINDOW_SECONDS,
        can_start=can_start,
    )
