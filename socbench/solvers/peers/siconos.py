"""Siconos, for friction, LCPs and relays, through its C library (libsiconos-numerics7)."""

from typing import Literal

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError, Unsupported
from socbench.linalg.matrices import dense
from socbench.parameters import Count
from socbench.problems import AffineMCP, AffineSOCCP, ContactProblem, Problem
from socbench.solvers.peers.siconos_library import SPARSE, Call, library
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task
from socbench.types import Indices

Method = Literal["nsgs", "prox", "newton", "admm"]
Variant = Literal[
    "default",
    "padded",
    "local_newton",
    "projection",
    "local_iteration",
    "balancing",
    "scaled",
    "norm_rho",
]
_IDENTIFIERS = {"nsgs": 500, "prox": 502, "newton": 504, "admm": 523}
_ITERATIONS = {"nsgs": 100_000, "prox": 1000, "newton": 1000, "admm": 100_000}
_LOCAL_SOLVERS = {"local_newton": 550, "projection": 552, "local_iteration": 553}
_ADMM_OPTIONS = {"balancing": {9: 2}, "scaled": {9: 3}, "norm_rho": {10: 1}}
VARIANTS = {"nsgs": ("padded", *_LOCAL_SOLVERS), "admm": (*_ADMM_OPTIONS,)}
_PLANE_NSGS, _ROLLING_NSGS, _LEMKE, _RELAY_LEMKE = 400, 3000, 200, 303
_TIGHTEST, _DENSE_UP_TO = 1e-16, 5000


def solve(
    task: Task,
    method: Method = "nsgs",
    checked: bool = True,
    max_iterations: Count | None = None,
    variant: Variant = "default",
) -> Answer:
    """`newton` is its nonsmooth Newton method on the Alart-Curnier function. Rolling friction has
    only `nsgs`; an LCP or a box with finite bounds (a relay) always gets Lemke's method.

    For `nsgs`, a `variant` is the local solver 550 (local_newton), 552 (projection) or 553
    (local_iteration), or the default one on a plane problem that is padded to space.
    For `admm` it is residual balancing, plain (balancing) or scaled, or a first rho from the norm
    of W (norm_rho).

    Siconos divides its error by max(|q|, |r|, |u|). So its tolerance is tightened tenfold at a
    time, each run from the start, until our measures agree; the time is that of the last run.
    With `checked=false` only the field's measure need agree. It has no time limit of its own.
    """
    problem, tolerance = task.problem, task.tol
    if variant not in ("default", *VARIANTS.get(method, ())):
        raise InputError(f"siconos: {method} has no variant {variant}")
    call, places = _call(problem, method, variant)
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


def _call(problem: Problem, method: Method, variant: Variant) -> tuple[Call, Indices]:
    """Also where the user's x stands in its own."""
    if isinstance(problem, ContactProblem) and problem.friction == "coulomb":
        return _coulomb(problem.condensed(), method, variant)
    if not 0 < problem.n <= _DENSE_UP_TO:
        raise Unsupported(f"Lemke's method works on a dense matrix, of up to {_DENSE_UP_TO} rows")
    if isinstance(problem, AffineMCP):
        bounds = problem.lower, problem.upper
        if np.isfinite(bounds).all():
            relay = Call(
                "relay_driver", _RELAY_LEMKE, [problem.n], problem.M, 0, (problem.q, *bounds)
            )
            return relay, np.arange(problem.n)
    soccp = problem.soccp
    if soccp is problem and isinstance(soccp, AffineSOCCP) and soccp.cone.identity().all():
        lcp = Call(
            "linearComplementarity_driver", _LEMKE, [problem.n], dense(soccp.M), 0, [soccp.q]
        )
        return lcp, np.arange(problem.n)
    raise Unsupported("Siconos here takes Coulomb friction, LCPs, and boxes with finite bounds")


def _coulomb(problem: ContactProblem, method: Method, variant: Variant) -> tuple[Call, Indices]:
    """Padded to space, a plane's further components are uncoupled, and stay zero."""
    W, count = sp.csr_array(problem.W), problem.mu.size
    if not (W.diagonal() > 0.0).all() or not count:
        raise Unsupported("Siconos aborts unless there are contacts, and W has a positive diagonal")
    law, is_default = problem.law, (method, variant) == ("nsgs", "default")
    if problem.rolling is not None and not is_default:
        raise Unsupported("for rolling friction, only Siconos's default nsgs is offered")
    if law.size == 2 and is_default:
        plane = Call("fc2d_driver", _PLANE_NSGS, (2, count), W, 2, (problem.q, problem.mu))
        return plane, np.arange(problem.n)
    size = 1 + 2 * law.radii.shape[1]
    own = np.arange(size) if law.width == 2 else np.r_[0, 1:size:2]
    places = (size * np.arange(count)[:, None] + own).ravel()
    embed = sp.eye_array(size * count, format="csc")[:, places]
    padding = np.kron(W.diagonal()[:: law.size], ~np.isin(np.arange(size), own))
    padded, vectors = (
        embed @ W @ embed.T + sp.diags_array(padding),
        (embed @ problem.q, *law.radii.T),
    )
    if problem.rolling is not None:  # it aborts on blocks of 5
        return Call(
            "rolling_fc3d_driver", _ROLLING_NSGS, (5, count), padded, SPARSE, vectors
        ), places
    options = _ADMM_OPTIONS.get(variant, {}), _LOCAL_SOLVERS.get(variant)
    return Call(
        "fc3d_driver", _IDENTIFIERS[method], (3, count), padded, 3, vectors, *options
    ), places
