"""Small problems: one call, a workspace, a batch, and the first solve after an install."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

import clarabel
import numpy as np
import scipy.sparse as sp

import socbench as sb
from benchmarks.measure import Line, geomean, seconds
from socbench.types import Array

SIZES, COUNT = (6, 12, 24, 48), 300


def _times(n: int) -> dict[str, float]:
    """Seconds for COUNT problems. Clarabel's matrices and settings are built beforehand."""
    problems: list[Any] = [sb.generate("planted", 1000 + k, n=n) for k in range(COUNT)]
    Ms, qs = np.array([p.M for p in problems]), np.array([p.q for p in problems])
    settings, sizes = clarabel.DefaultSettings(), [3] * (n // 3)
    settings.verbose = False
    rest = -sp.identity(n, format="csc"), np.zeros(n), [clarabel.SecondOrderConeT(3)] * (n // 3)
    uppers, space = [sp.csc_matrix(np.triu(M)) for M in Ms], sb.Workspace(problems[0])
    longer = {"M": np.tile(Ms, (5, 1, 1)), "q": np.tile(qs, (5, 1))}

    def theirs(matrices: list[Any]) -> None:
        for P, q in zip(matrices, qs, strict=True):
            np.array(clarabel.DefaultSolver(P, q, *rest, settings).solve().x)

    def solved(statuses: Any) -> None:
        assert all(status == "solved" for status in statuses)

    work: dict[str, Callable[[], Any]] = {
        "clarabel": partial(theirs, uppers),
        "clarabel, one M": partial(theirs, uppers[:1] * COUNT),
        "call": lambda: solved(sb.solve(sb.AffineSOCCP(p.M, p.q, sizes)).status for p in problems),
        "workspace": lambda: solved(space.solve(q=q).status for q in qs),
        "batch": lambda: solved(sb.solve_batch(problems[0], M=Ms, q=qs).status),
        "long batch": lambda: sb.solve_batch(problems[0], **longer),
        "two threads": lambda: sb.solve_batch(problems[0], threads=2, **longer),
    }
    if admm := _pinocchio(Ms, qs):
        work["pinocchio"] = admm
    rounds = [[seconds(run, 1) for run in work.values()] for _ in range(5)]
    return dict(zip(work, np.min(rounds, axis=0), strict=True))


def _pinocchio(Ms: Array, qs: Array) -> Callable[[], None] | None:
    """Its ADMM on the convex problem, at 1e-8 by its own tests; None if it is not installed."""
    try:
        pin: Any = import_module("pinocchio")
    except ImportError:
        return None
    robot, n = pin.buildSampleModelManipulator(), qs.shape[1]
    models, datas = pin.StdVec_ConstraintModel(), pin.StdVec_ConstraintData()
    for _ in range(n // 3):
        contact = pin.PointContactConstraintModel(robot, 1)
        contact.setFriction(1.0)
        models.append(model := pin.ConstraintModel(contact))
        datas.append(model.createData())
    solver, settings = pin.ADMMConstraintSolver(n), pin.ADMMSolverSettings()
    settings.solve_ncp = False
    settings.absolute_feasibility_tol = settings.absolute_complementarity_tol = 1e-8
    order = np.roll(np.arange(n).reshape(-1, 3), -1, axis=1).ravel()  # its normal comes last
    pairs = [(M[np.ix_(order, order)], q[order]) for M, q in zip(Ms, qs, strict=True)]

    def loop() -> None:
        for M, q in pairs:
            result = pin.ADMMSolverResult()
            solver.solve(pin.DelassusOperatorDense(M), q, models, datas, settings, result)
            r = result.retrieveConstraintImpulses()
        last = sb.solve(sb.AffineSOCCP(Ms[-1], qs[-1], [3] * (n // 3))).x[order]
        assert np.allclose(r, last, atol=1e-3), "Pinocchio solved another problem"

    return loop


def small() -> Iterator[Line]:
    times = [_times(n) for n in SIZES]
    for work, ours, theirs, target in (
        ("n = 6, 12, 24, 48, against Clarabel: one call", "call", "clarabel", 1.2),
        ("... a workspace, with an unrelated q each time", "workspace", "clarabel, one M", 2.5),
        (f"... a batch of {COUNT}, each with its own M and q", "batch", "clarabel", 14),
        ("... five times as many, on two threads against one", "two threads", "long batch", 1.7),
        ("... that batch, against a loop over Pinocchio's ADMM", "batch", "pinocchio", 1),
    ):
        if theirs not in times[0]:
            yield Line(work, "not run: pip install pin")
            continue
        ratio = geomean(ratios := [own[theirs] / own[ours] for own in times])
        each = ", ".join(f"{r:.2g}" for r in ratios)
        yield Line(work, f"{ratio:.2f} times as fast ({each})", f"{target} times", ratio >= target)
    ratio = times[0]["clarabel"] / times[0]["call"]
    yield Line("... one call at n = 6", f"{ratio:.2f} times as fast", "1.5 times", ratio >= 1.5)


_FIRST = {
    "an affine problem": "sb.solve(sb.AffineSOCCP([[2, 1], [1, 2]], [-1, 1], [2]))",
    "a program": "sb.solve(sb.SOCP([1, 0, 0], [[0, 1, 0]], [1], [3]))",
    "contact": "sb.solve(sb.ContactProblem([[1, 0], [0, 1]], [-1, 2], [0.5], 2))",
    "a box": "sb.solve(sb.AffineMCP([[2, 1], [1, 2]], [-9, 1], 0, 1))",
    "a nonlinear F": "sb.solve(sb.NonlinearSOCCP(lambda x: x**3 - 8, [1]))",
    "a workspace": "sb.Workspace(sb.AffineSOCCP([[2]], [-1], [1])).solve()",
    "a batch": "sb.solve_batch(sb.AffineSOCCP([[2]], [-1], [1]), q=[[-1.0], [-2.0]])[0]",
}
_CLARABEL = """
import clarabel, numpy as np, scipy.sparse as sp
settings = clarabel.DefaultSettings()
settings.verbose = False
P, A = sp.csc_matrix([[2.0, 1], [0, 2]]), -sp.identity(2, format="csc")
cones = [clarabel.SecondOrderConeT(2)]
clarabel.DefaultSolver(P, np.array([-1.0, 1]), A, np.zeros(2), cones, settings).solve()
"""


def first_solve() -> Iterator[Line]:
    """Whole processes. Nothing is compiled or cached after the install, so each is a first one."""

    def process(code: str) -> float:
        return seconds(partial(subprocess.run, [sys.executable, "-c", code], check=True), 5)

    theirs = process(_CLARABEL)
    for kind, call in _FIRST.items():
        ours = process(f"import socbench as sb; assert {call}.status == 'solved'")
        measured = f"{ours:.2f} s, {ours / theirs:.1f} times Clarabel's"
        yield Line(f"a process that solves {kind}", measured, "3 times", ours <= 3 * theirs)
