"""The week against the weeks before it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from analysis.pressure.days import Days, is_evening, is_morning

FEWEST_DAYS, FEWEST_EARLIER_DAYS = 3, 5
# One day's pressure resembles the last, so a week holds less than seven days' worth of evidence.
# This is a cautious allowance, since a few weeks are too short to estimate it for each patient.
LIKENESS_OF_DAYS = 0.3


@dataclass(frozen=True)
class Estimate:
    """With its 95 % confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Trend:
    """Changes in mmHg. `direction` is the systolic's, and "unclear" where its interval includes no change."""

    systolic: Estimate
    diastolic: Estimate
    direction: Literal["higher", "lower", "unclear"]
    earlier_days: int


def trend(week: Days, earlier: Days) -> Trend | None:
    if len(week) < FEWEST_DAYS or len(earlier) < FEWEST_EARLIER_DAYS:
        return None
    days = [*week.values(), *earlier.values()]
    design = [np.ones(len(days)), np.arange(len(days)) < len(week)]
    # Mornings run higher than evenings, so a change in when she measures must not pass for a trend.
    lean = np.array([np.mean([is_morning(r) - is_evening(r) for r in day]) for day in days])
    if lean.std() > 0.1:
        design.append(lean)
    systolic = slope(design, np.array([np.mean([r.systolic for r in day]) for day in days]))
    diastolic = slope(design, np.array([np.mean([r.diastolic for r in day]) for day in days]))
    if not systolic or not diastolic:
        return None
    if systolic.low <= 0 <= systolic.high:
        return Trend(systolic, diastolic, "unclear", len(earlier))
    return Trend(systolic, diastolic, "higher" if systolic.value > 0 else "lower", len(earlier))


def slope(columns: list[NDArray[np.generic]], values: NDArray[np.float64]) -> Estimate | None:
    """The least-squares weight of the second column, or None where the others explain that column."""
    design = np.column_stack(columns).astype(float)
    weights, _, rank, _ = np.linalg.lstsq(design, values)
    if rank < len(columns):
        return None
    free = len(values) - int(rank)
    variance = np.sum((values - design @ weights) ** 2) / free * np.linalg.inv(design.T @ design)[1, 1]
    margin = stdtrit(free, 0.975) * math.sqrt(variance * (1 + LIKENESS_OF_DAYS) / (1 - LIKENESS_OF_DAYS))
    return Estimate(*(round(float(weights[1] + side * margin), 2) for side in (0, -1, 1)))
