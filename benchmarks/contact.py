"""Frictional contact: against Siconos, against the conic peers, and on unseen stacks of boxes."""

import math
from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import get_args

import numpy as np

import socbench as sb
from benchmarks.measure import Line, geomean, in_turns
from benchmarks.public import File, public_files
from socbench.errors import InputError
from socbench.harness.plan import Settings, trials_of
from socbench.harness.pool import execute
from socbench.problems import ContactProblem
from socbench.problems.contact import Friction
from socbench.solvers.peers.siconos import VARIANTS, Method

_PEERS = "clarabel", "moreau", "qoco"
STACK_SEEDS = range(1000, 1065)  # the solver was tuned on seeds below 1000


def _read(file: File, friction: Friction = "coulomb") -> ContactProblem:
    problem = file.read(friction=friction)
    assert isinstance(problem, ContactProblem)
    return problem


def contact() -> Iterator[Line]:
    files, errors, ratios, winners, checked = public_files("contact"), [], [], [], []
    for file in files:
        problem = _read(file, "convex")
        ours = sb.solve(problem)
        errors.append(ours.field_error if ours.status == "solved" else np.inf)
        if problem.n >= 100:
            symmetric = _symmetric(problem)
            ours, *theirs = in_turns(
                partial(sb.solve, problem),
                *(partial(sb.solve, symmetric, p, normalise=False, margin=1.0) for p in _PEERS),
            )
            ratios.append([result.time / ours.time for result in theirs])
            winners.append(any(problem.field_error(result.x) <= 1e-8 for result in theirs))
            checked.append(_checked_ratio(symmetric, problem))
    count, ratio = sum(error <= 1e-8 for error in errors), geomean(map(min, ratios))
    yield Line("contact, convex: at 1e-8", f"{count} of {len(files)}", "all", count == len(files))
    yield Line(
        f"... {len(ratios)} of 100 or more unknowns, against the fastest peer at its own 1e-8",
        f"{ratio:.2f} times as fast; a peer is faster on {sum(min(r) < 1 for r in ratios)}, "
        f"and at 1e-8 in the field's measure on {sum(winners)}",
        "1 time",
        ratio >= 1.0,
    )
    each = (f"{p} {geomean(r):.2f}" for p, r in zip(_PEERS, np.transpose(ratios), strict=True))
    yield Line("... against each peer", ", ".join(each))
    finite = [ratio for ratio in checked if ratio < math.inf]
    yield Line(
        "... against the fastest peer whose answer the checker accepts at 1e-8",
        f"{geomean(finite):.2f} times as fast on the {len(finite)} that have one; "
        f"a peer is faster on {sum(r < 1 for r in finite)}",
    )
    results = [sb.solve(stack(seed, "convex"), time_limit=10.0) for seed in STACK_SEEDS]
    count, slowest = sum(r.field_error <= 1e-8 for r in results), max(r.time for r in results)
    yield Line(
        "... stacks of boxes at 1e-8", f"{count} of {len(results)}; the slowest in {slowest:.2f} s"
    )


def _symmetric(problem: ContactProblem) -> sb.AffineSOCCP:
    """Some files hold a slightly unsymmetric W, for which a peer would get a far slower form."""
    convex = problem.convex
    M = convex.M if convex.split else 0.5 * (convex.M + convex.M.T)
    return sb.AffineSOCCP.trusted(M, convex.q, convex.cone, convex.split)


def _checked_ratio(symmetric: sb.AffineSOCCP, problem: ContactProblem) -> float:
    """The fastest peer's time over ours, where each tries its usual calls until one is accepted."""
    peers = (partial(sb.solve, symmetric, peer) for peer in _PEERS)
    ours, *theirs = in_turns(partial(sb.solve, problem), *peers, runs=3)
    return min((r.time for r in theirs if r.status == "solved"), default=math.inf) / ours.time


def _siconos_calls(dimension: int) -> list[Settings]:
    return [
        {"solver.method": method, "solver.variant": variant}
        for method in get_args(Method)
        for variant in ("default", *VARIANTS.get(method, ()))
        if variant != "padded" or dimension == 2
    ]


def _siconos_time(file: File, tol: float, ours: float) -> float:
    """Its best solver and options, in the field's measure. Any that is far behind is cut short."""
    problem, best = _read(file), math.inf
    settings = file.settings | {"solver": "siconos", "tol": tol}
    settings |= {"solver.checked": False, "time_limit": min(max(3.0 * ours, 0.05), 3.0)}
    trials = [t for own in _siconos_calls(problem.dimension) for t in trials_of(settings | own)]
    rows = [record.row for record in execute(trials, 1)]
    for row in sorted(
        (r for r in rows if r.get("field_error", math.inf) <= tol), key=itemgetter("time")
    ):
        own = {name: row[f"solver.{name}"] for name in ("method", "variant", "checked")}
        run, is_close = (
            partial(sb.solve, problem, "siconos", tol, **own),
            row["time"] < min(4.0 * best, 0.1),
        )
        best = min(best, in_turns(run, runs=5)[0].time if is_close else row["time"])
    return best


def _our_time(problem: ContactProblem, tol: float) -> float:
    """A small problem is solved in a workspace, from zero. Its time includes the check."""
    if problem.n < 100:
        return in_turns(partial(sb.Workspace(problem, tol).solve, warm_start=False), runs=20)[
            0
        ].time
    run = partial(sb.solve, problem, tol=tol, time_limit=30.0)
    return first.time if (first := run()).time > 0.3 else in_turns(run, runs=3)[0].time


def coulomb() -> Iterator[Line]:
    files = [file for file in public_files("contact") if _read(file).n]
    try:
        sb.solve(_read(files[0]), "siconos", max_iterations=1)
    except InputError as reason:
        yield Line("Coulomb contact against Siconos", f"not run: {reason}")
        return
    for tol, is_small, target in ((1e-8, True, 0.6), (1e-8, False, 0.5), (1e-4, False, 1)):
        ratios = []
        for file in (p for p in files if (_read(p).n < 100) == is_small):
            ours = _our_time(_read(file), tol)
            ratios.append(ours / _siconos_time(file, tol, ours))
        ratio = geomean(r for r in ratios if r)
        yield Line(
            f"Coulomb, {len(ratios)} files {'under' if is_small else 'from'} 100 unknowns, "
            f"at {tol:g}, against Siconos's best solver and options for each",
            f"{ratio:.2f} times its time on the {np.count_nonzero(ratios)} that it finishes within "
            f"three times ours; it is faster on {sum(r > 1 for r in ratios)}",
            f"at most {target}",
            ratio <= target,
        )


def stack(seed: int, friction: Friction = "coulomb") -> ContactProblem:
    rng = np.random.default_rng([seed, 4])
    problem = sb.generate(
        "box_stack",
        seed,
        boxes=int(rng.choice([6, 12, 24, 48, 96])),
        height=int(rng.choice([2, 3, 6])),
        mu=rng.choice([0.2, 0.5, 0.8]),
        mass_ratio=rng.choice([1.0, 10.0, 100.0]),
        shake=rng.choice([0.0, 0.01, 0.1]),
        bonded=bool(rng.integers(2)),
        friction=friction,
    )
    assert isinstance(problem, ContactProblem)
    return problem


def with_friction(file: File, mu: float | None) -> ContactProblem:
    problem = _read(file)
    problem.mu = problem.mu if mu is None else np.full(problem.mu.size, mu)
    return problem


def friction() -> Iterator[Line]:
    files = [with_friction(p, mu) for p in public_files("contact") for mu in (None, 0.2, 0.6, 1.0)]
    good = []
    for name, problems in (
        ("public files at four frictions", files),
        ("stacks of boxes", map(stack, STACK_SEEDS)),
    ):
        results = [sb.solve(problem, time_limit=10.0) for problem in problems]
        good += (own := [result.field_error <= 1e-8 for result in results])
        solved = sum(result.status == "solved" for result in results)
        yield Line(f"Coulomb, {name}", f"{sum(own)} of {len(own)}; the checker accepts {solved}")
    share = 100 * np.mean(good)
    yield Line(
        "... at 1e-8 in the field's measure, within 10 s", f"{share:.1f} %", "99 %", share >= 99
    )
