"""One self-contained HTML page for a folder of results."""

import base64
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from jinja2 import Environment, PackageLoader

from socbench.analysis import plots
from socbench.analysis.comparison import COLUMNS
from socbench.analysis.overview import overview
from socbench.analysis.reading import numbers, read_table
from socbench.analysis.reproduction import scoreboard
from socbench.analysis.runs import successes, variants
from socbench.analysis.text import TextTable
from socbench.errors import InputError
from socbench.harness import provenance

_TRIAL_COLUMNS = ("status", "solver_status", "n", "iterations", "time", "kkt_error", "residual")


def render(folder: Path) -> str:
    sources = {
        path.parent
        for name in ("runs.csv", "comparison.csv", "figure.png")
        for path in folder.rglob(name)
    }
    if not sources:
        raise InputError(f"{folder} holds no runs.csv; name the out= folder of run or reproduce")
    board = scoreboard(folder)
    runs = [
        run for path in sorted(folder.rglob("provenance.json")) for run in provenance.load(path)
    ]
    page = Environment(loader=PackageLoader("socbench.analysis", "."), autoescape=True)
    return page.get_template("report.html").render(
        title=folder.resolve().name,
        scoreboard=board if board.rows else None,
        sections=[_section(source, folder) for source in sorted(sources)],
        provenance=[yaml.safe_dump(run, sort_keys=False, allow_unicode=True) for run in runs],
    )


def _section(source: Path, root: Path) -> dict[str, Any]:
    name = "Runs" if source == root else " ".join(source.relative_to(root).parts)
    section: dict[str, Any] = {"name": name, "images": {}}
    if (source / "figure.png").exists():
        section["images"][name] = (source / "figure.png").read_bytes()
    if (source / "comparison.csv").exists():
        cells = read_table(source / "comparison.csv", COLUMNS)[list(COLUMNS[2:])]
        section["comparison"] = _table("Published beside measured", cells, ["measured"])
    if (source / "runs.csv").exists():
        view = overview(source / "runs.csv")
        section["summary"] = view.summary_table
        section["images"] |= {key: plots.rendered(f, "png") for key, f in view.figures.items()}
        section |= _trials(read_table(source / "runs.csv", ["instance", "solver", "status"]))
    section["images"] = {k: base64.b64encode(v).decode() for k, v in section["images"].items()}
    return section


def _trials(runs: pd.DataFrame) -> dict[str, TextTable]:
    columns = ["instance", "solver", *(name for name in _TRIAL_COLUMNS if name in runs)]
    runs = runs.assign(solver=variants(runs))
    failed = runs.loc[~successes(runs, None), [c for c in (*columns[:4], "message") if c in runs]]
    return {
        "trials": _table("Trials", runs[columns], ["time", "kkt_error", "residual"]),
        "failures": _table("Failures", failed, []),
    }


def _table(title: str, frame: pd.DataFrame, rounded: list[str]) -> TextTable:
    short = {
        name: [f"{v:.6g}" if v == v else "" for v in numbers(frame, name)]
        for name in rounded
        if name in frame
    }
    return TextTable.of(title, frame.assign(**short))
