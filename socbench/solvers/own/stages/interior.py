"""Clarabel, and Newton steps from its point if the checker rejects that."""

import math
from collections.abc import Iterator

import scipy.sparse as sp

from socbench.linalg.matrices.implicit import Implicit
from socbench.problems import SOCP
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.stages.newton import warm
from socbench.solvers.peers import clarabel_direct
from socbench.solvers.result import Answer


def suits(program: SOCP) -> bool:
    n, m = program.n, program.m
    if sp.issparse(program.A):
        return n + m >= settings.INTERIOR_FROM
    return n + m >= settings.WIDE_FROM and n >= settings.WIDE * m


def clarabel(search: Search, normalise: bool = False) -> Iterator[Answer]:
    if not isinstance(getattr(search.soccp, "M", None), Implicit):
        tolerance = max(settings.CLARABEL_MARGIN * search.task.tol, settings.CLARABEL_TIGHTEST)
        left = min(search.limit - search.trace.iterations, settings.CLARABEL_ITERATIONS)
        answer = clarabel_direct.answer(search.task, tolerance, left, normalise)
        search.trace.of_clarabel += answer.iterations
        yield answer


def polish(search: Search) -> Iterator[Attempt]:
    if search.routes[-1:] == ["clarabel"] and search.trace.stages[-1].error < math.inf:
        yield from warm(search)
