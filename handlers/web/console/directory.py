"""The list of patients, and finding one."""

import re
import unicodedata

from flask import render_template, request

from bot.care import Care
from bot.store import overview, people
from handlers.web.console.frame import blueprint, in_navigation, look, page_number

A_PAGE = 50
STATUSES = ("active", "paused", "discharged")
_KATAKANA = {code: code - 0x60 for code in range(0x30A1, 0x30F7)}
_ACCENTS = dict.fromkeys(range(0x300, 0x370))


def _folded(text: str) -> str:
    """Without case, accents, width or the choice of kana, none of which a nurse should have to match."""
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFKD", text).casefold().translate(_KATAKANA | _ACCENTS)


def _terms(query: str) -> list[str]:
    query = _folded(query[:100])
    if re.fullmatch(r"[\d\s()+-]{7,}", query):
        # A phone number, perhaps with its trunk 0.
        return [re.sub(r"\D", "", query).lstrip("0")]
    return query.split()


def _search(care: Care, query: str, wanted: str | None) -> list[str]:
    terms, found = _terms(query), []
    for id, name, phone, email, status in overview.directory(care.db):
        known = _folded(f"{name.replace(' ', '')} {id} {phone} {email}")
        if status == (wanted or status) and all(term in known for term in terms):
            found.append((id != query, known, id))
    return [id for *_, id in sorted(found)]


@blueprint.get("/patients")
@in_navigation("console.patients.title", order=20)
def patients() -> str:
    care, page = look(), page_number()
    query, wanted = request.args.get("q", "").strip(), request.args.get("status")
    if query:
        found = _search(care, query, wanted)
        ids, count = found[page * A_PAGE : (page + 1) * A_PAGE], len(found)
    else:
        ids, count = overview.by_name(care.db, [wanted] if wanted else STATUSES[:2], page * A_PAGE, A_PAGE)
    listed = people.with_ids(care.db, ids)
    return render_template(
        "console/patients.html",
        patients=[listed[id] for id in ids if id in listed],
        levels=overview.live_levels(care.db, ids),
        count=count,
        query=query,
        wanted=wanted,
        statuses=STATUSES,
        page=page,
        more=count > (page + 1) * A_PAGE,
    )
