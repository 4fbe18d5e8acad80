"""The red bar on every page, for as long as an emergency has not been taken."""

from typing import Any

from flask import render_template

from bot.alerts.telling import name_of
from bot.store import alerts
from bot.store.alerts import Alert
from bot.wording import Words
from handlers.web.console.frame import blueprint, look


def _waiting() -> list[tuple[Alert, Words]]:
    care = look()
    waiting = [alert for alert in alerts.live(care.db, "emergency", 1000) if alert.state == "open"]
    return [(alert, name_of(care, alert)) for alert in waiting[-5:]]


@blueprint.context_processor
def _for_templates() -> dict[str, Any]:
    return {"waiting_emergencies": _waiting}


@blueprint.get("/alarms")
def alarm_bar() -> str:
    return render_template("console/alarms.html")
