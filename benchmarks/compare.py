"""Every solver on every family, and all but the papers' on the public files, in results/compare."""

import sys
from contextlib import suppress

from benchmarks.measure import LEFT_OUT, NoInstances, solvable_files
from socbench.cli.main import main
from socbench.plugins import SOLVERS
from socbench.problems.generators.example import EXAMPLES

OUT = "results/compare"
FAMILIES = [
    ["problem=dense_socp,single_cone_socp,householder,positive_definite", "problem.n=100,400"],
    ["problem=planted,hard_planted", "problem.n=60,300"],
    ["problem=sparse_affine", "problem.density=0.01,0.1", "problem.cones=10"],
]
FIXED = [
    ["problem=triangular", "problem.n=100,200,400,800"],
    ["problem=example", f"problem.name={','.join(EXAMPLES)}"],
]


def compare() -> int:
    """The papers' methods do no scaling, and would spend their whole time limit on most files."""
    rooms = {
        name: path.parent.name for name, path in SOLVERS.files().items() if name not in LEFT_OUT
    }
    every, general = ",".join(rooms), ",".join(n for n in rooms if rooms[n] != "methods")
    generated = [*([*family, "repeats=3"] for family in FAMILIES), *FIXED]
    sweeps = [[*sweep, f"solver={every}"] for sweep in generated]
    with suppress(NoInstances):
        paths = ",".join(map(str, solvable_files("cbf", "sedumi", "fclib", "lcp")))
        files = ["problem=file", f"problem.path={paths}", "problem.friction=convex"]
        sweeps.append([*files, f"solver={general}"])
    common = ["tol=1e-6", "time_limit=5", "memory_limit=8GB", f"out={OUT}"]
    commands = [["run", "-m", *sweep, *common] for sweep in sweeps]
    commands += [["profile", OUT, f"solvers={general}", "highlight=auto"], ["report", OUT]]
    return max(map(main, commands))


if __name__ == "__main__":
    sys.exit(compare())
