"""Compare two runs, or two solvers: gains, losses and the ratio of costs.

usage: socbench compare BEFORE AFTER [key=value ...]

BEFORE and AFTER are folders or CSV files; or, with runs=, the names of two solvers.

  runs=           the folder or file that holds both solvers
  metric=time     or any other column of costs
  threshold=      such as 1.2: exit with 1 if an instance is lost, or if the ratio exceeds
                  this and the timing noise
  out=            default: the folder of AFTER

It also takes tol=, where.KEY=, solvers=, rename.NAME=, columns.KEY=, success=, settings=, width=,
grey= and math=, as `profile` does.
"""

from socbench.analysis.study import compare
from socbench.cli.terminal import show


def main(arguments: list[str]) -> int:
    result = compare(*arguments)
    for table in reversed(result.tables):
        show(table)
    print(f"Written to {result.folder}: compare (md, csv, png, pdf, tikz), compare_instances.csv")
    return int(not result.passed)
