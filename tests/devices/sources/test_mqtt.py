import socket
from datetime import UTC, datetime, timedelta
from itertools import count

import pytest

from devices.events import Panic, Reading, Sensed, Status
from devices.sources import open_source
from tests.support.broker import Mosquitto
from tests.support.sources import Puller, eventually, trouble

ROLES = "panic=pendant&motion=hall,first floor/landing&vitals=mat&room-temperature=lounge"


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as running:
        yield running


def opened(broker):
    """Each message comes a minute after the last, so that no press is excused as a quick repeat."""
    times = (datetime(2026, 12, 1, tzinfo=UTC) + timedelta(minutes=n) for n in count())
    return Puller(open_source(broker.address(ROLES), lambda: next(times)))


def catch_up(broker, puller):
    """Returns once the source is subscribed and has heard all that was published before."""
    mark = -len(puller.events) / 100 - 1

    def heard():
        broker.publish("lounge", temperature=mark)
        return any(isinstance(event, Sensed) and event.value == mark for event in puller.pull())

    eventually(heard)
    puller.pull()


def test_sensors_and_vital_signs(broker):
    with opened(broker) as puller:
        catch_up(broker, puller)
        broker.publish("neighbour", occupancy=True)
        broker.publish("first floor/landing", occupancy=True, battery=12)
        broker.publish("mat", heart_rate=61)
        assert puller.until(Reading)[0].values == {"pulse": 61}
    assert [event.sensor for event in puller.of(Sensed) if event.role == "motion"] == ["first floor/landing"]
    assert [event.battery for event in puller.of(Status) if event.battery] == [12]


def test_a_press_is_a_panic(broker):
    with opened(broker) as puller:
        catch_up(broker, puller)
        broker.publish("pendant", action="emergency")
        assert [panic.sensor for panic in puller.until(Panic)] == ["pendant"]


def test_a_retained_press_is_no_alarm(broker):
    broker.publish("pendant", retain=True, action="emergency", sos=True)
    with opened(broker) as puller:
        catch_up(broker, puller)
        broker.publish("pendant", sos=True, battery=80)
        catch_up(broker, puller)
    assert puller.of(Panic) == []


def test_a_press_outlives_the_process_until_it_is_stored(broker):
    with opened(broker) as first:
        catch_up(broker, first)
    broker.publish("pendant", action="single")
    with opened(broker) as dies:
        eventually(lambda: any(isinstance(event, Panic) for event in dies.source.pull().events))
    with opened(broker) as stores:
        stores.until(Panic)
        catch_up(broker, stores)
    with opened(broker) as last:
        catch_up(broker, last)
    assert (len(stores.of(Panic)), last.of(Panic)) == (1, [])


def test_a_press_sent_again_after_a_broken_connection_is_one_alarm(broker):
    with opened(broker) as puller:
        catch_up(broker, puller)
        broker.publish("pendant", action="single")
        eventually(lambda: any(isinstance(e, Panic) for e in puller.source.pull(puller.cursor).events))
        puller.source._client.socket().shutdown(socket.SHUT_RDWR)
        catch_up(broker, puller)
    assert len(puller.of(Panic)) == 1


def test_a_broker_that_goes_away_and_comes_back(tmp_path):
    broker = Mosquitto(tmp_path)
    with opened(broker) as puller:
        assert "cannot reach the broker" in trouble(puller.source)
        for presses in (1, 2):
            with broker:
                catch_up(broker, puller)
                broker.publish("pendant", action="single")
                puller.until(Panic, presses)
    assert len(puller.of(Panic)) == 2


def test_a_wrong_password_is_named_but_not_shown(tmp_path):
    with Mosquitto(tmp_path, anonymous=False) as broker:
        address = broker.address(ROLES).replace("//", "//home:secret@")
        with Puller(open_source(address, datetime.now)) as puller:
            assert trouble(puller.source) == "the broker refused the connection: Not authorized"
