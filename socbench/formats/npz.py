"""Our own format: a NumPy archive of plain arrays, without pickle. docs/files.md describes it."""

import io
import json
import math
import operator
import tokenize
import zipfile
import zlib
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.cones.cone import FREE, SEMIDEFINITE
from socbench.errors import InputError, one_line
from socbench.formats.compressed import from_compressed, integers
from socbench.formats.limits import check_claim, check_dimension
from socbench.problems import SOCP, AffineMCP, AffineSOCCP, ContactProblem, Problem, conic_program
from socbench.problems.arrays import as_vector
from socbench.problems.conic import Blocks, RotatedSOCCP, conic_complementarity, general_form
from socbench.problems.noise import NOISE
from socbench.problems.weighted import WeightedSOCCP

VERSION = 2
_CONTACTS = ("mu", "dimension", "friction")
_OPTIONAL = ("P", "noise", "rolling")
# kind -> (what builds it, its arguments)
_KINDS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "affine": (AffineSOCCP, ("M", "q", "cone")),
    "rotated_affine": (conic_complementarity, ("M", "q", "variables")),
    "box": (AffineMCP, ("M", "q", "lower", "upper")),
    "weighted_affine": (WeightedSOCCP, ("M", "q", "cone", "tau")),
    "socp": (SOCP, ("c", "A", "b", "cone", "rows", "maximize", "offset")),
    "conic_program": (conic_program, ("c", "A", "b", "variables", "rows", "maximize", "offset")),
    "contact": (ContactProblem, ("W", "q", *_CONTACTS)),
    "global_contact": (ContactProblem.from_global, ("M", "H", "f", "w", *_CONTACTS)),
}


def dump(problem: Problem) -> bytes:
    """In the lowest version that holds the problem, so that earlier releases open what they can."""
    kind, values = _describe(problem)
    arrays: dict[str, Any] = {
        "format_version": 1 + (kind in ("box", "weighted_affine")),
        "kind": kind,
    }
    for name in _KINDS[kind][1]:
        arrays |= {name + part: array for part, array in _encode(values[name]).items()}
    if problem.solution is not None:
        arrays["solution"] = problem.solution
    if getattr(problem, "ids", None) is not None:  # earlier releases have no use for them
        try:
            arrays["ids"] = json.dumps(vars(problem)["ids"], default=operator.index)
        except TypeError:
            raise InputError("only ids made of numbers, text and tuples can be saved") from None
    for name, value in _of_version_2(problem).items():
        arrays |= {name + part: array for part, array in _encode(value).items()}
        arrays["format_version"] = 2
    stream = io.BytesIO()
    np.savez_compressed(stream, **arrays)
    return stream.getvalue()


def load(data: bytes) -> Problem:
    arrays = _arrays(data)
    if "format_version" not in arrays:
        raise InputError("array format_version is missing; socbench did not write this archive")
    if (version := _decode(arrays, "format_version")) not in range(1, VERSION + 1):
        raise InputError(f"format version {version} is not known to this socbench; upgrade it")
    if (kind := str(_decode(arrays, "kind"))) not in _KINDS:
        raise InputError(f"array kind: unknown problem kind {kind!r}")
    build, names = _KINDS[kind]
    try:
        later = {k: _decode(arrays, k) for k in _OPTIONAL if {k, f"{k}.shape"} & set(arrays)}
        if "ids" in arrays:
            later["ids"] = json.loads(_decode(arrays, "ids"))
        problem = build(*(_decode(arrays, name) for name in names), **later)
    except (KeyError, TypeError, ValueError) as error:
        cause = f"array {error} is missing" if isinstance(error, KeyError) else one_line(error)
        raise InputError(cause) from None
    if "solution" in arrays:
        problem.solution = as_vector("solution", arrays["solution"], problem.n)
    return problem


def _of_version_2(problem: Problem) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if isinstance(problem, SOCP) and problem.P is not None:
        turn = problem.reflection[: problem.n, : problem.n]
        values["P"] = turn @ problem.P @ turn
    if isinstance(problem, SOCP) and problem.noise != NOISE:
        values["noise"] = problem.noise
    if isinstance(problem, ContactProblem) and problem.rolling is not None:
        values["rolling"] = problem.rolling
    return values


def _describe(problem: Problem) -> tuple[str, dict[str, Any]]:
    values = vars(problem)
    if isinstance(problem, SOCP):
        given = problem.general_form and general_form(problem)
        return ("socp", values) if given is None else ("conic_program", values | given._asdict())
    if isinstance(problem, ContactProblem):
        return "global_contact" if problem.is_global else "contact", values
    for kind, cls in (
        ("rotated_affine", RotatedSOCCP),
        ("box", AffineMCP),
        ("weighted_affine", WeightedSOCCP),
        ("affine", AffineSOCCP),
    ):
        if isinstance(problem, cls):
            return kind, values
    raise InputError(f"a {type(problem).__name__} cannot be saved: its F is code, not data")


def _encode(value: Any) -> dict[str, Any]:
    if isinstance(value, Cone):
        return {".kinds": value.kinds, ".lengths": value.lengths}
    if isinstance(value, list):
        return {".names": np.array([k for k, _ in value], "U2"), ".sizes": [n for _, n in value]}
    if sp.issparse(value):
        M = sp.csr_array(value)
        return {".shape": M.shape, ".indptr": M.indptr, ".indices": M.indices, ".data": M.data}
    return {"": value}


def _decode(arrays: dict[str, Any], name: str) -> Any:
    place = f"array {name}"
    if f"{name}.kinds" in arrays:
        return _cone(place, *(integers(place, arrays[name + p]) for p in (".kinds", ".lengths")))
    if f"{name}.names" in arrays:
        sizes = integers(place, arrays[name + ".sizes"]).tolist()
        blocks: Blocks = list(zip(arrays[name + ".names"].tolist(), sizes, strict=True))
        return blocks
    if f"{name}.shape" in arrays:
        rows, columns = integers(place, arrays[name + ".shape"]).tolist()
        pointers, indices, data = (arrays[name + p] for p in (".indptr", ".indices", ".data"))
        return from_compressed(place, (rows, columns), pointers, indices, data, by_rows=True)
    if name not in arrays:
        raise InputError(f"{place} is missing")
    return arrays[name].item() if arrays[name].ndim == 0 else arrays[name]


def _cone(place: str, kinds: Any, lengths: Any) -> Cone:
    check_dimension(place, sum(lengths.tolist()))
    if kinds.size != lengths.size or (lengths < 1).any() or not np.isin(kinds, range(3)).all():
        raise InputError(f"{place}: bad cone blocks")
    is_triangular = np.sqrt(8.0 * lengths[kinds == SEMIDEFINITE] + 1.0) % 1 == 0
    if (lengths[kinds == FREE] != 1).any() or not is_triangular.all():
        raise InputError(f"{place}: bad cone sizes")
    return Cone.from_blocks(kinds, lengths)


def _arrays(data: bytes) -> dict[str, Any]:
    arrays, place = {}, "zip archive"
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_claim(place, sum(entry.file_size for entry in archive.infolist()), len(data))
            for entry in archive.infolist():
                name = entry.filename.removesuffix(".npy")
                place, stream = f"array {name}", io.BytesIO(archive.read(entry))
                is_old = np.lib.format.read_magic(stream) == (1, 0)
                header = getattr(np.lib.format, f"read_array_header_{'1' if is_old else '2'}_0")
                shape, _, dtype = header(stream)
                if dtype.hasobject:
                    raise InputError(f"{place}: pickled objects are refused")
                if math.prod(shape) * max(dtype.itemsize, 1) > entry.file_size:
                    raise InputError(f"{place}: claims the shape {shape}, more than the file holds")
                stream.seek(0)
                arrays[name] = np.lib.format.read_array(stream, allow_pickle=False)
    except InputError:
        raise
    except _CORRUPT as error:
        raise InputError(f"{place}: truncated or corrupt ({one_line(error)})") from None
    return arrays


_CORRUPT = (
    *(zipfile.BadZipFile, zlib.error, tokenize.TokenError),
    *(EOFError, OSError, RuntimeError, SyntaxError, ValueError),
)
