"""Times the Python package beside the program, and prints the table on Python of `docs/performance.md`."""

from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable

import pgopt

ROUNDS = 15
SCRIPT = "import sys, pgopt; pgopt.solve(pgopt.read(sys.argv[1]))"


def contenders(program: Path, game: Path, solution: Path) -> dict[str, Callable[[], object]]:
    return {
        "The program": lambda: subprocess.run([program, game, "-o", solution], check=True),
        "`solve(read(path))`": lambda: pgopt.solve(pgopt.read(game)),
        "With `labels=False`": lambda: pgopt.solve(pgopt.read(game, labels=False)),
        "With starting Python": lambda: subprocess.run([sys.executable, "-c", SCRIPT, game], check=True),
    }


def median_times(calls: dict[str, Callable[[], object]]) -> dict[str, float]:
    samples: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(ROUNDS):
        for name, call in calls.items():
            started = time.perf_counter()
            call()
            samples[name].append(time.perf_counter() - started)
    return {name: statistics.median(seconds) for name, seconds in samples.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="pgopt, as `cargo install` builds it")
    parser.add_argument("games", type=Path, nargs="+")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for game in arguments.games:
            times = median_times(contenders(arguments.program, game, Path(scratch) / "game.sol"))
            if game is arguments.games[0]:
                print(f"| Game | {' | '.join(times)} |\n| --- |{' ---: |' * len(times)}")
            program, *others = times.values()
            cells = [f"{1000 * seconds:.0f} ({seconds / program:.2f})" for seconds in others]
            print(f"| {game.name} | {1000 * program:.0f} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
