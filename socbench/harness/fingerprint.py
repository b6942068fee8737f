"""Digests of the code, the files and the data that a trial uses. They tell stale or mixed rows."""

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np

from socbench.engines.script import sources
from socbench.plugins import PACKAGE, SOLVERS, is_foreign, is_user_file
from socbench.problems import AffineSOCCP, Problem

_NUMERICS = ("cones", "linalg", "problems", "check", "formats", "collections", "solvers", "engines")
_CODE = (".py", ".m", ".jl", ".csv")  # the last are the catalogues


def fingerprint(inputs: Iterable[Path], user_code: Iterable[Path]) -> str:
    files = [*inputs, *(file for path in user_code for file in _code_of(path.resolve()))]
    return digest(" ".join([_own_code(), *map(_content, files)]).encode())


def solver_fingerprint(name: str) -> str:
    """Of a user's file and its helpers, or of our code. The letter keeps it text in Excel."""
    if not is_user_file(name):
        return f"s{_own_code()[:8]}"
    return f"s{digest(' '.join(map(_content, _code_of(Path(name).resolve()))).encode())[:8]}"


def installation_of(solver: str) -> list[Path]:
    """The files that tell the version of a peer that is the user's own copy, as SDPT3 is."""
    files = None if is_user_file(solver) else getattr(SOLVERS.load(solver), "installation", None)
    return files() if files else []


def instance_fingerprint(problem: Problem) -> str:
    """Of the cone, and of F at fixed points. Only 8 digits count, as each BLAS rounds its way."""
    soccp = problem.soccp
    weights = np.sin(np.arange(1.0, soccp.n + 1.0))
    try:
        with np.errstate(all="ignore"):
            values = [soccp.F(soccp.cone.identity() + weights / (2.0 * np.sqrt(soccp.n + 1.0)))]
    except Exception:  # a user's F need not be defined there
        return ""
    values += [soccp.q] if isinstance(soccp, AffineSOCCP) else []
    sums = [
        weights @ np.arcsinh(np.nan_to_num(v)) for v in values
    ]  # lest huge bounds hide the rest
    text = " ".join(f"{total:.7e}" for total in sums)
    return f"i{digest(text.encode() + soccp.cone.identity().tobytes())[:8]}"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


def _content(path: Path) -> str:
    try:
        status = path.stat()
        return _file_digest(path.resolve(), status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError:
        return "unreadable"  # the trial will say why


@cache
def _file_digest(path: Path, *version: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@cache
def _own_code() -> str:
    """Our numerical code, and the versions of the peers."""
    files = sorted(path for name in _NUMERICS for path in (PACKAGE / name).rglob("*.*"))
    files = [PACKAGE / "vectors.py", *(path for path in files if path.suffix in _CODE)]
    peers = [name for name, path in SOLVERS.files().items() if path.parent.name == "peers"]
    return digest(" ".join([*map(_content, files), *map(installed_version, peers)]).encode())


def installed_version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def _code_of(path: Path) -> list[Path]:
    return sources(path) if is_foreign(path.name) else _with_helpers(path)


@cache
def _with_helpers(path: Path) -> list[Path]:
    """A user's file, and the modules in its folder that it imports, directly or not."""
    found, folder = [path], path.parent
    for file in found:
        for name in _imported_names(file):
            module, package = folder / f"{name}.py", folder / name
            helpers = [module] if module.is_file() else sorted(package.rglob("*.py"))
            found += [helper for helper in helpers if helper not in found and name != "socbench"]
    return found


def _imported_names(path: Path) -> list[str]:
    try:
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
    except SyntaxError:
        return []
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]
    return sorted({name.partition(".")[0] for name in names})
