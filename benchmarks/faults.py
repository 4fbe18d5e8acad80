"""The long fault run: `python -m benchmarks.faults [KILLS] [sqlite|postgres]`. Linux only."""

import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path

from tests.support.faults.run import Run
from tests.support.postgres import OwnPostgres


def main(kills="200", engine="sqlite"):
    folder = Path(tempfile.mkdtemp(prefix="telecare-faults-"))
    print(f"{kills} kills on {engine}; the servers' logs are in {folder}", flush=True)
    with {"sqlite": nullcontext, "postgres": OwnPostgres}[engine]() as postgres:
        run = Run(folder, int(kills), postgres)
        verdict = run.play()
    for name, count in [*sorted(run.weather.seen.items()), *sorted(verdict.counts.items())]:
        print(f"{count:6} {name}")
    print(*verdict.faults, f"{len(verdict.faults)} faults", sep="\n")
    return not verdict.faults


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
