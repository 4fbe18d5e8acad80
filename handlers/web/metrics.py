"""Counts and ages for Prometheus. Nothing here names a person or holds a reading."""

import hmac
import math
from collections.abc import Iterator

from flask import Blueprint, Response, abort, request
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.registry import Collector

from bot import outages
from bot.alerts.raising import LEVELS
from bot.care import Care
from bot.store import deadlines, figures
from bot.times import DAY
from handlers.web import server

PRIORITIES = ("emergency", "urgent", "reply", "notice", "prompt")

blueprint = Blueprint("metrics", __name__)


@blueprint.get("/metrics")
def metrics() -> Response:
    token = server().settings.get("TELECARE_METRICS_TOKEN")
    if not token:
        abort(404, "Set TELECARE_METRICS_TOKEN to turn the metrics on.")
    if not hmac.compare_digest(request.headers.get("Authorization", "").encode(), f"Bearer {token}".encode()):
        return Response("The bearer token is missing or wrong.\n", 401, {"WWW-Authenticate": "Bearer"})
    registry = CollectorRegistry()
    registry.register(_Figures())
    return Response(generate_latest(registry), content_type="text/plain; version=0.0.4; charset=utf-8")


class _Figures(Collector):
    def collect(self) -> Iterator[Gauge]:
        care = server().bot.look()
        yield Gauge("telecare_healthy", "1 while /health is well.", not server().failing())
        late = max(care.now - (deadlines.earliest(care.db) or care.now), 0)
        yield Gauge("telecare_tick_lag_seconds", "How late the most overdue deadline is.", late)
        unheard = Gauge("telecare_fetch_age_seconds", "Since all was last fetched.", labels=["channel"])
        for channel in sorted(server().fetched_channels):
            heard = outages.heard_until(care, channel) or outages.first_start(care)
            unheard.add_metric([channel], care.now - heard)
        yield unheard
        yield from _queues(care)
        yield from _alerts(care)


def _queues(care: Care) -> Iterator[Gauge]:
    labels = ["channel", "priority"]
    length = Gauge("telecare_queue_length", "Messages waiting to be sent.", labels=labels)
    age = Gauge("telecare_queue_age_seconds", "How long the oldest has waited.", labels=labels)
    for channel in care.site.channels:
        for priority, name in enumerate(PRIORITIES):
            count, since = figures.waiting(care.db, channel, priority, care.now)
            length.add_metric([channel, name], count)
            age.add_metric([channel, name], care.now - since)
    yield from (length, age)


def _alerts(care: Care) -> Iterator[Gauge]:
    untaken = Gauge("telecare_open_alerts", "Alerts that nobody has taken.", labels=["level"])
    age = Gauge("telecare_open_alert_age_seconds", "How long the oldest has waited.", labels=["level"])
    taken = Gauge(
        "telecare_acknowledgement_seconds",
        "From an alert to someone's taking it, over the last 24 hours.",
        labels=["level", "quantile"],
    )
    for level in LEVELS:
        count, since = figures.untaken(care.db, level, care.now)
        untaken.add_metric([level], count)
        age.add_metric([level], care.now - since)
        waits = figures.times_to_take(care.db, level, care.now - DAY)
        for quantile in (0.5, 0.9, 1):
            wait = waits[math.ceil(quantile * len(waits)) - 1] if waits else math.nan
            taken.add_metric([level, str(quantile)], wait)
    yield from (untaken, age, taken)
