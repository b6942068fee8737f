"""Draw a Dolan-More profile, and summarise each solver, from a CSV of runs.

usage: socbench profile RUNS.csv [key=value ...]

  metric=time   or iterations, evaluations, or any other column of costs
  tol=          count a trial as solved if kkt_error <= tol; default: by its status
  shift=        of the geometric mean; default: 0.01 for times, 10 for counts
  success=      further words for success in another tool's status column, such as optimal,ok
  out=          default: the folder of the CSV

It needs only the columns instance, solver, status and the metric.
"""

from pathlib import Path

from socbench.analysis.profiles.overview import overview
from socbench.cli.arguments import expect_words, options, split
from socbench.cli.terminal import show
from socbench.errors import InputError
from socbench.parameters import Positive


def main(arguments: list[str]) -> int:
    words, keys = split(arguments)
    expect_words("profile", words, "a CSV file")
    return _profile(Path(words[0]), **options("profile", _profile, keys))


def _profile(
    path: Path,
    metric: str = "time",
    tol: Positive | None = None,
    shift: Positive | None = None,
    success: str | None = None,
    out: str | None = None,
) -> int:
    path = path / "runs.csv" if path.is_dir() else path
    folder = path.parent if out is None else Path(out)
    if path.resolve() in [(folder / name).resolve() for name in ("profile.csv", "summary.csv")]:
        raise InputError(f"the output would overwrite {path}; choose another out=")
    view = overview(path, metric, tol, shift, success.split(",") if success else ())
    view.write(folder)
    show(view.summary_table)
    print(f"Written to {folder}: {', '.join(view.figures)} (png, pdf), profile.csv, summary.tex")
    return 0
