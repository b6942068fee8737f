"""Writes the folder of one table or figure."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from socbench.analysis.display import plots
from socbench.analysis.display.table import TextTable
from socbench.analysis.load import load_remarks
from socbench.analysis.reproduction import added, exhibits, spreads, tables
from socbench.analysis.reproduction.comparison import compare, slots_of, write_comparison
from socbench.analysis.reproduction.measured import Rows
from socbench.analysis.reproduction.pairs import claims_table
from socbench.analysis.reproduction.trends import Trend, trends_of, trends_table
from socbench.files import write_atomically
from socbench.harness.csvfile import write_csv
from socbench.harness.experiment import Experiment
from socbench.harness.papers import Paper
from socbench.harness.store import Record, write_runs
from socbench.harness.trial import FORMAT_VERSION
from socbench.parameters import Natural, checked


def write_experiment(
    experiment: Experiment, records: list[Record], folder: Path
) -> list[TextTable]:
    """Returns the tables that it wrote: the paper's own first, the checker's last."""
    config, by_key = experiment.config, {record.row["key"]: record for record in records}
    counted = added.as_counted(experiment, by_key)
    rows, shown, entries = {key: record.row for key, record in counted.items()}, [], []
    folder.mkdir(parents=True, exist_ok=True)
    for name in added.FILES:
        (folder / name).unlink(missing_ok=True)
    if records:
        write_runs(folder / "runs.csv", _labelled(experiment, records))
    if "figure" in config:
        figure = exhibits.FIGURES[config["figure"]](experiment, counted, folder)
        figure.suptitle(tables.title_of(experiment), fontsize="medium", x=0.02, ha="left")
        plots.save(figure, folder, "curves" if experiment.is_varied else "figure")
    else:
        entries = compare(experiment, rows) if records else exhibits.penalised_jacobian(experiment)
        others = added.added_entries(experiment, rows)
        shown.append(tables.paper_table(experiment, entries + others))
        if others or experiment.is_varied:
            added.write_added(experiment, others, rows, folder)
        if not experiment.is_varied:
            write_comparison(folder / "comparison.csv", experiment, entries)
            shown += _write_patterns(experiment, rows, folder) if records else []
    if "claims" in config:
        shown.append(claims_table(experiment, by_key))
    if records:
        shown.append(tables.checker_table(experiment, {k: r.row for k, r in by_key.items()}))
        runs = [rows[trial.key] for cell in experiment.shown for trial in cell.trials]
        times = ([run.get(name) for run in runs] for name in ("time", "cpu_time"))
        shown[0].notes += added.stopping_rules(experiment) + load_remarks(*times)
    if shown:
        write_atomically(folder / "table.md", "\n".join(table.markdown() for table in shown))
        write_atomically(folder / "table.tex", "\n".join(table.latex() for table in shown))
    if not experiment.is_varied:
        own = {name: str(config.get(name, "")) for name in ("title", "row_heading")}
        groups, notes = tables.column_groups(entries), tables.notes_of(experiment, entries)
        peers = {
            f"{row['solver']} {row['peer_version']} in {row['interpreter']}"
            for row in rows.values()
            if "peer_version" in row and "interpreter" in row
        }
        layout = own | {"groups": groups, "notes": notes, "peers": sorted(peers)}
        describe(experiment.source, folder.parent, {experiment.name: layout})
    return shown


def _write_patterns(experiment: Experiment, rows: Rows, folder: Path) -> list[TextTable]:
    """What only several cells show together: settings and trends."""
    for name in ("settings.csv", "spread.png", "spread.pdf", "trends.csv"):
        (folder / name).unlink(missing_ok=True)
    slots = {name: slots_of(experiment, rows, name) for name in ("", *experiment.readings)}
    shown, trends = [], list(trends_of(slots[""], rows))
    if found := spreads.spreads_of(slots):
        lines = [spread.row() for spread in found]
        write_csv(folder / "settings.csv", spreads.COLUMNS, lines)
        title = f"{experiment.paper}, {tables.heading(experiment.name)}"
        plots.save(spreads.spread_plot(found, title), folder, "spread")
        shown.append(spreads.settings_table(pd.DataFrame(lines)))
    if trends:
        write_csv(folder / "trends.csv", Trend._fields, (trend._asdict() for trend in trends))
        shown.append(trends_table(pd.DataFrame(trends)))
    return shown


def _labelled(experiment: Experiment, records: list[Record]) -> list[Record]:
    """The columns `reading` and `added` tell those trials from the published method's."""
    cells = experiment.cells
    names = {t.key: name for c in cells for name, trials in c.readings.items() for t in trials}
    names |= {trial.key: "" for cell in cells for trial in cell.trials}
    labels = {r.row["key"]: {"reading": names.get(r.row["key"], "")} for r in records}
    for cell in experiment.added:
        labels |= {t.key: {"reading": "", "added": cell.column} for t in cell.trials}
    return [record._replace(row=record.row | labels[record.row["key"]]) for record in records]


def describe(source: Paper | None, folder: Path, layouts: dict[str, Any]) -> None:
    """Stores what the report needs beside the numbers, so that the folder stands alone."""
    try:
        others = json.loads((folder / "paper.json").read_bytes())["tables"]
    except (OSError, ValueError, KeyError):
        others = {}
    about = source.about() if source else {}
    content: dict[str, Any] = {
        name: str(about.get(name, "")) for name in ("citation", "finding", "method", "summary")
    }
    content["position"] = checked("position", about.get("position", 0), Natural)
    content["readings_tried"] = about.get("readings_tried", len(source.readings()) if source else 0)
    described = {"format_version": FORMAT_VERSION, **content, "tables": others | layouts}
    write_atomically(folder / "paper.json", json.dumps(described, indent=1))
