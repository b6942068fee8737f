"""Real linear and quadratic programs and users' models: who is right, false or silent."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

import socbench as sb
from benchmarks.measure import Line, seconds
from benchmarks.models import MODELS, Model
from benchmarks.public import public_files
from socbench.problems.conic import general_form

SEEDS = range(100, 106)  # the tests and the tuning use those below
PEERS = ("clarabel", "ecos", "scs", "qoco", "moreau", "cvxopt")
_WRONG = 1e-4  # the relative error in the value that makes a claim false
_SECONDS = 5.0


def verdict(value: float | None, truth: float) -> str:
    """`value` is None without a claim, and infinite with a certificate."""
    if value is None:
        return "unanswered"
    is_right = (
        value == truth
        if np.isinf(truth)
        else abs(value - truth) <= _WRONG * abs(truth) + 1e-9 * (truth == 0)
    )
    return "right" if is_right else "false"


def claimed(model: cp.Problem, solver: Any, **options: Any) -> float | None:
    """The value, if cvxpy's status is one that a user would rely on."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            model.solve(solver=solver, warm_start=False, **options)
        except cp.SolverError:
            return None
    return model.value if model.status in (cp.OPTIMAL, cp.INFEASIBLE, cp.UNBOUNDED) else None


def checked(problem: sb.SOCP, solver: str) -> float | None:
    result = sb.solve(problem, solver, time_limit=_SECONDS)
    return result.objective if result.status.is_answer else None


def collection() -> dict[str, tuple[Callable[[], sb.SOCP], float]]:
    """The public programs by name, each with its reader and its value."""
    values = {file: file.entry.reference_value for file in public_files("programs")}
    return {
        file.name: (file.read, np.inf if file.entry.outcome == "infeasible" else value)
        for file, value in values.items()
        if value is None or abs(value) > 1e-6  # a published zero is its solver's rounding error
    }


def in_cvxpy(problem: sb.SOCP) -> cp.Problem:
    """A linear or quadratic program, as a user would build it from its arrays."""
    (c, A, b, variables, rows), x = general_form(problem), cp.Variable(problem.n)
    signs, kinds = (np.repeat([k for k, _ in v], [n for _, n in v]) for v in (variables, rows))
    relations = {"L=": "__eq__", "L+": "__ge__", "L-": "__le__"}
    constraints = [
        getattr(sp.csr_array(A)[kinds == kind] @ x, relation)(b[kinds == kind])
        for kind, relation in relations.items()
        if kind in kinds
    ] + [x[signs == "L+"] >= 0] * ("L+" in signs)
    square = 0.0 if problem.P is None else 0.5 * cp.quad_form(x, problem.P, assume_PSD=True)
    return cp.Problem(cp.Minimize(square + c @ x + problem.offset), constraints)


def _tally(work: str, verdicts: dict[str, str], least: int | None = None) -> Line:
    counts = Counter(verdicts.values())
    measured = ", ".join(f"{counts[word]} {word}" for word in ("right", "false", "unanswered"))
    if least is None:
        return Line(work, measured)
    false = [name for name, word in verdicts.items() if word == "false"]
    target = "none false" + f", {least} right" * bool(least)
    return Line(work, f"{measured} {false or ''}", target, not false and counts["right"] >= least)


def _side_by_side(title: str, cases: dict[str, Callable[[], Model]]) -> Iterator[Line]:
    with warnings.catch_warnings(action="ignore"):
        built = {name: build() for name, build in cases.items()}

    def verdicts(solver: Any, **options: Any) -> dict[str, str]:
        return {k: verdict(claimed(m, solver, **options), truth) for k, (m, truth) in built.items()}

    plain = verdicts(cp.CLARABEL)
    yield _tally(f"{len(cases)} {title}: plain cvxpy with Clarabel", plain)
    ours = verdicts(sb.cvxpy_solver(), time_limit=_SECONDS)
    yield _tally("... auto", ours, list(plain.values()).count("right"))
    for peer in PEERS:
        yield _tally(
            f"... {peer}, checked", verdicts(sb.cvxpy_solver(peer), time_limit=_SECONDS), 0
        )


def models() -> Iterator[Line]:
    cases = {
        f"{name} {seed}": lambda build=build, seed=seed: build(np.random.default_rng(seed))
        for name, build in MODELS.items()
        for seed in SEEDS
    }
    yield from _side_by_side(f"instances of {len(MODELS)} users' models", cases)


def programs() -> Iterator[Line]:
    found = collection()
    cases = {k: lambda read=read, v=v: (in_cvxpy(read()), v) for k, (read, v) in found.items()}
    yield from _side_by_side("public LPs and QPs, built in cvxpy", cases)
    for solver in ("auto", *PEERS):
        verdicts = {k: verdict(checked(read(), solver), v) for k, (read, v) in found.items()}
        yield _tally(f"... read from the files, {solver}", verdicts, 0)


def cvxpy_speed() -> Iterator[Line]:
    """Each call gets a new model, so that cvxpy's own compilation counts on both sides."""
    ratios = {}
    for name, (read, _) in collection().items():
        problem, times = read(), list[list[float]]()
        while len(times) < 3 and np.sum(times) < 2.0:
            models = in_cvxpy(problem), in_cvxpy(problem)
            solvers = sb.cvxpy_solver(time_limit=60.0), cp.CLARABEL
            times.append(
                [seconds(partial(claimed, *pair), 1) for pair in zip(models, solvers, strict=True)]
            )
        ratios[name] = np.divide(*np.min(times, axis=0))
    found, worst = (
        np.percentile(list(ratios.values()), [50, 90, 100]),
        max(ratios, key=ratios.__getitem__),
    )
    yield Line(
        f"{len(ratios)} public LPs and QPs, our whole cvxpy call over Clarabel's",
        "median {:.2f}, ninth decile {:.1f}, worst {:.0f} ({})".format(*found, worst),
        "1.2, 3, 20",
        bool((found <= [1.2, 3.0, 20.0]).all()),
    )
