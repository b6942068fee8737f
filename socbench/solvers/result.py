"""What a solver answers, and what the checker makes of it."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from socbench.types import Array

CONVERGED = "converged"  # a solver's claim; only the checker says `solved`


class Status(StrEnum):
    SOLVED = "solved"
    INACCURATE = "inaccurate"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    ITERATION_LIMIT = "iteration_limit"
    TIME_LIMIT = "time_limit"
    STALLED = "stalled"
    UNSUPPORTED = "unsupported"
    ERROR = "error"

    @property
    def is_answer(self) -> bool:
        """Whether the checker has accepted a solution or a certificate."""
        return self in (Status.SOLVED, Status.INFEASIBLE, Status.UNBOUNDED)

    @property
    def meaning(self) -> str:
        return _MEANINGS[self]


_MEANINGS = {
    Status.SOLVED: "the checker accepts the point",
    Status.INACCURATE: "the checker rejects what the solver claims",
    Status.INFEASIBLE: "a verified certificate shows that no point is feasible",
    Status.UNBOUNDED: "a verified ray improves a feasible point without end",
    Status.ITERATION_LIMIT: "the iteration limit was reached",
    Status.TIME_LIMIT: "the time limit was reached",
    Status.STALLED: "the method could make no more progress",
    Status.UNSUPPORTED: "the solver does not take this kind of problem",
    Status.ERROR: "the solver or the problem's function failed",
}


class StageResult(NamedTuple):
    """A stage of our solver. `a/b` ran on a problem that `a` derived, and is not counted in it."""

    name: str
    iterations: int
    time: float
    error: float  # the checker's, of its best point; infinite if it gave none


@dataclass
class Answer:
    """A solver's word. `z` is the unknown of `task.soccp`: x, or (x, y) for a cone program."""

    z: Array | None
    claim: str = CONVERGED  # or a Status other than `solved`
    iterations: int = 0
    message: str = ""
    history: list[float] = field(default_factory=list)
    ray: Array | None = None  # the certificate behind `infeasible` or `unbounded`
    time: float | None = None  # a peer's own clock; None means wall time
    route: str = ""
    details: dict[str, Any] = field(default_factory=dict)  # each becomes a column
    stages: list[StageResult] = field(default_factory=list)
    cpu_time: float | None = None  # that goes with `time`, if another process did the work

    def as_unbounded(self, improving_ray: Array) -> "Answer":
        """From this answer to the feasibility problem: a ray alone does not show unboundedness."""
        if self.claim != CONVERGED:
            return self
        return replace(self, claim=Status.UNBOUNDED, ray=improving_ray, message="")


@dataclass(frozen=True)
class Result:
    """`x`, `y` and `objective` are in the user's own variables, units and sign."""

    x: Array = field(repr=False)
    status: Status
    solver_status: str
    iterations: int
    evaluations: int
    time: float
    kkt_error: float
    residual: float
    objective: float
    history: list[float] = field(repr=False)  # the method's own merit, from the start point on
    message: str = ""
    route: str = ""
    y: Array | None = field(default=None, repr=False)
    certificate: Array | None = field(default=None, repr=False)
    field_error: float = np.nan
    modelling_time: float = 0.0
    details: dict[str, Any] = field(default_factory=dict)
    violation: float = np.nan  # the largest of a constraint
    objective_error: float = np.nan  # the gap, and what the violations are worth
    note: str = ""  # how the problem was read, as when numbers were taken as rounding noise
    stages: list[StageResult] = field(default_factory=list, repr=False)
    ids: list[Any] | None = field(default=None, repr=False)  # of the contacts, if they have any
    velocities: Array | None = field(default=None, repr=False)  # of the contacts
    body_velocities: Array | None = field(default=None, repr=False)  # of a global problem
    cpu_time: float = np.nan  # the processor's seconds within `time`
