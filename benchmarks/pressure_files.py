"""Monitor files read, refused and misread, and the time taken: `python -m benchmarks.pressure_files`.

The layouts are from public sources or model-written, and are filled with made-up readings.
"""

import random
import time
from collections import Counter
from datetime import datetime, timedelta

from analysis.chart import chart_gif, chart_png
from analysis.pressure import Pressure, pressure_chart
from devices.pressure import read_monitor_file
from tests.support.monitor_files import LAYOUTS, TODAY, outcome


def score(seeds: int) -> None:
    for batch, layouts in LAYOUTS.items():
        results = {
            (name, seed): outcome(layout, seed) for name, layout in layouts.items() for seed in range(seeds)
        }
        print(
            f"{batch}: {len(layouts)} layouts × {seeds}:", dict(Counter(kind for kind, _ in results.values()))
        )
        faults = {name: result for (name, _), result in results.items() if result[0] != "right"}
        for name, (kind, detail) in faults.items():
            print(f"  {name}: {kind}: {detail}")


def speed() -> None:
    forms = {
        "ISO times": ("time,sys,dia,pulse,ihb\n", "{:%Y-%m-%d %H:%M:%S},{},{},{},0\n"),
        "month names": ("Date,Time,SYS,DIA,Pulse\n", '"{0:%b %d, %Y}",{0:%I:%M %p},{1},{2},{3}\n'),
        "no header": ("", "{:%d.%m.%Y %H:%M};{} mmHg;{} mmHg;{} bpm\n"),
        "free text": ("", "{:%d %B %Y at %H:%M} - {}/{}, pulse {}\n"),
    }
    draw = random.Random(1).randint
    for name, (header, row) in forms.items():
        for rows in (25_000, 50_000, 100_000):
            times = (datetime(2026, 12, 1) - timedelta(minutes=67 * n) for n in range(rows))
            text = header + "".join(row.format(t, draw(110, 170), draw(60, 99), draw(50, 99)) for t in times)
            began = time.process_time()
            file = read_monitor_file(text.encode(), "long.csv", today=TODAY, zone=None, region=None)
            print(f"{name}: {len(file.readings):,} of {rows:,} rows in {time.process_time() - began:.2f} s")
    year = [
        Pressure(datetime(2026, 1, 1) + timedelta(hours=12 * n), draw(120, 150), draw(70, 90))
        for n in range(730)
    ]
    for picture in (chart_png, chart_gif):
        began = time.process_time()
        size = [len(picture(pressure_chart(year))) for _ in range(10)][-1]
        print(f"{picture.__name__}, a year: {(time.process_time() - began) * 100:.0f} ms, {size:,} bytes")


if __name__ == "__main__":
    score(seeds=10)
    speed()
