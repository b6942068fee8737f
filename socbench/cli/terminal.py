"""Tables and a progress bar for the terminal."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest

from rich.cells import cell_len
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.text import Text

from socbench.analysis.display.layout import Layout, Lines
from socbench.analysis.display.table import TextTable, is_bold
from socbench.harness.runner import OnProgress


def show(table: TextTable) -> None:
    """The notes come first, so that the table itself is the last thing on the screen."""
    width = shutil.get_terminal_size((200, 24)).columns
    console = Console(width=width, highlight=False)
    console.print(Text(f"\n{table.title}", style="bold"))
    for note in table.notes:
        console.print(Text(note, style="dim"))
    options = {gap: Layout(width, gap, cell_len).pages(table) for gap in (2, 1)}
    gap = min(options, key=lambda gap: len(options[gap]))
    for page in options[gap]:
        widths, at, spans = [int(width) for width in page.widths], 0, []
        for _, count in page.groups:
            spans.append(sum(widths[at : at + count]) + gap * (count - 1))
            at += count
        lines = [Text(), *_lines([text for text, _ in page.groups], spans, gap)]
        lines += [
            *_lines(page.header, widths, gap),
            Text("-" * (sum(widths) + gap * (len(widths) - 1))),
        ]
        lines += [line for row in page.rows for line in _lines(row, widths, gap)]
        console.print(Text("\n").join(lines), soft_wrap=True)


def _lines(cells: list[Lines], widths: list[int], gap: int) -> Iterator[Text]:
    for parts in zip_longest(*cells, fillvalue=""):
        texts = [Text(part, "bold" if is_bold(part) else "") for part in parts]
        for k, (text, width) in enumerate(zip(texts, widths, strict=True)):
            (text.pad_left if k else text.pad_right)(width - text.cell_len)
        line = Text(" " * gap).join(texts)
        line.rstrip()
        yield line


@contextmanager
def progress_bar(label: str) -> Iterator[OnProgress]:
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda finished, total: None
        return
    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True) as bar:
        job = bar.add_task(label, total=None)
        yield lambda finished, total: bar.update(job, completed=finished, total=total)
