"""Every solver on every family and on the public files, then a profile, in results/compare."""

import sys
from contextlib import suppress

from benchmarks.measure import NoInstances, solvable_files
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
    sweeps = [*([*family, "repeats=3"] for family in FAMILIES), *FIXED]
    with suppress(NoInstances):
        paths = ",".join(map(str, solvable_files("cbf", "sedumi", "fclib", "lcp")))
        sweeps.append(["problem=file", f"problem.path={paths}", "problem.friction=convex"])
    common = [  # siconos takes only Coulomb friction
        f"solver={','.join(name for name in SOLVERS.files() if name != 'siconos')}",
        "tol=1e-6",
        "time_limit=5",
        "memory_limit=8GB",
    ]
    commands = [["run", "-m", *sweep, *common, f"out={OUT}"] for sweep in sweeps]
    return max(main(command) for command in [*commands, ["profile", OUT], ["report", OUT]])


if __name__ == "__main__":
    sys.exit(compare())
