"""One step of each Krylov method."""

from cython.cimports.libc.math import hypot, sqrt

from socbench.types import Index, Mat, Vec
from socbench.vectors import add_scaled, dot


def conjugate_step(
    v: Vec, residual: Vec, direction: Vec, image: Vec, step: float, square: float
) -> float:
    """In place; returns the new squared residual."""
    new = 0.0
    for i in range(len(v)):
        v[i], residual[i] = v[i] + step * direction[i], residual[i] - step * image[i]
        new += residual[i] * residual[i]
    add_scaled(residual, new / square, direction, direction)
    return new


def arnoldi_step(basis: Mat, w: Vec, column: Vec, rotations: Mat, right: Vec, k: Index) -> None:
    """Extends the basis by w, and the least-squares problem by one rotated column."""
    for i in range(k + 1):
        column[i] = dot(basis[i], w)
        add_scaled(w, -column[i], basis[i], w)
    column[k + 1] = sqrt(dot(w, w))
    inverse = 1.0 / column[k + 1]
    for j in range(len(w)):
        basis[k + 1, j] = inverse * w[j]
    for i in range(k + 1):
        a, b = column[i], column[i + 1]
        if i == k:
            rotations[k, 0], rotations[k, 1] = a / hypot(a, b), b / hypot(a, b)
        cosine, sine = rotations[i, 0], rotations[i, 1]
        column[i], column[i + 1] = cosine * a + sine * b, cosine * b - sine * a
    right[k], right[k + 1] = rotations[k, 0] * right[k], -rotations[k, 1] * right[k]
