"""The files that commands are given."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from bot.roster import BadRoster

MOST_FAULTS_SHOWN = 50
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@contextmanager
def naming_faults(roster: Path) -> Iterator[None]:
    try:
        yield
    except BadRoster as error:
        lines = [f"{roster}: {fault}" for fault in error.faults[:MOST_FAULTS_SHOWN]]
        if len(error.faults) > MOST_FAULTS_SHOWN:
            lines.append(f"and {len(error.faults) - MOST_FAULTS_SHOWN} more faults")
        raise click.ClickException("\n".join(["nobody was enrolled.", *lines])) from None
