from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from analysis.ecg.findings import Findings, analyse
from analysis.ecg.window import draw_window
from devices.ecg_file import MOST_BYTES, read_ecg
from handlers.commands.analyse._report import files_argument, json_option, report_each


@click.command("ecg")
@files_argument
@json_option
@click.option(
    "--gif",
    "folder",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write each file's first 3 seconds as DIR/<stem>.gif.",
)
def command(files: tuple[str, ...], as_json: bool, folder: Path | None) -> None:
    """Find the beats, rate, rhythm and pauses of ECGs.

    Reads Apple Watch and Polar CSV, EDF, and CSV with the columns t,mv.
    """

    def analyse_file(path: Path) -> tuple[dict[str, Any], str]:
        with path.open("rb") as file:
            recording = read_ecg(file.read(MOST_BYTES + 1))
        findings = analyse(recording.mv, recording.rate)
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
            picture = draw_window(recording.mv, recording.rate, heart_rate=findings.heart_rate)
            (folder / f"{path.stem}.gif").write_bytes(picture)
        return _fields(findings), _words(findings, len(recording.mv) / recording.rate)

    report_each(files, as_json, analyse_file)


def _fields(findings: Findings) -> dict[str, Any]:
    return {
        "beats": findings.beats.round(3).tolist(),
        "heart_rate": findings.heart_rate,
        "rhythm": findings.rhythm,
        "pauses": [asdict(pause) for pause in findings.pauses],
        "spells": [asdict(spell) for spell in findings.spells],
    }


def _words(findings: Findings, seconds: float) -> str:
    if findings.heart_rate is None:
        return "Unreadable, please check the sensor."
    lines = [
        f"{findings.heart_rate} beats a minute, {findings.rhythm}",
        f"{len(findings.beats)} beats; {findings.readable_seconds:.0f} of {seconds:.0f} s readable",
    ]
    lines += [f"Pause of {pause.seconds:.1f} s at {pause.start:.1f} s" for pause in findings.pauses]
    lines += [
        f"Very {spell.kind}, {spell.heart_rate} a minute, for {spell.seconds:.0f} s from {spell.start:.1f} s"
        for spell in findings.spells
    ]
    return "\n".join(lines)
