"""LaTeX tables that fit an article of one or two columns."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from socbench.analysis.display.cells import Grid, is_bold
from socbench.analysis.display.escaping import Formulas, escaped, text_width
from socbench.analysis.display.layout import Layout, Lines, Page
from socbench.errors import InputError

Style = Literal["longtable", "tabular"]
# Points. An article's line has 345, and with two columns 229.5 and 469.
_LINE, _COLUMN, _BOTH_COLUMNS, _GAP = 340.0, 226.0, 462.0, 6.0
_SIZES = {"small": 9.3, "footnotesize": 8.5, "scriptsize": 8.0}  # the width of an em
_FLOAT_LINES = 34  # of rows; a float cannot go on to the next page


@dataclass(frozen=True)
class Typesetting:
    style: Style = "longtable"
    caption: str | None = None
    label: str | None = None
    math: bool = False

    def __post_init__(self) -> None:
        if self.label is not None and not re.fullmatch(r"[\w:.+/ -]+", self.label, re.ASCII):
            raise InputError(f"label={self.label} must be letters, digits and : . - _ only")


def latex(table: Grid, typesetting: Typesetting | None = None) -> str:
    how = typesetting or Typesetting()
    formulas = Formulas(how.math)
    table = _hidden(replace(table, title=how.caption or table.title), formulas.hidden)
    label = rf"\label{{{how.label}}}" if how.label else ""
    write = _floats if how.style == "tabular" else _longtables
    lines = write(table, rf"\caption{{{escaped(table.title)}}}{label}", formulas)
    return formulas.restored("\n".join(lines) + "\n")


def _hidden(table: Grid, hide: Callable[[str], str]) -> Grid:
    def each(texts: list[str]) -> list[str]:
        return [hide(text) if "$" in text else text for text in texts]

    rows = list(map(each, table.rows))
    return Grid(hide(table.title), each(table.header), rows, table.notes, each(table.groups))


def _fitted(
    table: Grid, room: float, formulas: Formulas, gap: float = _GAP
) -> tuple[str, list[Page]]:
    """In the largest type in which the table needs the fewest pieces and lines."""

    def pages(em: float) -> list[Page]:
        return Layout(room, gap, lambda text: text_width(em)(formulas.visible(text))).pages(table)

    options = {size: pages(em) for size, em in _SIZES.items()}
    size = min(options, key=lambda size: _height(options[size]))
    return rf"\{size}\setlength{{\tabcolsep}}{{{gap / 2:g}pt}}", options[size]


def _longtables(table: Grid, caption: str, formulas: Formulas) -> list[str]:
    size, pages = _fitted(table, _LINE, formulas)
    lines = [r"% Needs \usepackage{booktabs,longtable}.", rf"\begingroup{size}"]
    lines.append(r"\setlength{\LTcapwidth}{\linewidth}")
    for number, page in enumerate(pages):
        head = _head(page)
        lines += [r"\addtocounter{table}{-1}"] * (number > 0)
        lines += [rf"\begin{{longtable}}{_columns(page)}", *[caption + r" \\"] * (number == 0)]
        lines += [*head, r"\endfirsthead", *head, r"\endhead", *_body(page), r"\end{longtable}"]
    return [*lines, *_notes(table), r"\endgroup"]


def _floats(table: Grid, caption: str, formulas: Formulas) -> list[str]:
    """Across both columns if one is too narrow, and in several floats if one is too short."""
    kind, (size, pages) = "table", _fitted(table, _COLUMN, formulas)
    if len(pages) > 1:
        kind, (size, pages) = "table*", _fitted(table, _BOTH_COLUMNS, formulas, 1.5 * _GAP)
    floats, free = [list[str]()], _FLOAT_LINES
    for page in pages:
        tall = max((max(map(len, row)) for row in page.rows), default=1) + 0.4 * _is_tall(page)
        count = max(int(_FLOAT_LINES / tall), 1)
        for start in range(0, len(page.rows) or 1, count):
            piece = replace(page, rows=page.rows[start : start + count])
            if (needed := int(tall * len(piece.rows)) + 6) > free and floats[-1]:
                floats, free = [*floats, []], _FLOAT_LINES
            free -= needed
            floats[-1] += [rf"\begin{{tabular}}{_columns(piece)}", *_head(piece), *_body(piece)]
            floats[-1].append(r"\end{tabular}\par\smallskip")
    floats[-1] += _notes(table)
    lines = [r"% Needs \usepackage{booktabs}."]
    for number, content in enumerate(floats):
        title = r"\addtocounter{table}{-1}\caption[]{Continued.}" if number else caption
        lines += [rf"\begin{{{kind}}}[tp]", title, rf"\smallskip\centering{size}"]
        lines += [*content, rf"\end{{{kind}}}"]
    return lines


def _notes(table: Grid) -> list[str]:
    text = escaped(" ".join(table.notes), True)
    return [rf"\nopagebreak\noindent\raggedright {text}\par"] * bool(text)


def _height(pages: list[Page]) -> tuple[int, int]:
    return len(pages), sum(max(map(len, row)) for page in pages for row in page.rows)


def _columns(page: Page) -> str:
    return f"{{@{{}}l{'r' * (len(page.widths) - 1)}@{{}}}}"


def _head(page: Page) -> list[str]:
    head, rules, at = [r"\toprule"], "", 1
    if page.groups:
        spans = (
            rf"\multicolumn{{{n}}}{{@{{}}c@{{}}}}{{{_cell(text, 'c')}}}" for text, n in page.groups
        )
        for text, count in page.groups:
            rules += rf"\cmidrule(l){{{at}-{at + count - 1}}}" * any(text)
            at += count
        head += [" & ".join(spans) + r" \\", rules]
    return [*filter(None, head), _line(page.header), r"\midrule"]


def _body(page: Page) -> list[str]:
    space = r"\addlinespace[3pt]" * _is_tall(page)
    return [*(_line(row) + space for row in page.rows), r"\bottomrule"]


def _is_tall(page: Page) -> bool:
    return any(len(lines) > 1 for row in page.rows for lines in row)


def _line(cells: list[Lines]) -> str:
    return " & ".join(_cell(lines, "r" if k else "l") for k, lines in enumerate(cells)) + r" \\"


def _cell(lines: Lines, side: str) -> str:
    texts = [rf"\textbf{{{escaped(line)}}}" if is_bold(line) else escaped(line) for line in lines]
    if len(texts) == 1:
        return texts[0]
    stack = r"\\".join(text or r"\strut" for text in texts)
    return rf"\begin{{tabular}}[t]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}"
