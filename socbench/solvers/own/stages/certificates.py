"""Searches for a certificate alone, in problems from which all that could disturb it is gone."""

from collections.abc import Iterator

import numpy as np

from socbench.linalg.matrices import explicit
from socbench.linalg.matrices.implicit import Implicit
from socbench.problems import SOCP, AffineSOCCP
from socbench.solvers.own.driver import Search
from socbench.solvers.result import Answer


def feasibility(search: Search) -> Iterator[Answer]:
    """Farkas's, from the constraints without a cost or a skewed M."""
    problem, soccp = search.task.problem, search.soccp
    if isinstance(problem, SOCP):
        program, first = problem.feasibility(), 0
    elif isinstance(soccp, AffineSOCCP) and not isinstance(soccp.M, Implicit):
        M, cone, first = explicit(soccp.M), soccp.cone, soccp.n
        program = SOCP(np.zeros(soccp.n), M, -soccp.q, cone, rows=cone, noise=0.0)
    else:
        return
    found = search.solve(search.task.on(program))
    yield Answer(None, found.claim, ray=None if found.ray is None else found.ray[first:])


def recession(search: Search) -> Iterator[Answer]:
    """An improving ray, with b = 0, so that huge bounds weigh as much as any other."""
    p = search.task.problem
    assert isinstance(p, SOCP)
    ray = search.solve(search.task.on(p.with_data(p.c, p.A, np.zeros(p.m), p.P))).ray
    yield (None if ray is None else search.certified(ray)) or Answer(None)
