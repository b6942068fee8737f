"""The compiled core: which files it is made of, and how they are imported.

Those files are Cython in its Python syntax. Each stands on its own floor, and is imported by its
own name; but hatch_build.py joins them into one extension, so that they call each other in C. So
their names must differ, and they import nothing of ours but each other.
"""

import hashlib
import os
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

PACKAGE = Path(__file__).parent
NAME = "socbench._core"
KERNELS = (  # a class comes after those that it extends
    "vectors",
    "cones.kernels",
    "cones.plus",
    "cones.blocks",
    "cones.fischer_merit",
    "linalg.matrices.rows",
    "linalg.matrices.graph",
    "linalg.matrices.ruiz",
    "linalg.matrices.triples",
    "linalg.matrices.triplets",
    "linalg.systems.tiles",
    "linalg.systems.recurrences",
    "linalg.factors.routines",
    "linalg.factors.small",
    "linalg.factors.ordering",
    "linalg.factors.tile_lu",
    "linalg.factors.passes",
    "linalg.systems.diagonal",
    "problems.sliding",
    "problems.nsgs",
    "problems.units",
    "check.bounds",
    "check.checker",
    "formats.algebraic.scanner",
    "solvers.baselines._sor_sweep",
    "solvers.merit.search",
    "solvers.merit.directions",
    "solvers.own.newton.path",
    "solvers.own.newton.step",
    "solvers.own.newton.models",
    "solvers.compiled.loops",
    "solvers.compiled.friction",
    "solvers.compiled.boxes",
)
SOURCES = tuple(PACKAGE / f"{name.replace('.', '/')}.py" for name in KERNELS)


def source_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in SOURCES)).hexdigest()


def extension(variant: str) -> Path:
    """`baseline` runs on any processor of its family, and `checked` tests every index too."""
    return PACKAGE / f"_core_{variant}{EXTENSION_SUFFIXES[0]}"


def variant() -> str:
    """It is chosen where the code runs, since a cluster's nodes may be older than its builder."""
    import numpy as np

    listed = np.show_config(mode="dicts")["SIMD Extensions"]
    found = {*listed.get("baseline", ()), *listed.get("found", ())}
    has_avx2 = "X86_V3" in found or {"AVX2", "FMA3"} <= found
    fastest = "avx2" if has_avx2 and extension("avx2").exists() else "baseline"
    return os.environ.get("SOCBENCH_CORE") or fastest


@cache
def load() -> ModuleType:
    cure = "`make build` or `pip install -e .` in its folder compiles it"
    if not (path := extension(variant())).exists():
        raise ImportError(f"socbench has no compiled core {path.name}; {cure}")
    spec = spec_from_file_location(NAME, path)
    assert spec is not None and spec.loader is not None
    spec.loader.exec_module(core := module_from_spec(spec))
    if source_digest() != core.SOURCE_DIGEST:
        raise ImportError(f"socbench's compiled core is older than its source; {cure}")
    return core


class Compiled:
    """An import hook: a file of the core gives its compiled names, and its source never runs."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_kernel = name.startswith("socbench.") and name.removeprefix("socbench.") in KERNELS
        return ModuleSpec(name, self) if is_kernel else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update({k: v for k, v in vars(load()).items() if not k.startswith("_")})
