"""One time step of a block of touching spheres on the ground, with rolling friction."""

import numpy as np
import scipy.sparse as sp

from socbench.parameters import AtLeastOne, Count, NonNegative
from socbench.problems.contact import ContactProblem, Friction

_RADIUS, _TIME_STEP, _GRAVITY = 0.5, 0.01, 9.81


def generate(
    rng: np.random.Generator,
    side: Count = 3,
    height: Count = 3,
    mu: NonNegative = 0.5,
    rolling: NonNegative = 0.05,
    mass_ratio: AtLeastOne = 10.0,
    shake: NonNegative = 0.01,
    friction: Friction = "coulomb",
) -> ContactProblem:
    """side x side x height spheres on a cubic lattice, with nearly three contacts each.

    rolling: mu_r, in metres. mass_ratio and shake are as in `box_stack`.
    """
    numbers = np.arange(side * side * height).reshape(side, side, height)
    count, parts = numbers.size, []
    for axis in range(3):
        frame = np.roll(np.eye(3), -axis, axis=0)  # the normal, and two tangents
        behind = np.roll(numbers, 1, axis)
        np.moveaxis(behind, axis, 0)[0] = -1  # the ground, or nothing
        is_contact = (behind >= 0) | (axis == 2)
        contact = np.arange(is_contact.sum())
        total = 0.0
        for sphere, sign in ((numbers[is_contact], 1.0), (behind[is_contact], -1.0)):
            force = np.vstack([frame, np.zeros((2, 3))])
            moment = np.vstack([np.cross(-sign * _RADIUS * frame[0], frame), frame[1:]])
            at = sphere >= 0
            touching = sp.csr_array(
                (np.full(at.sum(), sign), (sphere[at], contact[at])), (count, at.size)
            )
            total = total + sp.kron(touching, sp.csr_array(np.hstack([force, moment]).T), "csr")
        parts.append(total)
    H, inertia = sp.hstack(parts, "csr"), np.repeat([1.0, 0.4 * _RADIUS**2], 3)
    masses = np.outer(mass_ratio ** rng.random(count), inertia).ravel()
    velocity = shake * rng.standard_normal((count, 6))
    velocity[:, 2] -= _TIME_STEP * _GRAVITY
    data = sp.diags_array(masses), H, masses * velocity.ravel(), np.zeros(H.shape[1])
    return ContactProblem.from_global(*data, np.full(H.shape[1] // 5, mu), 3, friction, rolling)
