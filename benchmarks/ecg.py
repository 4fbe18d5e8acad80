"""Beats, rhythm, noise and pictures on public recordings: `python -m benchmarks.ecg DATA`.

sleepecg is measured beside it where it can be imported.
"""

import sys
import time
from collections import Counter
from itertools import pairwise
from pathlib import Path

import numpy as np

from analysis.ecg.findings import PAUSE_SECONDS, analyse
from analysis.ecg.window import WINDOW_SECONDS, draw_window
from tests.support.ecg import load, matches, noise_pieces

try:
    from sleepecg import detect_heartbeats
except ImportError as error:
    detect_heartbeats, ABSENT = None, error

LABELS = {"N": "Normal", "A": "Fibrillation", "O": "Other", "~": "Noisy"}


def ours(mv, rate):
    return analyse(mv, rate).beats


def peer(mv, rate):
    return detect_heartbeats(mv, rate) / rate


def cpu_seconds(work):
    """The best of five, since other programs on the same cores only ever add to it."""
    taken = []
    for _ in range(5):
        began = time.process_time()
        work()
        taken.append(time.process_time() - began)
    return min(taken)


def beats(name, detect, records, noise):
    hit, extra, missed = np.sum([matches(detect(r.mv, r.rate), r) for r in records], axis=0)
    hours = sum(len(r.mv) / r.rate for r in records) / 3600
    cpu = cpu_seconds(lambda: [detect(r.mv, r.rate) for r in records]) / hours
    fooled = sum(len(detect(mv, rate)) > 1 for mv, rate in noise)
    f1 = 2 * hit / (2 * hit + extra + missed)
    print(
        f"{name}: F1 {f1:.2%} ({hit} found, {extra} false, {missed} missed), "
        f"{cpu * 1000:.0f} ms of CPU an hour, a rate for {fooled} of {len(noise)} pieces of noise"
    )


def alarms(records):
    for record in records:
        findings = analyse(record.mv, record.rate)
        long = [pair for pair in pairwise(record.beats) if pair[1] - pair[0] >= PAUSE_SECONDS]
        true = sum(not any(a < end and start < b for start, end in record.exclude) for a, b in long)
        if true or findings.pauses or findings.spells:
            print(f"  {record.name}: {true} annotated pauses; found", *findings.pauses, *findings.spells)


def rhythms(records):
    for label, name in LABELS.items():
        found = [analyse(record.mv, record.rate) for record in records if record.label == label]
        counts = Counter(findings.rhythm for findings in found)
        shares = (f"{counts[r] / len(found):.0%} {r}" for r in ("regular", "irregular", "unreadable"))
        paused, spells = sum(bool(f.pauses) for f in found), sum(bool(f.spells) for f in found)
        print(f"{name} ({len(found)}): {', '.join(shares)}; {paused} with a pause, {spells} with a spell")


def pictures(name, signals):
    """The last window of each signal, swept over the one before, with every figure on it."""
    sizes, seconds = [], []
    for mv, rate in signals:
        before, window = np.split(mv, [len(mv) - round(WINDOW_SECONDS * rate)])
        began = time.process_time()
        sizes.append(len(draw_window(window, rate, before=before, heart_rate=188, spo2=98, celsius=36.8)))
        seconds.append(time.process_time() - began)
    print(
        f"{name} ({len(sizes)} GIFs): median {np.median(sizes):.0f} bytes, largest {max(sizes)}; "
        f"median {np.median(seconds) * 1000:.1f} ms of CPU, slowest {max(seconds) * 1000:.1f}"
    )


def main(folder):
    mitdb, cinc, noise = load(folder / "mitdb"), load(folder / "cinc2017"), noise_pieces(folder)
    beats("telecare, whole analysis", ours, mitdb, noise)
    if detect_heartbeats:
        beats("sleepecg, beats alone", peer, mitdb, noise)
    else:
        print(f"sleepecg was not measured: {ABSENT}")
    alarms(mitdb)
    rhythms(cinc)
    random = np.random.default_rng(0)
    pictures("Recordings", [(record.mv, record.rate) for record in mitdb + cinc])
    pictures("Recorded noise", noise)
    pictures("Random samples", [(random.normal(size=6 * rate), rate) for rate in range(90, 1000, 10)])


if __name__ == "__main__":
    if len(sys.argv) != 2 or not (Path(sys.argv[1]) / "ecg").is_dir():
        sys.exit("usage: python -m benchmarks.ecg DATA, which holds ecg/mitdb, ecg/cinc2017 and ecg/noise")
    main(Path(sys.argv[1]) / "ecg")
