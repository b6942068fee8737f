"""List the solvers, problems, presets and papers.

usage: socbench list [NAME | FILE]

With a solver or a problem, ours or yours, shows its parameters and their defaults.
"""

import inspect
import re
import shutil
import textwrap
from typing import Any

from socbench.errors import InputError, unknown
from socbench.parameters import declared_parameters, describe
from socbench.plugins import (
    GENERATORS,
    SOLVERS,
    Catalogue,
    data_folder,
    experiment_names,
    is_foreign,
    is_user_file,
)

_WHOLE_WORDS: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}


def main(arguments: list[str]) -> int:
    for name in arguments:
        _show_parameters(name)
    if arguments:
        return 0
    for catalogue in (SOLVERS, GENERATORS):
        print(f"{catalogue.kind}s")
        summaries = catalogue.summaries()
        for path in sorted((data_folder("configs") / catalogue.kind).glob("*.yaml")):
            summaries.setdefault(
                path.stem, "Preset: " + path.read_text().splitlines()[0].lstrip("# ")
            )
        for name, summary in summaries.items():
            _entry(name, summary, 18)
    print("papers")
    for paper, names in experiment_names().items():
        tables = ", ".join(name.removeprefix("table") for name in names)
        _entry(paper, f"table={tables}, claims", 18)
    return 0


def _show_parameters(name: str) -> None:
    found = [catalogue for catalogue in (SOLVERS, GENERATORS) if catalogue.holds(name)]
    if not found and is_user_file(name):
        raise InputError(f"{name} defines neither solve() nor generate()")
    if not found:
        raise unknown("solver or problem", name, [*SOLVERS.files(), *GENERATORS.files()])
    for catalogue in found:
        _show_function(catalogue, name)


def _show_function(catalogue: Catalogue, name: str) -> None:
    function = catalogue.load(name)
    module = None if is_foreign(name) else inspect.getdoc(inspect.getmodule(function))
    for text in (module, inspect.getdoc(function)):
        for paragraph in text.split("\n\n") if text else ():
            lines = re.split(r"\n(?=\w+: |\s)", paragraph)  # a parameter starts a line
            print(*(textwrap.fill(line, _width(), **_WHOLE_WORDS) for line in lines), "", sep="\n")
    for key, (default, annotation) in declared_parameters(function).items():
        value = "(required)" if default is inspect.Parameter.empty else default
        _entry(
            f"{catalogue.kind}.{key}={value}", "" if annotation is Any else describe(annotation), 36
        )


def _entry(name: str, text: str, column: int) -> None:
    indents: Any = {
        "initial_indent": f"  {name:<{column}} ",
        "subsequent_indent": " " * (column + 3),
    }
    print(textwrap.fill(text, _width(), **indents, **_WHOLE_WORDS) or f"  {name}")


def _width() -> int:
    return max(shutil.get_terminal_size().columns - 1, 60)
