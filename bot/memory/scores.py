"""Scoring a check, and telling the clinic of a fall."""

from bot.alerts import raising
from bot.care import Care
from bot.memory.items import LATER, STEPS
from bot.store.memory import CHECKS, Check, latest
from bot.wording import say

POINTS = {step: 2 if step in LATER else 1 for step in STEPS}
"""The figure has none, so that a check on the phone page can be compared with any other."""
BEST = sum(POINTS.values())
FALL = 3
"""More than any one wrong answer costs."""
COMPARED_WITH = 3
PROBLEM = "memory"


def points(check: Check, steps: tuple[str, ...] = STEPS) -> int:
    return sum(POINTS[step] for step in steps if check.marks.get(step))


def finish(care: Care, check: Check) -> None:
    """Against her best recent score, so that a slow slide shows as well as a sudden one."""
    earlier = [other.score for other in latest(care.db, check.patient, 12) if other.score is not None]
    CHECKS.change(care.db, check.id, score=points(check))
    if max(earlier[:COMPARED_WITH], default=0) - points(check) >= FALL:
        # The notice holds no score, as notices are mailed and exported.
        raising.notice(care, care.person(check.patient), PROBLEM, say("memory.fell"))
