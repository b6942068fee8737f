"""One time step of a wall of rigid boxes, with four redundant contacts wherever two faces meet."""

import numpy as np
import scipy.sparse as sp

from socbench.parameters import AtLeastOne, Count, NonNegative
from socbench.problems.contact import ContactProblem, Friction
from socbench.types import Array

_SIZE = np.array([0.9, 0.5, 0.4])  # of a box, in metres; neighbours in a row stand 1 apart
_TIME_STEP, _GRAVITY = 0.01, 9.81


def generate(
    rng: np.random.Generator,
    boxes: Count = 20,
    height: Count = 5,
    mu: NonNegative = 0.5,
    mass_ratio: AtLeastOne = 10.0,
    shake: NonNegative = 0.01,
    bonded: bool = True,
    friction: Friction = "coulomb",
) -> ContactProblem:
    """A bonded wall has about 7 contacts a box, so 2,800 boxes have 20,000.

    mass_ratio: between the heaviest box and the lightest. shake: the boxes' random speed, in m/s.
    bonded: each box rests on two others, as bricks do; or else they form separate towers.
    """
    column, level = np.divmod(np.arange(boxes), height)
    centres = np.c_[column + 0.5 * bonded * (level % 2), np.zeros(boxes), (level + 0.5) * _SIZE[2]]
    centres[:, :2] += rng.uniform(-0.04, 0.04, (boxes, 2))
    upper, lower, points = _contacts(centres, column, level, height)
    H = _jacobian(centres, upper, points) - _jacobian(centres, lower, points)
    inertia = (np.sum(_SIZE**2) - _SIZE**2) / 12.0
    masses = np.outer(mass_ratio ** rng.random(boxes), np.r_[np.ones(3), inertia]).ravel()
    velocity = shake * rng.standard_normal((boxes, 6))
    velocity[:, 2] -= _TIME_STEP * _GRAVITY
    return ContactProblem.from_global(
        *(sp.diags_array(masses), H, masses * velocity.ravel(), np.zeros(points.size)),
        *(np.full(len(points), mu), 3, friction),
    )


def _contacts(
    centres: Array, column: np.ndarray, level: np.ndarray, height: int
) -> tuple[np.ndarray, ...]:
    """The box above, the box below (-1 for the ground) and the point of each contact."""
    found = []
    for box, centre in enumerate(centres):
        below = [(column[box] + shift) * height + level[box] - 1 for shift in (-1, 0, 1)]
        for other in [k for k in below if 0 <= k < len(centres)] if level[box] else [-1]:
            pair = np.array([centre, centres[other if other >= 0 else box]])
            low, high = pair.max(axis=0) - _SIZE / 2, pair.min(axis=0) + _SIZE / 2
            if high[0] - low[0] > 0.1:
                corners = ((x, y) for x in (low[0], high[0]) for y in (low[1], high[1]))
                found += [(box, other, x, y, centre[2] - _SIZE[2] / 2) for x, y in corners]
    table = np.array(found)
    return table[:, 0].astype(int), table[:, 1].astype(int), table[:, 2:]


def _jacobian(centres: Array, box: np.ndarray, points: Array) -> sp.csr_array:
    """The force and the moment on each `box` of a unit reaction along z, x and y at its point."""
    at = np.flatnonzero(box >= 0)
    axes = np.broadcast_to(np.eye(3)[[2, 0, 1]], (at.size, 3, 3))
    values = np.concatenate(
        [axes, np.cross((points[at] - centres[box[at]])[:, None], axes)], axis=2
    )
    rows = 6 * box[at, None, None] + np.arange(6) + np.zeros((1, 3, 1), int)
    columns = 3 * at[:, None, None] + np.arange(3)[:, None] + np.zeros(6, int)
    kept = values != 0.0
    return sp.csr_array(
        (values[kept], (rows[kept], columns[kept])), (6 * len(centres), points.size)
    )
