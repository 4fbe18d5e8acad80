"""The patient's phone mails a file. It is a real mail, taken in as the poller would take it."""

import random
import uuid
from datetime import datetime, time, timedelta
from email.message import EmailMessage

from flask import Blueprint, Response, abort, request

from analysis.chart import chart_png
from bot.care import Bot, Care
from bot.channels.mail_chart import chart_from_data
from bot.files.answering import read_waiting
from bot.store.conversations import Line
from bot.store.outbox import OUTBOX
from bot.store.people import PEOPLE
from bot.times import local
from devices.tables.limits import MOST_BYTES
from handlers.demo import clinic
from handlers.mail.parsing import read_mail
from handlers.mail.taking import take
from handlers.mail.understanding import understand
from handlers.web import server

blueprint = Blueprint("demo_mail", __name__, url_prefix="/demo/mail")


def give_her_an_address(bot: Bot) -> None:
    with bot.care() as care:
        PEOPLE.change(care.db, clinic.PATIENT, email=care.person(clinic.PATIENT).email or "hana@example.org")


@blueprint.get("/made-up-week.csv")
def sample() -> Response:
    """A day's readings are the same each time, so that a second file overlaps the first."""
    today = local(server().bot.clock(), clinic.ZONE).date()
    rows = ["Made-up readings", "Date,Time,Systolic (mmHg),Diastolic (mmHg),Pulse (bpm),Irregular heartbeat"]
    for day in (today - timedelta(back) for back in range(7, 0, -1)):
        chance = random.Random(day.toordinal())
        for wall, level in ((time(6, 30), 141), (time(21, 30), 133)):
            for at in (datetime.combine(day, wall) + timedelta(minutes=after) for after in (0, 2)):
                systolic, diastolic, pulse = (round(chance.gauss(m, 4)) for m in (level, level * 0.6, 70))
                rows.append(f"{at:%b %d %Y,%I:%M %p},{systolic},{diastolic},{pulse},")
    return Response("\n".join(rows) + "\n", mimetype="text/csv")


@blueprint.post("")
def mail() -> dict[str, str]:
    """Another site's page cannot post this type here."""
    if request.mimetype != "application/octet-stream":
        abort(415)
    request.max_content_length = MOST_BYTES
    bot, name = server().bot, " ".join(request.args.get("name", "").split())[:100] or "file"
    letter = EmailMessage()
    letter["From"] = bot.look().person(clinic.PATIENT).email
    letter["Message-ID"] = f"<{uuid.uuid4().hex}@example.org>"
    letter.set_content("My file is attached.")
    letter.add_attachment(request.get_data(), "application", "octet-stream", filename=name)
    take(bot, understand(bot.look(), read_mail(letter.as_bytes()), bot.clock()))
    read_waiting(bot)
    return {}


def chart_of(care: Care, line: Line) -> dict[str, str]:
    has_one = line.channel == "email" and not line.incoming and "chart" in OUTBOX.get(care.db, line.id).extra
    return {"chart": f"{blueprint.url_prefix}/{line.id}.png"} if has_one else {}


@blueprint.get("/<int(max=999999999):id>.png")
def chart(id: int) -> Response:
    message = OUTBOX.find(server().bot.look().db, id)
    if message is None or "chart" not in message.extra:
        abort(404)
    return Response(chart_png(chart_from_data(message.extra["chart"])), mimetype="image/png")
