"""What a call to MATLAB or Julia costs beyond the method's own time."""

import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil
import scipy.sparse as sp

import socbench as sb
from benchmarks.measure import Line, seconds
from socbench.engines.calls import close_all
from socbench.errors import NotInstalled

IDLE = {
    "idle.m": "function x = idle(p, opts)\nx = p.x0;\nend\n",
    "idle.jl": "idle(p, opts) = p.x0\n",
}


def _banded(n: int) -> sb.AffineSOCCP:
    M = sp.diags_array([-1.0, 4.0, -1.0], offsets=[-1, 0, 1], shape=(n, n), format="csr")
    return sb.AffineSOCCP(M, np.sin(np.arange(n)), [4] * (n // 4))


def _added(problem: sb.AffineSOCCP, solver: Path, runs: int) -> float:
    """Over the same call to a solver in Python, so that the checker drops out."""
    plain = seconds(lambda: sb.solve(problem, lambda task: np.zeros(problem.n)), runs)
    return seconds(lambda: sb.solve(problem, solver), runs) - plain


def _peak_megabytes(problem: sb.AffineSOCCP, solver: Path) -> float:
    """Our allocations, the checker's among them, and what the engine has ever held."""
    tracemalloc.start()
    sb.solve(problem, solver)
    ours = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    status = (Path(f"/proc/{p.pid}/status").read_text() for p in psutil.Process().children())
    peaks = [int(text.split("VmHWM:")[1].split()[0]) for text in status if "VmHWM" in text]
    return ours / 1e6 + max(peaks) / 1e3


def engines() -> Iterator[Line]:
    sb.solve(tiny := _banded(40), lambda task: np.zeros(40))
    with tempfile.TemporaryDirectory() as folder:
        for name, code in IDLE.items():
            (solver := Path(folder) / name).write_text(code)
            began = time.perf_counter()
            try:
                engine = sb.solve(tiny, solver).details["interpreter"]
            except NotInstalled as reason:
                yield Line(name, f"not run: {reason}")
                continue
            start, call = time.perf_counter() - began, _added(tiny, solver, 30)
            target = ("0.3 s", start <= 0.3) if engine.startswith("octave") else ()
            yield Line(f"{engine}: start and first call", f"{start:.2f} s", *target)
            yield Line(
                f"{engine}: a further call adds", f"{1e3 * call:.1f} ms", "15 ms", call <= 0.015
            )
            costs = [
                (_added(problem, solver, 3), _peak_megabytes(problem, solver))
                for problem in map(_banded, (100_000, 1_000_000))
            ]
            for what, unit, (small, large) in zip(
                ("time", "memory"), ("s", "MB"), zip(*costs, strict=True), strict=True
            ):
                work = f"{engine}: {what} at 100,000 and 1,000,000 unknowns"
                told = f"{small:.3g} and {large:.3g} {unit}"
                yield Line(work, told, "at most 15 times", large <= 15 * small)
            close_all()
