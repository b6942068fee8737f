"""Instances from generators, and the start points that experiments name."""

import inspect
import itertools
import random
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from socbench.errors import InputError, one_line
from socbench.parameters import Natural, checked, resolve
from socbench.plugins import GENERATORS
from socbench.problems.base import Problem
from socbench.problems.sampling import interior_point
from socbench.types import Array

_MULTIPLE = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)?\*?(e|ones)")


def generate(generator: str, /, seed: int = 0, **parameters: Any) -> Any:
    """The instance of a generator (a name, or the path of a file) for this seed.

    For a generator that yields a sequence of related problems, the list of them.
    """
    problems = problems_of(generator, seed, parameters)
    return list(problems) if is_sequence(generator) else next(problems)


def is_sequence(generator: str) -> bool:
    return inspect.isgeneratorfunction(GENERATORS.load(generator))


def problems_of(generator: str, seed: int, parameters: dict[str, Any]) -> Iterator[Problem]:
    function = GENERATORS.load(generator)
    rng = np.random.default_rng(seed := checked("seed", seed, Natural))
    made = _made(generator, function, rng, resolve(generator, function, parameters))
    for step in itertools.count():
        with _seeded_globals(seed, step):
            problem = next(made, None)
        if problem is None:
            return
        yield problem


def _made(
    name: str, function: Callable[..., Any], rng: np.random.Generator, values: dict[str, Any]
) -> Iterator[Problem]:
    yields = inspect.isgeneratorfunction(function)
    try:
        for problem in function(rng, **values) if yields else [function(rng, **values)]:
            if not isinstance(problem, Problem):
                slip = "; is `return` missing?" * (problem is None)
                kind = type(problem).__name__
                raise InputError(f"{name}: generate() returned {kind}, no problem{slip}")
            yield problem.snapshot() if yields else problem  # it may edit and yield again
    except TypeError as error:
        first = next(iter(inspect.signature(function).parameters), None)
        if first is not None and (first == "rng" or "Generator" not in str(error)):
            raise
        raise InputError(
            f"{name}: the first parameter of generate() must be rng, the seeded random numbers, "
            f"as in generate(rng, n=6) ({one_line(error)})"
        ) from error


@contextmanager
def _seeded_globals(seed: int, step: int) -> Iterator[None]:
    """For a generator that calls np.random.randn or random.random. The caller's states return."""
    states = np.random.get_state(), random.getstate()
    words = np.random.SeedSequence([seed, 2, step]).generate_state(4)
    np.random.seed(words)
    random.seed(words.tobytes())
    try:
        yield
    finally:
        np.random.set_state(states[0])
        random.setstate(states[1])


def check_start(start: Any) -> None:
    if not isinstance(start, list | None) and start not in ("random", "uniform"):
        _multiple(start)


def start_point(problem: Problem, start: Any, seed: int) -> tuple[Any, Array | None]:
    """(x0, y0) for a list, `0.2e`, `10*ones`, `random` (interior) or `uniform` (in (0, 1))."""
    if start is None or isinstance(start, list):
        return start, None
    rng = np.random.default_rng([seed, 1])  # a stream apart from the instance's
    cone = problem.soccp.cone
    if start == "uniform":
        z = rng.random(cone.n)
    elif start == "random":
        z = interior_point(rng, cone)
    else:
        factor, base = _multiple(start)
        z = factor * (cone.identity() if base == "e" else np.ones(cone.n))
    return problem.unpack(z)


def _multiple(start: Any) -> tuple[float, str]:
    match = _MULTIPLE.fullmatch(str(start))
    if not match:
        raise InputError(
            f"start must be a list, random, uniform, or a multiple such as 0.2e or 10*ones, "
            f"not {start!r}"
        )
    return float(match[1] or 1.0), match[2]
