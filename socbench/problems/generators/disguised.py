"""Easy problems with a known answer, dressed with huge idle numbers and mixed units."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.linalg import block_diag

from socbench.cones import Cone
from socbench.errors import unknown
from socbench.parameters import AtLeastOne, Count
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import Problem
from socbench.problems.generators.known import Kind, Known, Outcome, known
from socbench.problems.socp import SOCP
from socbench.types import Array, Mask

Rng = np.random.Generator


@dataclass(frozen=True)
class Disguised:
    """F = Mz + q, whose units are those of `plain` times `x_unit` and `F_unit`.

    `plain` has the same unknowns and the same solutions, and moderate data.
    """

    plain: Known
    q: Array  # in plain units, but with the huge numbers
    x_unit: Array
    F_unit: Array
    slack: Array  # by how much the solution exceeds plain's, in plain units

    @classmethod
    def of(cls, plain: Known) -> "Disguised":
        ones = np.ones(plain.q.size)
        return cls(plain, plain.q, ones, ones, 0.0 * ones)

    def problem(self) -> Problem:
        plain, order = self.plain, np.argsort(self.plain.is_row, kind="stable")
        M = (self.F_unit[:, None] * plain.M / self.x_unit)[np.ix_(order, order)]
        q, n = (self.F_unit * self.q)[order], int(np.sum(~plain.is_row))
        is_row = plain.is_row[plain.cone.offsets]
        cone, rows = (
            Cone.from_blocks(plain.cone.kinds[side], plain.cone.lengths[side])
            for side in (~is_row, is_row)
        )
        problem: Problem
        if plain.kind == "affine":
            problem = AffineSOCCP(M, q, cone)
        else:  # a part in units of 1e-20 looks like rounding noise, and is none
            problem = SOCP(q[:n], M[n:, :n], -q[n:], cone, rows, noise=0.0)
        if plain.outcome == "solved":
            problem.solution = (self.x_unit * (plain.z + self.slack))[order][:n]
        problem.facts["expected"] = plain.outcome
        return problem

    def undisguised(self, x: Array, y: Array | None) -> Array:
        """A solver's point as a point of `plain`, but for the `slack`."""
        z = np.empty(self.q.size)
        z[np.argsort(self.plain.is_row, kind="stable")] = x if y is None else np.r_[x, y]
        return z / self.x_unit

    def beside(self, other: "Disguised") -> "Disguised":
        pairs = ((getattr(self, k), getattr(other, k)) for k in ("q", "x_unit", "F_unit", "slack"))
        return Disguised(self.plain.beside(other.plain), *map(np.concatenate, pairs))


def _with_idle_blocks(
    model: Disguised, rng: Rng, size: float, A: Array, is_row: bool, cones: Cone
) -> Disguised:
    """Adds blocks F = Az + q that are far inside their cone, so that their unknowns end at zero."""
    plain, e = model.plain, cones.identity()
    if plain.outcome != "solved":  # they must not block the ray that shows there is no solution
        A = A - np.outer(A @ plain.ray, plain.ray * (plain.ray != 0)) / (plain.ray @ plain.ray)
        A[np.abs(A) < 1e-12] = 0.0
    energies = model.x_unit * model.F_unit
    back = -A.T * (energies.max() / energies)[:, None]  # skew in the model's units
    M = np.block([[plain.M, back], [A, np.zeros((e.size, e.size))]])
    room = e * (10.0 + 10.0 * np.abs(A).sum())
    zeros, flags = np.zeros(e.size), np.full(e.size, is_row)
    extended = plain.extended(M, room, cones, zeros, flags)
    # Its coefficients are moderate in the units that the model has now.
    weight = np.abs(A / model.x_unit).max() or 1.0
    return Disguised(
        extended,
        np.r_[model.q, size * room * rng.uniform(1.0, 2.0)],
        np.r_[model.x_unit, zeros + energies.max() * weight],
        np.r_[model.F_unit, zeros + 1.0 / weight],
        np.r_[model.slack, zeros],
    )


def _held(model: Disguised, is_row: bool) -> Mask:
    """The unknowns that a new block may hold; a slack would not leave it idle."""
    plain = model.plain
    return (model.slack == 0.0) & ((plain.is_row != is_row) | (plain.kind == "affine"))


def bounds(model: Disguised, rng: Rng, size: float) -> Disguised:
    """z_j <= huge, on about half of the variables."""
    is_row = model.plain.kind == "program"
    chosen = _held(model, is_row) & (rng.random(model.q.size) < 0.5)
    if not chosen.any():
        return model
    A = -np.eye(chosen.size)[chosen]
    return _with_idle_blocks(model, rng, size, A, is_row, Cone([1] * len(A)))


def rows(model: Disguised, rng: Rng, size: float) -> Disguised:
    """A dense row, or a ball, with a huge right-hand side."""
    is_row, cone = model.plain.kind == "program", Cone([int(rng.choice([1, 3]))])
    A = rng.standard_normal((cone.n, model.q.size)) * _held(model, is_row)
    return _with_idle_blocks(model, rng, size, A, is_row, cone)


def costs(model: Disguised, rng: Rng, size: float) -> Disguised:
    """Further variables at a huge cost."""
    cone = Cone([1, int(rng.choice([1, 3]))])
    A = rng.standard_normal((cone.n, model.q.size)) * _held(model, False)
    return _with_idle_blocks(model, rng, size, A, False, cone)


def slacks(model: Disguised, rng: Rng, size: float) -> Disguised:
    """A huge bound in standard form: a.x + s = huge, with s >= 0."""
    wide = rows(model, np.random.default_rng(rng.integers(2**32)), size)
    if wide.plain.cone.lengths[-1] > 1:
        return slacks(model, rng, size)
    plain, n = wide.plain, wide.q.size
    M = block_diag(plain.M, 0.0)
    M[n - 1, n], M[n, n - 1] = -1.0, 1.0
    level = plain.M[-1] @ plain.z + plain.q[-1]
    cone = model.plain.cone * Cone([1], free=1)
    longer = plain.extended(M, np.zeros(1), Cone([1]), np.array([level]), np.zeros(1, bool))
    return Disguised(
        replace(longer, cone=cone),
        np.r_[wide.q, 0.0],
        np.r_[wide.x_unit, wide.F_unit[-1]],
        np.r_[wide.F_unit, wide.x_unit[-1]],
        np.r_[wide.slack, wide.q[-1] - plain.q[-1]],
    )


def parts(model: Disguised, rng: Rng, size: float) -> Disguised:
    """Another problem beside it, in other units of x or of F."""
    other = Disguised.of(known(rng, model.plain.kind, "solved", 4))
    primal, dual = size ** rng.choice([[1, 0], [0, 1], [1, 1], [-1, 0], [0, -1], [-1, -1]])
    if model.plain.kind == "affine":
        x_unit, F_unit = np.full_like(other.q, primal), np.full_like(other.q, dual)
    else:
        is_row = other.plain.is_row
        x_unit, F_unit = np.where(is_row, dual, primal), np.where(is_row, primal, dual)
    return model.beside(replace(other, x_unit=x_unit, F_unit=F_unit))


def scales(model: Disguised, rng: Rng, size: float) -> Disguised:
    """Other units for one block or all; in an affine problem also for a row or column alone."""
    cone = model.plain.cone
    p, style = cone.lengths.size, rng.integers(3) * (model.plain.kind == "affine")
    one = (np.arange(p) == rng.integers(p)) * rng.choice([-1.0, 1.0])
    factors = size ** (one if rng.random() < 0.5 else rng.uniform(-0.5, 0.5, p))[cone.block_of]
    x_unit, F_unit = (
        model.x_unit * factors ** int(style != 1),
        model.F_unit / factors ** int(style != 2),
    )
    return replace(model, x_unit=x_unit, F_unit=F_unit)


# In the order in which they are applied.
DISGUISES = {f.__name__: f for f in (parts, bounds, rows, costs, slacks, scales)}


def disguise(plain: Known, rng: Rng, names: list[str], size: float) -> Disguised:
    for name in names:
        if name not in DISGUISES:
            raise unknown("disguise", name, DISGUISES)
    model = Disguised.of(plain)
    for name, apply in DISGUISES.items():
        model = apply(model, rng, size) if name in names else model
    return model


def generate(
    rng: Rng,
    kind: Kind = "program",
    outcome: Literal["solved", "infeasible", "unbounded"] = "solved",
    disguises: str = "all",
    size: AtLeastOne = 1e10,
    blocks: Count = 6,
) -> Problem:
    """`disguises` is `all`, `none`, or some of parts, bounds, rows, costs, slacks and scales,
    joined by +. `size` is that of the huge numbers. The column `expected` holds the outcome."""
    names = {"all": list(DISGUISES), "none": []}.get(disguises, disguises.split("+"))
    expected: Outcome = outcome
    return disguise(known(rng, kind, expected, blocks), rng, names, size).problem()
