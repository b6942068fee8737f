"""Filters."""

import cvxpy as cp
import numpy as np

from benchmarks.models.common import Model, Rng, by_peer, least, model
from socbench.types import Array


def _gains(rng: Rng) -> tuple[Array, Array, Array]:
    """Of an even-length filter: in the pass band, in the stop band, and at Nyquist, which is 0."""
    edge, k = rng.uniform(0.2, 0.4), np.arange(rng.integers(8, 14)) + 0.5
    bands = np.linspace(0, edge, 30), np.linspace(edge + 0.15, 0.98, 40), [1.0]
    passed, stopped, nyquist = (np.cos(np.pi * np.outer(w, k)) for w in bands)
    return passed, stopped, nyquist


@model
def minimax_filter(rng: Rng) -> Model:
    passed, stopped, nyquist = _gains(rng)
    h = cp.Variable(passed.shape[1])
    ripple, flat = cp.norm_inf(stopped @ h), cp.abs(passed @ h - 1) <= 0.02
    return least(ripple, flat, nyquist @ h == 0), by_peer(least(ripple, flat))


@model
def least_squares_filter(rng: Rng) -> Model:
    passed, stopped, nyquist = _gains(rng)
    h, wanted = cp.Variable(passed.shape[1]), np.r_[np.ones(30), np.zeros(40)]
    gains = np.r_[passed, stopped]
    return least(cp.norm(gains @ h - wanted), nyquist @ h == 0), np.sqrt(
        np.linalg.lstsq(gains, wanted)[1][0]
    )


@model
def beamformer(rng: Rng) -> Model:
    looks = np.exp(1j * np.pi * np.outer(np.sin(rng.uniform(-1, 1, 4)), np.arange(12)))
    noise = np.r_[1e3 * looks[1:], np.eye(12)] * 10.0 ** rng.uniform(-7, -3)  # volts
    w, weighted = (
        cp.Variable(12, complex=True),
        np.linalg.solve(noise.conj().T @ noise, looks[0].conj()),
    )
    return least(cp.norm(noise @ w), looks[0] @ w == 1), (looks[0] @ weighted).real ** -0.5
