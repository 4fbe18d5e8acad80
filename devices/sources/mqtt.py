"""Home sensors at an MQTT broker: `mqtt://user:password@host/zigbee2mqtt?motion=hall&panic=pendant`."""

import hashlib
import ssl
from collections import deque
from dataclasses import dataclass, field
from functools import partial
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from devices.events import ROLES, Panic, is_name
from devices.sources.address import Address
from devices.sources.listener import Listener
from devices.sources.source import Clock, Source, SourceError, need_extra
from devices.sources.zigbee import BRIDGE, Sensors

if TYPE_CHECKING:
    from paho.mqtt.client import Client, MQTTMessage

_KEEPALIVE_SECONDS = 20


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    tls: bool
    user: str
    password: str = field(repr=False)
    base: str
    roles: dict[str, tuple[str, ...]]
    client: str


def settings(address: Address) -> Settings:
    options = address.options((*ROLES, "panic", "vitals", "client"))
    host, port = address.host_and_port()
    base = unquote(address.url.path).strip("/") or "zigbee2mqtt"
    # The broker keeps messages for a client that it knows again, so the name must outlive the process.
    client = options.pop("client", "") or f"telecare{hashlib.sha256(address.shown.encode()).hexdigest()[:15]}"
    roles: dict[str, tuple[str, ...]] = {}
    for role, names in options.items():
        for name in {name.strip() for name in names.split(",")}:
            roles[name] = (*roles.get(name, ()), role)
    if not roles:
        raise ValueError("name the sensors by their roles, as in ?motion=hall,kitchen&panic=pendant")
    for name in (base, *roles):
        if not name or not is_name(name) or {"#", "+"} & set(name):
            raise ValueError(f"{name[:40]!r} cannot be the name of a sensor or a topic")
    tls = address.url.scheme == "mqtts"
    return Settings(
        host, port or (8883 if tls else 1883), tls, address.user, address.password, base, roles, client
    )


def start(settings: Settings, clock: Clock) -> Source:
    need_extra("paho.mqtt.client", "mqtt")
    return Broker(settings, clock)


class Broker(Listener):
    def __init__(self, settings: Settings, clock: Clock) -> None:
        self._settings, self._clock = settings, clock
        self._sensors = Sensors(settings.roles)
        self._client = self._new_client()
        self._unstored: set[int] = set()
        self._presses: deque[tuple[int, bytes]] = deque(maxlen=20)
        self._stored: SimpleQueue[MQTTMessage] = SimpleQueue()
        super().__init__()

    def _new_client(self) -> "Client":
        from paho.mqtt.client import Client
        from paho.mqtt.enums import CallbackAPIVersion

        client = Client(
            CallbackAPIVersion.VERSION2, self._settings.client, clean_session=False, manual_ack=True
        )
        if self._settings.user:
            client.username_pw_set(self._settings.user, self._settings.password)
        if self._settings.tls:
            client.tls_set_context(ssl.create_default_context())
        client.on_connect, client.on_subscribe = self._connected, self._subscribed
        client.on_message = self._heard
        return client

    def listen(self) -> None:
        try:
            self._client.connect(self._settings.host, self._settings.port, _KEEPALIVE_SECONDS)
        except OSError as error:
            raise SourceError(f"cannot reach the broker at {self._settings.host}: {error}") from None
        try:
            while not self.closing.is_set():
                if self._client.loop(timeout=0.2):
                    raise SourceError("the connection to the broker was lost")
                self._acknowledge()
            self._acknowledge()
        finally:
            self._client.disconnect()

    def _connected(self, client: "Client", _data: Any, flags: Any, reason: Any, _properties: Any) -> None:
        if reason.is_failure:
            raise SourceError(f"the broker refused the connection: {reason}")
        if not flags.session_present:  # The broker numbers its messages afresh.
            self._presses.clear()
            self._unstored.clear()
        names = [BRIDGE, *(name + end for name in self._settings.roles for end in ("", "/availability"))]
        client.subscribe([(f"{self._settings.base}/{name}", 1) for name in names])

    def _subscribed(self, _client: "Client", _data: Any, _id: int, reasons: Any, _properties: Any) -> None:
        refused = any(reason.is_failure for reason in reasons)
        self.report("the broker does not let this user read every sensor" if refused else "")

    def _heard(self, client: "Client", _data: Any, message: "MQTTMessage") -> None:
        if message.dup and (message.mid, message.payload) in self._presses:
            if message.mid not in self._unstored:
                client.ack(message.mid, message.qos)
            return
        topic = message.topic.removeprefix(f"{self._settings.base}/")
        events = self._sensors.events(topic, bytes(message.payload), message.retain, self._clock())
        panics = [event for event in events if isinstance(event, Panic)]
        # A press is acknowledged only once stored, so the broker sends it again if this process dies first.
        if panics:
            self._unstored.add(message.mid)
            self._presses.append((message.mid, bytes(message.payload)))
            self.hold(panics, once_stored=partial(self._stored.put, message))
        else:
            client.ack(message.mid, message.qos)
        self.hold(event for event in events if not isinstance(event, Panic))

    def _acknowledge(self) -> None:
        """Runs on the listening thread, the only one that may write to the socket."""
        while not self._stored.empty():
            message = self._stored.get()
            self._unstored.discard(message.mid)
            self._client.ack(message.mid, message.qos)
