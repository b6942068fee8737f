"""The checker: it judges a point or a ray from the original data alone.

guarantee   what `solved` promises, in the user's own units
scaled      the stricter test of each block in its own scale, which `scales` finds
bounds      bounds on single variables, which get no slack
errors      both tests of a point, and the reason for a rejection
rays        the test of a certificate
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
