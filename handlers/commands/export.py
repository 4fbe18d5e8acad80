import sys

import click

from handlers.exports import COLUMNS, RECORDS, as_csv, as_jsonl
from handlers.settings import Settings


@click.command("export")
@click.argument("what", type=click.Choice(list(RECORDS)))
@click.option("--format", "form", type=click.Choice(["csv", "jsonl"]), default="csv", show_default=True)
def command(what: str, form: str) -> None:
    """Write all readings, alerts or messages to standard output."""
    records = RECORDS[what](Settings.load().database().connection())
    lines = as_csv(COLUMNS[what], records) if form == "csv" else as_jsonl(records)
    sys.stdout.buffer.writelines(line.encode() for line in lines)
