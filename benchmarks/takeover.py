"""How long a second server takes to finish what the first died with: `python -m benchmarks.takeover`."""

import sys
import tempfile
import threading
import time
from contextlib import ExitStack

from tests.support.crowd import crowd, mail, phone
from tests.support.mail import CARE, Imap, Smtp, compose, dovecot
from tests.support.postgres import OwnPostgres
from tests.support.served import Served, eventually
from tests.support.twilio import Refuse, StandIn, text_form

TARGET = 30


def main(enter):
    postgres, twilio, smtp = enter(OwnPostgres()), enter(StandIn()), enter(Smtp())
    imap, folder = Imap(enter(dovecot())), enter(tempfile.TemporaryDirectory())
    crowd(postgres.url, 3, by_mail=[2]).database.close()
    settings = twilio.settings | {"TELECARE_DATABASE": postgres.url, "TELECARE_CALLS": "off"}
    settings |= {"TELECARE_SMTP_URL": smtp.url, "TELECARE_IMAP_URL": imap.url, "TELECARE_MAIL_FROM": CARE}
    first, second = enter(Served(folder, settings)), Served(folder, settings)
    sending, dead = threading.Event(), threading.Event()

    def hang(method, resource, form):
        if form.get("To") == phone(0, relative=True) and not dead.is_set():
            sending.set()
            dead.wait()
            raise Refuse(0)

    twilio.before = hang
    first.text(phone(0), "#")
    assert sending.wait(60)
    first.stop(kill=True)
    died = time.time()
    dead.set()
    twilio.create("Messages", text_form(phone(1), "#"), "inbound")
    imap.add(compose(mail(2), "SOS"))
    # Started only now, so that the first held everything. Its start is counted in the time.
    enter(second)
    done = {
        "An alert that it was sending": lambda: twilio.texts_to(phone(0, relative=True)),
        "A call for help that no webhook got": lambda: twilio.texts_to(phone(1, relative=True)),
        "A call for help in the mailbox that it held": lambda: smtp.to(mail(2, relative=True)),
    }
    took = {}

    def is_all_done():
        took.update(
            {what: time.time() - died for what, is_done in done.items() if what not in took and is_done()}
        )
        return len(took) == len(done)

    eventually(is_all_done, 120)
    for what, seconds in took.items():
        print(f"{what}: {seconds:.1f} s (<= {TARGET})")
    return max(took.values()) <= TARGET


if __name__ == "__main__":
    with ExitStack() as stack:
        sys.exit(not main(stack.enter_context))
