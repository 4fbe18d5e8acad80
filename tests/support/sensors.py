"""A made-up body-worn sensor, uploading to a `Clinic` on its simulated clock."""

import math
from datetime import UTC, datetime

import numpy as np

from bot import signals
from bot.devices.registering import register
from bot.files.answering import read_waiting
from bot.files.arrival import Attachment, take_with_files
from bot.incoming import Incoming
from bot.signals.analysing import other_tasks, pressing_tasks
from devices.events import Signal
from devices.simulated.wearer import wear

RATE, ECG_RATE = 50, 256


def signal(kind, at, values, rate):
    scale = 0.01 if kind == "altitude" else 0.001
    samples = np.round(np.asarray(values) / scale).astype("<i2").tobytes()
    return Signal(datetime.fromtimestamp(at, UTC), kind, rate, scale, samples)


def movement(start, *spells, every=60):
    xyz, size = wear(*spells, rate=RATE).xyz, round(every * RATE)
    return [
        signal("acceleration", start + n / RATE, xyz[n : n + size], RATE) for n in range(0, len(xyz), size)
    ]


def heartbeat(heart, start, seconds, every=1):
    starts = (start + n * every for n in range(math.ceil(seconds / every)))
    return [signal("ecg", at, heart.samples(at, at + every, ECG_RATE), ECG_RATE) for at in starts]


def give_sensor(clinic, name="Hana"):
    with clinic.bot.care() as care:
        register(care, clinic.person(name), "chest", ecg=True)


def catch_up(bot):
    """Does what the scheduled jobs would."""
    while tasks := pressing_tasks(bot) or other_tasks(bot):
        for task in tasks:
            task()


def upload(clinic, pieces, device="chest"):
    """All at once, and then the jobs run."""
    with clinic.bot.care() as care:
        for piece in pieces:
            signals.keep(care, clinic.person("Hana"), device, piece)
    work(clinic)


def stream(clinic, pieces):
    """Each as soon as it has been measured."""
    for piece in pieces:
        clinic.rehearsal.run_until(piece.end.timestamp())
        upload(clinic, [piece])


def work(clinic, after=0):
    clinic.run(after)
    catch_up(clinic.bot)
    clinic.run()


def send_file(clinic, data, name="made-up.csv"):
    """Gives what she is answered."""
    known = len(clinic.events)
    with clinic.bot.care() as care:
        incoming = Incoming("sms", clinic.address("Hana"), "", f"file-{known}")
        take_with_files(care, incoming, [Attachment(name, data)])
    read_waiting(clinic.bot)
    work(clinic)
    return [event["text"] for event in clinic.events[known:] if event.get("to") == clinic.address("Hana")]


def motion_csv(*spells, stamp="{:.2f}".format):
    motion = wear(*spells, rate=RATE)
    rows = (
        f"{stamp(t)},{x:.3f},{y:.3f},{z:.3f}\n" for t, (x, y, z) in zip(motion.t, motion.xyz, strict=True)
    )
    return ("t,x,y,z\n" + "".join(rows)).encode()


def ecg_csv(heart, seconds=30, start=0):
    rows = (f"{start + n / ECG_RATE:.5f},{mv:.3f}\n" for n, mv in enumerate(heart.samples(0, seconds)))
    return ("t,mv\n" + "".join(rows)).encode()
