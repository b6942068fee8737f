"""Plot the checker's error along each solver's run on one instance.

usage: socbench convergence DIR [key=value ...]

It runs that instance's trials again, so call it where you ran the sweep. No stored row changes.

  instance=            its name; default: the first of the largest that where.KEY= leaves
  against=iterations   or time
  out=                 default: DIR

It also takes where.KEY=, solvers=, rename.NAME=, width=, grey= and math=, as `profile` does.
"""

from socbench.analysis.study import convergence


def main(arguments: list[str]) -> int:
    result = convergence(*arguments)
    print(f"{result.instance}\nWritten to {result.folder}: error_by_* (csv, png, pdf, tikz)")
    return 0
