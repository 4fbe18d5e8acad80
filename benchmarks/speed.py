"""The speed targets, on a real `serve` with made-up patients: `python -m benchmarks.speed [PART...]`.

The parts are webhook, rush, backlog and growth. It fails if a target is missed. Linux only.
"""

import math
import re
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import median

from benchmarks import load
from benchmarks.growth import costs
from bot import deadlines, prompts
from tests.support.crowd import crowd, phone
from tests.support.served import Served, eventually, free_port
from tests.support.twilio import StandIn

PATIENTS = 100_000


def webhook(folder, twilio):
    """The two take turns, so that a busy machine slows both."""
    each, rounds, port = 2000, 5, free_port()
    bot = crowd(folder / "care.db", each * (rounds + 1), plans="blood-pressure")
    command = [sys.executable, "-m", "benchmarks.bare_flask", str(folder / "bare.db"), str(port)]
    with (
        Served(folder, twilio.settings) as served,
        subprocess.Popen(command, stderr=subprocess.DEVNULL) as bare,
    ):
        try:
            eventually(lambda: _listens(port))
            batches = [[load.text(served.url, r * each + n) for n in range(each)] for r in range(rounds + 1)]
            rates = [(load.rate(served.port, texts), load.rate(port, texts)) for texts in batches][1:]
        finally:
            bare.terminate()
    assert bot.look().db.value("SELECT count(*) FROM readings") == each * (rounds + 1)
    ours, theirs = map(median, zip(*rates, strict=True))
    yield f"Readings a second ({ours:.0f}), against bare Flask ({theirs:.0f})", ours / theirs, ">=", 0.5, "x"


def _listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


def rush(folder, twilio):
    """Every patient's own daily prompt falls due at one instant, while others text and call for help."""
    others = 5000
    bot = crowd(folder / "care.db", PATIENTS + others, plans="blood-pressure")
    db = bot.look().db
    with bot.care() as care:
        care.db.run("UPDATE deadlines SET due_at = due_at + 86400")
    yield (
        "A tick with nothing due, slowest of 100",
        1000 * max(_tick(bot) for _ in range(100)),
        "<=",
        10,
        "ms",
    )
    with Served(folder, twilio.settings | {"TELECARE_SMS_PER_SECOND": "30"}) as served:
        with bot.care() as care:
            due = care.now + 4
            prompts.PROMPT_DUE.set_many(care, ((f"blood-pressure p{n}", due) for n in range(PATIENTS)))
        time.sleep(max(due - time.time(), 0))
        callers, texters, waits = iter(range(PATIENTS, PATIENTS + 1000)), PATIENTS + 1000, []
        called = {}
        with ThreadPoolExecutor(32) as clients:
            while db.value("SELECT 1 FROM deadlines WHERE pressing = 0 AND due_at = ? LIMIT 1", due):
                number, body = texters + len(waits) % (others - 1000), None
                if len(waits) % 10 == 0:
                    number, body = next(callers), "#"
                    called[number] = time.time()
                waits.append(clients.submit(load.post, served.port, [load.text(served.url, number, body)]))
                time.sleep(0.03)
            took = time.time() - due
        handed = sorted(_handed_over(twilio, number) - at for number, at in called.items())
        status = Path(f"/proc/{served.process.pid}/status").read_text()
    assert db.value("SELECT count(*) FROM outbox WHERE priority = 4") == PATIENTS
    yield f"{PATIENTS:,} prompts queued", took, "<=", 60, "s"
    yield f"Slowest of {len(waits)} webhooks meanwhile", max(wait.result()[0] for wait in waits), "<=", 1, "s"
    percentile = handed[math.ceil(0.99 * len(handed)) - 1]
    yield f"Call for help to Twilio meanwhile, 99th percentile of {len(handed)}", percentile, "<=", 2, "s"
    yield (
        "The server's peak memory",
        int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 / 1e6,
        "<=",
        300,
        "MB",
    )


def _tick(bot):
    began = time.perf_counter()
    assert deadlines.tick(bot, fetched=["sms"]) == 0
    return time.perf_counter() - began


def _handed_over(twilio, number):
    relative = phone(number, relative=True)
    return eventually(lambda: next((m["at"] for m in twilio.messages if m["to"] == relative), None))


def backlog(folder, twilio):
    bot = crowd(folder / "care.db", 10_000, plans="blood-pressure")
    with Served(folder, twilio.settings) as served:
        served.run("remind", "blood-pressure", "--all")
        eventually(lambda: bot.look().db.value("SELECT count(*) FROM outbox") >= 10_000)
        waits = []
        for number in range(20):
            began = time.time()
            served.text(phone(number), "#").raise_for_status()
            waits.append(_handed_over(twilio, number) - began)
    yield "Call for help to Twilio with 10,000 reminders waiting, slowest of 20", max(waits), "<=", 2, "s"


def growth(folder, twilio):
    for name, small, large in costs(folder):
        yield f"{name} at ten times the size ({small:.2f} to {large:.2f} ms)", large / small, "<=", 1.5, "x"


def main(names):
    parts, all_met = {part.__name__: part for part in (webhook, rush, backlog, growth)}, True
    for name in names or parts:
        with tempfile.TemporaryDirectory() as folder, StandIn() as twilio:
            for what, figure, sign, target, unit in parts[name](Path(folder), twilio):
                met = figure >= target if sign == ">=" else figure <= target
                all_met &= met
                print(f"{what}: {figure:.2f} {unit} ({sign} {target}){'' if met else ' MISSED'}", flush=True)
    return all_met


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
