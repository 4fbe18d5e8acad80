"""The list of patients, and finding one."""

import re
import unicodedata

from flask import render_template, request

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


@blueprint.get("/patients")
@in_navigation("console.patients.title", order=20)
def patients() -> str:
    care, page = look(), page_number()
    query, wanted = request.args.get("q", "").strip(), request.args.get("status")
    terms = _terms(query)
    found = []
    for id, name, phone, email, status in overview.directory(care.db):
        known = _folded(f"{name.replace(' ', '')} {id} {phone} {email}")
        is_listed = status == wanted if wanted else bool(query) or status != "discharged"
        if is_listed and all(term in known for term in terms):
            found.append((id != query, known, id))
    ids = [id for *_, id in sorted(found)[page * A_PAGE : (page + 1) * A_PAGE]]
    listed = people.with_ids(care.db, ids)
    return render_template(
        "console/patients.html",
        patients=[listed[id] for id in ids if id in listed],
        levels=overview.live_levels(care.db, ids),
        count=len(found),
        query=query,
        wanted=wanted,
        statuses=STATUSES,
        page=page,
        more=len(found) > (page + 1) * A_PAGE,
    )
