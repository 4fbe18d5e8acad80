"""The home page: the six-item menu."""

from flask import Response

from bot.devices.ecg import has_sensor
from bot.wording import say
from handlers.web.phone.guard import blueprint, page, picture
from handlers.web.phone.icons import ICONS, icon
from handlers.web.phone.readings import is_asked
from handlers.web.phone.talk import own_visit

PAGES = {"2": (), "3": ("heart",)}
"""The items that lead to a page. The others speak to the bot."""


@blueprint.get("/menu")
def menu() -> Response:
    here = own_visit()
    items = {key: here.url(*PAGES[key]) if key in PAGES else "" for key in ICONS}
    can_start = has_sensor(here.care, here.patient)
    return page(
        "phone/menu.html", say("phone.menu"), items=items, is_asked=is_asked(here), can_start=can_start
    )


@blueprint.get("/menu/<key>.gif")
def menu_icon(key: str) -> Response:
    return picture(icon(key) if key in ICONS else None)
