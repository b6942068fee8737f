"""List the solvers, problems, presets and papers.

usage: socbench list [NAME]

With the name of a solver or a problem, shows its parameters and their defaults.
"""

import inspect

from socbench.errors import unknown
from socbench.parameters import declared_parameters, describe
from socbench.plugins import GENERATORS, SOLVERS, data_folder, experiment_names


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
            print(f"  {name:<18} {summary}")
    print("papers")
    for paper, names in experiment_names().items():
        print(f"  {paper:<18} table={', '.join(name.removeprefix('table') for name in names)}")
    return 0


def _show_parameters(name: str) -> None:
    catalogue = next((c for c in (SOLVERS, GENERATORS) if name in c.files()), None)
    if catalogue is None:
        raise unknown("solver or problem", name, [*SOLVERS.files(), *GENERATORS.files()])
    function = catalogue.load(name)
    for text in (inspect.getdoc(inspect.getmodule(function)), inspect.getdoc(function)):
        print(f"{text}\n" if text else "", end="\n" if text else "")
    for key, (default, annotation) in declared_parameters(function).items():
        value = "(required)" if default is inspect.Parameter.empty else default
        print(f"  {f'{catalogue.kind}.{key}={value}':<36} {describe(annotation)}")
