from collections.abc import Iterator
from contextlib import contextmanager

import click

from bot.store.connection import Unavailable
from bot.store.copying import CannotCopy
from bot.store.migrations import NotOurs


@contextmanager
def copying(undone: str) -> Iterator[None]:
    try:
        yield
    except (CannotCopy, NotOurs, Unavailable) as error:
        raise click.ClickException(f"{undone}: {error}") from None
    except OSError as error:
        raise click.ClickException(f"{undone}: {error.strerror}") from None
