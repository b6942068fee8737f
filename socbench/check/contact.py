"""What `solved` guarantees for contact, in the user's reactions r and velocities u."""

from socbench.jit import kernel
from socbench.types import Array


@kernel("vec vec vec int bool")
def normal_error(r: Array, u: Array, q: Array, size: int, is_coulomb: bool) -> float:
    """Penetration and each contact's gap, against 100 times the largest free velocity.

    A cone's own scale includes mu u_T, in which a huge mu would hide both.
    """
    free = change = force = penetration = gap = 0.0
    for i in range(q.size):
        free, change = max(free, abs(q[i])), max(change, abs(u[i] - q[i]))
        force = max(force, abs(r[i]))
    for first in range(0, q.size, size):
        work = 0.0
        for i in range(first, first + (1 if is_coulomb else size)):
            work += r[i] * u[i]
        penetration, gap = max(penetration, -u[first]), max(gap, abs(work))
    if free == 0.0:
        return 0.0
    # Reactions that hardly change the velocities may be noise, and give r no unit.
    gap *= min(change / free, 1.0) / force if force else 0.0
    return max(penetration, gap) / (100.0 * free)
