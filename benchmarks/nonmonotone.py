"""auto on the classics, on steep and singular monotone functions, on games and on P-matrices."""

from collections.abc import Callable, Iterator

import numpy as np

import socbench as sb
from benchmarks.measure import Line
from socbench.problems import Problem
from socbench.problems.generators.classic import CLASSICS

SEEDS = range(1000, 1100)  # the solver was tuned on seeds below 100
SHAPES = (
    lambda x, c: np.exp(x) - 10.0 ** (4 * c),
    lambda x, c: x - 4 * 10.0 ** (2 * c) / (x + 1e-8),
    lambda x, c: np.arctan(100 * (x - 10 * c)),
    lambda x, c: x**7 - 10.0 ** (6 * c),
    lambda x, c: np.log(x / 10.0 ** (3 * c)),
    lambda x, c: np.sqrt(x) - 30 * c,
)


def steep(rng: np.random.Generator) -> Problem:
    """One increasing function for each unknown, plus a monotone coupling."""
    n, shape = int(rng.choice([1, 1, 3, 10])), SHAPES[rng.integers(len(SHAPES))]
    c, root = rng.random(n), rng.standard_normal((n, n)) * (n > 1) * rng.choice([0.0, 0.3])
    M = root @ root.T + root - root.T
    problem = sb.NonlinearSOCCP(lambda x: shape(x, c) + M @ x, [1] * n)
    problem.start = rng.uniform(0.1, 10.0, n) if rng.random() < 0.5 else None
    return problem


def p_matrix(rng: np.random.Generator) -> Problem:
    """Triangular with a positive diagonal, but for a permutation."""
    n = int(rng.choice([10, 20, 30]))
    M, order = np.triu(3 * rng.normal(size=(n, n)), 1), rng.permutation(n)
    M += np.diag(rng.uniform(0.5, 2, n))
    return sb.AffineSOCCP(M[np.ix_(order, order)], rng.normal(size=n), [1] * n)


def game(rng: np.random.Generator, radius: float) -> Problem:
    size = int(rng.choice([3, 5, 10, 20]))
    return sb.generate("robust_game", int(rng.integers(2**31)), strategies=size, radius=radius)


FAMILIES: dict[str, Callable[[np.random.Generator], Problem]] = {
    "steep or singular monotone F": steep,
    "bimatrix games": lambda rng: game(rng, 0.0),
    "robust games": lambda rng: game(rng, rng.choice([0.01, 0.1, 0.5])),
    "P-matrix LCPs": p_matrix,
}


def nonmonotone() -> Iterator[Line]:
    starts = [(name, k + 1) for name, one in CLASSICS.items() for k in range(len(one.starts))]
    count = sum(
        sb.solve(sb.generate("classic", name=n, start=k)).status == "solved" for n, k in starts
    )
    yield Line(
        "the classics, from every start", f"{count} of {len(starts)}", "all", count == len(starts)
    )
    for name, draw in FAMILIES.items():
        count = sum(sb.solve(draw(np.random.default_rng(s))).status == "solved" for s in SEEDS)
        wanted = len(SEEDS) * (1.0 if draw is steep else 0.97)
        yield Line(name, f"{count} of {len(SEEDS)}", f"{wanted:g}", count >= wanted)
