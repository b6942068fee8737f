"""Runs the named parts, or all, on one thread, and writes results/bench.md."""

import logging
import sys
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks import (
    boxes,
    contact,
    disguises,
    engines,
    files,
    harness,
    nonmonotone,
    papers,
    programs,
    reliability,
    sizes,
    small,
    specialists,
    speed,
)
from benchmarks.public import NoInstances
from socbench.analysis.display.table import TextTable
from socbench.cli.terminal import show
from socbench.errors import unknown
from socbench.files import write_atomically
from socbench.harness.provenance import environment

PARTS = {
    part.__name__: part
    for part in (
        *(
            papers.smoothing_newton,
            papers.lm,
            papers.descent,
            harness.sweeps,
            engines.engines,
            files.reading,
        ),
        *(
            speed.dense,
            speed.sparse,
            files.conic,
            files.conic_speed,
            small.small,
            small.first_solve,
            sizes.grid,
        ),
        *(contact.contact, contact.coulomb, contact.friction, nonmonotone.nonmonotone),
        *(specialists.active_sets, specialists.small_boxes, specialists.small_qps),
        *(boxes.boxes, boxes.obstacle, boxes.rolling),
        *(reliability.planted, reliability.warm_start, reliability.growth),
        *(
            disguises.disguised,
            disguises.homogeneous_programs,
            files.peers,
            programs.models,
            programs.programs,
            programs.cvxpy_speed,
        ),
    )
}


def main(names: list[str]) -> None:
    for name in names:
        if name not in PARTS:
            sys.exit(str(unknown("part", name, PARTS)))
    logging.disable(logging.WARNING)
    table = TextTable(f"Targets on {environment()['cpu']}.", ["work", "measured", "target", ""], [])
    for name in names or PARTS:
        try:
            with threadpool_limits(1):
                for line in PARTS[name]():
                    table.rows.append(line.cells())
                    print(" | ".join(table.rows[-1]), flush=True)
        except NoInstances as reason:
            table.notes.append(f"{name} needs public files: {reason}")
    show(table)
    write_atomically(Path("results/bench.md"), table.markdown())


if __name__ == "__main__":
    main(sys.argv[1:])
