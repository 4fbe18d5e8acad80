"""Only Twilio may call its webhooks."""

import hmac

from flask import abort, request
from twilio.request_validator import RequestValidator

from handlers.web import server


def _is_signed(validator: RequestValidator, url: str, signature: str) -> bool:
    # The library also tries the address with and without its port, which is slower.
    if hmac.compare_digest(validator.compute_signature(url, request.form).encode(), signature.encode()):
        return True
    return validator.validate(url, request.form, signature)


def check_signature() -> None:
    token = server().settings.get("TWILIO_AUTH_TOKEN")
    signature = request.headers.get("X-Twilio-Signature", "")
    # Twilio signs the public address, which a proxy in front of us hides.
    url = server().bot.site.public_url + request.path
    if request.query_string:
        url += "?" + request.query_string.decode("latin-1")
    if not (token and signature and _is_signed(RequestValidator(token), url, signature)):
        abort(
            403, "The Twilio signature is missing or wrong; check TELECARE_PUBLIC_URL and TWILIO_AUTH_TOKEN."
        )
