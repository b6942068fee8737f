"""Keeps modules, and names in them, importable as they were in earlier releases."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "analysis.comparison": "analysis.reproduction.comparison",
    "analysis.exhibits": "analysis.reproduction.exhibits",
    "analysis.overview": "analysis.profiles.overview",
    "analysis.plots": "analysis.display.plots",
    "analysis.profile": "analysis.profiles.curves",
    "analysis.reading": "analysis.csv_input",
    "analysis.reproduction.statistics": "analysis.reproduction.claims.statistics",
    "analysis.runs": "analysis.profiles.costs",
    "analysis.summary": "analysis.profiles.summary",
    "analysis.tables": "analysis.reproduction.tables",
    "analysis.text": "analysis.display.table",
    "analysis.verdicts": "analysis.reproduction.verdicts",
    "check.caveats": "solvers.caveats",
    "check.compiled": "check.checker",
    "check.contact": "problems.sliding",
    "check.guarantee": "check.checker",
    "check.inactive": "problems.units",
    "check.propagation": "problems.units",
    "check.rotated": "check.checker",
    "check.scaled": "check.checker",
    "check.scales": "problems.units",
    "formats.mps": "formats.algebraic",
    "linalg.anderson": "linalg.factors.anderson",
    "linalg.choice": "linalg.systems.choice",
    "linalg.damped": "linalg.systems.damped",
    "linalg.equilibrate": "linalg.matrices.equilibrate",
    "linalg.factor": "linalg.factors.direct",
    "linalg.general": "linalg.systems.general",
    "linalg.graph": "linalg.matrices.graph",
    "linalg.implicit": "linalg.matrices.implicit",
    "linalg.krylov": "linalg.systems.krylov",
    "linalg.mixed": "linalg.factors.mixed",
    "linalg.newton": "linalg.systems.newton",
    "linalg.products": "linalg.matrices.products",
    "linalg.small": "linalg.factors.small",
    "linalg.sparse": "linalg.systems.sparse",
    "linalg.static_lu": "linalg.factors.static_lu",
    "linalg.structured": "linalg.matrices.structured",
    "linalg.supernodal": "linalg.factors.supernodal",
    "linalg.terms": "linalg.matrices.terms",
    "linalg.threads": "linalg.factors.threads",
    "linalg.tiled": "linalg.matrices.tiled",
    "linalg.tiles": "linalg.systems.tiles",
    "linalg.triples": "linalg.matrices.triples",
    "problems.checker": "check",
    "problems.measures": "check",
    "problems.measures.certificate": "check.rays",
    "problems.measures.idle": "problems.units",
    "problems.measures.inheritance": "problems.units",
    "problems.measures.point": "check.checker",
    "problems.measures.tangent": "check.tangent",
    "problems.measures.units": "problems.units",
    "solvers.compiled.model": "solvers.own.newton.models",
    "solvers.compiled.newton": "solvers.compiled.loops",
    "solvers.compiled.tiles": "solvers.own.newton.models",
    "solvers.methods.auto": "solvers.own.auto",
    "solvers.methods.path_newton": "solvers.own.path_newton",
    "solvers.own.attempts": "solvers.own.path_newton",
    "solvers.own.certificate": "solvers.own.divergence",
    "solvers.own.fixed_point": "solvers.own.stages.fixed_point",
    "solvers.own.follow": "solvers.own.newton.follow",
    "solvers.own.gauss_seidel": "solvers.own.stages.gauss_seidel",
    "solvers.own.general": "solvers.own.newton.general",
    "solvers.own.homotopy": "solvers.own.stages.homotopy",
    "solvers.own.newton.small": "solvers.own.newton.models",
    "solvers.own.path": "solvers.own.newton.path",
    "solvers.own.proximal": "solvers.own.stages.proximal",
    "solvers.own.rotation": "solvers.own.stages.rotation",
    "solvers.own.routes": "solvers.own.plans",
    "solvers.own.scaling": "solvers.own.newton.scaling",
    "solvers.own.small": "solvers.own.newton.models",
    "solvers.own.splitting": "solvers.own.stages.splitting",
    "solvers.own.step": "solvers.own.newton.step",
    "solvers.path": "solvers.own",
    "solvers.path.certificate": "solvers.own.divergence",
    "solvers.path.follow": "solvers.own.newton.follow",
    "solvers.path.scaling": "solvers.own.newton.scaling",
    "solvers.path.search": "solvers.own.path_newton",
    "solvers.path.splitting": "solvers.own.stages.splitting",
}
# Names that a lower layer once offered, and the module that has them now.
MOVED_NAMES = {
    "problems.Errors": "check",
    "problems.check": "check",
    "problems.base.pair": "check.errors",
}


def forwarded(module: str, name: str) -> Any:
    """Serves as the old module's `__getattr__`."""
    if (new := MOVED_NAMES.get(f"{module.removeprefix('socbench.')}.{name}")) is None:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"socbench.{new}"), name)


class OldNames:
    """An import hook: the old name gives the very module that has the new one."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_old = name.startswith("socbench.") and name.removeprefix("socbench.") in MOVED
        return ModuleSpec(name, self) if is_old else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new = MOVED[module.__name__.removeprefix("socbench.")]
        sys.modules[module.__name__] = importlib.import_module(f"socbench.{new}")
