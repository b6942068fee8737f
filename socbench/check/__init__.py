"""The checker: it judges a point or a ray from the original data alone.

`checker` has the tests of a point, and `errors` leads each kind of problem to them.
"""

from socbench.check.errors import MEASURE, Errors, check, errors_of, why_rejected
from socbench.check.rays import proves_infeasible, proves_unbounded

__all__ = [
    "MEASURE",
    "Errors",
    "check",
    "errors_of",
    "proves_infeasible",
    "proves_unbounded",
    "why_rejected",
]
