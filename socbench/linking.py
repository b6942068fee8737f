"""Helpers of compiled code, which are linked into their callers and never run by themselves.

Numba would optimise each one and make its machine code, and then again within each caller. In a
loop with seven levels of calls that is half of the compiler's time.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Unoptimised(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        return self

    def set_env(self, name: str, environment: Any) -> None:
        """Numba's codegen would write into the machine code. A cached helper has none either."""


class LinkOnly(Compiler):
    """A `pipeline_class` for such helpers."""

    def __init__(self, typing: Any, target: Any, _: Any, *rest: Any) -> None:
        super().__init__(typing, target, _Unoptimised(target.codegen(), "helper"), *rest)
