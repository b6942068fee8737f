"""Tables and a progress bar for the terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console, JustifyMethod
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from socbench.analysis.text import TextTable
from socbench.harness.runner import OnProgress


def show(table: TextTable) -> None:
    """A table too wide for the terminal is cut into several, and never truncated."""
    console = Console(width=None if sys.stdout.isatty() else 200, highlight=False)
    columns = list(zip(table.header, *table.rows, strict=True))
    widths = [
        2 + max(*map(len, [*cells, ""]), *map(len, [*name.split(), ""])) for name, *cells in columns
    ]
    pages, room = [[0]], console.width - widths[0]
    for k in range(1, len(columns)):
        if len(pages[-1]) > 1 and sum(widths[j] for j in pages[-1][1:]) + widths[k] > room:
            pages.append([0])
        pages[-1].append(k)
    console.print(Text(f"\n{table.title}", style="bold"))
    for page in pages:
        grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for k in page:
            justify: JustifyMethod = "right" if k else "left"
            grid.add_column(
                Text(table.header[k]), justify=justify, width=widths[k] - 2, overflow="fold"
            )
        for row in table.rows:
            grid.add_row(*(Text(row[k]) for k in page))
        console.print(grid)
    for note in table.notes:
        console.print(Text(note, style="dim"))


@contextmanager
def progress_bar(label: str) -> Iterator[OnProgress]:
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        job = bar.add_task(label, total=None)
        yield lambda finished, total: bar.update(job, completed=finished, total=total)
