"""Siconos's solvers for Coulomb friction, through its C library (Debian: libsiconos-numerics7)."""

from typing import Literal

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError, Unsupported
from socbench.parameters import Count
from socbench.problems import ContactProblem
from socbench.solvers.peers.siconos_library import Call, library
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task
from socbench.types import Indices

Method = Literal["nsgs", "prox", "newton", "admm"]
Variant = Literal[
    "default", "padded", "projection", "local_iteration", "balancing", "scaled", "norm_rho"
]
_IDENTIFIERS = {"nsgs": 500, "prox": 502, "newton": 504, "admm": 523}
_ITERATIONS = {"nsgs": 100_000, "prox": 1000, "newton": 1000, "admm": 100_000}
_LOCAL_SOLVERS = {"projection": 550, "local_iteration": 552}
_ADMM_OPTIONS = {"balancing": {9: 2}, "scaled": {9: 3}, "norm_rho": {10: 1}}
VARIANTS = {"nsgs": ("padded", *_LOCAL_SOLVERS), "admm": (*_ADMM_OPTIONS,)}
_PLANE_NSGS, _TIGHTEST = 400, 1e-16


def solve(
    task: Task,
    method: Method = "nsgs",
    checked: bool = True,
    max_iterations: Count | None = None,
    variant: Variant = "default",
) -> Answer:
    """`newton` is its nonsmooth Newton method on the Alart-Curnier function.

    For `nsgs`, a `variant` is the local solver 550 (projection) or 552 (local_iteration), or the
    default one on a plane problem that is padded to space. For `admm` it is residual balancing,
    plain (balancing) or scaled, or a first rho from the norm of W (norm_rho).

    Siconos divides its error by max(|q|, |r|, |u|). So its tolerance is tightened tenfold at a
    time, each run from the start, until our measures agree; the time is that of the last run.
    With `checked=false` only the field's measure need agree. It has no time limit of its own.
    """
    problem, tolerance = task.problem, task.tol
    if variant not in ("default", *VARIANTS.get(method, ())):
        raise InputError(f"siconos: {method} has no variant {variant}")
    if not isinstance(problem, ContactProblem) or problem.friction != "coulomb":
        raise Unsupported("Siconos's solvers here take only contact problems with Coulomb friction")
    call, places = _coulomb(problem.condensed(), method, variant)
    start, limit = np.zeros(call.M.shape[0]), max_iterations or _ITERATIONS[method]
    start[places] = 0.0 if task.start is None else problem.unpack(task.start)[0]
    library().numerics_set_verbose(int(task.verbose))
    while True:
        x, is_converged, iterations, seconds = call.run(start, tolerance, limit)
        z = problem.pack(x[places])
        unfinished = Status.ITERATION_LIMIT if iterations >= limit else Status.STALLED
        answer = Answer(z, CONVERGED if is_converged else unfinished, iterations, time=seconds)
        answer.details["setup"] = f"tolerance {tolerance:.3g}"
        if task.time_limit is not None and seconds > task.time_limit:
            return Answer(None, Status.TIME_LIMIT, iterations, time=seconds)
        is_enough = not problem.field_error(z) > task.tol and (not checked or task.accepts(answer))
        if is_enough or not is_converged or tolerance < _TIGHTEST or task.time_left() < seconds:
            return answer
        tolerance *= 0.1


def _coulomb(problem: ContactProblem, method: Method, variant: Variant) -> tuple[Call, Indices]:
    """Also where the reactions stand. Padded to space, a plane's third components stay zero."""
    W, count = sp.csr_array(problem.W), problem.mu.size
    if not (W.diagonal() > 0.0).all() or not count:
        raise Unsupported("Siconos aborts unless there are contacts, and W has a positive diagonal")
    if problem.dimension == 2 and (method, variant) == ("nsgs", "default"):
        plane = Call("fc2d_driver", _PLANE_NSGS, (2, count), W, 2, (problem.q, problem.mu))
        return plane, np.arange(problem.n)
    places = (3 * np.arange(count)[:, None] + np.arange(problem.dimension)).ravel()
    embed = sp.eye_array(3 * count, format="csc")[:, places]
    padded, vectors = embed @ W @ embed.T, (embed @ problem.q, problem.mu)
    if problem.dimension == 2:
        padded = padded + sp.diags_array(np.kron(W.diagonal()[::2], [0.0, 0.0, 1.0]))
    options = _ADMM_OPTIONS.get(variant, {}), _LOCAL_SOLVERS.get(variant)
    return Call(
        "fc3d_driver", _IDENTIFIERS[method], (3, count), padded, 3, vectors, *options
    ), places
