"""`solve`, the shared loop, one file per method, and adapters to peers."""

from socbench.solvers.api import solve
from socbench.solvers.result import Answer, Result, Status
from socbench.solvers.task import Iterate, Task

__all__ = ["Answer", "Iterate", "Result", "Status", "Task", "solve"]
