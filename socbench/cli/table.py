"""Print a sweep as papers do, in Markdown, LaTeX and CSV.

usage: socbench table RUNS.csv [MORE.csv ...] [key=value ...]

  rows=              columns of the CSV, such as n or problem,n; default: what was varied
  columns=solver     likewise
  show=              measures; default: iterations,time. `solved` counts the instances.
                     Also a ratio, and a statistic of its own: time/iterations,time:max
  statistic=mean     or median, or geomean: the shifted geometric mean, with shift=; sum, max, min;
                     wins: the share of instances on which it is the best; worst_ratio to the best
  bins.KEY=          ranges in place of values, as in rows=n bins.n=100,1000
  of=instances       describe the instances themselves, one by one or by rows=
  over=own           the instances that count: each solver's own solved ones, those that are
                     `common` to all, or `all` with a penalty for failures (default for geomean)
  spread=            std, quartiles or range
  style=longtable    or tabular: a float that also fits a two-column class
  caption=, label=   of the LaTeX table
  math=false         typeset $...$ in names and in the caption
  tol=               count a trial as solved if kkt_error <= tol; default: by its status
  out=               default: the folder of the first CSV

It also takes where.KEY=, solvers=, rename.NAME=, columns.KEY=, success= and settings=, as
`profile` does.
"""

from socbench.analysis.study import table
from socbench.cli.terminal import show


def main(arguments: list[str]) -> int:
    result = table(*arguments)
    show(result.text)
    print(f"Written to {result.folder}: table.md, table.tex, table.csv")
    return 0
