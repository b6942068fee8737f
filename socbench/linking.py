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


class _AlwaysInline(_Unoptimised):
    """Numba's `forceinline` is inherited, and so would compile each NumPy function once more."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.name.startswith("_ZN") and not function.is_declaration:
                function.attributes.add("alwaysinline")
        super().add_ir_module(module)


class Linked(Compiler):
    """The `pipeline_class` of a helper that is called."""

    library = _Unoptimised

    def __init__(self, typing: Any, target: Any, _: Any, *rest: Any) -> None:
        super().__init__(typing, target, self.library(target.codegen(), "helper"), *rest)


class Copied(Linked):
    """That of one which is copied into each call."""

    library = _AlwaysInline
