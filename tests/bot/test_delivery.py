import pytest

from bot import deadlines, delivery, inbox, outbox
from bot.channels import NotSent
from bot.channels.local import Handset
from bot.incoming import Incoming
from bot.store.outbox import OUTBOX
from bot.times import HOUR
from tests.support.clinic import HANA, KEN, usual
from tests.support.wired import refusing, well, wire


@pytest.fixture
def sms(clinic):
    return clinic.enrol().rehearsal.channels[0]


def queue(clinic, text, priority=outbox.REPLY, to="p1", **options):
    with clinic.bot.care() as care:
        return outbox.send(care, care.person(to), text, priority, **options)


def state(clinic, id):
    return OUTBOX.get(clinic.database.connection(), id).state


def test_the_most_pressing_goes_first(clinic, sms):
    for priority in reversed(outbox.PRIORITIES):
        queue(clinic, str(priority), priority)
    clinic.run()
    assert [event["text"] for event in clinic.unread] == ["0", "1", "2", "3", "4"]


def test_only_an_emergency_goes_ahead_of_the_pace(clinic, sms):
    sms.per_second = 1
    for _ in range(3):
        queue(clinic, "prompt", outbox.PROMPT)
    clinic.run()
    queue(clinic, "reply")
    queue(clinic, "help", outbox.EMERGENCY)
    clinic.run(10)
    start = clinic.unread[0]["at"]
    sent = [(event["text"], round(event["at"] - start)) for event in clinic.unread]
    assert sent == [("prompt", 0), ("help", 0), ("reply", 2), ("prompt", 3), ("prompt", 4)]


def test_what_has_gone_stale_is_dropped(clinic, sms):
    id = queue(clinic, "old", lasts=60)
    clinic.rehearsal.now += 61
    clinic.run()
    assert (clinic.unread, state(clinic, id)) == ([], "dropped")


def test_a_message_is_claimed_once_and_its_address_waits_while_others_do_not(clinic, sms):
    for number in range(60):
        queue(clinic, f"Hana {number}")
    queue(clinic, "Ken", to="f1")
    claims = [delivery.claim(clinic.bot, sms) for _ in range(3)]
    assert [message and message.text for message in claims] == ["Hana 0", "Ken", None]


def test_what_a_dead_server_had_claimed_is_taken_over(clinic, twilio, sms):
    channel = wire(clinic, twilio)
    queue(clinic, "went")
    queue(clinic, "did not", to="f1")
    channel.send(delivery.claim(clinic.bot, channel))
    clinic.rehearsal.now += 1
    delivery.claim(clinic.bot, channel)
    clinic.run(delivery.CLAIM)
    assert (twilio.texts_to(HANA), twilio.texts_to(KEN)) == (["went"], ["did not"])


def test_settling_leaves_alone_what_a_slow_server_has_recorded_meanwhile(clinic, twilio, sms):
    channel = wire(clinic, twilio)
    queue(clinic, "once")
    slow = delivery.claim(clinic.bot, channel)
    clinic.rehearsal.now += delivery.CLAIM
    lapsed = delivery.claim(clinic.bot, channel)
    for message in (slow, lapsed):
        delivery.hand_over(clinic.bot, channel, message)
    clinic.run(60)
    assert twilio.texts_to(HANA) == ["once"]


def test_a_slow_servers_refusal_does_not_queue_again_what_another_has_sent(clinic, sms):
    class Refusing(Handset):
        def send(self, message):
            raise NotSent("busy")

    queue(clinic, "once")
    slow = delivery.claim(clinic.bot, sms)
    clinic.run(60)
    delivery.hand_over(clinic.bot, Refusing("sms"), slow)
    clinic.run(60)
    assert [event["text"] for event in clinic.unread] == ["once"]


def test_lapsed_prompts_take_no_hand_that_is_kept_for_emergencies(clinic, sms):
    queue(clinic, "prompt", outbox.PROMPT)
    delivery.claim(clinic.bot, sms)
    clinic.rehearsal.now += delivery.CLAIM
    assert delivery.claim(clinic.bot, sms, outbox.EMERGENCY) is None
    queue(clinic, "help", outbox.EMERGENCY)
    assert delivery.claim(clinic.bot, sms).text == "help"


def test_an_alert_that_was_taken_meanwhile_is_not_sent(clinic, sms):
    inbox.receive(clinic.bot, Incoming("sms", HANA, "#", "1"))
    inbox.receive(clinic.bot, Incoming("sms", HANA, "0", "2"))
    clinic.run()
    assert not any("EMERGENCY" in text for text in clinic.sent_to("Ken"))


@pytest.mark.parametrize("plan, at, asked", [("medication", "09:00", 0), ("check-in", "10:00", 1)])
def test_of_prompts_queued_before_a_long_outage_only_a_check_in_goes(clinic, plan, at, asked):
    clinic.enrol(usual(plan)).rehearsal.now = clinic.time(at)
    deadlines.tick(clinic.bot)
    clinic.rehearsal.now += 2 * HOUR
    clinic.run(60)
    assert (len(clinic.unread), clinic.alerts()) == (asked, [])


def test_nor_does_a_prompt_go_when_it_was_twilio_that_was_down(clinic, twilio):
    wire(clinic.enrol(usual("medication")), twilio)
    twilio.before = refusing(503)
    clinic.rehearsal.run_until(clinic.time("11:00"))
    twilio.before = well
    clinic.run(3 * HOUR)
    assert (twilio.messages, clinic.alerts()) == ([], [])


def test_a_long_queue_that_moves_is_no_outage(clinic):
    clinic.enrol(usual("medication")).rehearsal.now = clinic.time("09:00")
    clinic.rehearsal.channels[0].per_second = 1 / 600
    for _ in range(9):
        queue(clinic, "ahead", to="f1")
    clinic.run(1.6 * HOUR)
    assert [event["to"] for event in clinic.unread] == [KEN] * 9 + [HANA]
