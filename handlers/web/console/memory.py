"""A patient's memory checks. This is the only place that shows a score."""

from itertools import pairwise

from flask import render_template

from bot.care import Care
from bot.memory import items, scores
from bot.store.memory import latest
from bot.store.people import Person
from handlers.web.console.frame import section

SHOWN = 12


@section(order=60)
def memory(care: Care, patient: Person) -> str | None:
    checks, plans = latest(care.db, patient.id, SHOWN), care.site.plans
    if not checks and not any(name in plans and plans[name].asks == "memory" for name in patient.plans):
        return None
    scored = [(check.id, check.score) for check in checks if check.score is not None]
    changes = {id: score - before for (id, score), (_, before) in pairwise(scored)}
    return render_template("console/memory.html", checks=checks, changes=changes, items=items, scores=scores)
