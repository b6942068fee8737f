"""Moreau, an interior-point solver that puts cones directly on x (extra `peers`)."""

import numpy as np
import scipy.sparse as sp

from socbench.linalg.factors.threads import thread_count
from socbench.parameters import Count, Positive
from socbench.solvers.peers.adapter import PeerOutput, Setup, optional_peer, run_setups, setups
from socbench.solvers.peers.clarabel_direct import CLAIMS
from socbench.solvers.peers.form import ConicForm, Form
from socbench.solvers.result import Answer, Status
from socbench.solvers.task import Task

moreau = optional_peer("moreau")


def solve(
    task: Task,
    form: Form | None = None,
    normalise: bool | None = None,
    margin: Positive | None = None,
    direct: bool = True,
    max_iterations: Count = 200,
) -> Answer:
    """Its gap and feasibility tolerances are set to margin * tol. It is given no start point.

    With `direct=false` the cones on x become rows, as for the other peers.
    """
    task.require_second_order_cones()

    def call(conic: ConicForm, tolerance: float) -> PeerOutput:
        cone, G, n = conic.cone, conic.G.tocsr(), conic.c.size
        is_direct = conic.is_own_cone & direct
        sizes = cone.lengths[~is_direct[cone.offsets]][conic.equalities :]
        cones = moreau.Cones(
            num_zero_cones=conic.equalities,
            num_nonneg_cones=int(np.sum(sizes == 1)),
            so_cone_dims=sizes[sizes > 1].tolist(),
            dir_cones=_direct_cones(G[is_direct].indices, cone.lengths[is_direct[cone.offsets]]),
        )
        method = moreau.IPMSettings(
            **dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance),
            tol_infeas_rel=1e-12,
            direct_solve_method=_factorisation(conic),
        )
        limit = np.inf if task.time_limit is None else max(task.time_limit, 1e-9)
        settings = moreau.Settings(
            solver="ipm",
            device="cpu",
            max_iter=max_iterations,
            time_limit=limit,
            ipm_settings=method,
            verbose=task.verbose,
        )
        P = sp.csr_array((n, n)) if conic.P is None else sp.csr_array(0.5 * (conic.P + conic.P.T))
        P.sort_indices()
        solver = moreau.Solver(P, conic.c, G[~is_direct], conic.h[~is_direct], cones, settings)
        solution, multipliers = solver.solve(), np.zeros(conic.h.size)
        multipliers[~is_direct], info = solution.z, solver.info
        return PeerOutput(
            CLAIMS.get(str(info.status), Status.STALLED),
            f"Moreau: {info.status}",
            np.array(solution.x),
            multipliers,
            info.iterations,
            info.construction_time + info.setup_time + info.solve_time,
        )

    ladder = setups(task, form, normalise, margin, Setup("primal", False, 0.01), 1e-8)
    return run_setups(task, call, ladder)


def _direct_cones(variables: np.ndarray, sizes: np.ndarray) -> list[object]:
    """The half-lines come first, and make one cone."""
    count = int(np.sum(sizes == 1))
    half_lines, *blocks = np.split(variables, count + np.cumsum(sizes[count:]) - sizes[count:])
    named = [("nonneg", half_lines), *(("soc", block) for block in blocks)]
    return [moreau.DirectConeSpec(kind=kind, indices=at.tolist()) for kind, at in named if at.size]


def _factorisation(conic: ConicForm) -> str:
    """Its own choice may use every core; on one thread, it is made here by the density."""
    if thread_count() > 1:
        return "auto"
    entries = conic.G.nnz + (0 if conic.P is None else conic.P.nnz)
    return "faer-1t" if entries > 40 * (conic.c.size + conic.h.size) else "qdldl"
