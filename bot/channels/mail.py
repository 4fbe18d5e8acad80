"""Mail, by SMTP."""

import smtplib
import ssl
from contextlib import suppress
from dataclasses import replace
from email.headerregistry import Address

from bot.care import Care
from bot.channels import Channel, NotSent, OutcomeUnknown
from bot.channels.mail_account import TIMEOUT, MailServer, NoSignIn
from bot.channels.mail_letter import labels, letter, on_the_wire
from bot.store.outbox import OUTBOX, Message


class Mail(Channel):
    name = "email"

    def __init__(self, server: MailServer, sender: Address) -> None:
        self.server = server
        self.sender = sender
        self._tls = ssl.create_default_context() if server.security != "none" else None

    def labelled(self, care: Care, message: Message) -> Message:
        token, extra = labels(care, message)
        OUTBOX.change(care.db, message.id, provider_id=token, extra=extra)
        return replace(message, provider_id=token, extra=extra)

    def send(self, message: Message) -> str:
        content, smtp = letter(message, self.sender), self.connect()
        try:
            self._address(smtp, message.address)
            _hand_over(smtp, content)
            with suppress(OSError):
                smtp.quit()
        finally:
            smtp.close()
        return str(message.provider_id)

    def connect(self) -> smtplib.SMTP:
        """Signed in. Raises `NotSent`."""
        server = self.server
        smtp: smtplib.SMTP | None = None
        try:
            if server.security == "tls":
                smtp = smtplib.SMTP_SSL(
                    server.host, server.port, self.sender.domain, timeout=TIMEOUT, context=self._tls
                )
            else:
                smtp = smtplib.SMTP(server.host, server.port, self.sender.domain, timeout=TIMEOUT)
            if server.security == "starttls":
                smtp.starttls(context=self._tls)
            smtp.ehlo_or_helo_if_needed()
            self._sign_in(smtp)
        except (OSError, NoSignIn, UnicodeError) as error:
            if smtp:
                smtp.close()
            if server.oauth and isinstance(error, smtplib.SMTPAuthenticationError):
                server.oauth.forget()
            raise NotSent(_cause(error)) from None
        return smtp

    def _sign_in(self, smtp: smtplib.SMTP) -> None:
        server = self.server
        if not server.user or (server.security == "none" and not smtp.has_extn("auth")):
            return
        if server.oauth:
            proof = f"user={server.user}\x01auth=Bearer {server.oauth.token()}\x01\x01"
            smtp.auth("XOAUTH2", lambda challenge=None: "" if challenge else proof)
        else:
            smtp.login(server.user, server.password)

    def _address(self, smtp: smtplib.SMTP, address: str) -> None:
        try:
            code, _ = smtp.mail(self.sender.addr_spec)
            if code != 250:
                raise NotSent(f"the mail server refused our address ({code})")
            code, _ = smtp.rcpt(on_the_wire(address))
        except OSError as error:
            raise NotSent(_cause(error)) from None
        if code not in (250, 251):
            # 530 asks us to sign in, which says nothing about her address.
            raise NotSent(
                f"the mail server refused the address ({code})", permanent=code >= 500 and code != 530
            )


def _hand_over(smtp: smtplib.SMTP, content: bytes) -> None:
    try:
        code, _ = smtp.data(content)
    except smtplib.SMTPDataError as error:
        code = error.smtp_code
    except OSError:
        raise OutcomeUnknown from None
    if code != 250:
        raise NotSent(f"the mail server refused the mail ({code})", permanent=code >= 500)


def _cause(error: Exception) -> str:
    if isinstance(error, NoSignIn):
        return str(error)
    if isinstance(error, ssl.SSLCertVerificationError):
        return "the mail server's certificate could not be verified"
    if isinstance(error, smtplib.SMTPAuthenticationError | UnicodeError):
        return "the mail server refused the sign-in"
    if isinstance(error, smtplib.SMTPNotSupportedError):
        return "the mail server offers no STARTTLS, or no sign-in"
    return "the mail server cannot be reached"
