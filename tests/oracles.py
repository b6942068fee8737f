"""Plain, slow versions of the formulas, and what tests share."""

import csv
import time

import numpy as np
import psutil
from hypothesis import strategies as st

import socbench as sb

seeds = st.integers(0, 2**32 - 1)
block_sizes = st.lists(st.integers(1, 9), min_size=1, max_size=5)
second_order_cones = st.builds(sb.Cone, block_sizes, st.integers(0, 2))
cones = st.builds(sb.Cone, block_sizes, st.integers(0, 2), st.lists(st.integers(1, 3), max_size=2))


def blocks(sizes, x):
    return np.split(x, np.cumsum(sizes)[:-1])


def jordan(sizes, x, y):
    pairs = zip(blocks(sizes, x), blocks(sizes, y), strict=True)
    return np.concatenate([np.r_[a @ b, a[0] * b[1:] + b[0] * a[1:]] for a, b in pairs])


def spectral(sizes, f, x):
    parts = []
    for block in blocks(sizes, x):
        norm = np.linalg.norm(block[1:])
        low, high = f(block[0] - norm), f(block[0] + norm)
        parts.append(np.r_[high + low, (high - low) * block[1:] / (norm or 1.0)] / 2)
    return np.concatenate(parts)


def differences(f, x, h=1e-6):
    """The Jacobian by central differences."""
    x = np.atleast_1d(x)
    return np.array([(f(x + h * e) - f(x - h * e)) / (2 * h) for e in np.eye(x.size)]).T


def is_solution(sizes, x, y, tol=1e-7):
    inside = all(b[0] >= np.linalg.norm(b[1:]) - tol for v in (x, y) for b in blocks(sizes, v))
    return inside and abs(x @ y) <= tol


def lie(x, claim="converged", ray=None):
    return lambda task: sb.Answer(np.array(x, float), claim, ray=ray and np.array(ray, float))


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def without_times(path):
    timed = ("time", "cpu_time", "modelling_time")
    return [{k: v for k, v in row.items() if k not in timed} for row in read_rows(path)]


def friction_residual(r, u, mu, rolling=None, friction="coulomb"):
    """|r - proj(r - shifted u)|. The projection's height is found by bisection."""
    total, count = 0.0, len(mu)
    radii = np.c_[mu] if rolling is None else np.c_[mu, rolling]
    for force, speed, own in zip(r.reshape(count, -1), u.reshape(count, -1), radii, strict=True):
        discs, speeds = ((v[1:]).reshape(own.size, -1) for v in (force - speed, speed))
        head = force[0] - speed[0] - (friction == "coulomb") * own @ np.linalg.norm(speeds, axis=1)
        norms = np.linalg.norm(discs, axis=1)
        low, high = 0.0, abs(head) + own @ norms
        for _ in range(100):
            t = 0.5 * (low + high)
            low, high = (t, high) if t - head < own @ np.maximum(norms - own * t, 0) else (low, t)
        shares = np.minimum(own * t / np.maximum(norms, 1e-300), 1.0)
        total += np.sum((force - np.r_[t, (discs * shares[:, None]).ravel()]) ** 2)
    return np.sqrt(total)


def wait_until(condition):
    deadline = time.monotonic() + 600  # only so that a failure ends
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
