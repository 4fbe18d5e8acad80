"""The manual is true: its examples run, its links lead somewhere, and the reference leaves nothing out."""

import re
import shlex
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from bot import roster
from handlers.cli import main
from handlers.server import Server
from handlers.settings import Settings

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text()
REFERENCE = (ROOT / "docs" / "reference.md").read_text()
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def commands(group=main, path=()):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield from (
            commands(command, (*path, name))
            if isinstance(command, click.Group)
            else [((*path, name), command)]
        )


def test_every_command_and_option_is_in_the_reference():
    missing = []
    for path, command in commands():
        rows = " ".join(
            row for row in REFERENCE.splitlines() if re.search(rf"`(telecare )?{' '.join(path)}\b", row)
        )
        options = [param.opts[0] for param in command.params if isinstance(param, click.Option)]
        missing += [(*path, word) for word in [path[-1], *options] if word not in rows]
    assert missing == []


def test_every_setting_is_in_the_reference_and_no_other():
    source = "".join(path.read_text() for path in (ROOT / "handlers").rglob("*.py"))
    pattern = r"\b(?:TELECARE|TWILIO)_[A-Z_]*[A-Z]\b"
    assert set(re.findall(pattern, source)) == set(re.findall(pattern, REFERENCE))


def test_every_roster_column_is_in_the_reference():
    assert [column for column in roster.COLUMNS if f"`{column}`" not in REFERENCE] == []


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_every_route_but_the_consoles_own_pages_is_in_the_reference(clinic):
    rules = {rule.rule for rule in Server(clinic.bot, [], Settings({})).app.url_map.iter_rules()}
    offered = {re.sub(r"/<.*", "", rule) for rule in rules if not rule.startswith(("/console/", "/static/"))}
    assert [rule for rule in offered if rule not in REFERENCE] == []


def test_the_readmes_transcript_is_what_the_bot_says(monkeypatch):
    monkeypatch.chdir(ROOT)
    command, shown = re.search(r"```console\n\$ \S*telecare (.*?)\n(.*?)```", README, re.DOTALL).groups()
    said = iter(CliRunner().invoke(main, shlex.split(command)).output.splitlines())
    assert [line for line in shown.splitlines() if line != "..." and line not in said] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{file}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in README] == []
