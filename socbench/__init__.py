"""Benchmark harness and solvers for second-order cone complementarity problems."""

import importlib
import sys
from types import ModuleType
from typing import TYPE_CHECKING, Any

from socbench.core import Compiled
from socbench.moved import OldNames

if TYPE_CHECKING:
    from socbench.analysis.study import compare as compare
    from socbench.analysis.study import convergence as convergence
    from socbench.analysis.study import profile as profile
    from socbench.analysis.study import run as run
    from socbench.analysis.study import table as table
    from socbench.check import check as check
    from socbench.cones import Cone as Cone
    from socbench.errors import InputError as InputError
    from socbench.errors import Unsupported as Unsupported
    from socbench.formats import read as read
    from socbench.formats import write as write
    from socbench.problems import SOCP as SOCP
    from socbench.problems import AffineMCP as AffineMCP
    from socbench.problems import AffineSOCCP as AffineSOCCP
    from socbench.problems import CircularSOCCP as CircularSOCCP
    from socbench.problems import ContactProblem as ContactProblem
    from socbench.problems import Equation as Equation
    from socbench.problems import NonlinearMCP as NonlinearMCP
    from socbench.problems import NonlinearSOCCP as NonlinearSOCCP
    from socbench.problems import conic_program as conic_program
    from socbench.problems import generate as generate
    from socbench.solvers import Answer as Answer
    from socbench.solvers import Iterate as Iterate
    from socbench.solvers import Result as Result
    from socbench.solvers import Status as Status
    from socbench.solvers import Task as Task
    from socbench.solvers import solve as solve
    from socbench.solvers.batch import Batch as Batch
    from socbench.solvers.batch import solve_batch as solve_batch
    from socbench.solvers.cvxpy_models import cvxpy_solver as cvxpy_solver
    from socbench.solvers.cvxpy_models import from_cvxpy as from_cvxpy
    from socbench.solvers.watching import Step as Step
    from socbench.solvers.workspace import Workspace as Workspace

# Loaded on first use, so that `socbench --help` starts without NumPy.
_EXPORTS = {
    "analysis.study": "compare convergence profile run table",
    "check": "check",
    "cones": "Cone",
    "errors": "InputError Unsupported",
    "formats": "read write",
    "problems": "AffineSOCCP ContactProblem NonlinearSOCCP SOCP conic_program generate",
    "problems.equation": "Equation",
    "problems.weighted": "CircularSOCCP",
    "problems.boxed": "AffineMCP NonlinearMCP",
    "solvers": "Answer Iterate Result Status Task solve",
    "solvers.batch": "Batch solve_batch",
    "solvers.workspace": "Workspace",
    "solvers.cvxpy_models": "cvxpy_solver from_cvxpy",
    "solvers.watching": "Step",
}
_HOME = {name: module for module, names in _EXPORTS.items() for name in names.split()}
__all__ = list(_HOME)
__version__ = "0.3.0"
sys.meta_path[:0] = OldNames(), Compiled()


class _Package(ModuleType):
    def __setattr__(self, name: str, value: Any) -> None:
        """Importing the subpackage `check` would otherwise hide the function of that name."""
        if not (name in _HOME and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        """A function that is sent to a worker may refer to the package."""
        return importlib.import_module, (self.__name__,)


sys.modules[__name__].__class__ = _Package


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'socbench' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"socbench.{_HOME[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOME})
