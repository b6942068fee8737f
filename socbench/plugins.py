"""Finds solvers and generators: a module of the package by name, or a user's file."""

import ast
import importlib
import importlib.util
import pkgutil
import re
import sys
import sysconfig
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from socbench.engines.languages import LANGUAGES
from socbench.errors import InputError, one_line, unknown

PACKAGE = Path(__file__).parent


@dataclass(frozen=True)
class Catalogue:
    """The modules in some folders that define one function, such as `solve`."""

    kind: str
    function: str
    folders: tuple[str, ...]
    wrapper: str  # the class that stands for a function in another language

    def files(self) -> dict[str, Path]:
        return _defining(self.function, self.folders)

    def summaries(self) -> dict[str, str]:
        """The first docstring line of each module, read without importing it."""
        return {
            name: (ast.get_docstring(ast.parse(path.read_bytes())) or "").partition("\n")[0]
            for name, path in self.files().items()
        }

    def source(self, name: str) -> Path:
        if is_user_file(name):
            if not Path(name).is_file():
                raise InputError(f"{self.kind} file {name} does not exist")
            return Path(name).resolve()
        if name not in self.files():
            raise unknown(self.kind, name, [*self.files(), "or the path of a .py, .m or .jl file"])
        return self.files()[name]

    def holds(self, name: str) -> bool:
        if is_foreign(name):
            return self.load(name).is_solver == (self is SOLVERS)  # type: ignore[attr-defined]
        return (
            hasattr(self._module(name), self.function)
            if is_user_file(name)
            else name in self.files()
        )

    def load(self, name: str) -> Callable[..., Any]:
        if is_foreign(name):
            return _wrapped(self.wrapper, path := self.source(name), path.read_bytes())
        if not callable(function := getattr(self._module(name), self.function, None)):
            raise InputError(f"{name} defines no function {self.function}()")
        return function

    def _module(self, name: str) -> Any:
        path = self.source(name)
        return _import_file(path, path.read_bytes()) if is_user_file(name) else _import_ours(path)


SOLVERS = Catalogue(
    "solver",
    "solve",
    ("solvers/own", "solvers/methods", "solvers/baselines", "solvers/peers"),
    "socbench.solvers.foreign:ForeignSolver",
)
GENERATORS = Catalogue(
    "problem",
    "generate",
    ("problems/generators", "formats", "collections/named"),
    "socbench.formats.generated:ForeignGenerator",
)


def is_user_file(name: str) -> bool:
    return name.endswith(".py") or is_foreign(name)


def is_foreign(name: str) -> bool:
    """Whether it names a file in MATLAB or Julia."""
    return name.endswith(tuple(LANGUAGES))


def short_name(name: str) -> str:
    """A file's name without its folder and its ending."""
    return Path(name).stem if is_user_file(name) else name


def is_installed(file: str) -> bool:
    """Whether the file is ours, Python's or a package's, and so not the user's own code."""
    return file.startswith(
        (str(PACKAGE), *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")))
    )


def data_folder(name: str) -> Path:
    """`configs` or `experiments`: inside the package in a wheel, beside it in a checkout."""
    inside = PACKAGE / name
    return inside if inside.is_dir() else PACKAGE.parent / name


def experiment_names() -> dict[str, list[str]]:
    """paper -> its tables, then its figures and examples."""
    papers = sorted(path for path in (data_folder("configs") / "experiment").iterdir())
    return {paper.name: experiments_in(paper) for paper in papers if paper.is_dir()}


def experiments_in(folder: Path) -> list[str]:
    names = (path.stem for path in folder.glob("*.yaml"))
    return sorted(
        (n for n in names if n.startswith(("table", "figure", "example"))), key=tables_first
    )


def tables_first(name: str) -> tuple[bool, int, str]:
    return not name.startswith("table"), len(name), name


@cache
def _defining(function: str, folders: tuple[str, ...]) -> dict[str, Path]:
    paths = (path for folder in folders for path in sorted((PACKAGE / folder).glob("*.py")))
    defines = re.compile(rf"\n(def {function}\(|{function} = )".encode()).search
    return {path.stem: path for path in paths if defines(path.read_bytes())}


@cache
def _import_ours(path: Path) -> Any:
    return importlib.import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))


@cache
def _wrapped(wrapper: str, path: Path, code: bytes) -> Callable[..., Any]:
    return pkgutil.resolve_name(wrapper)(path, code)


@cache
def _import_file(path: Path, code: bytes) -> Any:
    # Compiled from the bytes: Python's own cache misses an edit made within the same second.
    spec = importlib.util.spec_from_file_location(f"socbench_user_{path.stem}", path)
    assert spec is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # for the file's own helper modules
    try:
        exec(compile(code, str(path), "exec"), module.__dict__)
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = "".join([f", line {f.lineno}" for f in frames if f.filename == str(path)][-1:])
        raise InputError(f"{path}{line}: {type(error).__name__}: {one_line(error)}") from error
    return module
