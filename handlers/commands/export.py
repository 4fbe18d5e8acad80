import sys

import click

from bot.store.exports import rows_after
from bot.store.readings import READINGS
from handlers.exports import COLUMNS, RECORDS, as_csv, as_jsonl
from handlers.fhir import as_bundle
from handlers.settings import Settings


@click.command("export")
@click.argument("what", type=click.Choice(list(RECORDS)))
@click.option(
    "--format", "form", type=click.Choice(["csv", "jsonl", "fhir"]), default="csv", show_default=True
)
def command(what: str, form: str) -> None:
    """Write all readings, alerts or messages to standard output."""
    if form == "fhir" and what != "readings":
        raise click.UsageError("only readings can be written as FHIR")
    settings = Settings.load()
    db = settings.database().connection()
    if form == "fhir":
        lines = as_bundle(rows_after(db, READINGS), settings.web_address("TELECARE_PUBLIC_URL"))
    else:
        lines = as_csv(COLUMNS[what], RECORDS[what](db)) if form == "csv" else as_jsonl(RECORDS[what](db))
    for line in lines:
        sys.stdout.buffer.write(line.encode())
