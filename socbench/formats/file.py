"""A problem file, or a folder or glob of them: CBF, MPS, QPS, LP, MATLAB, FCLIB, .dat or .npz."""

import codecs
import glob
import logging
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from socbench.errors import InputError, one_line
from socbench.files import decoded, plain_text, write_atomically
from socbench.formats import (
    algebraic,
    bounded,
    cbf,
    fclib,
    foreign,
    hdf5,
    mat5,
    matrices,
    npz,
    sedumi,
    siconos,
)
from socbench.formats.limits import bunzip2, check_file, gunzip
from socbench.formats.siconos import Kind
from socbench.parameters import NonNegative, checked
from socbench.problems import SOCP, ContactProblem, Problem
from socbench.problems.contact import Friction
from socbench.problems.sizes import sizes_of

_GZIP, _ZIP, _HDF5, _MATLAB = b"\x1f\x8b", b"PK", b"\x89HDF\r\n\x1a\n", b"MATLAB"
_SUFFIXES = {".cbf", ".mat", ".hdf5", ".h5", ".npz", ".gz", ".bz2", ".mps", ".qps", ".lp", ".dat"}
_BZIP2, _LFS_POINTER = re.compile(rb"BZh[1-9]"), b"version https://git-lfs."
_CBF = re.compile(rb"^[ \t]*VER[ \t]*\r?$", re.MULTILINE)
_VARIABLES = (*sedumi.NAMES, *bounded.QP_NAMES, *bounded.LP_NAMES)
_OCTAVE = re.compile(rb"Octave-1-[LB]|# Created by Octave|# name: ")
_NUMBERS = re.compile(rb"\s*(%%MatrixMarket|[-+.\d][-+.\deE,;\s]*\n)")
_SAVE_AS_V7 = 'this is one of Octave\'s own formats; save it with -v7, as in save("-v7", "p.mat")'
_READABLE = "convert it to CBF, MPS or LP"
_BOMS = codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE
_MATRIX_ALONE = "a matrix M needs q=FILE and cones=[3,2] with it, or cones=1 for an LCP"


def read(
    path: str | os.PathLike[str],
    friction: Friction = "coulomb",
    relax_integers: bool = False,
    q: str | os.PathLike[str] | None = None,
    cones: Any = None,
    noise: float | None = None,
    kind: Kind | None = None,
    mu: float | None = None,
) -> Problem:
    """Reads a CBF, MPS, QPS, LP, MATLAB, FCLIB, Siconos or .npz file, plain, gzip or bzip2.

    With `q` and `cones`, `path` and `q` hold M and q, in Matrix Market form or as plain text.
    `noise` replaces a program's threshold for rounding noise; 0 takes every number as it is.
    `kind` is that of a .dat file of Siconos's. `mu` replaces a contact problem's friction.
    """
    checked("friction", friction, Friction)
    checked("relax_integers", relax_integers, bool)
    checked("noise", noise, NonNegative | None)
    checked("kind", kind, Kind | None)
    checked("mu", mu, NonNegative | None)
    if q is not None or cones is not None:
        if q is None or cones is None:
            raise InputError(f"{path}: {_MATRIX_ALONE}")
        return matrices.affine(path, q, cones)
    try:
        check_file(path)
        problem = _parse(Path(path).read_bytes(), friction, relax_integers, kind)
        if mu is not None and not isinstance(problem, ContactProblem):
            raise InputError(f"mu= is for contact, but this is a {type(problem).__name__}")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or one_line(error)}") from None
    except InputError as error:
        raise InputError(f"{path}: {one_line(error)}") from None
    if noise is not None and isinstance(problem, SOCP):
        problem.noise = noise
    if mu is not None and isinstance(problem, ContactProblem):
        problem.mu = np.full(problem.mu.size, float(mu))
        problem = problem.snapshot()
    if "note" in problem.facts:
        logging.getLogger("socbench").warning("%s: %s", path, problem.facts["note"])
    return problem


def write(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Saves any affine problem or SOCP as .npz, or an SOCP as .cbf or .cbf.gz."""
    name, problem = str(path).lower(), problem.snapshot()
    if name.endswith(".npz"):
        content = npz.dump(problem)
    elif name.endswith((".cbf", ".cbf.gz")):
        content = cbf.dump(problem, packed=name.endswith(".gz"))
    else:
        raise InputError(f"{path}: the name must end in .npz, .cbf or .cbf.gz")
    write_atomically(Path(path), content)


def generate(
    rng: np.random.Generator,
    path: str,
    friction: Friction = "coulomb",
    relax_integers: bool = False,
    noise: NonNegative | None = None,
    kind: Kind | None = None,
    mu: NonNegative | None = None,
) -> Problem:
    problem = read(path, friction, relax_integers, noise=noise, kind=kind, mu=mu)
    problem.facts |= sizes_of(problem)
    return problem


def problem_files(pattern: str) -> list[Path]:
    """A file; the problem files below a folder; or those that a glob matches."""
    pattern = os.path.expanduser(pattern)
    if Path(pattern).is_file():
        return [Path(pattern)]
    matches = [pattern] if Path(pattern).is_dir() else glob.glob(pattern, recursive=True)
    below = (path for match in matches for path in (Path(match), *Path(match).rglob("*")))
    found = sorted({path for path in below if path.is_file() and _is_candidate(path)})
    if not found:
        raise InputError(f"no problem file matches {pattern}")
    return found


def _is_candidate(path: Path) -> bool:
    if path.name.startswith(".") or path.suffix.lower() in _SUFFIXES:
        return not path.name.startswith(".")
    with path.open("rb") as stream:
        head = stream.read(4096)
    return head.startswith((_GZIP, _HDF5, _MATLAB)) or bool(_CBF.search(head))


def _parse(data: bytes, friction: Friction, relax_integers: bool, dat: Kind | None) -> Problem:
    if data.startswith(_GZIP):
        data = gunzip(data)
    elif _BZIP2.match(data):
        data = bunzip2(data)
    if data.startswith(_LFS_POINTER):
        raise InputError(
            "this is a Git LFS pointer, and not the file itself; run `git lfs pull` in the clone, "
            "or use `socbench fetch`"
        )
    if data.startswith(_ZIP):
        return npz.load(data)
    if _HDF5 in (data[:8], data[512:520]):  # MATLAB puts 512 bytes of its own first
        with hdf5.opened(data) as root:
            if any(name.startswith("fclib") for name in root.names()):
                return fclib.load(root, friction)
            if any(root[n].names() == ["type", "value"] for n in root.names() if n in sedumi.NAMES):
                raise InputError(_SAVE_AS_V7)
            return _matlab(hdf5.matlab_variables(root, _VARIABLES))
    if data.startswith(_MATLAB) or data[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return _matlab(mat5.variables(data, _VARIABLES))
    if data.startswith(_BOMS):
        data = decoded(data, "the file").encode()
    if b"VER" in data and _CBF.search(data) and not algebraic.kind_of(data):
        return cbf.load(data, relax_integers)
    if _OCTAVE.match(data):
        raise InputError(_SAVE_AS_V7)
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if dat is not None:
        return siconos.load(plain_text(data), dat, friction)
    name = foreign.name_of(data[:200_000].decode(errors="replace"))
    if name == "SDPA":  # plain numbers, which may as well be Siconos's
        with suppress(siconos.NoLayout):
            return siconos.load(plain_text(data), None, friction)
    if name:
        raise InputError(f"this is the format {name}, which socbench does not read; {_READABLE}")
    if kind := algebraic.kind_of(data):
        return algebraic.load(data, kind, relax_integers)
    if _NUMBERS.match(data[:4096] + b"\n"):
        try:
            return siconos.load(plain_text(data), None, friction)
        except siconos.NoLayout as error:
            raise InputError(f"{_MATRIX_ALONE}; and {error}") from None
    return cbf.load(data, relax_integers)  # it names the line at fault


def _matlab(found: dict[str, Any]) -> Problem:
    if not {"K", "blk"} & set(found) and (lp := bounded.lpnetlib_variables(found)):
        return bounded.from_lpnetlib(lp)
    is_qp = not {"K", "blk"} & set(found) and {"P", "l", "u"} & set(found) and "A" in found
    return bounded.from_qpbenchmark(found) if is_qp else sedumi.load(found)
