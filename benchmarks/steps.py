"""Steps and falls on public recordings, beside the published method and mobgap.

    python -m benchmarks.steps DATA

DATA/steps has the recordings (t,x,y,z) and index.csv (file, source, subject, kind, steps).
"""

import csv
import sys
import time
import tracemalloc
import warnings
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from analysis.motion import falls, rhythm, steps
from analysis.motion.grid import on_grid
from analysis.motion.minutes import analyse_chunks
from analysis.motion.published import count_by_fft
from analysis.motion.summary import summarise
from benchmarks import steps_mobgap

ORDINARY = ("ipol", "weallwalk", "oxford")
GROUPS = {
    "ipol + weallwalk + oxford": lambda r: r.source in ORDINARY,
    **{name: lambda r, name=name: r.source == name for name in (*ORDINARY, "semiogram")},
    # The whole mobilised recordings have only a lower bound for their steps.
    "mobilised bouts": lambda r: r.source == "mobilised" and r.kind == "walk",
}


@dataclass(frozen=True, eq=False)
class Recording:
    source: str
    subject: str
    kind: str
    steps: int | None
    t: np.ndarray
    xyz: np.ndarray


def load(folder):
    with (folder / "index.csv").open() as index:
        for row in csv.DictReader(index):
            values = np.loadtxt(folder / row["file"], delimiter=",", skiprows=1)
            truth = int(row["steps"]) if row["steps"] else None
            yield Recording(row["source"], row["subject"], row["kind"], truth, values[:, 0], values[:, 1:])


def analysed(t, xyz):
    return summarise(list(analyse_chunks([(t, xyz, None, None)])))


def ours(t, xyz):
    return analysed(t, xyz).steps


def counted(count, recordings):
    return {r: count(r.t, r.xyz) for r in recordings if r.steps is not None}


def flagged(recordings):
    return {r: bool(falls.find_falls(on_grid(r.t, r.xyz))) for r in recordings}


def error(counts, group=GROUPS["ipol + weallwalk + oxford"]):
    return 100 * np.mean([abs(n / r.steps - 1) for r, n in counts.items() if group(r)])


def false_steps(counts):
    resting = [r for r in counts if r.steps == 0]
    return 3600 * sum(counts[r] for r in resting) / sum(r.t[-1] - r.t[0] for r in resting)


def step_figures(counts):
    impaired = error(counts, GROUPS["semiogram"])
    return f"error {error(counts):.1f} %, impaired {impaired:.1f} %, {false_steps(counts):.1f} false an hour"


def fall_figures(flags):
    real, others = ([flag for r, flag in flags.items() if (r.kind == "fall") == fell] for fell in (1, 0))
    return f"falls found {sum(real)} of {len(real)}, others flagged {sum(others)} of {len(others)}"


def cpu(work, *arguments):
    began = time.process_time()
    result = work(*arguments)
    return time.process_time() - began, result


def joined(recordings):
    """An hour at 100 Hz, of rest, walks, activities and falls drawn at random."""
    pool = [r.xyz for r in recordings if r.source in ("ipol", "semiogram", "mobilised")]
    # Turned so that x is up, as in the others: mobgap skips signal that is not upright.
    pool += [r.xyz[:, [1, 0, 2]] * [-1, 1, 1] for r in recordings if r.source == "sisfall"]
    xyz = np.concatenate([pool[n] for n in np.random.default_rng(0).permutation(len(pool))])[:360_000]
    return np.arange(len(xyz)) / 100, xyz


def side_by_side(recordings):
    rivals = steps_mobgap.counters()
    if not rivals:
        print("mobgap is not installed, so it is left out: pip install mobgap\n")
    methods = {"telecare": ours, "published": lambda t, xyz: count_by_fft([(t, xyz, None, None)]), **rivals}
    hour = joined(recordings)
    # In turns, so that a busy moment falls on all alike; the least also leaves out any compiling.
    turns = [[cpu(count, *hour)[0] * 3600 / hour[0][-1] for count in methods.values()] for _ in range(5)]
    for (name, count), whole in zip(methods.items(), np.min(turns, axis=0), strict=True):
        seconds, counts = cpu(counted, count, recordings)
        print(name)
        for label, group in GROUPS.items():
            print(f"  {label}: mean absolute error {error(counts, group):.1f} %")
        print(f"  false steps an hour: {false_steps(counts):.1f}")
        print(f"  CPU: {whole:.3f} s for an unbroken hour, {seconds:.1f} s for {len(counts)} short files")
    print(f"\ntelecare: {fall_figures(flagged(recordings))}")


def left_out(results, loss):
    """Each subject's results under the constants that do best on all the other subjects."""
    held = {}
    for subject in {r.subject for r in results[0]}:
        best = min(
            results, key=lambda result: loss({r: v for r, v in result.items() if r.subject != subject})
        )
        held |= {r: value for r, value in best.items() if r.subject == subject}
    return held


def leaving_subjects_out(recordings):
    counts, flags = [], []
    for likeness, share in product((0.3, 0.4, 0.5), (0.1, 0.15, 0.2)):
        with patch.object(rhythm, "LIKENESS", likeness), patch.object(steps, "FAINT_SHARE", share):
            counts.append(counted(ours, recordings))
    for impact, tilt in product((1.55, 1.7, 1.85, 2.0, 2.15), (35, 45, 55)):
        with patch.multiple(falls, IMPACT=impact, TILT=tilt):
            flags.append(flagged(recordings))
    print("\nConstants chosen without the subject who is scored")
    print(" ", step_figures(left_out(counts, lambda result: error(result) + false_steps(result) / 15)))
    print(
        " ",
        fall_figures(left_out(flags, lambda result: sum(v != (r.kind == "fall") for r, v in result.items()))),
    )


def on_another_device(r, rate, random):
    """Turned at random, sampled at uneven times with no filter, and with one sample in twenty lost."""
    t = np.arange(r.t[0], r.t[-1], 1 / rate)
    t = (t + random.uniform(0, 0.6 / rate, len(t)))[random.random(len(t)) > 0.05]
    xyz = np.column_stack([np.interp(t, r.t, axis) for axis in r.xyz.T])
    return replace(r, t=t, xyz=Rotation.random(None, random).apply(xyz))


def slowed(r, times):
    """The same steps, that many times slower and fainter by the square of that, as their physics demands."""
    gravity = gaussian_filter1d(r.xyz, 100, axis=0)
    return replace(r, t=r.t * times, xyz=gravity + (r.xyz - gravity) / times**2)


def altered(recordings):
    print("\nThe same recordings, altered")
    for rate in (20, 50, 200):
        random = np.random.default_rng(rate)
        copies = [on_another_device(r, rate, random) for r in recordings]
        print(f"  {rate} Hz, turned, uneven: {step_figures(counted(ours, copies))}")
        print(f"    {fall_figures(flagged(copies))}")
    for times in (2, 3):
        counts = counted(ours, [slowed(r, times) for r in recordings if r.source == "ipol"])
        print(f"  ipol, {times} times slower: error {error(counts):.1f} %")


def long_signals(recordings):
    t, xyz = joined(recordings)

    def total(hours, rows=50_000):
        cuts = product(range(hours), range(0, len(t), rows))
        chunks = ((t[n : n + rows] + 3600 * hour, xyz[n : n + rows], None, None) for hour, n in cuts)
        return summarise(list(analyse_chunks(chunks))).steps

    print("\nThat hour, repeated")
    day = cpu(total, 24)
    print(f"  a day: {day[0]:.1f} CPU s, {day[1]} steps; in uploads of 7.77 s, {total(24, 777)} steps")
    print(f"  a week: {cpu(total, 168)[0]:.1f} CPU s", end="")
    tracemalloc.start()
    total(168)
    print(f", {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB at most")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.filterwarnings("ignore", module="mobgap")
    everything = list(load(Path(sys.argv[1]) / "steps"))
    for part in (side_by_side, leaving_subjects_out, altered, long_signals):
        part(everything)
