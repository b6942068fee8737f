"""Which problems the compiled loops take, and which of them then need no driver."""

import numpy as np

from socbench.cones import Cone
from socbench.linalg.matrices import Saddle
from socbench.linalg.matrices.implicit import Implicit
from socbench.linalg.systems.choice import bandwidth
from socbench.problems import SOCP, AffineMCP, AffineSOCCP, ContactProblem, Problem
from socbench.problems.contact import GlobalContactProblem
from socbench.solvers.compiled.forms import Box, Contact, Form, Program, is_polyhedral
from socbench.solvers.compiled.loops import MOST_ITERATIONS
from socbench.solvers.own import settings
from socbench.solvers.result import Result
from socbench.types import Matrix

_SHORTEST = 1e-5  # seconds, which even the smallest problem takes
_TINY, _MOST_SPARE = 50, 64  # unknowns, up to which making a form outweighs its run; and forms
_spare: dict[tuple[bytes, bytes, float], Form] = {}


def _suits_a_box(M: Matrix) -> bool:
    if isinstance(M, np.ndarray) or M.shape[0] <= settings.CHEAP:
        return True
    width = bandwidth(M)
    return width <= settings.WIDEST_BAND and M.shape[0] * width <= settings.BAND * M.nnz


def form_of(
    problem: Problem, tol: float, time_limit: float | None, is_copy: bool = False
) -> Form | None:
    """None if the problem is not one for the compiled loops."""
    if time_limit is not None and time_limit < _SHORTEST:
        return None
    if type(problem) is AffineSOCCP:
        is_plain = not (problem.cone.semidefinite or isinstance(problem.M, Saddle | Implicit))
        fits = is_plain and (
            problem.n <= settings.CHEAP or (is_polyhedral(problem) and _suits_a_box(problem.M))
        )
        return Form(problem, tol, is_copy) if fits and problem.n else None
    if isinstance(problem, AffineMCP):
        return Box(problem, tol, is_copy) if problem.n and _suits_a_box(problem.M) else None
    if isinstance(problem, ContactProblem):
        is_small = problem.n < settings.CONDENSED_BELOW or (
            type(problem) is ContactProblem
            and problem.mu.size <= settings.CONTACTS
            and problem.W.size <= settings.CONTACT_ENTRIES
        )
        is_plain = 0 < problem.kept.size == problem.n
        is_plain &= problem.rolling is None or problem.law.is_coulomb
        return Contact(problem, tol, is_copy) if is_small and is_plain else None
    if isinstance(problem, SOCP) and 0 < problem.n <= settings.INTERIOR_FROM:
        is_plain = not (problem.has_squares or problem.soccp.cone.semidefinite)
        most = (
            settings.POLYHEDRAL_ROWS
            if is_polyhedral(problem.soccp)
            else settings.INTERIOR_FROM - problem.n
        )
        return Program(problem, tol, is_copy) if is_plain and problem.m < most else None
    return None


def shortcut(
    problem: Problem, tol: float, time_limit: float | None, is_copy: bool = False
) -> Form | None:
    """The form, if its checker has the user's own data: a final run then needs no driver."""
    is_derived = isinstance(problem, GlobalContactProblem) or (
        isinstance(problem, SOCP)
        and not (_differs_in_signs_alone(problem) and (is_copy or problem.denoised is problem))
    )
    return None if is_derived else form_of(problem, tol, time_limit, is_copy)


def _differs_in_signs_alone(program: SOCP) -> bool:
    """From its general form, if it has one."""
    if (given := program.general_form) is None:
        return True
    variables, rows = ({kind for kind, _ in blocks} for blocks in (given.variables, given.rows))
    return not (variables & {"QR", "L="} or rows & {"QR", "F"}) and bool(np.isfinite(given.b).all())


def in_spare_form(problem: Problem, tol: float, most: int) -> Result | None:
    """A tiny affine problem, in the form of the last that had its cones. None unless it is solved.

    Its data are not validated, since bad ones are never solved.
    """
    if type(problem) is not AffineSOCCP or problem.start is not None or most < MOST_ITERATIONS:
        return None
    M, q, cone = problem.M, problem.q, problem.cone
    if not (type(M) is type(q) is np.ndarray and type(cone) is Cone and cone.n <= _TINY):
        return None
    if (M.shape, q.shape) != ((cone.n, cone.n), (cone.n,)) or not M.dtype == q.dtype == float:
        return None
    key = cone.kinds.tobytes(), cone.lengths.tobytes(), tol
    # Taken out while it runs, so that no two threads share it.
    if (form := _spare.pop(key, None) or form_of(problem.snapshot(), tol, None, True)) is None:
        return None
    form.replace("M", M)
    form.replace("q", q)
    result, is_final = form.run(np.zeros(cone.n))
    if len(_spare) >= _MOST_SPARE:
        _spare.clear()
    _spare[key] = form
    return result if is_final else None
