"""The `telecare` command."""

import importlib
import pkgutil
from typing import Any

import click

from bot.store.connection import Unavailable


class FolderGroup(click.Group):
    """The modules of a package as commands, each imported only when it is run."""

    def __init__(self, package: str, **options: Any) -> None:
        super().__init__(**options)
        self.package = package

    def list_commands(self, ctx: click.Context) -> list[str]:
        modules = pkgutil.iter_modules(importlib.import_module(self.package).__path__)
        return sorted(m.name.replace("_", "-") for m in modules if not m.name.startswith("_"))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except Unavailable as error:
            raise click.ClickException(f"the database is unavailable: {error}") from None

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{self.package}.{cmd_name.replace('-', '_')}").command


main = FolderGroup(
    "handlers.commands", name="telecare", help="Looks after elderly people at home through their own phone."
)
