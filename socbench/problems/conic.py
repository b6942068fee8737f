"""Problems in the general form of files, with cones on variables and on rows."""

from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.cones.cone import FREE, SECOND_ORDER, Cone
from socbench.errors import InputError, unknown
from socbench.problems.affine import AffineSOCCP
from socbench.problems.arrays import as_cone, as_matrix, as_vector
from socbench.problems.base import Problem
from socbench.problems.boxed import MCP
from socbench.problems.contact import ContactProblem
from socbench.problems.missing_bounds import without_missing_bounds
from socbench.problems.noise import NOISE
from socbench.problems.socp import SOCP, Blocks, GeneralForm
from socbench.types import Array, Mask, Matrix

KINDS = ("F", "L=", "L+", "L-", "Q", "QR")


def conic_program(
    c: Any,
    A: Any,
    b: Any,
    variables: Blocks,
    rows: Blocks,
    maximize: bool = False,
    offset: float = 0.0,
    P: Any = None,
    noise: float = NOISE,
) -> SOCP:
    """Optimise x.Px / 2 + c.x + offset with x in the cones `variables` and Ax - b in `rows`.

    A cone is (kind, size): F free, L= zero, L+ non-negative, L- non-positive, Q second-order,
    QR rotated (2 x0 x1 >= |rest|^2). Results are in the variables given here. Multipliers skip
    free rows, and end with one for each variable that is fixed at zero. An infinite entry of
    b is a missing bound.
    """
    c, b = as_vector("c", c), as_vector("b", b, finite=False)
    A = sp.csr_array(as_matrix("A", A, (b.size, c.size)))
    given = GeneralForm(c, A, b, list(variables), list(rows))
    cone, turn, _, is_zero = _standard(variables, c.size, "c")
    row_cone, turn_rows, is_free_row, _ = _standard(rows, b.size, "b")
    if not np.isfinite(b).all():
        A, b = without_missing_bounds(given)
    kept = ~is_free_row
    kept_blocks, fixed = kept[row_cone.offsets], int(is_zero.sum())
    row_cone = Cone.from_blocks(row_cone.kinds[kept_blocks], row_cone.lengths[kept_blocks])
    problem = SOCP(
        turn @ c,
        sp.vstack([(turn_rows @ A @ turn)[kept], sp.eye_array(c.size, format="csr")[is_zero]]),
        np.r_[(turn_rows @ b)[kept], np.zeros(fixed)],
        cone,
        row_cone * Cone(free=fixed),
        maximize,
        offset,
        None if P is None else turn @ as_matrix("P", P, turn.shape) @ turn,
        noise,
    )
    reflections = [turn, turn_rows[kept][:, kept], sp.eye_array(fixed)]
    problem.reflection = sp.block_diag(reflections, format="csr")
    problem.general_form = given
    return problem


def general_form(problem: SOCP) -> GeneralForm:
    """Any second-order cone program in this form, in the user's variables."""

    def blocks(cone: Cone, free_kind: str) -> Blocks:
        if cone.semidefinite:
            raise InputError("semidefinite blocks cannot be written in this form; save as .npz")
        kinds = np.where(cone.is_free, free_kind, np.where(cone.sizes == 1, "L+", "Q"))
        merged: list[tuple[str, int]] = []
        for kind, run in groupby(
            zip(kinds.tolist(), cone.sizes.tolist(), strict=True), itemgetter(0)
        ):
            same = list(run)
            merged += same if kind == "Q" else [(kind, len(same))]
        return merged

    if problem.general_form is not None:
        return _with_edits(problem, problem.general_form)
    variables, rows = blocks(problem.cone, "F"), blocks(problem.rows, "L=")
    return GeneralForm(problem.c, problem.A, problem.b, variables, rows)


def _with_edits(problem: SOCP, given: GeneralForm) -> GeneralForm:
    """The arguments of `conic_program`, with what was edited since turned back into their signs.

    All else stays as it was given, such as a free row or an infinite bound.
    """
    built, n = conic_program(*given), problem.n
    rows = np.flatnonzero(~_standard(given.rows, given.b.size, "b")[2])
    turn, turn_rows = built.reflection[:n, :n], built.reflection[n:, n:]
    A, A_built = sp.csr_array(problem.A), sp.csr_array(built.A)
    if problem.b[rows.size :].any() or ((A != 0.0) != (A_built != 0.0))[rows.size :].nnz:
        raise InputError("the last rows of a conic_program fix variables at 0; build a new one")
    # `place` leads from the program's rows to the given ones.
    place = sp.eye_array(given.b.size, format="csr")[:, rows] @ turn_rows[: rows.size]
    is_new = abs(place) @ ((problem.b != built.b) + (A_built != A).sum(axis=1)) > 0.0
    kept, new = (sp.diags_array(1.0 * mask) for mask in (~is_new, is_new))
    return given._replace(
        c=given.c if (problem.c == built.c).all() else turn @ problem.c,
        A=sp.csr_array(kept @ given.A + new @ place @ A @ turn) if is_new.any() else given.A,
        b=np.where(is_new, place @ problem.b, given.b),
    )


def block_name(problem: Problem, k: int, of_F: bool) -> str:
    """What the user calls block k of z, or of F."""
    cone = problem.soccp.cone
    first, size = int(cone.offsets[k]), int(cone.lengths[k])
    if isinstance(problem, MCP):
        return problem.block_name(k, of_F)
    if isinstance(problem, ContactProblem):
        entries = np.flatnonzero(problem.direction(1.0 * (cone.block_of == k)))
        contact = entries[0] // problem.law.size if entries.size else "?"
        return f"the {'velocity' if of_F else 'reaction'} at contact {contact}"
    if not isinstance(problem, SOCP) or first < problem.n:
        symbol = "x" if not of_F else "the reduced cost of x" if isinstance(problem, SOCP) else "F"
        return f"{symbol}[{first}]" if size == 1 else f"{symbol}[{first}:{first + size}]"
    row = first - problem.n
    given = problem.general_form
    if given is not None:  # free rows are left out; fixed variables follow
        kinds = (
            np.repeat([k for k, _ in v], [n for _, n in v]) for v in (given.rows, given.variables)
        )
        rows, fixed = np.flatnonzero(next(kinds) != "F"), np.flatnonzero(next(kinds) == "L=")
        if row >= rows.size:
            return f"x[{fixed[row - rows.size]}]"
        row = int(rows[row])
    name = f"row {row}" if size == 1 else f"the cone of rows {row} to {row + size - 1}"
    ends = np.cumsum([count for _, count in problem.row_names])
    if (run := int(np.searchsorted(ends, row, side="right"))) < ends.size:
        name += f" ({problem.row_names[run][0]})"
    return name if of_F else f"the multiplier of {name}"


def conic_complementarity(M: Any, q: Any, variables: Blocks) -> Problem:
    """An affine complementarity problem on cones of the kinds F, L+, Q and QR."""
    if any(kind == "QR" for kind, _ in variables):
        return RotatedSOCCP(M, q, variables)
    return AffineSOCCP(M, q, _standard(variables, as_vector("q", q).size, "q")[0])


class RotatedSOCCP(Problem):
    """Solvers see the rotated cones reflected onto standard ones."""

    def __init__(self, M: Any, q: Any, variables: Blocks) -> None:
        self.M, self.q, self.variables = M, q, variables
        self._settle()

    def _settle(self) -> None:
        self.q, self.variables = as_vector("q", self.q), list(self.variables)
        self.n = self.q.size
        self.M = as_matrix("M", self.M, (self.n, self.n))
        cone, self.turn, _, _ = _standard(self.variables, self.n, "q")
        self._standard = AffineSOCCP(self.turn @ self.M @ self.turn, self.turn @ self.q, cone)

    @property
    def soccp(self) -> AffineSOCCP:
        return self._standard

    def pack(self, x: Any, y: Any = None) -> Array:
        return self.turn @ super().pack(x, y)

    def unpack(self, z: Array) -> tuple[Array, None]:
        return self.turn @ z, None


def _standard(blocks: Blocks, n: int, of: str) -> tuple[Cone, Matrix, Mask, Mask]:
    """The standard cone, the reflection onto it, and which entries are of kind F and of kind L=."""
    code_of = {kind: code for code, kind in enumerate(KINDS)}
    try:
        codes = np.array([code_of[kind] for kind, _ in blocks], dtype=np.int64)
    except KeyError as error:
        raise unknown("cone", error.args[0], KINDS) from None
    given = as_cone([size for _, size in blocks], n, of)
    sizes, kind = given.sizes, np.repeat(codes, given.sizes)
    rotated = given.starts[codes == code_of["QR"]]
    if (sizes[codes == code_of["QR"]] < 2).any():
        raise InputError("a rotated cone needs a size of at least 2")
    whole = codes >= code_of["Q"]  # the other kinds fall apart into blocks of size 1
    counts = np.where(whole, 1, sizes)
    kinds = np.where(codes <= code_of["L="], FREE, SECOND_ORDER)
    cone = Cone.from_blocks(np.repeat(kinds, counts), np.repeat(np.where(whole, sizes, 1), counts))
    # (x0, x1) -> (x0 + x1, x0 - x1) / sqrt(2) is its own inverse.
    diagonal = np.where(kind == code_of["L-"], -1.0, 1.0)
    diagonal[rotated], diagonal[rotated + 1] = np.sqrt(0.5), -np.sqrt(0.5)
    mixing = sp.csr_array((diagonal[rotated], (rotated, rotated + 1)), shape=(n, n))
    turn = sp.csr_array(sp.diags_array(diagonal) + mixing + mixing.T)
    return cone, turn, kind == code_of["F"], kind == code_of["L="]
