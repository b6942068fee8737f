"""The fixed examples of the papers, corrected, with their known solutions."""

from collections.abc import Callable
from typing import Any

import numpy as np

from socbench.cones import Cone
from socbench.errors import InputError, unknown
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import SOCCP
from socbench.problems.nonlinear import NonlinearSOCCP
from socbench.types import Array

_UNSYMMETRIC = [
    [15, -5, -1, 4, -5],
    [0, 5, 0, 0, 1],
    [-1, -3, 8, 2, -3],
    [2, -4, 2, 9, -4],
    [0, -5, 0, 0, 10],
]
_SINGULAR = [[21, -9, 18], [-9, 4, -7], [18, -7, 19]]
_SEVEN = [
    [2.8925, -0.1495, -1.1296, 0.0953, -0.9764, 0.2920, 0.2027],
    [-0.1495, 4.1709, -0.8850, -0.8571, 0.0150, -0.1140, -0.9578],
    [-1.1296, -0.8850, 3.6707, -0.7818, -0.2644, -0.2435, -0.2995],
    [0.0953, -0.8571, -0.7818, 3.6308, 0.5886, -1.8208, -0.1765],
    [-0.9764, 0.0150, -0.2644, 0.5886, 3.3823, -1.1758, -0.9048],
    [0.2920, -0.1140, -0.2435, -1.8208, -1.1758, 5.2118, -0.4727],
    [0.2027, -0.9578, -0.2995, -0.1765, -0.9048, -0.4727, 5.0411],
]


def _exponential() -> SOCCP:
    return NonlinearSOCCP(lambda x: np.exp(x) + x**2, [4], lambda x: np.diag(np.exp(x) + 2 * x))


def _cubic(powers: Any = 3) -> SOCCP:
    a, b, k = np.array([0.07, 0.04, 0.03]), np.array([4.0, 3.93, 5.72]), np.array(powers)
    return NonlinearSOCCP(lambda x: a * x**k - b, [3], lambda x: np.diag(a * k * x ** (k - 1)))


def _hayashi() -> SOCCP:
    """Hayashi, Yamashita and Fukushima (2005): the KKT system, in (x, multipliers), of
    min exp(x1 - x3) + 3 (2 x1 - x2)^4 + sqrt(1 + (3 x2 + 5 x3)^2), x in K^3, Ax + b in K^2."""
    A, b = np.array([[4.0, 6, 3], [-1, 7, -5]]), np.array([-1.0, 2])
    forms = np.array([[1.0, 0, -1], [2, -1, 0], [0, 3, 5]])

    def F(z: Array) -> Array:
        u, v, w = forms @ z[:3]
        gradient = np.array([np.exp(u), 12 * v**3, w / np.hypot(1, w)]) @ forms
        return np.r_[gradient - z[3:] @ A, A @ z[:3] + b]

    def jacobian(z: Array) -> Array:
        u, v, w = forms @ z[:3]
        hessian = forms.T @ np.diag([np.exp(u), 36 * v**2, np.hypot(1, w) ** -3]) @ forms
        return np.block([[hessian, -A.T], [A, np.zeros((2, 2))]])

    return NonlinearSOCCP(F, Cone([3, 2]), jacobian)


def _affine(M: Any, q: Any, cones: Any, printed: Any = None) -> Callable[[], SOCCP]:
    """`printed` maps positions of M to the misprinted entries."""
    matrix = np.array(M, dtype=float)
    for position, value in (printed or {}).items():
        matrix[position] = value
    return lambda: AffineSOCCP(matrix, q, cones)


_SEVEN_Q = [-2, 1, -3, 2, -4, 1, -3]
_FIVE = _affine(_UNSYMMETRIC, [0, 0, 0, 0, -1], [5]), [
    0.049185, -0.0030997, 0.0096024, 0.0031883, 0.048033,
]  # fmt: skip
_THREE = _affine(_SINGULAR, [3, 7, 1], [3]), [0.183606, -0.154346, -0.099440]

# name -> (problem, solution). Sun and Hao write F = Ax - b, so q = -b.
EXAMPLES: dict[str, tuple[Callable[[], SOCCP], list[float] | None]] = {
    "lm_5.1": _FIVE,
    "lm_5.2": _THREE,
    "lm_5.3": (_exponential, [0.327830, -0.189273, -0.189273, -0.189273]),
    "lm_5.4": (_cubic, [5, 3, 4]),
    "penalty_5.1": (_affine([[1, 1], [0, 2]], [0, -4], [2]), [1, 1]),
    "penalty_5.2": _FIVE,
    "penalty_5.3": _THREE,
    "penalty_5.4": (
        _affine(_UNSYMMETRIC, [-3, 0, -2, -2, -5], [3, 2]),
        [0.255103, -0.053464, 0.249438, 0.367316, 0.367316],
    ),
    "penalty_5.5": (
        _affine(_SEVEN, _SEVEN_Q, [3, 4]),
        [1.723509, 0.465966, 1.659325, 0.996148, 0.831870, 0.212798, 0.504995],
    ),
    "hayashi": (_hayashi, None),  # only x, and not the multipliers, is published
}
AS_PRINTED: dict[str, Callable[[], SOCCP]] = {
    "lm_5.4": lambda: _cubic([3, 2, 3]),
    "penalty_5.3": _affine(_SINGULAR, [3, 7, 1], [3], {(2, 2): 9}),
    "penalty_5.5": _affine(
        _SEVEN, _SEVEN_Q, [3, 4], {(0, 0): 2.9825, (3, 0): 0.0923, (6, 5): -0.4722}
    ),
}


def generate(rng: np.random.Generator, name: str = "lm_5.1", as_printed: bool = False) -> SOCCP:
    """`as_printed` restores a misprint, to show that the printed solution is then wrong."""
    if name not in EXAMPLES:
        raise unknown("example", name, EXAMPLES)
    build, solution = EXAMPLES[name]
    if as_printed and name not in {*AS_PRINTED, "lm_5.1"}:
        raise InputError(
            f"example {name} has no misprint; these do: lm_5.1, {', '.join(AS_PRINTED)}"
        )
    problem = AS_PRINTED.get(name, build)() if as_printed else build()
    if solution is not None:
        problem.solution = np.array(solution, dtype=float)
        if as_printed and name == "lm_5.1":
            problem.solution[0] = 0.449185
    return problem
