"""How replies are read, and how fast: `python -m benchmarks.replies [TABLE...]`. Every reply is made up."""

import sys
import time
from pathlib import Path

from bot.replies import read_reply
from tests.support.replies import asking, outcome, table

TABLES = Path(__file__).parents[1] / "tests" / "bot" / "replies" / "tables"
ALARMS = {"emergency", "check"}
PROSE = "We went to the shops and it was nice. "
TIMED = {
    "135 80": ("135 80", 2000),
    "a sentence": ("Morning dear its 142/88 today thank you x", 200),
    "1,600 characters of prose": ((PROSE * 50)[:1600], 10),
    "1,600 characters of numbers": ("1/" * 800, 5),
    "50,000 characters of prose": ((PROSE * 1400)[:50_000], 2),
    "50,000 characters of numbers": ("1/" * 25_000, 2),
}


def score(path):
    rows = [(text, outcome(question, text), expected) for question, text, expected in table(path)]
    faults = [(text, got, expected) for text, got, expected in rows if got not in expected]
    wrong = sum(got not in {"ask", *ALARMS} for _, got, _ in faults)
    missed = sum(set(expected) <= ALARMS and got not in ALARMS for _, got, expected in faults)
    needless = sum(got == "emergency" for _, got, _ in faults)
    print(f"{path.name}: {len(rows) - len(faults)} of {len(rows)} as labelled", end="; ")
    print(f"{wrong} wrong values, {missed} calls missed, {needless} needless emergencies")
    for text, got, expected in faults:
        print(f"  {text!r}: {got}, not {' or '.join(expected)}")


def main(paths):
    for path in paths or sorted(TABLES.glob("*.txt")):
        score(Path(path))
    asked = asking("blood-pressure")
    for name, (text, times) in TIMED.items():
        began = time.process_time()
        for _ in range(times):
            read_reply(text, asked)
        print(f"{name}: {(time.process_time() - began) / times * 1000:.2f} ms of CPU")


if __name__ == "__main__":
    main(sys.argv[1:])
