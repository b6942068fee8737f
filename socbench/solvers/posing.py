"""The form in which a solver gets a program: without rounding noise, and with P or without."""

from socbench.problems import SOCP, Problem
from socbench.problems.squares import Transform, as_cone, as_quadratic
from socbench.types import Array


def posed_for(problem: Problem, takes_P: bool) -> Transform:
    posed = Transform(problem, _same, _same, _same)
    if not isinstance(problem, SOCP):
        return posed
    if takes_P and problem.has_squares:
        posed = as_quadratic(problem) or posed
    program = posed.problem
    assert isinstance(program, SOCP)
    if (denoised := program.denoised) is not program:
        posed = posed.then(Transform(denoised, _same, denoised.without_noise, _same))
    return posed if takes_P or denoised.P is None else posed.then(as_cone(denoised))


def _same(z: Array) -> Array:
    return z
