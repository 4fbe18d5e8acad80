from flask import render_template

from handlers.web.console.frame import blueprint, in_navigation


@blueprint.get("/")
@in_navigation("console.today.title", order=10)
def today() -> str:
    return render_template("console/base.html")
