"""The red bar on every page, for as long as an emergency has not been taken."""

from typing import Any

from flask import render_template

from bot.alerts.telling import name_of
from bot.store import overview
from bot.store.alerts import Alert
from bot.wording import Words
from handlers.web.console.frame import blueprint, look

MOST = 4


def _waiting() -> list[tuple[Alert, Words]]:
    care = look()
    return [(alert, name_of(care, alert)) for alert in overview.open_emergencies(care.db, MOST)]


@blueprint.context_processor
def _for_templates() -> dict[str, Any]:
    return {"waiting_emergencies": _waiting}


@blueprint.get("/alarms")
def alarm_bar() -> str:
    return render_template("console/alarms.html")
