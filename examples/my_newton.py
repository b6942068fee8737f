"""A smoothing Newton method on x - P(x - F(x)) = 0, where P is the projection, smoothed by mu.

my_newton.m and my_newton.jl take the same steps.
"""

from collections.abc import Iterator

import numpy as np

import socbench as sb


def solve(task: sb.Task, shrink: float = 0.1, max_iterations: int = 100) -> sb.Answer:
    task.require_second_order_cones()
    cone, eye = task.cone, np.eye(task.cone.n)

    def iterates() -> Iterator[sb.Iterate]:
        x, mu = task.start_or(np.zeros(cone.n)), 1.0
        F = task.F(x)
        while True:
            yield sb.Iterate(x, float(np.linalg.norm(x - cone.project(x - F))))
            (P, D), J = smoothed(x - F, mu, cone), task.soccp.jacobian(x)
            d = np.linalg.solve(eye - D + D @ np.column_stack([J @ e for e in eye]), P - x)
            for t in 0.5 ** np.arange(31):
                F = task.F(x + t * d)
                residual = np.linalg.norm(x + t * d - smoothed(x + t * d - F, mu, cone)[0])
                if residual <= (1 - 1e-4 * t) * np.linalg.norm(x - P):
                    break
            x, mu = x + t * d, max(mu * (1 - t * (1 - shrink)), 1e-12)

    return task.run(iterates(), max_iterations)


def smoothed(w: np.ndarray, mu: float, K: sb.Cone) -> tuple[np.ndarray, np.ndarray]:
    """P = (w + root) / 2 with root = sqrt(w^2 + 4 mu^2 e) on each cone, and its Jacobian D."""
    P, D = w.copy(), np.eye(w.size)
    for start, size in zip(K.starts[~K.is_free], K.sizes[~K.is_free], strict=True):
        cone, head, tail = slice(start, start + size), w[start], w[start + 1 : start + size]
        low, high = np.hypot(head + np.array([-1, 1]) * np.linalg.norm(tail), 2 * mu)
        root = np.r_[(low + high) / 2, 2 * head * tail / (low + high)]
        P[cone] = (w[cone] + root) / 2
        D[cone, cone] = (np.eye(size) + np.linalg.solve(arrow(root), arrow(w[cone]))) / 2
    return P, D


def arrow(v: np.ndarray) -> np.ndarray:
    L = v[0] * np.eye(v.size)
    L[0], L[:, 0] = v, v
    return L
