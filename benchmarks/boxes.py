"""Box bounds and rolling friction."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import socbench as sb
from benchmarks.measure import Line, fastest, geomean
from benchmarks.public import public_files
from socbench.errors import InputError

SEEDS = range(1000, 2000)  # the solver was tuned on those below


def planted_box(seed: int) -> Any:
    rng = np.random.default_rng([seed, 5])
    return sb.generate(
        "planted_box",
        seed,
        n=int(rng.choice([5, 20, 60, 120])),
        condition=10.0 ** rng.uniform(0, 6),
        rank=rng.choice([1.0, 1.0, 0.5]),
        asymmetry=rng.choice([0.0, 0.1, 1.0, 10.0]),
        scale=10.0 ** rng.uniform(-6, 6),
        x_scale=10.0 ** rng.uniform(-6, 6),
        degenerate=rng.choice([0.0, 0.2, 0.5]),
        cubic=rng.choice([0.0, 0.0, 0.1, 1.0]),
        huge=10.0 ** rng.uniform(3, 20),
    )


def natural_residual(problem: Any, x: Any) -> float:
    """Apart from the checker, in the units of the planted solution and of F near it."""
    x_unit = np.abs(problem.solution).max() or 1.0
    F_unit = max(np.abs(problem.F(problem.solution + shift * x_unit)).max() for shift in (0, 1))
    step = np.clip(
        problem.F(x) / F_unit, (x - problem.upper) / x_unit, (x - problem.lower) / x_unit
    )
    return float(np.abs(step).max())


def boxes() -> Iterator[Line]:
    solved = false = 0
    for problem in map(planted_box, SEEDS):
        result = sb.solve(problem, time_limit=10.0)
        solved += result.status == "solved"
        is_right = result.status == "solved" and natural_residual(problem, result.x) <= 1e-4
        false += result.status.is_answer and not is_right
    work, is_met = (
        f"{len(SEEDS):,} planted box problems, half nonlinear",
        solved >= 990 and not false,
    )
    yield Line(work, f"{solved} solved, {false} false", "990, 0", is_met)


def obstacle() -> Iterator[Line]:
    times = []
    for side in (50, 500):
        problem, runs = sb.generate("obstacle", side=side), 3 if side == 50 else 1
        ours, lifted = fastest(problem, "auto", runs), problem.snapshot().soccp
        start = problem.pack(problem.start)
        theirs = fastest(lifted, "auto", runs, x0=start, time_limit=max(3.0 * ours.time, 1.0))
        times.append(ours.time if ours.status == "solved" else np.inf)
        ratio, bound = theirs.time / times[-1], "over " * (theirs.status != "solved")
        measured = f"{ours.time:.3g} s; {bound}{ratio:.1f} times as fast as its lifted form"
        yield Line(f"obstacle, {side * side:,} unknowns", measured, "2 times", ratio >= 2.0)
    growth = (times[1] / times[0]) ** 0.5
    yield Line("... the time per tenfold size", f"{growth:.0f} times", "30", growth <= 30.0)


def rolling() -> Iterator[Line]:
    stacks = [
        sb.generate("sphere_stack", 1000 + k, side=9, height=5, shake=s)
        for k, s in enumerate((0.0, 0.01, 0.1) * 2)
    ]
    for name, made in (
        ("stacks of 1,125 contacts", lambda: stacks),
        ("public files", lambda: [file.read() for file in public_files("rolling")]),
    ):
        problems = made()
        ours = [fastest(p, "auto", 2, time_limit=20.0) for p in problems]
        try:
            theirs = [
                fastest(p, "siconos", 1 + (p.n < 100), checked=False, max_iterations=10_000)
                for p in problems
            ]
        except InputError as reason:
            yield Line(f"rolling friction, {name}, beside Siconos", f"not run: {reason}")
            continue
        counts = [sum(r.field_error <= 1e-8 for r in side) for side in (ours, theirs)]
        ratios = [
            a.time / b.time for a, b in zip(ours, theirs, strict=True) if b.field_error <= 1e-8
        ]
        yield Line(
            f"rolling friction at 1e-8, {len(problems)} {name}",
            f"we solve {counts[0]}, and Siconos {counts[1]} in 10,000 sweeps; there we take "
            f"{geomean(ratios):.2f} times its time",
            "all, in at most its time",
            counts[0] == len(problems) and geomean(ratios) <= 1.0,
        )
        small = [
            (sb.Workspace(problem), other.time)
            for problem, other in zip(problems, theirs, strict=True)
            if problem.n < 100 and other.field_error <= 1e-8
        ]
        if ratios := [min(s.solve(warm_start=False).time for _ in range(2)) / t for s, t in small]:
            work = f"... {len(ratios)} under 100 unknowns, in a workspace as for Coulomb's law"
            yield Line(work, f"{geomean(ratios):.2f} times its time", "1", geomean(ratios) <= 1.0)
