"""Writes the folder of one table or figure, and the scoreboard over all of them."""

from collections import Counter
from pathlib import Path

from socbench.analysis import exhibits, plots, tables
from socbench.analysis.comparison import COLUMNS, compare, write_comparison
from socbench.analysis.reading import read_table
from socbench.analysis.text import TextTable
from socbench.analysis.verdicts import VERDICTS
from socbench.files import write_atomically
from socbench.harness.experiment import Experiment
from socbench.harness.store import Record, write_runs


def write_experiment(
    experiment: Experiment, records: list[Record], folder: Path
) -> list[TextTable]:
    """Returns the tables that it wrote, the paper's own first."""
    config, by_key = experiment.config, {record.row["key"]: record for record in records}
    rows, shown = {key: record.row for key, record in by_key.items()}, []
    folder.mkdir(parents=True, exist_ok=True)
    if records:
        write_runs(folder / "runs.csv", records)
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
    return shown


def scoreboard(folder: Path) -> TextTable:
    """Verdicts per paper, over every comparison.csv below `folder`."""
    counts: dict[str, Counter[str]] = {}
    is_quick = False
    for path in sorted(folder.rglob("comparison.csv")):
        cells = read_table(path, COLUMNS)
        is_quick |= bool(cells["note"].str.startswith("quick run").any())
        for paper, word in zip(cells["paper"], cells["verdict"], strict=True):
            counts.setdefault(paper, Counter())[word] += 1
    rows = [[paper, *(str(own[word]) for word in VERDICTS)] for paper, own in counts.items()]
    return TextTable(
        f"Verdicts per paper{' (with quick runs)' * is_quick}.", ["paper", *VERDICTS], rows
    )
