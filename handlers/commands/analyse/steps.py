from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import click

from analysis.motion.minutes import analyse_chunks
from analysis.motion.published import count_by_fft
from analysis.motion.rest import Sleep, estimate_sleep
from analysis.motion.summary import Summary, summarise
from devices.motion_file import read_motion
from handlers.commands.analyse._report import files_argument, json_option, report_each


@click.command("steps")
@files_argument
@json_option
@click.option(
    "--method",
    type=click.Choice(["rhythm", "fft"]),
    default="rhythm",
    show_default=True,
    help="How steps are counted. fft is the published baseline, which takes rest for walking.",
)
def command(files: tuple[str, ...], as_json: bool, method: str) -> None:
    """Count steps, activity and falls in accelerometer recordings (CSV or CSV.gz: t,x,y,z)."""
    report_each(files, as_json, partial(_analyse, method=method))


def _analyse(path: Path, method: str) -> tuple[dict[str, Any], str]:
    with path.open("rb") as source:
        minutes = list(analyse_chunks(read_motion(source)))
    summary, sleep = summarise(minutes), estimate_sleep(minutes)
    steps = summary.steps
    if method == "fft":
        with path.open("rb") as source:
            steps = count_by_fft(read_motion(source))
    fields = asdict(summary) | {
        "steps": steps,
        "method": method,
        "falls": [fall.at for fall in summary.falls],
        "walked_again": [fall.walked_again for fall in summary.falls],
        "sleep": sleep and asdict(sleep),
        "minutes": [{"start": m.start, "steps": m.steps, "power": m.power, "emg": m.emg} for m in minutes],
    }
    baseline = [("Steps by FFT", f"{steps} (the rest is by the default method)")] if method == "fft" else []
    lines = baseline + _lines(summary, sleep)
    return fields, "\n".join(f"  {label:<15}{words}" for label, words in lines if words)


def _lines(summary: Summary, sleep: Sleep | None) -> list[tuple[str, str]]:
    walked = f"{summary.steps}"
    if summary.cadence:
        bouts = "1 bout" if len(summary.bouts) == 1 else f"{len(summary.bouts)} bouts"
        walked += f" in {bouts}, {summary.cadence:.0f} a minute, roughly {summary.metres:.0f} m"
    lines = [
        ("Steps", walked),
        ("Time", _times(summary.seconds)),
        ("Walking pace", _times(summary.pace_seconds)),
        ("Climbing", _times(summary.climb_seconds)),
    ]
    if sleep and sleep.lying:
        rest = f"{sleep.lying} min, restless for {sleep.restless} min, perhaps asleep for {sleep.asleep} min"
        lines.append(("Lying", rest))
    if summary.emg_active_seconds is not None:
        lines.append(("Muscle active", _duration(summary.emg_active_seconds)))
    for fall in summary.falls:
        again = fall.walked_again
        after = "not seen walking afterwards" if again is None else f"walking again at {again:.1f} s"
        lines.append(("Possible fall", f"at {fall.at:.1f} s, {after}"))
    return lines if summary.falls else [*lines, ("Falls", "none seen")]


def _times(seconds: dict[str, int]) -> str:
    return ", ".join(f"{name.replace('_', ' ')} {_duration(n)}" for name, n in seconds.items() if n)


def _duration(seconds: int) -> str:
    if seconds < 120:
        return f"{seconds} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
