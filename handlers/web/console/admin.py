"""For admins: staff, the API's tokens, and the clinic's records as CSV."""

from flask import Response as Download
from flask import abort, render_template, request, url_for
from werkzeug import Response

from bot import links, staff, tokens
from bot.store import staff as store
from bot.store.tokens import TOKENS, every
from bot.wording import say
from handlers.exports import COLUMNS, RECORDS, as_csv
from handlers.web.console.frame import (
    admins_only,
    blueprint,
    change,
    done,
    in_navigation,
    look,
    me,
    note,
    row_of,
)


@blueprint.get("/admin")
@in_navigation("console.admin.title", order=80)
@admins_only
def admin() -> str:
    db = look().db
    return render_template(
        "console/admin.html",
        members=store.everyone(db),
        least=staff.SHORTEST_PASSWORD,
        tokens=[token for token in every(db) if not token.revoked_at],
        records=COLUMNS,
    )


@blueprint.post("/staff")
@admins_only
def add_staff() -> Response:
    form = request.form
    password_hash = staff.hashed(form["password"])
    with change("add-staff", detail=f"{staff.username(form['username'])}, {form['role']}") as care:
        staff.add(care, form["username"], form["name"], form["role"], password_hash, me().language)
    return done(say("console.saved"), url_for(".admin"))


@blueprint.post("/staff/<id>/password")
@admins_only
def set_password(id: str) -> Response:
    password_hash = staff.hashed(request.form["password"])
    with change("set-password", detail=id) as care:
        staff.set_password(care, staff.named(care, id), password_hash)
    return done(say("console.saved"), url_for(".admin"))


@blueprint.post("/staff/<id>/remove")
@admins_only
def remove_staff(id: str) -> Response:
    with change("remove-staff", detail=id) as care:
        staff.remove(care, staff.named(care, id))
    return done(say("console.saved"), url_for(".admin"))


@blueprint.post("/tokens/<int:id>/revoke")
@admins_only
def revoke_token(id: int) -> Response:
    with change("revoke-token", detail=row_of(TOKENS, id).name) as care:
        if not (token := TOKENS.get(care.db, id)).revoked_at:
            tokens.revoke(care, token.name)
    return done(say("console.admin.revoked", name=token.name), url_for(".admin"))


@blueprint.post("/exports/<what>")
@admins_only
def export_records(what: str) -> Response:
    if what not in COLUMNS:
        abort(404)
    note("export-records", detail=what)
    lines = map(links.without_secrets, as_csv(COLUMNS[what], RECORDS[what](look().db)))
    return Download(
        lines, mimetype="text/csv", headers={"Content-Disposition": f"attachment; filename={what}.csv"}
    )
