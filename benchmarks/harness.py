"""What a sweep costs beyond its solvers."""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Line, seconds


def _socbench(*arguments: str) -> None:
    subprocess.run([sys.executable, "-m", "socbench", *arguments], check=True, capture_output=True)


def _sweep(*arguments: str) -> tuple[float, float]:
    """The command's wall time, start-up included, and the time in its solvers."""
    with tempfile.TemporaryDirectory() as out:
        wall = seconds(lambda: _socbench("run", *arguments, f"out={out}"), 1)
        with (Path(out) / "runs.csv").open() as stream:
            return wall, sum(float(row["time"]) for row in csv.DictReader(stream))


def sweeps() -> Iterator[Line]:
    overhead = {}
    for count in (1000, 10_000):
        tiny = "problem=planted", "problem.n=6", "solver=path_newton", "workers=1"
        wall, solving = _sweep(*tiny, f"repeats={count}")
        overhead[count] = 1e3 * (wall - solving) / count
    small, large = overhead.values()
    yield Line("overhead per trial, 1,000 tiny trials", f"{small:.1f} ms", "10 ms", small <= 10.0)
    yield Line("overhead per trial, 10,000", f"{large:.1f} ms", "no more", large <= small)
    heavy = "problem=householder", "problem.n=1200", "solver=lm", "repeats=64"
    ratio = _sweep(*heavy, "workers=1")[0] / _sweep(*heavy, "workers=2")[0]
    yield Line("two workers against one, heavy trials", f"{ratio:.2f} times", "1.7", ratio >= 1.7)
    for command in ("--help", "list"):
        time = seconds(lambda command=command: _socbench(command))  # type: ignore[misc]
        yield Line(f"socbench {command}", f"{time:.2f} s", "0.5 s", time <= 0.5)
