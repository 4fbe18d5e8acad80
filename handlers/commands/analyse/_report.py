"""What the analyses share: one report a file, in order, going on past a file that is refused."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from devices.refusal import Refused

Analysis = Callable[[Path], tuple[dict[str, Any], str]]

files_argument = click.argument("files", metavar="FILE...", nargs=-1, required=True)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON line a file.")


def report_each(files: Iterable[str], as_json: bool, analyse: Analysis) -> None:
    """`analyse` gives a file's JSON fields and its report in words."""
    refused = False
    for file in files:
        try:
            fields, words = analyse(Path(file))
        except (Refused, OSError) as error:
            refused = True
            cause = getattr(error, "strerror", None) or str(error)
            line = json.dumps({"file": file, "error": cause}) if as_json else f"{file}: {cause}"
            click.echo(line, err=not as_json)
        else:
            click.echo(json.dumps({"file": file, **fields}) if as_json else f"{file}\n{words}\n")
    if refused:
        raise SystemExit(1)
