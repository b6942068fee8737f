"""The checker: it judges a point or a ray from the original data alone.

checker   the tests of a point: the guarantee, and each block in its own scale
bounds    bounds on single variables, which get no slack
errors    each kind of problem's way to those tests, and the reason for a rejection
rays      the test of a certificate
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
