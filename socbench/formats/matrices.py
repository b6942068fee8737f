"""An affine problem from two files, M and q, each in Matrix Market form or as plain text."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.files import read_text
from socbench.formats.compressed import from_triplets, integers
from socbench.formats.limits import check_dimension, check_file
from socbench.problems import AffineSOCCP
from socbench.types import Array, Matrix

_MIRROR = {"general": 0.0, "symmetric": 1.0, "skew-symmetric": -1.0}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?", re.IGNORECASE | re.ASCII)
_Lines = list[tuple[int, list[float]]]


def generate(rng: np.random.Generator, M: str, q: str, cones: int | list) -> AffineSOCCP:
    """`cones` lists the blocks' sizes. One number is the size of every block: 1 gives an LCP."""
    return affine(M, q, cones)


def affine(M: str | os.PathLike[str], q: str | os.PathLike[str], cones: Any) -> AffineSOCCP:
    matrix, vector = read_matrix(Path(M)), read_matrix(Path(q))
    n = matrix.shape[0]
    if matrix.shape[1] != n or vector.shape not in ((n, 1), (1, n)):
        raise InputError(
            f"M must be square and q as long, but {M} has the shape {matrix.shape} "
            f"and {q} has {vector.shape}"
        )
    if isinstance(cones, int):
        if cones < 1 or n % cones:
            raise InputError(f"cones={cones} does not divide the {n} unknowns into equal blocks")
        cones = [cones] * (n // cones)
    return AffineSOCCP(matrix, np.ravel(vector.toarray() if sp.issparse(vector) else vector), cones)


def read_matrix(path: Path) -> Matrix:
    """SciPy's reader would take the entry 1,5 for 1, and trust the sizes in a header."""
    try:
        check_file(path)
    except (OSError, InputError) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', error)}") from None
    text = read_text(path).lstrip()
    try:
        if text.lower().startswith("%%matrixmarket"):
            return _matrix_market(text.splitlines()[0].lower().split()[1:], _lines(text))
        return _rectangle(_lines(text))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _lines(text: str) -> _Lines:
    """Blanks or commas part the numbers; between semicolons a comma is a decimal mark."""
    lines = [re.split("[#%]", line)[0].strip().rstrip(";,") for line in text.splitlines()]
    has_semicolons, found = any(";" in line for line in lines), []
    for number, line in enumerate(lines, 1):
        line = line.replace("\N{MINUS SIGN}", "-")
        cells = re.split(r"\s*[,;]\s*|\s+", line.replace(",", ".") if has_semicolons else line)
        cells = [cell.strip('"') for cell in cells] if line else []
        if (bad := next((c for c in cells if not _NUMBER.fullmatch(c)), None)) is not None:
            raise InputError(f"line {number}: {bad[:30]!r} is not a number")
        if cells:
            found.append((number, [float(cell.lower().replace("d", "e")) for cell in cells]))
    if not found:
        raise InputError("the file holds no numbers")
    return found


def _rectangle(lines: _Lines, width: int = 0) -> Array:
    width = width or len(lines[0][1])
    for number, values in lines:
        if len(values) != width:
            raise InputError(f"line {number} has {len(values)} numbers, not {width}")
    return np.array([values for _, values in lines]).reshape(-1, width)


def _matrix_market(words: list[str], lines: _Lines) -> Matrix:
    if len(words) != 4 or words[1] not in ("array", "coordinate") or words[3] not in _MIRROR:
        raise InputError(f"the Matrix Market type {' '.join(words)!r} is not supported")
    if words[2] == "complex":
        raise InputError("complex data is not supported")
    is_listed, mirror = words[1] == "coordinate", _MIRROR[words[3]]
    sizes = integers("the line of sizes", _rectangle(lines[:1], 2 + is_listed)).tolist()
    m, n = (check_dimension("the line of sizes", size) for size in sizes[:2])
    if mirror and m != n:
        raise InputError(f"a {words[3]} matrix must be square")
    count = sizes[2] if is_listed else n * (n + int(mirror)) // 2 if mirror else m * n
    if count != len(lines) - 1:
        raise InputError(f"the header promises {count} entries, but {len(lines) - 1} follow")
    entries = _rectangle(lines[1:], (3 - (words[2] == "pattern")) if is_listed else 1)
    if is_listed:
        rows, columns = entries[:, 0] - 1, entries[:, 1] - 1
    elif mirror:
        columns, rows = np.array(np.triu_indices(n, int(mirror < 0)))
    else:
        return entries.reshape(n, m).T
    values = np.ones(count) if words[2] == "pattern" else entries[:, -1]
    M = from_triplets("entries (counted from 0)", (m, n), rows, columns, values)
    if mirror and (rows < columns).any() and (rows > columns).any():
        raise InputError(f"a {words[3]} matrix must list one triangle only")
    return M + mirror * (M - sp.diags_array(M.diagonal())).T if mirror else M
