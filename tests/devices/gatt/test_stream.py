from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices.gatt.stream import Stream
from tests.support.radio import stream_packet

NOW = datetime(2026, 12, 1, tzinfo=UTC)


def test_kinds_are_kept_apart_and_scaled():
    stream = Stream()
    for n in range(2):
        stream.add(stream_packet(1, n, [0, -500, 1000], rate=50), NOW)
        stream.add(stream_packet(3, 2 * n, [5, 6], scale=0.5), NOW)
    assert {signal.kind: signal.array().tolist() for signal in stream.take()} == {
        "acceleration": [[0, -0.5, 1]] * 2,
        "emg": [[2.5], [3]] * 2,
    }


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 2), max_size=30), st.sampled_from([0, 2**32 - 50]))
def test_each_sample_keeps_its_time_whatever_is_lost_or_repeated(copies, first):
    stream, sent = Stream(), []
    for n, count in enumerate([1, *copies]):
        frames = range(10 * n, 10 * n + 10)
        sent += frames if count else []
        arrives = NOW + timedelta(seconds=(n + 1) / 10 + n % 3 / 7)
        for _ in range(count):
            stream.add(stream_packet(2, (first + 10 * n) % 2**32, frames, rate=100, scale=1), arrives)
    signals = stream.take()
    assert [value for signal in signals for value in signal.array().flat] == sent
    assert all(signal.at == NOW + timedelta(seconds=signal.array()[0, 0] / 100) for signal in signals)
    assert all(signal.array()[-1, 0] - signal.array()[0, 0] == signal.frames - 1 for signal in signals)


def test_a_sensor_that_restarts_is_timed_afresh():
    stream = Stream()
    stream.add(stream_packet(2, 9000, [1] * 50), NOW)
    stream.add(stream_packet(2, 0, [2] * 50), NOW + timedelta(minutes=1))
    assert [signal.end for signal in stream.take()] == [NOW, NOW + timedelta(minutes=1)]


@pytest.mark.parametrize(
    ("packet", "complaint"),
    [
        (b"\x01\x02", "cut short"),
        (stream_packet(9, 0, [1]), "kind 9"),
        (stream_packet(1, 0, [1, 2]), "whole frames"),
        (stream_packet(2, 0, [1], rate=0), "rate"),
        (stream_packet(2, 0, [1], scale=float("nan")), "scale"),
    ],
)
def test_a_bad_packet(packet, complaint):
    with pytest.raises(ValueError, match=complaint):
        Stream().add(packet, NOW)
