"""The papers' methods use the structure of their problems."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import socbench as sb
from benchmarks.measure import Line, fastest, in_turns, loosest_margin, seconds
from socbench.linalg.factors.direct import gram_solver
from socbench.solvers.methods import lm as method
from socbench.types import Array


def smoothing_newton() -> Iterator[Line]:
    problem = sb.generate("dense_socp", n=800)
    for form, target in (("primal", 20.0), ("dual", None)):
        options = {"tol": 1e-6, "form": form, "normalise": False}
        margin = loosest_margin(problem, "clarabel", **options)
        ours, peer = in_turns(
            partial(sb.solve, problem, "smoothing_newton", 1e-6, threshold=1e-6),
            partial(sb.solve, problem, "clarabel", margin=margin, **options),
        )
        ratio, both = peer.time / ours.time, ours.status == peer.status == "solved"
        yield Line(
            f"smoothing_newton against Clarabel's {form} form, N = 800",
            f"{ratio:.1f} times ({1e3 * ours.time:.0f} ms, {1e3 * peer.time:.0f} ms)",
            *((f"{target:g} times", both and ratio >= target) if target else ()),
        )


def full_step(z: method.Point, J: Array, damping: float) -> Array:
    """(3.2) as printed, on all 2n + 1 unknowns, with the same BLAS routines."""
    in_eps, A, B = z.partials()
    n = in_eps.size
    jacobian = np.block(
        [
            [np.ones((1, 1)), np.zeros((1, 2 * n))],
            [np.zeros((n, 1)), -J, np.eye(n)],
            [in_eps[:, None], A.toarray(), B.toarray()],
        ]
    )
    return gram_solver(jacobian, damping)(-np.r_[z.eps, z.misfit, z.phi] @ jacobian)


def lm() -> Iterator[Line]:
    def unreduced(task: sb.Task, threshold: float) -> sb.Answer:
        return task.run(
            method.iterates(task, 0.85, 0.01, 0.8, None, True, full_step), 50, threshold
        )

    problem = sb.generate("triangular", n=1000)
    solvers: tuple[Any, ...] = "lm", unreduced
    ours, full = (fastest(problem, solver, threshold=1e-6) for solver in solvers)
    is_same = ours.iterations == full.iterations and np.allclose(ours.history, full.history, 1e-3)
    ratio, apart = full.time / ours.time, np.abs(ours.x - full.x).max()
    yield Line(
        "lm against the full normal equations, triangular, n = 1000",
        f"{ratio:.1f} times; {ours.iterations} and {full.iterations} iterations, {apart:.0e} apart",
        "5 times, same iterates",
        bool(is_same and apart < 1e-9 and ratio >= 5.0),
    )


def descent() -> Iterator[Line]:
    problem = sb.generate("sparse_affine", n=1000, density=0.1, cones=10)
    M, x = problem.soccp.jacobian(np.zeros(1000)), np.ones(1000)
    for w in (1.0, 10.0, 100.0):
        # Interleaved, so that a slow spell of the machine hits both.
        products, iterations = [], []
        for _ in range(7):
            products.append(seconds(lambda: [M @ x for _ in range(500)], 1) / 500)
            run = sb.solve(problem, "descent", w=w, threshold=1e-30, max_iterations=500)
            iterations.append(run.time / run.iterations)
        ratio = min(iterations) / min(products)
        yield Line(
            f"a descent iteration, n = 1000, density 10 %, w = {w:g}",
            f"{ratio:.2f} products with M ({run.evaluations / run.iterations:.1f} evaluations)",
            "at most 2",
            ratio <= 2.0,
        )
