"""Problem types and generators."""

from functools import partial

from socbench.moved import forwarded
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import SOCCP, Problem
from socbench.problems.boxed import AffineMCP, NonlinearMCP
from socbench.problems.conic import conic_program
from socbench.problems.contact import ContactProblem
from socbench.problems.equation import Equation
from socbench.problems.instances import generate
from socbench.problems.nonlinear import NonlinearSOCCP
from socbench.problems.socp import SOCP
from socbench.problems.weighted import CircularSOCCP

__getattr__ = partial(forwarded, __name__)
__all__ = [
    "SOCCP",
    "SOCP",
    "AffineMCP",
    "AffineSOCCP",
    "CircularSOCCP",
    "ContactProblem",
    "Equation",
    "Errors",
    "NonlinearMCP",
    "NonlinearSOCCP",
    "Problem",
    "check",
    "conic_program",
    "generate",
]
