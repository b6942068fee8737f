"""Complementarity problems and small QPs, beside the methods that specialise in them."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.linalg import cho_factor, cho_solve, solve_banded

import socbench as sb
from benchmarks.measure import Line, geomean, seconds
from socbench.types import Array, Mask

SEED = 1000  # the solver was tuned on those below


def ratio(ours: Callable[[], Any], theirs: Callable[[], Any], runs: int = 3) -> float:
    times = [[seconds(work, 1) for work in (ours, theirs)] for _ in range(runs)]
    return float(np.divide(*np.min(times, axis=0)))


def _solved(result: sb.Result) -> sb.Result:
    assert result.status == "solved"
    return result


def active_set(solve: Callable[[Mask], Array], F: Callable, lower: Any, x: Array) -> Array:
    """The primal-dual active set method. `solve` holds the chosen entries at their bound."""
    is_held = F(x) > x - lower
    for _ in range(1000):
        x = solve(is_held)
        if np.array_equal(is_held, is_held := np.where(is_held, F(x) > 0.0, x < lower)):
            return x
    raise RuntimeError("the active set method cycles")


def american_put(nodes: int, volatility: float, years: float) -> tuple[Callable, Callable]:
    """Ours and the specialist, each on 20 implicit steps."""
    i, rate, dt = np.arange(float(nodes)), 0.05, years / 20
    down, up = (0.5 * dt * ((volatility * i) ** 2 + sign * rate * i) for sign in (-1, 1))
    middle = 1 + down + up + dt * rate
    down[-1], middle[-1] = 0.0, 1.0
    A = sp.diags_array([-down[1:], middle, -up[:-1]], offsets=[-1, 0, 1]).tocsr()
    payoff = np.maximum(100 - np.linspace(0, 400, nodes), 0)

    def ours() -> Array:
        space, value = sb.Workspace(sb.AffineMCP(A, -payoff, payoff, np.inf)), payoff
        for _ in range(20):
            value = _solved(space.solve(q=-value)).x
        return value

    def held(b: Array, is_held: Mask) -> Array:
        above, below = np.roll(-up * ~is_held, 1), np.roll(-down * ~is_held, -1)
        bands = np.array([above, np.where(is_held, 1.0, middle), below])
        return solve_banded((1, 1), bands, np.where(is_held, payoff, b), check_finite=False)

    def theirs() -> Array:
        value = payoff
        for _ in range(20):
            value = active_set(partial(held, value), lambda x, b=value: A @ x - b, payoff, value)
        return value

    return ours, theirs


def dense_lcp(n: int, seed: int = SEED) -> tuple[Callable, Callable]:
    """A tenth of the unknowns end positive."""
    rng = np.random.default_rng(seed)
    root = rng.standard_normal((n, n)) / np.sqrt(n)
    M, is_positive, sizes = root @ root.T + 0.1 * np.eye(n), rng.random(n) < 0.1, rng.random(n)
    q = (0.1 + sizes) * ~is_positive - M @ ((0.1 + sizes) * is_positive)

    def ours() -> Array:
        return _solved(sb.solve(sb.AffineSOCCP(M, q, [1] * n))).x

    def held(is_held: Mask) -> Array:
        x, free = np.zeros(n), np.flatnonzero(~is_held)
        x[free] = cho_solve(cho_factor(M[np.ix_(free, free)], check_finite=False), -q[free])
        return x

    return ours, lambda: active_set(held, lambda x: M @ x + q, 0.0, np.zeros(n))


def active_sets() -> Iterator[Line]:
    puts = [(3000, 0.1, 20 / 365), (4000, 0.1, 1.0), (3000, 0.4, 1.0), (4000, 0.25, 0.25)]
    for work, pairs in (
        ("American puts of 3,000 to 4,000 nodes", (american_put(*own) for own in puts)),
        ("dense LCPs of 3,000 and 5,000 unknowns", map(dense_lcp, (3000, 5000))),
    ):
        ratios = []
        for ours, theirs in pairs:
            assert np.allclose(ours(), theirs(), atol=1e-4)
            ratios.append(ratio(ours, theirs))
        measured = ", ".join(f"{own:.2g}" for own in ratios)
        yield Line(f"{work}: our time over an active set's", measured, "3", max(ratios) <= 3.0)


def small_boxes() -> Iterator[Line]:
    lcp: Any = sb.generate("planted", SEED, n=20, cone_size=1)
    qs = lcp.q + 0.3 * np.random.default_rng(SEED).standard_normal((200, 20))

    def in_workspace(problem: Any) -> Callable[[], Any]:
        space = sb.Workspace(problem)
        return lambda: _all_solved(space.solve(q=q).status for q in qs)

    def in_batch(problem: Any) -> Callable[[], Any]:
        return lambda: _all_solved(sb.solve_batch(problem, q=qs).status)

    for name, bounds in (("x >= 0", (0.0, np.inf)), ("-0.5 <= x <= 1", (-0.5, 1.0))):
        box = sb.AffineMCP(lcp.M, lcp.q, *bounds)
        ratios = [ratio(run(box), run(lcp), 5) for run in (in_workspace, in_batch)]
        measured = "{:.2f} in a workspace, {:.2f} in a batch".format(*ratios)
        yield Line(
            f"a box of 20 with {name}, over the LCP in cones", measured, "1.5", max(ratios) <= 1.5
        )


def _all_solved(statuses: Any) -> None:
    assert all(status == "solved" for status in statuses)


def dense_qp(n: int, seed: int = SEED) -> dict[str, Callable[[], list[float]]]:
    """Each solver keeps its workspace, and gets 100 unrelated costs. They return the values."""
    rng = np.random.default_rng(seed)
    root, G = rng.standard_normal((n, n)), rng.standard_normal((2 * n, n))
    P, h, costs = (
        root @ root.T / n + 0.1 * np.eye(n),
        rng.random(2 * n),
        rng.standard_normal((100, n)),
    )
    space = sb.Workspace(sb.conic_program(costs[0], G, h, [("F", n)], [("L-", 2 * n)], P=P))

    def ours(c: Array) -> float:
        return _solved(space.solve(c=c)).objective

    def by_piqp(c: Array) -> float:
        interior.update(c=c)
        interior.solve()
        return interior.result.info.primal_obj

    def by_daqp(c: Array) -> float:
        dual.update(f=c)
        return dual.solve()[1]

    interior, dual = import_module("piqp").DenseSolver(), import_module("daqp").Model()
    interior.setup(np.asfortranarray(P), costs[0], G=np.asfortranarray(G), h_u=h)
    dual.setup(P, costs[0], G, h)
    solvers = {"auto": ours, "PIQP": by_piqp, "DAQP": by_daqp}
    return {name: lambda solve=solve: list(map(solve, costs)) for name, solve in solvers.items()}


def small_qps() -> Iterator[Line]:
    work = "dense QPs with n = 10, 30, 50 and 2n rows, in a workspace"
    try:
        sizes = [dense_qp(n) for n in (10, 30, 50)]
    except ImportError:
        yield Line(work, "not run: pip install piqp daqp")
        return
    for rival in ("PIQP", "DAQP"):
        assert all(np.allclose(own["auto"](), own[rival](), atol=1e-5) for own in sizes)
        ratios = [ratio(own["auto"], own[rival]) for own in sizes]
        measured = f"{geomean(ratios):.2f} ({', '.join(f'{own:.2g}' for own in ratios)})"
        target = ("1", geomean(ratios) <= 1.0) if rival == "PIQP" else ()
        yield Line(f"{work}: our time over {rival}'s", measured, *target)
