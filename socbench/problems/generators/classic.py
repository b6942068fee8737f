"""Standard complementarity test problems, by name, from each of their usual start points.

The data of MCPLIB (Dirkse and Ferris, 1995), of Hock and Schittkowski (1981) and of the
second-order cone examples are as in the public collections Pyomo/pyomo-model-libraries, ampl/mp,
GrattonToint/S2MPJ and fdipaSOC/NSOCP. `socbench list classic` and the column `source` give each
problem's authors. Jacobians are forward differences, unless F is affine.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from socbench.cones import Cone
from socbench.errors import InputError, unknown
from socbench.parameters import Count
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import SOCCP
from socbench.problems.generators import example
from socbench.problems.nonlinear import NonlinearSOCCP
from socbench.types import Array


class Classic(NamedTuple):
    source: str
    build: Callable[[], SOCCP]
    starts: list[Any]  # a number stands for a vector full of it; missing entries are zero
    solution: Any = None  # where it is unique, and all of it is known


def _on_half_lines(F: Callable[[Array], Any], n: int, free: int = 0) -> Callable[[], SOCCP]:
    return lambda: NonlinearSOCCP(F, Cone([1] * (n - free), free=free))


def _kojima_shindo(x: Array, is_josephy: bool = False) -> Array:
    a, b, c, d = x
    return np.array(
        [
            3 * a * a + 2 * a * b + 2 * b * b + c + 3 * d - 6,
            2 * a * a + a + b * b + (3 if is_josephy else 10) * c + 2 * d - 2,
            3 * a * a + a * b + 2 * b * b + 2 * c + (3 * d - 1 if is_josephy else 9 * d - 9),
            a * a + 3 * b * b + 2 * c + 3 * d - 3,
        ]
    )


def _nash_cournot(x: Array) -> Array:
    costs = np.array([5, 3, 8, 5, 1, 3, 7, 4, 6, 3])
    beta = np.array([1.2, 1, 0.9, 0.6, 1.5, 1, 0.7, 1.1, 0.95, 0.75])
    price = (5000 / x.sum()) ** (1 / 1.2)
    return costs + (10 * x) ** (1 / beta) - price * (1 - x / (1.2 * x.sum()))


# fmt: off
_COLVILLE_C = np.array([
    [30, -20, -10, 32, -10], [-20, 39, -6, -31, 32], [-10, -6, 10, -6, -10],
    [32, -31, -6, 39, -20], [-10, 32, -10, -20, 30],
])
_COLVILLE_A = np.array([
    [-16, 2, 0, 1, 0], [0, -2, 0, 4, 2], [-3.5, 0, 2, 0, 0], [0, -2, 0, -4, -1],
    [0, -9, -2, 1, -2.8], [2, 0, -4, 0, 0], [-1, -1, -1, -1, -1], [-1, -2, -3, -2, -1],
    [1, 2, 3, 4, 5], [1, 1, 1, 1, 1],
])
# fmt: on


def _colville(z: Array) -> Array:
    x, u = z[:5], z[5:]
    gradient = [-15, -27, -36, -18, -12] + 2 * _COLVILLE_C @ x + 3 * x * x * [4, 8, 10, 6, 2]
    b = [-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1]
    return np.r_[gradient - u @ _COLVILLE_A, _COLVILLE_A @ x - b]


def _hs66(z: Array) -> Array:
    x, (u, v), w, e = z[:3], z[3:5], z[5:], np.exp(z[:2])
    return np.r_[
        np.array([u * e[0] - 0.8, v * e[1] - u, 0.2 - v]) + w, x[1:] - e, [100, 100, 10] - x
    ]


def _traffic(v: Array, g: float, demand: list[float]) -> Array:
    """The unknowns are y, which is free, then x and z."""
    y, (x0, x1, x2, x3, x4), (z0, z1, _, _, z4) = (
        v[:5],
        *([np.roll(part, -k) for k in range(5)] for part in (v[5:10], v[10:])),
    )

    def h(t: Array) -> Array:
        return 1 + t + t * t

    by_x = (2 + 2 * g) * h(x0) + g * h(x3 + x4) + 2 * g * (h(x3) + h(x4)) + h(x0 + x4) + h(x0 + x1)
    by_x += 10 * (h(x0 + x3 + x4) + h(x0 + x1 + x4) + h(x0 + x1 + x2))
    by_z = (3 + 2 * g) * h(z0) + 3 * g * h(z1) + 10 * (h(z0 + z1) + h(z0 + z4))
    return np.r_[x0 + z0 - demand, by_x - y, by_z - y]


def _lubrication() -> SOCCP:
    """The unknowns are k, which is free, then the pressures p_1 to p_100."""
    count, h, nodes = 100, 0.05, np.arange(101)
    weights = np.r_[0.5, np.ones(count - 1), 0.5]
    distance = (nodes - nodes[:, None] - 0.5) * h
    influence = weights * distance * np.log(np.abs(distance)) / np.pi

    def F(v: Array) -> Array:
        p = np.r_[0.0, 0.0, v[1:], 0.0]  # p_-1 to p_101
        gap = (-3 + (nodes + 0.5) * h) ** 2 + v[0] + 1 + influence @ (p[2:] - p[:-2])
        flow = gap**3 * (p[2:] - p[1:-1]) * np.exp(-2.832 * (p[2:] + p[1:-1]) / 2)
        load = 1 - 2 * h / np.pi * (weights @ p[1:-1])
        return np.r_[load, 6.057 * np.diff(gap) / h - np.diff(flow) / h**2]

    return NonlinearSOCCP(F, Cone([1] * count, free=1))


def _murty(n: int, is_fathi: bool) -> SOCCP:
    U = np.triu(np.full((n, n), 2.0)) - np.eye(n)
    return AffineSOCCP(U.T @ U if is_fathi else U, -np.ones(n), [1] * n)


def _miao_chen_ko_1(x: Array) -> Array:
    away = x - [3, 0, 1, 2, -1]
    return 2 * away * np.exp(away @ away)


def _miao_chen_ko_2(z: Array) -> Array:
    (a, b), u = z[:2], z[2:]
    gradient = np.array([2 * a + 2 * b - 10, 2 * a + 4 * b - 12])
    slopes = np.array([[-1, 3], [-2 * a - 2, 2 - 2 * b]])
    return np.r_[gradient - u @ slopes, 8 - a + 3 * b, 3 - a * a - 2 * a + 2 * b - b * b]


_FOUR_STARTS = [
    0,
    1,
    100,
    [1, 0, 1, 0],
    [1, 0, 0, 0],
    [0, 1, 1, 0],
    [0, 1, 0, 1],
    [1.25, 0, 0, 0.5],
]
_LIGHT, _HEAVY = [0.1, 0.2, 0.3, 0.4, 0.5], [1.0, 8, 1, 8, 1]
_ROUTED = np.array([0, 0, 0.0141183, 0.1441848, 0.1036573])
CLASSICS = {
    "kojima_shindo": Classic(
        "Kojima and Shindo (MCPLIB)", _on_half_lines(_kojima_shindo, 4), _FOUR_STARTS
    ),
    "josephy": Classic(
        "Josephy (MCPLIB)",
        _on_half_lines(partial(_kojima_shindo, is_josephy=True), 4),
        _FOUR_STARTS,
        [1.5**0.5, 0, 0, 0.5],
    ),
    "billups": Classic(
        "Billups (MCPLIB)",
        _on_half_lines(lambda x: (x - 1) ** 2 - 1.01, 1),
        [3, 0],
        [1 + 1.01**0.5],
    ),
    "nash_cournot": Classic(
        "Nash-Cournot oligopoly of ten firms (MCPLIB)",
        _on_half_lines(_nash_cournot, 10),
        [1, 10, [1, 1.2, 1.4, 1.6, 1.8, 2.1, 2.3, 2.5, 2.7, 2.9], [7, 4, 3, 1, 18, 4, 1, 6, 3, 2]],
        [
            7.4415467,
            4.0978104,
            2.5906437,
            0.9353858,
            17.9489523,
            4.0978104,
            1.3047258,
            5.5900825,
            3.2221795,
            1.6770943,
        ],
    ),
    "colville": Classic(
        "Colville; Hock and Schittkowski 86",
        _on_half_lines(_colville, 15),
        [[0, 0, 0, 0, 1]],
        [
            0.3,
            0.3334676,
            0.4,
            0.4283101,
            0.2239649,
            0,
            0,
            5.1740407,
            0,
            3.0611087,
            11.8395457,
            0,
            0,
            0.1038962,
            0,
        ],
    ),
    "hs66": Classic(
        "Hock and Schittkowski 66",
        _on_half_lines(_hs66, 8),
        [[0, 1.05, 2.9]],
        [0.1841265, 1.2021679, 3.3273223, 0.6654645, 0.2, 0, 0, 0],
    ),
    **{
        "traffic" + f"_g{g:g}" * (g != 0.5) + "_heavy" * (demand is _HEAVY): Classic(
            "Bertsekas and Gafni",
            _on_half_lines(partial(_traffic, g=g, demand=demand), 15, 5),
            [0],
            np.r_[
                37.6269874,
                38.1310421,
                43.0232764,
                46.7411741,
                46.0803862,
                _ROUTED,
                _LIGHT - _ROUTED,
            ]
            if (g, demand) == (0.5, _LIGHT)
            else None,
        )
        for g in (0.5, 0.0, 4.0)
        for demand in (_LIGHT, _HEAVY)
    },
    "lubrication": Classic(
        "Kostreva (MCPLIB)",
        _lubrication,
        [np.r_[1.6, np.maximum(0, 1 - np.abs(0.05 * np.arange(1, 101) - 2) / 2)]],
    ),
    "murty": Classic("Murty", partial(_murty, 32, False), [0], np.eye(32)[-1]),
    "fathi": Classic("Fathi", partial(_murty, 32, True), [0], np.eye(32)[0]),
    "hayashi": Classic(
        "Hayashi, Yamashita and Fukushima (2005)",
        example.EXAMPLES["hayashi"][0],
        [
            [1, 0, 0],
            [1.8860, -0.1890, -0.4081],
            [4.3425, 0.0875, -0.2332],
            [4.6972, -0.4294, -1.3931],
            [3.2266, -0.7353, -1.5477],
            [3.7282, 0.2875, 0.2737],
        ],
        [0.2324025, -0.0730793, 0.2206135, 0.5339028, -0.5339028],
    ),
    "miao_chen_ko_1": Classic(
        "Miao, Chen and Ko",
        lambda: NonlinearSOCCP(_miao_chen_ko_1, [5]),
        [[1, 0, 0, 0, 0]],
        [3, 0, 1, 2, -1],
    ),
    "miao_chen_ko_2": Classic(
        "Miao, Chen and Ko",
        lambda: NonlinearSOCCP(_miao_chen_ko_2, Cone([2], free=2)),
        [[1, 0]],
        [2.8308347, 1.6375207, 0.122758, 0.122758],
    ),
}


def generate(
    rng: np.random.Generator, name: str = "kojima_shindo", start: Count = 1, n: Count | None = None
) -> SOCCP:
    """`start` numbers the problem's usual start points from 1. `n` resizes murty and fathi.

    The names: kojima_shindo, josephy, billups, nash_cournot, colville, hs66, lubrication, murty,
    fathi, hayashi, miao_chen_ko_1, miao_chen_ko_2, and traffic with _g0 or _g4 and with _heavy.
    """
    if name not in CLASSICS:
        raise unknown("classic problem", name, CLASSICS)
    source, build, starts, solution = CLASSICS[name]
    if start > len(starts):
        raise InputError(f"{name} has {len(starts)} start points, so start={start} is none of them")
    if n is not None:
        if name not in ("murty", "fathi"):
            raise InputError(f"{name} has a fixed size; only murty and fathi take n")
        build, solution = (
            partial(_murty, n, name == "fathi"),
            np.eye(1, n, (n - 1) * (name == "murty"))[0],
        )
    problem, given = build(), np.array(starts[start - 1], dtype=float)
    problem.start = (
        np.pad(given, (0, problem.n - given.size)) if given.ndim else np.full(problem.n, given)
    )
    problem.solution = None if solution is None else np.array(solution, dtype=float)
    problem.facts["source"] = source
    return problem
