"""Solve one problem file, and let the checker judge the answer.

usage: socbench solve FILE [key=value ...]

  solver=auto            a name from `socbench list`, or your own FILE.py, FILE.m or FILE.jl
  engine=                octave or matlab, for a .m file
  solver.KEY=            a parameter of the solver
  tol=1e-8               what the checker demands
  time_limit=            seconds
  friction=coulomb       or convex, for a contact file
  mu=                    replaces the friction coefficient of every contact
  kind=                  of a .dat file of Siconos's: lcp, relay, soclcp, mlcp, friction,
                         global_friction, rolling or global_rolling
  relax_integers=false   solve the continuous relaxation of a file with integers
  noise=2e-12            a program's data below this are rounding noise; 0 keeps them
  q= cones=              if FILE is a matrix M: the file of q, and sizes such as [3,2], or 1
  verbose=false          print the solver's log
  save=                  writes x to a .csv or .txt file, or everything to a .npz

Exits with 0 for a solution or a verified certificate, 1 for neither, and 2 for bad input.
"""

import io
from pathlib import Path
from typing import Any

import numpy as np

from socbench.cli.arguments import expect_words, options, split, take_group
from socbench.errors import InputError
from socbench.files import write_atomically
from socbench.formats import read
from socbench.formats.siconos import Kind
from socbench.harness.config import with_presets
from socbench.harness.plan import parameters_of
from socbench.parameters import NonNegative, Positive
from socbench.problems.contact import Friction
from socbench.solvers import Result, solve

_SAVED = (
    *("x", "y", "certificate", "objective", "velocities", "body_velocities"),
    *("kkt_error", "residual", "violation", "objective_error", "field_error"),
)


def main(arguments: list[str]) -> int:
    words, keys = split(arguments)
    expect_words("solve", words, "a FILE")
    parameters = take_group("solver", keys)
    parameters |= {"solver.engine": keys.pop("engine")} if "engine" in keys else {}
    return _solve((words[0], parameters), **options("solve", _solve, keys))


def _solve(
    job: tuple[str, dict[str, Any]],
    solver: str = "auto",
    tol: Positive = 1e-8,
    time_limit: Positive | None = None,
    friction: Friction = "coulomb",
    relax_integers: bool = False,
    save: str | None = None,
    q: str | None = None,
    cones: int | list | None = None,
    verbose: bool = False,
    noise: NonNegative | None = None,
    kind: Kind | None = None,
    mu: NonNegative | None = None,
) -> int:
    path, parameters = job
    if save is not None and Path(save).suffix not in (".npz", ".csv", ".txt"):
        raise InputError(f"save={save}: the name must end in .npz, .csv or .txt")
    if save is not None and Path(save).resolve() in [Path(f).resolve() for f in (path, q or path)]:
        raise InputError(f"save={save} would overwrite the problem")
    problem = read(path, friction, relax_integers, q, cones, noise, kind, mu)
    chosen = with_presets({"solver": solver, **parameters})
    keywords = {"verbose": verbose or None, **parameters_of("solver", chosen)}
    result = solve(problem, chosen["solver"], tol, None, time_limit, **keywords)
    lines = {
        "status": f"{result.status} ({result.message})",
        "solver": f"{solver}, route {result.route}" if result.route else solver,
        "friction": problem.facts.get("friction"),
        "objective": None if np.isnan(result.objective) else f"{result.objective:.10g}",
        "kkt_error": f"{result.kkt_error:.2e}",
        "residual": f"{result.residual:.2e}",
        "violation": None if np.isnan(result.violation) else f"{result.violation:.2e}",
        "field_error": None if np.isnan(result.field_error) else f"{result.field_error:.2e}",
        "iterations": result.iterations,
        "time": f"{result.time:.3g} s",
        "note": result.note or None,
    }
    print("\n".join(f"{name:<12} {text}" for name, text in lines.items() if text is not None))
    if save is not None:
        write_atomically(Path(save), _saved(result, Path(save).suffix))
    return 0 if result.status.is_answer else 1


def _saved(result: Result, suffix: str) -> bytes:
    stream = io.BytesIO()
    if suffix == ".npz":
        arrays: Any = {name: v for name in _SAVED if (v := getattr(result, name)) is not None}
        np.savez(stream, format_version=1, status=str(result.status), **arrays)
    else:
        np.savetxt(stream, result.x, fmt="%.17g")
    return stream.getvalue()
