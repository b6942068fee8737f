"""De Saxce's shift of the normal velocity by the speed of sliding, and contact's own errors."""

from cython import ccall, nogil
from cython.cimports.libc.math import fabs, sqrt

from socbench.cones.kernels import norm_between
from socbench.types import Flag, Idx, Index, Mat, Vec, Void


@ccall
@nogil
def add_sliding(y: Vec, starts: Idx, sizes: Idx) -> Void:
    for k in range(len(starts)):
        y[starts[k]] += norm_between(y, starts[k] + 1, starts[k] + sizes[k])


@ccall
@nogil
def add_sliding_rows(pointers: Idx, J: Vec, y: Vec, starts: Idx, sizes: Idx) -> Void:
    """Its Jacobian at y, for rows J of which those of a block have the same columns."""
    for k in range(len(starts)):
        start, end = starts[k], starts[k] + sizes[k]
        speed, head = norm_between(y, start + 1, end), pointers[start]
        for i in range(start + 1, end if speed > 0.0 else 0):
            first, share = pointers[i], y[i] / speed
            for j in range(pointers[i + 1] - first):
                J[head + j] += share * J[first + j]


@ccall
@nogil
def field_error(r: Vec, u: Vec, q: Vec, radii: Mat, is_coulomb: Flag) -> float:
    """|r - proj(r - shifted u)| / |q|. `radii` has each contact's mu, and perhaps its mu_r."""
    radius: float
    size, discs = len(r) // max(radii.shape[0], 1), radii.shape[1]
    width, error, whole = (size - 1) // discs, 0.0, 0.0
    for k in range(radii.shape[0]):
        first, a, b = k * size, 0.0, 0.0
        normal: float = r[first] - u[first]
        for disc in range(discs):
            speed, square = 0.0, 0.0
            for i in range(first + 1 + disc * width, first + 1 + (disc + 1) * width):
                speed, square = speed + u[i] ** 2, square + (r[i] - u[i]) ** 2
            normal -= radii[k, disc] * sqrt(speed) if is_coulomb else 0.0
            a, b = a if disc else sqrt(square), sqrt(square) if disc else b
        mu, mu_r = radii[k, 0], radii[k, 1] if discs > 1 else 0.0
        t: float = max(
            0.0, normal, (normal + mu * a) / (1 + mu**2), (normal + mu_r * b) / (1 + mu_r**2)
        )
        t = max(t, (normal + mu * a + mu_r * b) / (1 + mu**2 + mu_r**2))
        error, whole = error + (r[first] - t) ** 2, whole + q[first] ** 2
        for i in range(first + 1, first + size):
            radius, norm = (mu if i <= first + width else mu_r) * t, a if i <= first + width else b
            share = radius / norm if norm > radius else 1.0
            error, whole = error + (r[i] - share * (r[i] - u[i])) ** 2, whole + q[i] ** 2
    return sqrt(error / (whole if whole > 0.0 else 1.0))


@ccall
@nogil
def normal_error(r: Vec, u: Vec, q: Vec, size: Index, is_coulomb: Flag) -> float:
    """Penetration and each contact's gap, against 100 times the largest free velocity.

    A cone's own scale includes mu u_T, in which a huge mu would hide both.
    """
    free, change, force, penetration, gap = 0.0, 0.0, 0.0, 0.0, 0.0
    for i in range(len(q)):
        free, change = max(free, fabs(q[i])), max(change, fabs(u[i] - q[i]))
        force = max(force, fabs(r[i]))
    if free == 0.0:
        return 0.0
    for k in range(len(q) // size):
        work = 0.0
        for i in range(k * size, k * size + (1 if is_coulomb else size)):
            work += r[i] * u[i]
        penetration, gap = max(penetration, -u[k * size]), max(gap, fabs(work))
    # Reactions that hardly change the velocities may be noise, and give r no unit.
    gap *= min(change / free, 1.0) / force if force != 0.0 else 0.0
    return max(penetration, gap) / (100.0 * free)
