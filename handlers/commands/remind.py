import time

import click

from bot import prompts
from bot.plans import BadPlan, one_of
from bot.store import people
from handlers.settings import Settings


@click.command("remind")
@click.argument("plan")
@click.argument("ids", metavar="[ID...]", nargs=-1)
@click.option("--all", "everyone", is_flag=True, help="Every active patient who is on the plan.")
def command(plan: str, ids: tuple[str, ...], everyone: bool) -> None:
    """Ask a plan's question now. A running server sends it."""
    if bool(ids) == everyone:
        raise click.UsageError("give either patients' ids or --all")
    bot = Settings.load().bot(time.time)
    try:
        one_of("plan", plan, (name for name, known in bot.site.plans.items() if known.asks != "nothing"))
    except BadPlan as error:
        raise click.ClickException(str(error)) from None
    with bot.care() as care:
        found = people.with_ids(care.db, ids)
        for id in dict.fromkeys(ids):
            if id not in found or found[id].role != "patient":
                raise click.ClickException(f'no patient has the id "{id}"; nothing was queued')
            if found[id].status != "active" or people.opted_out(care.db, found[id].line):
                state = "has opted out" if found[id].status == "active" else f"is {found[id].status}"
                click.echo(f"{id} {state}, and is not asked.", err=True)
                del found[id]
        asked = people.on_plan(care.db, plan) if everyone else list(found)
        prompts.remind(care, bot.site.plans[plan], asked)
    click.echo(f"{len(asked)} queued.")
