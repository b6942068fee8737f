"""FCLIB's frictional contact problems, local and global."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.formats.compressed import from_compressed, from_triplets
from socbench.formats.hdf5 import Node
from socbench.problems import ContactProblem
from socbench.problems.contact import Friction
from socbench.types import Matrix

_BY_COLUMNS, _BY_ROWS = -1, -2


def load(root: Node, friction: Friction) -> ContactProblem:
    names = [name for name in root.names() if name.startswith("fclib")]
    group = root["fclib_local" if "fclib_local" in names else names[0]]
    vectors = group["vectors"]
    blocks = sorted({"G", "V", "R"} & set(group.names())) + sorted(
        {"b", "s"} & set(vectors.names())
    )
    if blocks:
        raise InputError(f"{group.place}: equality blocks ({', '.join(blocks)}) are not supported")
    is_rolling = "rolling" in group.place or "mu_r" in vectors.names()
    law = vectors["mu"].array(), group["spacedim"].integer(), friction
    rolling = vectors["mu_r"].array() if is_rolling else None
    if group.place.startswith("/fclib_local"):
        return mirrored(ContactProblem, (_matrix(group["W"]), vectors["q"].array()), *law, rolling)
    data = _matrix(group["M"]), _matrix(group["H"]), vectors["f"].array(), vectors["w"].array()
    return mirrored(ContactProblem.from_global, data, *law, rolling)


def mirrored(
    build: Callable[..., ContactProblem], data: Sequence[Any], *law: Any
) -> ContactProblem:
    """The problem, with its first matrix made whole."""
    M, is_half = _whole(sp.csr_array(data[0]))
    problem, what = build(M, *data[1:], *law), "W" if len(data) == 2 else "the mass matrix M"
    if is_half:
        problem.facts["note"] = f"{what} holds one triangle only, which is mirrored"
    return problem


def _whole(M: Matrix) -> tuple[Matrix, bool]:
    """M, mirrored if it holds one triangle; and whether it did."""
    above, below = sp.triu(M, 1), sp.tril(M, -1)
    if M.shape[0] != M.shape[1] or bool(above.count_nonzero()) == bool(below.count_nonzero()):
        return M, False
    return M + above.T + below.T, True


def _matrix(node: Node) -> Matrix:
    shape, count = (node["m"].integer(), node["n"].integer()), node["nz"].integer()
    p, i, x = (np.ravel(node[name].array()) for name in "pix")
    if count in (_BY_COLUMNS, _BY_ROWS):
        return from_compressed(node.place, shape, p, i, x, by_rows=count == _BY_ROWS)
    if not 0 <= count <= min(p.size, i.size, x.size):
        raise InputError(f"{node.place}/nz: {count} is no storage code, nor a count the file holds")
    # fclib.h calls p the rows of a triplet, but every sample file has them in i.
    return from_triplets(node.place, shape, i[:count], p[:count], x[:count])
