"""Writes a convex quadratic constraint as a second-order cone."""

import math
from collections import Counter

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.formats.bounded import Cones
from socbench.types import Array

Terms = dict[tuple[int, int], float]  # (i, j) with i <= j -> the coefficient of x_i x_j
Linear = dict[int, float]
Affine = tuple[Linear, float]
# These three are for a matrix whose diagonal is scaled to 1.
_SHIFT = 1e-14  # lets a singular one be factored
_LEAST_PIVOT = 1e-11
_LARGEST_ERROR = 1e-9  # of the factors; more means that it is indefinite
_FORMS = "x'Qx + a'x <= b, x'Qx <= t^2 with t >= 0, or x'Qx <= s t with s, t >= 0"


def _symmetric(terms: Terms, n: int) -> sp.csr_array:
    """Q with x'Qx equal to the sum of the terms."""
    half = sp.csr_array((list(terms.values()), tuple(zip(*terms, strict=True))), shape=(n, n))
    return sp.csr_array(0.5 * (half + half.T))


class ConicRows:
    def __init__(self, lower: Array, upper: Array) -> None:
        self.lower, self.upper = lower, upper  # of the variables
        self.rows: list[Affine] = []
        self.blocks: list[tuple[str, int]] = []
        self.names: list[tuple[str, int]] = []

    def add(self, name: str, kind: str, rows: list[Affine]) -> None:
        self.rows += rows
        self.blocks.append((kind, len(rows)))
        self.names.append((name, len(rows)))

    def gathered(self, n: int) -> Cones:
        columns = [j for linear, _ in self.rows for j in linear]
        values = [value for linear, _ in self.rows for value in linear.values()]
        starts = np.cumsum([0, *(len(linear) for linear, _ in self.rows)])
        A = sp.csr_array((values, columns, starts), shape=(len(self.rows), n), dtype=float)
        return Cones(A, -np.array([b for _, b in self.rows]), self.blocks, self.names)

    def add_quadratic(
        self, name: str, terms: Terms, linear: Linear, lower: float, upper: float
    ) -> None:
        if lower > -math.inf and upper < math.inf:
            raise InputError(f"the quadratic row {name} has two sides, and so is not convex")
        sign, b = (1.0, upper) if upper < math.inf else (-1.0, -lower)
        if b == math.inf:
            return
        terms = {pair: sign * value for pair, value in terms.items() if value}
        pair = _head(terms) if not linear and b <= 0.0 else None
        head = self._cone_head(name, pair, -terms.pop(pair)) if pair else []
        if (roots := _roots(terms)) is None:
            raise InputError(f"the quadratic row {name} is not convex in one of the forms {_FORMS}")
        tail: list[Affine] = [(root, 0.0) for root in roots]
        if head:
            tail += [({}, math.sqrt(-b))] if b else []
        elif linear:  # |Rx|^2 <= 2 (size / 2) (b - a'x) / size, with two factors of like size
            size = math.sqrt(abs(b)) or 1.0
            head = [({}, 0.5 * size), ({j: -sign * a / size for j, a in linear.items()}, b / size)]
        else:
            head = [({}, math.copysign(math.sqrt(abs(b)), b))]
        self.add(name, "Q" if len(head) == 1 else "QR", head + tail)

    def _cone_head(self, name: str, pair: tuple[int, int], weight: float) -> list[Affine]:
        """t^2 or s t bounds two opposite cones, of which the variables' bounds must choose one."""
        for sign in (1.0, -1.0):
            other = sign * math.copysign(1.0, weight)
            least = [self._least(pair[0], sign), self._least(pair[1], other)]
            if min(least) >= 0.0 or max(least) > 0.0:
                root = math.sqrt(abs(weight) / len(set(pair)))
                return [({j: s * root}, 0.0) for j, s in {pair[0]: sign, pair[1]: other}.items()]
        raise InputError(
            f"the quadratic row {name} is not convex: as a cone, it needs bounds that fix the "
            "sign of t in x'Qx <= t^2, or of s and t in x'Qx <= s t"
        )

    def _least(self, column: int, sign: float) -> float:
        return self.lower[column] if sign > 0.0 else -self.upper[column]


def _head(terms: Terms) -> tuple[int, int] | None:
    """A negative square, or a product, of variables that stand in no other term."""
    counts = Counter(j for pair in terms for j in set(pair))
    alone = (pair for pair in terms if counts[pair[0]] == counts[pair[1]] == 1)
    return next(((i, j) for i, j in alone if i != j or terms[i, j] < 0.0), None)


def _roots(terms: Terms) -> list[Linear] | None:
    """Linear forms whose squares add up to the terms; None if there are none."""
    squares = {i: value for (i, j), value in terms.items() if i == j}
    if any(squares.get(j, 0.0) <= 0.0 for pair in terms for j in pair):
        return None
    if len(squares) == len(terms):
        return [{j: math.sqrt(value)} for j, value in squares.items()]
    import qdldl

    columns, place = np.array(list(squares)), {j: k for k, j in enumerate(squares)}
    size, one = np.sqrt(list(squares.values())), sp.eye_array(len(squares))
    Q = _symmetric({(place[i], place[j]): value for (i, j), value in terms.items()}, size.size)
    Q = sp.diags_array(1.0 / size) @ Q @ sp.diags_array(1.0 / size)
    try:
        L, pivots, order = qdldl.Solver(sp.csc_matrix(Q + _SHIFT * one)).factors()
    except (RuntimeError, ValueError):  # a pivot of zero
        return None
    kept = pivots > _LEAST_PIVOT
    R = (
        sp.diags_array(np.sqrt(pivots[kept]))
        @ sp.csr_array((L + one).T)[kept][:, np.argsort(order)]
    )
    if not abs(R.T @ R - Q).max() <= _LARGEST_ERROR:
        return None
    R = sp.lil_array(R @ sp.diags_array(size))
    return [
        dict(zip(columns[j].tolist(), v, strict=True)) for j, v in zip(R.rows, R.data, strict=True)
    ]
