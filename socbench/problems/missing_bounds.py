"""An infinite entry of b: a bound that is not there."""

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.problems.socp import Blocks, GeneralForm
from socbench.types import Array, Mask, Matrix

_SIGNS = {"L+": 1.0, "L-": -1.0}


def without_missing_bounds(form: GeneralForm) -> tuple[Matrix, Array]:
    """A and b in which such a row is a constant that always holds, so that y keeps its length."""
    b, is_kept = form.b.copy(), np.isfinite(form.b)
    if np.isnan(b).any():
        raise InputError("b contains NaN")
    kinds, starts, sizes = _by_entry(form.rows)
    has_slack = _has_slack(form)
    for i in np.flatnonzero(~is_kept):
        kind, tail = kinds[i], starts[i] + {"Q": 1, "QR": 2}.get(kinds[i], 1)
        room = -np.sign(b[i])  # the sign of Ax - b
        if kind in ("Q", "QR") and i < tail and room > 0.0:  # an infinite radius frees the rest
            rest = slice(tail, starts[i] + sizes[i])
            if not np.isfinite(b[rest]).all():
                raise InputError(f"b is infinite inside the cone that starts at row {starts[i]}")
            b[i], b[rest], is_kept[rest] = -1.0, 0.0, False
        elif kind == "F" or room == _SIGNS.get(kind):
            b[i] = -room
        elif kind == "L=" and has_slack[i]:
            b[i] = 0.0
        else:
            raise InputError(f"b[{i}] = {b[i]} is no missing bound: its row ({kind}) cannot hold")
    A = sp.diags_array(1.0 * is_kept) @ form.A
    A.eliminate_zeros()
    return A, b


def _has_slack(form: GeneralForm) -> Mask:
    """The rows that may be a bound in standard form, as in x + s = inf with s >= 0."""
    signs = np.array([_SIGNS.get(kind, 0.0) for kind in _by_entry(form.variables)[0]])
    is_alone = np.bincount(form.A.indices[form.A.data != 0.0], minlength=form.c.size) == 1
    slacks = sp.coo_array(form.A * (signs * is_alone * (form.c == 0.0)))
    helps = slacks.data * np.sign(form.b[slacks.row]) > 0.0
    return np.bincount(slacks.row[helps], minlength=form.b.size) > 0


def _by_entry(blocks: Blocks) -> tuple[np.ndarray, ...]:
    """The kind, the start and the size of each entry's block."""
    kinds, sizes = (np.array(column) for column in zip(*blocks, strict=True))
    return tuple(np.repeat(column, sizes) for column in (kinds, np.cumsum(sizes) - sizes, sizes))
