"""auto against the fastest peer, at the same checked accuracy of 1e-8."""

import math
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any

import socbench as sb
from benchmarks.measure import MARGINS, Line, geomean
from socbench.harness.plan import Settings, trials_of
from socbench.harness.pool import execute

# Both forms and each useful back end; those that tend to win come first, to cut the others short.
PEERS: list[dict[str, Any]] = [
    {"solver": solver, "solver.form": form, "solver.normalise": False, **extra}
    for solver, extra in (
        ("scs", {"solver.linear_solver": "cpu_dense"}),
        ("scs", {}),
        ("clarabel", {}),
        ("moreau", {}),
        ("cvxopt", {"solver.kktsolver": "chol"}),
        ("cvxopt", {}),
        ("qoco", {}),
        ("ecos", {}),
    )
    for form in ("primal", "dual")
]
PAPER_SIZES = [
    *({"n": 1000, "density": d, "cones": 10} for d in (0.005, 0.1)),
    *({"n": 1000, "density": d, "cones": 1} for d in (0.001, 0.005, 0.01, 0.1, 0.5, 0.8)),
    *({"n": 2000, "density": 0.01, "cones": c} for c in (1, 10, 50, 100, 200, 500)),
]


def _run(settings: list[Settings]) -> list[list[dict[str, Any]]]:
    """The rows of each setting, from one worker, which the time limit can cut short."""
    groups = [trials_of(one) for one in settings]
    rows = {r.row["key"]: r.row for r in execute([t for group in groups for t in group], 1)}
    return [[rows[trial.key] for trial in group] for group in groups]


def _time(rows: list[dict[str, Any]]) -> float:
    """The fastest run that the checker accepts."""
    return min((r["time"] for r in rows if sb.Status(r["status"]).is_answer), default=math.inf)


def race(
    problem: str,
    parameters: Settings,
    waves: Sequence[list[Settings]] = (PEERS[:2], PEERS[2:8], PEERS[8:]),
    patience: float = 10.0,
    **common: Any,
) -> tuple[float, float, str]:
    """Our time, the fastest peer's, and its name.

    A peer gets the loosest of its own tolerances that satisfies the checker. One that is well
    behind the leader in a first run is out; the others are timed again, beside us.
    """
    instance = {"problem": problem, **common} | {f"problem.{k}": v for k, v in parameters.items()}
    leader, heats = patience, []
    for wave in waves:
        for margin in MARGINS:
            limits = {"solver.margin": margin, "time_limit": 1.5 * leader}
            settings = [instance | peer | limits for peer in wave]
            results = _run(settings)
            heats += zip(map(_time, results), settings, strict=True)
            leader = min(leader, *(time for time, _ in heats))
            wave = [p for p, (r,) in zip(wave, results, strict=True) if _may_yet_win(r, leader)]
    close = [settings | {"time_limit": None} for time, settings in heats if time <= 1.3 * leader]
    finals = [
        one | {"replicates": 9 if leader < 0.2 else 3 if leader < 5.0 else 1}
        for one in (instance | {"solver": "auto"}, *close)
    ]
    ours, *times = map(_time, _run(finals))
    time, winner = min(zip(times, map(_name, close), strict=True), default=(math.inf, "no peer"))
    return ours, time, winner


def _may_yet_win(row: dict[str, Any], leader: float) -> bool:
    return row["status"] == "inaccurate" and row["time"] < 1.3 * leader


def _name(settings: dict[str, Any]) -> str:
    keys = ("solver", "solver.form", "solver.linear_solver", "solver.kktsolver")
    return " ".join(settings[key] for key in keys if key in settings)


def dense() -> Iterator[Line]:
    """Every peer runs on the first seed, and the fastest on four more. `triangular` has no seed."""
    cases = ("dense_socp", 800), ("dense_socp", 2000), ("householder", 2000), ("triangular", 2000)
    for problem, n in cases:
        runs = [race(problem, {"n": n}, seed=1000)]
        winner = [peer for peer in PEERS if _name(peer) == runs[0][2]]
        seeds = range(1001, 1005) if problem != "triangular" else ()
        runs += [race(problem, {"n": n}, [winner], seed=seed) for seed in seeds]
        ratios, ours = sorted(peer / own for own, peer, _ in runs), median(run[0] for run in runs)
        measured = (
            f"{median(ratios):.1f} times {runs[0][2]} ({ratios[0]:.1f} to {ratios[-1]:.1f}); "
        )
        measured += f"ours takes {1e3 * ours:.0f} ms"
        target = 6 if problem == "dense_socp" else 5
        yield Line(f"{problem}, n = {n}", measured, f"{target} times", median(ratios) >= target)


def sparse() -> Iterator[Line]:
    statuses = [
        sb.solve(sb.generate("sparse_affine", seed, **size), "path_newton", time_limit=60.0).status
        for size in PAPER_SIZES
        for seed in range(10)
    ]
    solved, certified = statuses.count(sb.Status.SOLVED), statuses.count(sb.Status.INFEASIBLE)
    yield Line(
        f"sparse_affine, {len(PAPER_SIZES)} sizes of the descent paper, 10 seeds each",
        f"{solved} solved, {certified} certified to have no solution",
        f"all {len(statuses)}",
        solved + certified == len(statuses),
    )
    ratios = [peer / ours for ours, peer, _ in (race("sparse_affine", s) for s in PAPER_SIZES)]
    ratio = geomean(ratio for ratio in ratios if ratio < math.inf)
    yield Line(
        "... seed 0 of each size, against each instance's fastest peer",
        f"{ratio:.1f} times as fast; a peer is faster on {sum(r < 1 for r in ratios)}",
        "1 time",
        ratio >= 1.0,
    )
