"""What `solved` guarantees, in plain NumPy: the oracle for the compiled checker.

The point is z, with F = F(z); for a program, z = (x, y) and F = (Px + c - A'y, Ax - b). `terms`
holds the sum of the sizes of the terms of each entry of F. Each error here must be at most tol.
"""

from typing import Any, NamedTuple

import numpy as np

from socbench.cones.cone import FREE, Cone
from socbench.types import Array

ROUNDING = 2.0**-53


class Guarantee(NamedTuple):
    error: float
    violation: float  # the largest of a block; in a program, of a constraint on x
    objective_error: float  # NaN unless it is a program


def allowance(terms: Any) -> Any:
    """A block may be violated by tol times this."""
    return 100.0 + 1e-4 * terms


class Objective(NamedTuple):
    value: float  # with its constant
    c: Array
    largest_cost: float  # in c and P

    def allowance(self, x: Array) -> float:
        """The value may be off by tol times this."""
        floor = min(1.0, self.largest_cost) or 1.0
        return 100.0 * max(floor, abs(self.value)) + 1e-5 * float(np.abs(self.c) @ np.abs(x))


def violations(cone: Cone, v: Array, dual: bool) -> Array:
    """By how much each block misses its cone: |tail| - head, or |v| in an equation."""
    heads, tails = v[cone.offsets], np.abs(v)
    tails[cone.offsets] = 0.0
    missing = np.hypot.reduceat(tails, cone.offsets) - heads
    missing = np.where(cone.kinds == FREE, np.abs(heads) if dual else 0.0, missing)
    for block in cone.semidefinite:
        eigenvalues = np.linalg.eigvalsh(block.to_matrix(v[block.entries]))
        missing[cone.block_of[block.entries.start]] = -np.minimum(eigenvalues, 0.0).sum()
    return np.maximum(missing, 0.0)


def guarantee(
    cone: Cone, z: Array, F: Array, terms: Array, objective: Objective | None = None
) -> Guarantee:
    """Only a program has an `objective`."""

    def sums(v: Array) -> Array:
        return np.add.reduceat(v, cone.offsets)

    of_z, of_F = violations(cone, z, dual=False), violations(cone, F, dual=True)
    errors = [of_z / allowance(sums(np.abs(z))), of_F / allowance(sums(terms))]
    gaps, products = np.abs(sums(z * F)), sums(np.abs(z) * terms)
    z_norms, F_norms = (np.hypot.reduceat(np.abs(v), cone.offsets) for v in (z, F))
    if objective is None:  # one of each pair is as near to zero as a violation must be
        larger = np.maximum(np.maximum(z_norms, F_norms), 1.0)
        errors.append(gaps / larger / allowance(products / larger))
        violation, objective_error = np.maximum(of_z, of_F), np.nan
    else:  # the gaps, and the violations at the multipliers' prices
        hidden = ROUNDING * products * (cone.lengths > 2)  # (1, 1, 1e-8) seems to be in its cone
        objective_error = np.sum(gaps + z_norms * of_F + F_norms * of_z + hidden)
        n = objective.c.size
        errors.append(np.r_[objective_error / objective.allowance(z[:n])])
        violation = np.where(cone.offsets < n, of_z, of_F)
    error = np.concatenate(errors).max(initial=0.0)
    return Guarantee(float(error), float(violation.max(initial=0.0)), float(objective_error))
