"""Instances from generators, and the start points that experiments name."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from socbench.errors import InputError
from socbench.parameters import Natural, checked, resolve
from socbench.plugins import GENERATORS
from socbench.problems.base import Problem
from socbench.problems.sampling import interior_point
from socbench.types import Array

_MULTIPLE = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)?\*?(e|ones)")


def generate(generator: str, /, seed: int = 0, **parameters: Any) -> Any:
    """The instance of a generator (a name, or the path of a .py file) for this seed.

    For a generator that yields a sequence of related problems, the list of them.
    """
    problems = problems_of(generator, seed, parameters)
    return list(problems) if is_sequence(generator) else next(problems)


def is_sequence(generator: str) -> bool:
    return inspect.isgeneratorfunction(GENERATORS.load(generator))


def problems_of(generator: str, seed: int, parameters: dict[str, Any]) -> Iterator[Problem]:
    function = GENERATORS.load(generator)
    rng = np.random.default_rng(checked("seed", seed, Natural))
    made = function(rng, **resolve(generator, function, parameters))
    for problem in made if is_sequence(generator) else [made]:
        if not isinstance(problem, Problem):
            kind = type(problem).__name__
            raise InputError(f"{generator}: generate() returned {kind}, no problem")
        yield (
            problem.snapshot() if is_sequence(generator) else problem
        )  # it may edit and yield again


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
