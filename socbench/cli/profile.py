"""Draw a Dolan-More profile, and summarise each solver, from CSVs of runs.

usage: socbench profile RUNS.csv [MORE.csv ...] [key=value ...]

  metric=time     or iterations, evaluations, any other column of costs, or a ratio of two
  kind=data       More and Wild's data profile: the share solved within a budget of the metric
  per=n+1         the budget's unit; or 1
  panels=         a profile for each value of this column, such as family
  bins.KEY=       its ranges instead, as in panels=n bins.n=100,1000
  tol=            count a trial as solved if kkt_error <= tol; default: by its status
  where.KEY=      keep the rows with these values or ranges: where.n=100,200 or where.n=100..500
  solvers=        keep these solvers
  rename.NAME=    show a solver under another name
  highlight=      let these solvers' curves stand out
  columns.KEY=    another tool's name for a column, such as columns.status=found;
                  columns.FILE.KEY= and success.FILE= hold for FILE.csv alone
  success=        further words for success in its status column, such as optimal,ok
  settings=       its columns that tell a solver's settings apart
  width=          of the figures: column, page, or a length such as 8cm
  grey=false      draw in greys, with markers
  math=false      typeset $...$ in names
  style=, caption=, label=   of summary.tex, as for `table`
  shift=          of the geometric mean; default: 0.01 for times, 10 for counts
  out=            default: the folder of the first CSV

It needs only the columns instance, solver, status and the metric; or else the instance and one
column of costs for each solver. A file without the column solver is one solver's. The word
`published` stands for the rows that come with socbench.
"""

from socbench.analysis.study import profile
from socbench.cli.terminal import show


def main(arguments: list[str]) -> int:
    view = profile(*arguments)
    show(view.summary_table)
    figures = ", ".join(view.figures)
    print(f"Written to {view.folder}: {figures} (png, pdf, tikz), {view.name}.csv, summary.tex")
    return 0
