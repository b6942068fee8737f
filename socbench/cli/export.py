"""Save a generated instance, or convert a problem file, as .npz or CBF.

usage: socbench export FILE problem=NAME [problem.KEY=VALUE ...] [seed=0]

FILE ends in .npz, .cbf or .cbf.gz. To convert, use problem=file problem.path=SOURCE.
"""

from typing import Any

from socbench.cli.arguments import expect_words, options, split, take_group
from socbench.formats import write
from socbench.harness.config import with_presets
from socbench.harness.plan import parameters_of
from socbench.parameters import Natural
from socbench.problems import generate


def main(arguments: list[str]) -> int:
    words, keys = split(arguments)
    expect_words("export", words, "a FILE")
    parameters = take_group("problem", keys)
    return _export((words[0], parameters), **options("export", _export, keys))


def _export(job: tuple[str, dict[str, Any]], problem: str, seed: Natural = 0) -> int:
    path, parameters = job
    chosen = with_presets({"problem": problem, **parameters})
    write(generate(chosen["problem"], seed, **parameters_of("problem", chosen)), path)
    print(f"Written to {path}")
    return 0
