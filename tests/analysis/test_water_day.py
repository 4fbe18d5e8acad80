from datetime import time

import pytest

from analysis.water_day import Day, Progress, day_so_far


def day(*pours, **more):
    return Day(tuple(dict(pours).get(hour, 0) for hour in range(24)), **more)


USUAL = day((8, 400), (12, 300), (18, 300))
LITTLE = day((8, 150))
THREE = time(15)


@pytest.mark.parametrize(
    ("today", "earlier", "figures", "progress"),
    [
        (LITTLE, [USUAL] * 4, {}, Progress("learning", 150)),
        (LITTLE, [USUAL] * 5, {}, Progress("behind", 150, 700)),
        (day((9, 500)), [USUAL] * 5, {}, Progress("on-track", 500, 700)),
        (day((8, 150), other_ml=400), [USUAL] * 5, {}, Progress("on-track", 550, 700)),
        (day(watched=False), [USUAL] * 5, {}, Progress("unwatched", 0)),
        (LITTLE, [], {"target": 1400}, Progress("behind", 150, 800)),
        (day((9, 600)), [USUAL] * 5, {"target": 1600}, Progress("behind", 600, 1120)),
        (day((9, 300)), [USUAL] * 5, {"limit": 600}, Progress("on-track", 300, 420)),
        (day((9, 900), other_ml=700, watched=False), [], {"limit": 1500}, Progress("over-limit", 1600)),
        (day(), [day((19, 1000))] * 5, {}, Progress("on-track", 0, 0)),  # She drinks in the evening.
        (LITTLE, [USUAL] * 9 + [LITTLE] * 2, {}, Progress("behind", 150, 700, 2)),
        (LITTLE, [USUAL] * 9 + [day(watched=False)], {}, Progress("behind", 150, 700, 0)),
    ],
)
def test_at_three_in_the_afternoon(today, earlier, figures, progress):
    assert day_so_far(today, THREE, earlier, **figures) == progress
