"""Functions and problems from a script or a notebook, as the files that workers can load.

Each becomes a pickle and a two-line module in the sweep's folder. The module holds a digest, so
an edited function is run again, just as an edited file is. No stored result depends on them.
"""

import pickle
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cloudpickle

from socbench.errors import InputError, one_line
from socbench.files import write_atomically
from socbench.harness.fingerprint import digest, fingerprint
from socbench.plugins import GENERATORS, SOLVERS, is_installed
from socbench.problems import Problem

_MODULE = "from socbench.harness.objects import load\n{} = load(__file__)  # {}\n"


def with_files_for_objects(choices: dict[str, list[Any]], out: Path) -> dict[str, list[Any]]:
    """A choice of problem or solver is a name, an object, or a pair of a name and an object."""
    choices = dict(choices)
    for catalogue in (GENERATORS, SOLVERS):
        kind, taken = catalogue.kind, dict.fromkeys(catalogue.files(), "")
        if kind in choices:
            choices[kind] = [
                choice
                if isinstance(choice, str)
                else _store(choice, catalogue.function, out / "objects" / kind, taken)
                for choice in choices[kind]
            ]
    return choices


def load(module: str) -> Callable[..., Any]:
    thing = pickle.loads(Path(module).with_suffix(".pickle").read_bytes())
    return (lambda rng: thing.snapshot()) if isinstance(thing, Problem) else thing


def _store(choice: Any, function: str, folder: Path, taken: dict[str, str]) -> str:
    given, thing = choice if isinstance(choice, tuple) else (None, choice)
    if hasattr(thing, "get_problem_data"):
        from socbench.solvers.cvxpy_models import from_cvxpy  # spares others the import of cvxpy

        thing = from_cvxpy(thing)
    if not callable(thing) and not (isinstance(thing, Problem) and function == "generate"):
        raise InputError(f"{folder.name}: cannot run an object of type {type(thing).__name__}")
    try:
        content = cloudpickle.dumps(thing.snapshot() if isinstance(thing, Problem) else thing)
    except (pickle.PicklingError, TypeError, ValueError) as error:
        raise InputError(f"{thing!r} cannot be sent to a worker: {one_line(error)}") from None
    mark, name = digest(content), str(given or getattr(thing, "__name__", "<"))
    if given is None and ("<" in name or taken.get(name, mark) != mark):
        name = f"{type(thing).__name__ if '<' in name else name}_{mark[:6]}"
    if re.search(r"[/\\\0]|^\.", name) or taken.setdefault(name, mark) not in (mark, ""):
        raise InputError(f"{folder.name}: the name {name!r} stands twice, or cannot be a file's")
    write_atomically(folder / f"{name}.pickle", content)
    version = f"{mark} {fingerprint([], _own_modules(content))}"
    write_atomically(folder / f"{name}.py", _MODULE.format(function, version))
    return str(folder / f"{name}.py")


def _own_modules(content: bytes) -> list[Path]:
    """The user's modules that the pickle names, and whose code it therefore does not hold."""
    files = {name: getattr(m, "__dict__", {}).get("__file__") for name, m in sys.modules.items()}
    return sorted(
        Path(file)
        for name, file in files.items()
        if isinstance(file, str) and file.endswith(".py") and not is_installed(file)
        if not name.endswith("main__") and name.encode() in content and Path(file).is_file()
    )
