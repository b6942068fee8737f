"""SeDuMi's variables: (A or At, b, c, K) for a program, (M, q, K) for a complementarity problem."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.formats import sdpt3
from socbench.formats.compressed import integers
from socbench.formats.limits import check_dimension
from socbench.problems import Problem, conic_program
from socbench.problems.arrays import as_vector
from socbench.problems.conic import Blocks, conic_complementarity

NAMES = ("A", "At", "b", "c", "K", "M", "q", "C", "blk")
_KINDS = {"f": "F", "l": "L+", "q": "Q", "r": "QR"}  # in the order of the variables


def load(found: dict[str, Any]) -> Problem:
    """`found` holds the variables of NAMES, and the structs that hold such variables."""
    found = _unwrapped(found)
    if "blk" in found and "K" not in found:
        return sdpt3.load(found)
    found = {"c": found["C"]} | found if "C" in found else found  # as YALMIP exports it
    matrix = next((name for name in ("A", "At") if name in found), "A")
    is_program, has_M = {matrix, "b", "c"} <= set(found), "M" in found
    is_both = is_program and has_M and "q" in found
    if has_M and not is_program and ("q" in found or matrix not in found):
        matrix = "M"
    problem, notes = _problem(found, matrix), []
    if is_both:
        notes.append(
            f"the file holds two problems; the program ({matrix}, b, c) was taken, "
            "and not the complementarity problem (M, q)"
        )
    if matrix == "A" and _is_ambiguous(found["A"]):
        notes.append(
            "A is square, and is read as in Ax = b; SeDuMi would transpose a square matrix. "
            "Name it At for that reading"
        )
    if notes:
        problem.facts["note"] = "; ".join(notes)
    return problem


def _unwrapped(found: dict[str, Any]) -> dict[str, Any]:
    """The variables of the one struct, such as `model`, that holds a problem, if none is loose."""
    if "K" in found or "blk" in found:
        return found
    models = [n for n, v in found.items() if isinstance(v, dict) and ("K" in v or "blk" in v)]
    if len(models) > 1:
        raise InputError(f"the structs {', '.join(models)} each hold a problem; save one alone")
    return found[models[0]] if models else found


def _is_ambiguous(A: Any) -> bool:
    return A.ndim == 2 and A.shape[0] == A.shape[1] and bool(sp.csr_array(A - A.T).count_nonzero())


def _problem(found: dict[str, Any], matrix: str) -> Problem:
    for name in (matrix, *("q" if matrix == "M" else "bc"), "K"):
        if name not in found:
            raise InputError(f"variable {name} is missing; expected A (or At), b, c, K or M, q, K")
        if not (isinstance(found[name], dict) if name == "K" else hasattr(found[name], "shape")):
            raise InputError(f"variable {name} must be {'a struct' if name == 'K' else 'numeric'}")
    blocks = _blocks(found["K"])
    n = check_dimension("variable K", sum(size for _, size in blocks))
    if matrix == "M":
        return conic_complementarity(found["M"], found["q"], blocks)
    b, c = as_vector("b", found["b"], finite=False), as_vector("c", found["c"])
    A = found[matrix].T if matrix == "At" else found[matrix]
    if A.ndim != 2 or 0 in A.shape:
        A = A if A.ndim != 2 else np.zeros((0, n))
    elif A.shape[1] != n:  # the name can lie; only for a square matrix is it all we have
        A = A.T
    # SeDuMi lets a lone 0 stand for a vector of zeros.
    b, c = (np.zeros(k) if v.tolist() == [0.0] else v for v, k in ((b, A.shape[0]), (c, n)))
    if c.size != n:
        raise InputError(f"variable K: the cone sizes add up to {n}, but c has length {c.size}")
    return conic_program(c, A, b, blocks, [("L=", b.size)] if b.size else [])


def _is_empty(value: Any) -> bool:
    """YALMIP writes every field that it knows, such as the struct K.sos, even if it is unused."""
    if isinstance(value, dict | list):
        return all(map(_is_empty, value.values() if isinstance(value, dict) else value))
    return 0 in value.shape if hasattr(value, "shape") else not value


def _blocks(K: dict[str, Any]) -> Blocks:
    sizes = {}
    for field, value in K.items():
        place = f"variable K.{field}"
        if not hasattr(value, "shape"):
            if not _is_empty(value):
                fault = "must be numeric" if field in _KINDS else "is not supported"
                raise InputError(f"{place} {fault}")
            continue
        check_dimension(place, int(np.prod(value.shape, dtype=object)))
        numbers = integers(place, value.toarray() if sp.issparse(value) else value)
        sizes[field] = numbers[numbers != 0].tolist()
        if sizes[field] and field not in _KINDS:
            what = "semidefinite blocks are" if field == "s" else "this field is"
            what = "complex data is" if "complex" in field else what
            raise InputError(f"{place}: {what} not supported")
        if (numbers < 0).any() or (field in "fl" and len(sizes[field]) > 1):
            raise InputError(f"{place}: bad cone sizes {sizes[field][:5]}")
    return [(kind, size) for field, kind in _KINDS.items() for size in sizes.get(field, [])]
