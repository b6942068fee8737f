"""The order of the stages, for each kind of problem. A row runs only if those above it fail."""

from collections.abc import Iterator
from functools import partial

from socbench.problems import SOCP, ContactProblem
from socbench.problems.boxed import MCP
from socbench.problems.contact import GlobalContactProblem
from socbench.problems.coulomb import CoulombSOCCP
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Plan, Search, Stage
from socbench.solvers.own.stages import (
    basis,
    box,
    certificates,
    compiled,
    fixed_point,
    gauss_seidel,
    homotopy,
    interior,
    newton,
    presolve,
    proximal,
    rotation,
    sifting,
    splitting,
    unscaled,
)

# Budgets, in our iterations. Before Clarabel a stage may cost about what Clarabel would.
_ONE, _TWO, _FOUR = (k * settings.CLARABEL_COST for k in (1, 2, 4))
COMPILED = Stage("compiled", compiled.stage, restart=-1)
WARM = Stage("warm_newton", newton.warm, restart=-1)
SWEEPS = Stage("gauss_seidel", gauss_seidel.stage, restart=-1)
CLARABEL = Stage("clarabel", interior.clarabel, "clarabel")
POLISH = Stage("polish", interior.polish, "polish", budget=_ONE)
ROTATION = Stage("rotation", rotation.stage, "rotation")
FEASIBILITY = Stage("feasibility", certificates.feasibility, "feasibility", budget=_FOUR)
SIFTING = Stage("sifting", sifting.stage, "sifting", restart=1)
SLACKS = Stage("slacks", presolve.slacks, "slacks", restart=1)
OTHER_FORM = Stage("other_form", presolve.other_form, "other_form")


def cold(restart: int, budget: int | None = None) -> Plan:
    run, rest = partial(newton.cold, number=restart), ("path_newton", restart, budget)
    first = Stage("newton", partial(run, is_second=False), *rest)
    return first, Stage("rescaled_newton", partial(run, is_second=True), *rest)


def restarts(first: int) -> Iterator[Stage]:
    for k in range(first, len(settings.RESTARTS)):
        yield from cold(k)
        yield Stage("homotopy", partial(homotopy.stage, number=k), restart=k)


def proximal_points(restart: int) -> Stage:
    return Stage("proximal", partial(proximal.stage, number=restart), restart=restart)


def cold_friction(restart: int) -> Stage:
    return Stage("newton", partial(newton.cold_friction, number=restart), restart=restart)


_PROGRAM_CURES = (
    Stage("presolve", presolve.stage, "presolve"),
    Stage("basis", basis.stage, "basis"),
    ROTATION,
    FEASIBILITY,
    Stage("recession", certificates.recession, "recession", budget=_FOUR),
    Stage("rescaled_clarabel", partial(interior.clarabel, normalise=True), "clarabel"),
    POLISH,
)
SPARSE_PROGRAM = (
    WARM._replace(budget=_ONE),
    *(CLARABEL, POLISH),
    *_PROGRAM_CURES,
    *restarts(0),
    *(SIFTING, SLACKS),
)
DENSE_PROGRAM = (
    Stage("splitting", splitting.stage),
    WARM._replace(budget=_ONE),
    *cold(0, _TWO),
    *(CLARABEL, POLISH),
    *_PROGRAM_CURES,
    *restarts(1),
    *(SIFTING, SLACKS),
)
COMPLEMENTARITY = (
    WARM,
    *cold(0),
    Stage("homotopy", partial(homotopy.stage, number=0)),
    *(CLARABEL, POLISH, ROTATION, FEASIBILITY),
    *restarts(1),
    Stage("fb_newton", unscaled.stage, "fb_newton", restart=1, budget=_FOUR),
    SIFTING,
    FEASIBILITY._replace(budget=None),
)
BOX = (
    *(Stage("box_newton", partial(box.stage, number=k), restart=k - 1) for k in range(3)),
    *COMPLEMENTARITY,  # on the equivalent cone problem
)
CONVEX_CONTACT = (WARM, *restarts(0), OTHER_FORM, CLARABEL, POLISH, FEASIBILITY)
COULOMB_CURES = (
    *(proximal_points(0), Stage("fixed_point", fixed_point.stage)),
    *(proximal_points(1), SWEEPS._replace(restart=1)),
    *(proximal_points(2), SWEEPS._replace(restart=2)),
    *(cold_friction(3), proximal_points(3), SWEEPS._replace(restart=3)),
    *(proximal_points(4), SWEEPS._replace(restart=4)),
    OTHER_FORM,
)
COULOMB = (
    SWEEPS,
    Stage("accelerated_sweeps", partial(gauss_seidel.stage, accelerated=True)),
    WARM,
    cold_friction(0),
    *COULOMB_CURES,
)


def plan_for(search: Search, clarabel: bool = True) -> Iterator[Stage]:
    if not search.name:  # it is the user's problem, and no stage has derived it
        yield COMPILED
    task, problem = search.task, search.task.problem
    plan: Plan = COULOMB if isinstance(task.soccp, CoulombSOCCP) else COMPLEMENTARITY
    if isinstance(problem, SOCP):
        plan = SPARSE_PROGRAM if clarabel and interior.suits(problem) else DENSE_PROGRAM
    elif isinstance(problem, MCP):
        plan = BOX
    elif isinstance(problem, ContactProblem):
        plan = COULOMB_CURES if search.is_resumed else plan if plan is COULOMB else CONVEX_CONTACT
        is_few = isinstance(problem, GlobalContactProblem) and problem.n < settings.CONDENSED_BELOW
        if is_few and task.start is None:
            plan = (OTHER_FORM, *(stage for stage in plan if stage is not OTHER_FORM))
    for stage in plan:
        if clarabel:
            yield stage
        elif stage.route not in ("clarabel", "polish", "presolve"):
            yield stage._replace(budget=None)
