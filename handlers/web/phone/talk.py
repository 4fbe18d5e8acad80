"""Answering questions and entering readings."""

import re
from dataclasses import dataclass, field

from flask import abort, redirect, request
from werkzeug import Response

from bot.conversation import on_page
from bot.conversation.on_page import Entered
from bot.questions import KINDS
from bot.replies.reply import Reply
from bot.store.questions import Question
from bot.wording import Words, say
from handlers.web import server
from handlers.web.phone.guard import Visit, blueprint, page, picture, visit

NOT_TAKEN = ("empty", "had-it", "over")
_CHOICE = re.compile(r"([1-9]) (.+)")


@dataclass(frozen=True)
class Form:
    """How a question can be answered."""

    keys: dict[str, Words] = field(default_factory=dict)
    boxes: list[Words] = field(default_factory=list)
    digits: bool = False
    hint: Words = ""


def own_visit() -> Visit:
    return visit() if visit().is_own else abort(403)


@blueprint.post("/talk")
def enter() -> Response:
    here, form = visit(), request.form
    boxes = [box.strip() for box in form.getlist("item") or form.getlist("text")]
    text = "#" if any(box and not box.strip("#＃ ") for box in boxes) else " ".join(boxes)
    question = int(form["question"]) if re.fullmatch(r"[0-9]{1,15}", form.get("question", "")) else None
    with server().bot.care() as care:
        not_taken = on_page.enter(care, here, Entered(text, form.get("once", ""), question, "item" in form))
        at_menu = text.strip() in ("*", "＊") and on_page.is_at_menu(care, here.patient)
    if not_taken and not at_menu:
        return redirect(f"{here.url('talk')}?note={not_taken}", 303)
    return redirect(here.url("menu" if at_menu else "talk"), 303)


@blueprint.get("/talk")
def talk() -> Response:
    here = own_visit()
    care, note = here.care, request.args.get("note")
    question = on_page.open_question(care, here.patient)
    messages = on_page.replies(care, here, question)
    # The replies to an earlier entry would read as if this one had been taken.
    shown = [message for message in messages if message.question or note not in NOT_TAKEN]
    lines = [line for message in shown if not message.question for line in message.text.split("\n")]
    asked = [line for message in shown if message.question for line in message.text.split("\n")]
    choices: dict[str, Words] = {m[1]: m[2] for line in asked if (m := _CHOICE.fullmatch(line))}
    choices = choices if len(choices) > 1 else {}
    return page(
        "phone/talk.html",
        say("phone.question" if question else "phone.talk"),
        note=note if note in NOT_TAKEN else "",
        lines=[_with_link(here, line) for line in lines + asked if not (choices and _CHOICE.fullmatch(line))],
        question=question,
        form=Form(choices) if choices else _form_for(here, question),
        has_picture=bool(question and KINDS[question.kind].picture(care, question)),
        can_undo=on_page.can_undo(care, here.patient),
    )


@blueprint.get("/talk/picture/<int:id>")
def question_picture(id: int) -> Response:
    here = own_visit()
    question = on_page.open_question(here.care, here.patient)
    is_open = question and question.id == id
    return picture(KINDS[question.kind].picture(here.care, question) if question and is_open else None)


def _with_link(here: Visit, line: str) -> tuple[str, str]:
    """A link of ours in a reply becomes the same page under this link. No other text is ever a link."""
    match = re.search(re.escape(here.care.site.public_url) + r"/p/\w+((?:/[\w-]+)*)", line, re.ASCII)
    if match is None:
        return line, ""
    return line.replace(match[0], "").strip(), here.url(*match[1].split("/")[1:])


def _form_for(here: Visit, question: Question | None) -> Form:
    care = here.care
    if question is None:
        return Form(boxes=[say("phone.message")])
    if question.kind == "family-message":
        return Form({key: say(f"menu.set-message-{key}") for key in "12"}, [say("phone.answer")])
    kind = KINDS[question.kind]
    if on_page.is_safety(care, question):
        return Form({"1": say("phone.ok"), "2": say("phone.need-help")})
    asked = kind.asked(care, question)
    if asked.topic in ("yes-no", "tablets") and kind.accepts(care, question, Reply(answer=True)):
        return Form({"1": say("phone.yes"), "2": say("phone.no")})
    if asked.measure is None:
        return Form(boxes=[say("phone.answer")], digits=kind.takes_number(question))
    unit = asked.measure.unit_for(tuple(here.patient.units))
    if unit == "st" or asked.measure.kind == "blood-pressure":
        names = ("stones", "pounds") if unit else ("top", "bottom")
        return Form(boxes=[say(f"phone.{name}") for name in names], digits=True)
    decimals = asked.measure.units[unit].decimals if unit else asked.measure.parts[0].decimals
    return Form(boxes=[say("phone.answer")], digits=True, hint=say("phone.point") if decimals else "")
