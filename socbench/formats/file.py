"""A problem file, or a folder or glob of them: CBF, SeDuMi or SDPT3 .mat, FCLIB or .npz."""

import codecs
import glob
import logging
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from socbench.errors import InputError, one_line
from socbench.files import write_atomically
from socbench.formats import cbf, fclib, hdf5, mat5, matrices, npz, sedumi
from socbench.formats.limits import MAX_BYTES, gunzip
from socbench.parameters import checked
from socbench.problems import Problem
from socbench.problems.contact import Friction

_GZIP, _ZIP, _HDF5, _MATLAB = b"\x1f\x8b", b"PK", b"\x89HDF\r\n\x1a\n", b"MATLAB"
_SUFFIXES = {".cbf", ".mat", ".hdf5", ".h5", ".npz", ".gz"}
_CBF = re.compile(rb"^[ \t]*VER[ \t]*\r?$", re.MULTILINE)
_OCTAVE = re.compile(rb"Octave-1-[LB]|# Created by Octave|# name: ")
_NUMBERS = re.compile(rb"\s*(%%MatrixMarket|[-+.\d][-+.\deE,;\s]*\n)")
_SAVE_AS_V7 = 'this is one of Octave\'s own formats; save it with -v7, as in save("-v7", "p.mat")'
_MATRIX_ALONE = "a matrix M needs q=FILE and cones=[3,2] with it, or cones=1 for an LCP"


def read(
    path: str | os.PathLike[str],
    friction: Friction = "coulomb",
    relax_integers: bool = False,
    q: str | os.PathLike[str] | None = None,
    cones: Any = None,
) -> Problem:
    """Reads a CBF, MATLAB, FCLIB or .npz file, plain or gzipped, whatever its name.

    With `q` and `cones`, `path` and `q` hold M and q, in Matrix Market form or as plain text.
    """
    checked("friction", friction, Friction)
    checked("relax_integers", relax_integers, bool)
    if q is not None or cones is not None:
        if q is None or cones is None:
            raise InputError(f"{path}: {_MATRIX_ALONE}")
        return matrices.affine(path, q, cones)
    try:
        if os.stat(path).st_size > MAX_BYTES:
            raise InputError(f"the file is over the limit of {MAX_BYTES:,} bytes")
        problem = _parse(Path(path).read_bytes(), friction, relax_integers)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or one_line(error)}") from None
    except InputError as error:
        raise InputError(f"{path}: {one_line(error)}") from None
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
) -> Problem:
    return read(path, friction, relax_integers)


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


def _parse(data: bytes, friction: Friction, relax_integers: bool) -> Problem:
    if data.startswith(_GZIP):
        data = gunzip(data)
    if data.startswith(_ZIP):
        return npz.load(data)
    if _HDF5 in (data[:8], data[512:520]):  # MATLAB puts 512 bytes of its own first
        with hdf5.opened(data) as root:
            if any(name.startswith("fclib") for name in root.names()):
                return fclib.load(root, friction)
            if any(root[n].names() == ["type", "value"] for n in root.names() if n in sedumi.NAMES):
                raise InputError(_SAVE_AS_V7)
            return sedumi.load(hdf5.matlab_variables(root, sedumi.NAMES))
    if data.startswith(_MATLAB) or data[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return sedumi.load(mat5.variables(data, sedumi.NAMES))
    if _OCTAVE.match(data) and not _CBF.search(data):
        raise InputError(_SAVE_AS_V7)
    if _NUMBERS.match(data[:4096] + b"\n") and not _CBF.search(data):
        raise InputError(_MATRIX_ALONE)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    return cbf.load(data.removeprefix(codecs.BOM_UTF8), relax_integers)
