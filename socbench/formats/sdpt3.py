"""SDPT3's variables blk, At (or A), C and b, in which each block has a cell of its own."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.formats.compressed import integers
from socbench.formats.limits import check_dimension
from socbench.problems import Problem, conic_program
from socbench.problems.arrays import as_vector

_KINDS = {"u": "F", "l": "L+", "q": "Q"}


def load(found: dict[str, Any]) -> Problem:
    matrix, cost = "At" if "At" in found else "A", "C" if "C" in found else "c"
    for name in (matrix, cost, "b"):
        if name not in found:
            raise InputError(f"variable {name} is missing; SDPT3's form has blk, At, C and b")
    blk, parts, costs = (_cells(found[name]) for name in ("blk", matrix, cost))
    count, b = len(parts), as_vector("b", _numeric("b", found["b"]))
    if not count or len(blk) != 2 * count or len(costs) != count:
        raise InputError(f"blk must have two columns, and a row for each cell of {matrix} and C")
    blocks, columns, c = [], [], []
    for k, (kind, given, part) in enumerate(zip(blk[:count], blk[count:], parts, strict=True), 1):
        if not isinstance(kind, str) or kind not in _KINDS:
            what = "semidefinite blocks are" if str(kind) == "s" else "this kind of block is"
            raise InputError(f"variable blk{{{k},1}}: {what} not supported")
        sizes = integers(f"variable blk{{{k},2}}", given).tolist()
        size = check_dimension(f"variable blk{{{k},2}}", sum(sizes))
        part = sp.csr_array(_numeric(f"{matrix}{{{k}}}", part))
        # Under either name SDPT3 takes a cell as A', and transposes only one that does not fit.
        part = part.T if part.shape == (size, b.size) else part
        if part.shape != (b.size, size):
            raise InputError(f"variable {matrix}{{{k}}} must be {size} by {b.size}")
        blocks += [(_KINDS[kind], one) for one in sizes]
        columns.append(part)
        c.append(as_vector(f"C{{{k}}}", _numeric(f"C{{{k}}}", costs[k - 1]), size))
    return conic_program(np.concatenate(c), sp.hstack(columns), b, blocks, [("L=", b.size)])


def _cells(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _numeric(name: str, value: Any) -> Any:
    if getattr(value, "ndim", 0) != 2:
        raise InputError(f"variable {name} must be a numeric matrix")
    return value
