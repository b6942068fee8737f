"""Writes the folder of one table or figure."""

import json
from pathlib import Path

from socbench.analysis.display import plots
from socbench.analysis.display.table import TextTable
from socbench.analysis.reproduction import exhibits, tables
from socbench.analysis.reproduction.comparison import Entry, compare, write_comparison
from socbench.files import write_atomically
from socbench.harness.experiment import Experiment
from socbench.harness.store import Record, write_runs
from socbench.harness.trial import FORMAT_VERSION


def write_experiment(
    experiment: Experiment, records: list[Record], folder: Path
) -> list[TextTable]:
    """Returns the tables that it wrote: the paper's own first, the checker's last."""
    config, by_key = experiment.config, {record.row["key"]: record for record in records}
    rows, shown, entries = {key: record.row for key, record in by_key.items()}, [], []
    folder.mkdir(parents=True, exist_ok=True)
    if records:
        write_runs(folder / "runs.csv", _with_readings(experiment, records))
    if "figure" in config:
        figure = exhibits.FIGURES[config["figure"]](experiment, by_key, folder)
        figure.suptitle(tables.title_of(experiment), fontsize="medium", x=0.02, ha="left")
        plots.save(figure, folder, "figure")
    else:
        entries = compare(experiment, rows) if records else exhibits.penalised_jacobian(experiment)
        write_comparison(folder / "comparison.csv", experiment, entries)
        shown.append(tables.paper_table(experiment, entries))
    if "claims" in config:
        shown.append(tables.claims_table(experiment, rows))
    if records:
        shown.append(tables.checker_table(experiment, rows))
    if shown:
        write_atomically(folder / "table.md", "\n".join(table.markdown() for table in shown))
        write_atomically(folder / "table.tex", "\n".join(table.latex() for table in shown))
    _describe(experiment, entries, folder.parent / "paper.json")
    return shown


def _with_readings(experiment: Experiment, records: list[Record]) -> list[Record]:
    """The column `reading` tells those trials from the published method's."""
    cells = experiment.cells
    names = {t.key: name for c in cells for name, trials in c.readings.items() for t in trials}
    names |= {trial.key: "" for cell in cells for trial in cell.trials}
    return [r._replace(row=r.row | {"reading": names.get(r.row["key"], "")}) for r in records]


def _describe(experiment: Experiment, entries: list[Entry], path: Path) -> None:
    """Stores what the report needs beside the numbers, so that the folder stands alone."""
    try:
        others = json.loads(path.read_bytes())["tables"]
    except (OSError, ValueError, KeyError):
        others = {}
    own = {name: str(experiment.config.get(name, "")) for name in ("title", "row_heading")}
    layout = {
        "groups": tables.column_groups(entries),
        "notes": tables.notes_of(experiment, entries),
    }
    about = experiment.source.about() if experiment.source else {}
    content = {name: str(about.get(name, "")) for name in ("citation", "finding")}
    described = others | {experiment.name: own | layout}
    write_atomically(
        path,
        json.dumps({"format_version": FORMAT_VERSION, **content, "tables": described}, indent=1),
    )
