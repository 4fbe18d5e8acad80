"""A made-up person with an accelerometer on her lower back. x is up, y to her side and z ahead."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from devices.motion_file import Floats, Motion

_UPRIGHT, _ON_HER_BACK = 0.0, np.pi / 2


@dataclass(frozen=True)
class Spell:
    """`movement` gives x, y, z in g, apart from gravity, for times since the spell began."""

    seconds: float
    movement: Callable[[Floats], Floats]
    lean: float = _UPRIGHT
    settling: float = 3.0
    """Seconds that she takes to reach this lean from the last."""
    steps: int = 0
    climb: float = 0.0
    """Metres gained over the spell."""


def still(seconds: float) -> Spell:
    return Spell(seconds, _breathing)


def lying(seconds: float, restless: bool = False) -> Spell:
    def tossing(t: Floats) -> Floats:
        return _breathing(t) + np.outer(np.sin(2 * t + np.sin(5 * t)) * (t % 30 < 5), [0, 0.2, 0])

    return Spell(seconds, tossing if restless else _breathing, _ON_HER_BACK)


def on_a_table(seconds: float) -> Spell:
    return Spell(seconds, lambda t: np.zeros((len(t), 3)), _ON_HER_BACK)


def walking(seconds: float, cadence: float = 100, limp: float = 0.0, rise: float = 0.0) -> Spell:
    """`limp` is the share of its force that every second step lacks; `rise` is metres gained a step."""
    steps = round(seconds * cadence / 60)
    force = 0.04 + 0.22 * (cadence / 100) ** 3

    def gait(t: Floats) -> Floats:
        # Nobody keeps perfect time.
        count = t * steps / seconds + 0.1 * np.sin(2 * np.pi * np.round(seconds / 11) * t / seconds)
        strength = force * (1 - limp * (np.floor(count) % 2))
        turn = 2 * np.pi * count
        bounce = strength * (np.sin(turn) + 0.3 * np.sin(2 * turn))
        return np.column_stack([bounce, 0.05 * np.sin(turn / 2), 0.5 * strength * np.sin(turn + 1)])

    return Spell(seconds, gait, steps=steps, climb=rise * steps)


def running(seconds: float) -> Spell:
    return walking(seconds, cadence=160)


def fall() -> Spell:
    """One second, with the impact at 0.6 s. She stays down only if `lying` follows."""

    def drop(t: Floats) -> Floats:
        return np.outer(3 * np.exp(-(((t - 0.6) / 0.06) ** 2)) - 0.5 * (t < 0.5), [0.5, 0, 0.85])

    return Spell(1.0, drop, _ON_HER_BACK, settling=0.6)


def wear(*spells: Spell, rate: float = 50, start: float = 0.0, seed: int = 0) -> Motion:
    """What the device records over these spells, with the noise of a cheap sensor and altimeter."""
    random = np.random.default_rng(seed)
    t = np.arange(round(sum(spell.seconds for spell in spells) * rate)) / rate
    xyz, altitude = random.normal(0, 0.004, (len(t), 3)), random.normal(0, 0.3, len(t))
    began, lean, height = 0.0, spells[0].lean, 40.0
    for spell in spells:
        own = slice(*np.searchsorted(t, [began, began + spell.seconds]))
        since = t[own] - began
        angle = np.interp(since, [0, spell.settling], [lean, spell.lean])
        xyz[own] += spell.movement(since) + np.column_stack([np.cos(angle), 0 * angle, np.sin(angle)])
        altitude[own] += height + spell.climb * since / spell.seconds
        began, lean, height = began + spell.seconds, spell.lean, height + spell.climb
    return Motion(start + t, xyz, altitude, None)


def _breathing(t: Floats) -> Floats:
    return np.outer(np.sin(2 * np.pi * t / 4.3), [0.005, 0, 0.005])
