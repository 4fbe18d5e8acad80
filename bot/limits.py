"""The limits that a plan sets on each part of a measure, and that a patient may have her own of."""

import operator
from collections.abc import Mapping

Limits = Mapping[str, float]

_COMPARISONS = {"from": operator.ge, "over": operator.gt, "to": operator.le, "under": operator.lt}
_OTHER_SPELLING = {"from": "over", "over": "from", "to": "under", "under": "to"}
BOUNDS = tuple(f"{level}_{side}" for level in ("severe", "notice") for side in _COMPARISONS)
NAMES = (*BOUNDS, "mean_from", "gain_over", "gain_days", "confirm_jump", "target", "most")


def broken(limits: Limits, value: float) -> str | None:
    """The name of the worst bound that a value is past."""
    return next(
        (name for name in BOUNDS if name in limits and _COMPARISONS[name[7:]](value, limits[name])), None
    )


def merged(plans: Limits, own: Limits) -> Limits:
    """Her own `severe_over` replaces the plan's `severe_from` too, and likewise at the low end."""
    replaced = {name[:7] + _OTHER_SPELLING[name[7:]] for name in own if name in BOUNDS}
    return {name: limit for name, limit in plans.items() if name not in replaced} | dict(own)


def crossed(limits: Limits) -> bool:
    """True if a low bound is at or above a high one, so that every value would be past something."""
    lows = [limits[name] for name in BOUNDS if name in limits and name.endswith(("to", "under"))]
    highs = [limits[name] for name in BOUNDS if name in limits and name.endswith(("from", "over"))]
    return bool(lows and highs) and max(lows) >= min(highs)
