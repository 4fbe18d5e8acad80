"""Only Twilio may call its webhooks."""

from flask import abort, request
from twilio.request_validator import RequestValidator

from handlers.web import server


def check_signature() -> None:
    token = server().settings.get("TWILIO_AUTH_TOKEN")
    signature = request.headers.get("X-Twilio-Signature", "")
    # Twilio signs the public address, which a proxy in front of us hides.
    url = server().bot.site.public_url + request.path
    if request.query_string:
        url += "?" + request.query_string.decode("latin-1")
    if not (token and signature and RequestValidator(token).validate(url, request.form, signature)):
        abort(
            403, "The Twilio signature is missing or wrong; check TELECARE_PUBLIC_URL and TWILIO_AUTH_TOKEN."
        )
