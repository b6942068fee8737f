"""Every solver on every family, and all but the papers' on the public files, in results/compare."""

import csv
import shutil
import sys
from pathlib import Path

from benchmarks.measure import LEFT_OUT
from benchmarks.public import CHOICES
from socbench.cli.main import main
from socbench.harness.csvfile import write_csv
from socbench.plugins import SOLVERS, data_folder
from socbench.problems.generators.example import EXAMPLES

OUT = "results/compare"
FAMILIES = [
    ["problem=dense_socp,single_cone_socp,householder,positive_definite", "problem.n=100,400"],
    ["problem=planted,hard_planted", "problem.n=60,300"],
    ["problem=sparse_affine", "problem.density=0.01,0.1", "problem.cones=10"],
]
FILES = ("conic", "contact", "lcp", "programs")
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
    for name, choice in (pair for kind in FILES for pair in CHOICES[kind].items()):
        words = [f"problem.{key}={value}" for key, value in choice.items()]
        words += ["problem.friction=convex"] * (choice.get("family") == "FrictionContact")
        sweeps.append([f"problem={name}", *words, f"solver={general}"])
    common = ["tol=1e-6", "time_limit=5", "memory_limit=8GB", f"out={OUT}"]
    commands = [["run", "-m", *sweep, *common] for sweep in sweeps]
    commands += [["profile", OUT, f"solvers={general}", "highlight=auto"], ["report", OUT]]
    if not (code := max(map(main, commands))):
        publish(Path(OUT), data_folder("published"))
    return code


def publish(source: Path, target: Path) -> None:
    """Without tracebacks, which hold this machine's paths."""
    with (source / "runs.csv").open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    columns = [name for name in rows[0] if name not in ("traceback", "raised_at")]
    write_csv(target / "runs.csv", columns, rows)
    shutil.copyfile(source / "provenance.json", target / "provenance.json")


if __name__ == "__main__":
    sys.exit(compare())
