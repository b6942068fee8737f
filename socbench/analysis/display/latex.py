"""LaTeX tables that fit a plain article. They need the packages booktabs and longtable."""

import re
import unicodedata
from collections.abc import Callable

from socbench.analysis.display.cells import Grid, is_bold
from socbench.analysis.display.layout import Layout, Lines, Page

_TEXT_WIDTH, _GAP = 340.0, 6.0  # points; an article's line has 345
_SIZES = {"small": 9.3, "footnotesize": 8.5, "scriptsize": 8.0}  # the width of an em
_SPECIAL = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{
        "\\": r"\textbackslash{}",
        "~": r"$\sim$",
        "^": r"\textasciicircum{}",
        '"': r"\texttt{\char34}",
    },
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\`{}"},
    **{"[": "{[}", "]": "{]}", "*": "{*}"},  # after \\ they would be read as its options
    **{"\N{EN DASH}": "{--}", "\N{EM DASH}": "{---}", "\N{MINUS SIGN}": "$-$", "†": r"$\dagger$"},
    **{"\N{LEFT SINGLE QUOTATION MARK}": "`", "\N{RIGHT SINGLE QUOTATION MARK}": "'"},
    **{
        "“": "``",
        "”": "''",
        "ß": r"\ss{}",
        "ø": r"\o{}",
        "Ø": r"\O{}",
        "æ": r"\ae{}",
        "ł": r"\l{}",
    },
    **{"Ł": r"\L{}", "±": r"$\pm$", "\N{MULTIPLICATION SIGN}": r"$\times$", "°": r"$^\circ$"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "∞": r"$\infty$", "→": r"$\to$", "·": r"$\cdot$"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_CAPITALS = {
    "Gamma",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Pi",
    "Sigma",
    "Upsilon",
    "Phi",
    "Psi",
    "Omega",
}
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")
_NUMBER = re.compile(r"-[\d.]+(e[-+]?\d+)?\b")


def latex(table: Grid) -> str:
    """In the largest type in which the table needs the fewest pieces and lines."""
    options = {
        size: Layout(_TEXT_WIDTH, _GAP, _width(em)).pages(table) for size, em in _SIZES.items()
    }
    size = min(options, key=lambda size: _height(options[size]))
    lines = [r"% Needs \usepackage{booktabs,longtable}.", rf"\begingroup\{size}"]
    lines.append(
        rf"\setlength{{\tabcolsep}}{{{_GAP / 2:g}pt}}\setlength{{\LTcapwidth}}{{\linewidth}}"
    )
    for number, page in enumerate(options[size]):
        title = rf"\caption{{{escaped(table.title)}}} \\" if number == 0 else ""
        lines += [r"\addtocounter{table}{-1}"] * (number > 0) + _longtable(page, title)
    if table.notes:
        lines.append(
            rf"\nopagebreak\noindent\raggedright {escaped(' '.join(table.notes), True)}\par"
        )
    return "\n".join([*lines, "\\endgroup\n"])


def _height(pages: list[Page]) -> tuple[int, int]:
    return len(pages), sum(max(map(len, row)) for page in pages for row in page.rows)


def _longtable(page: Page, caption: str) -> list[str]:
    def line(cells: list[Lines]) -> str:
        return " & ".join(_cell(lines, "r" if k else "l") for k, lines in enumerate(cells)) + r" \\"

    head, rules, at = [r"\toprule"], "", 1
    if page.groups:
        spans = (
            rf"\multicolumn{{{n}}}{{@{{}}c@{{}}}}{{{_cell(text, 'c')}}}" for text, n in page.groups
        )
        for text, count in page.groups:
            rules += rf"\cmidrule(l){{{at}-{at + count - 1}}}" * any(text)
            at += count
        head += [" & ".join(spans) + r" \\", rules]
    head += [line(page.header), r"\midrule"]
    is_tall = any(len(lines) > 1 for row in page.rows for lines in row)
    return [
        rf"\begin{{longtable}}{{@{{}}l{'r' * (len(page.widths) - 1)}@{{}}}}",
        *filter(None, [caption, *head, r"\endfirsthead", *head, r"\endhead"]),
        *(line(row) + r"\addlinespace[3pt]" * is_tall for row in page.rows),
        r"\bottomrule",
        r"\end{longtable}",
    ]


def _cell(lines: Lines, side: str) -> str:
    texts = [rf"\textbf{{{escaped(line)}}}" if is_bold(line) else escaped(line) for line in lines]
    if len(texts) == 1:
        return texts[0]
    stack = r"\\".join(text or r"\strut" for text in texts)
    return rf"\begin{{tabular}}[t]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}"


def escaped(text: str, may_break: bool = False) -> str:
    text = unicodedata.normalize("NFKC", " ".join(text.split()))
    pieces = [_character(char) for char in text]
    if _NUMBER.match(text):
        pieces[0] = "$-$"
    for k in range(1, len(text)):
        pieces[k] = "{}-" if text[k - 1 : k + 1] == "--" else pieces[k]
        pieces[k] += r"\allowbreak{}" * (
            may_break and k >= 40 and k % 10 == 0 and " " not in text[k - 30 : k]
        )
    return "".join(pieces)


def _character(char: str) -> str:
    """pdflatex stops at most characters beyond ASCII. One that it cannot draw shows its number."""
    if char in _SPECIAL or " " <= char <= "~":
        return _SPECIAL.get(char, char)
    base, *marks = list(unicodedata.normalize("NFD", char))
    if greek := _GREEK.fullmatch(unicodedata.name(base, "")):
        name = greek[2].lower().replace("lamda", "lambda")
        if greek[1] == "SMALL" and "\u03b1" <= base <= "\u03c9":
            return {"omicron": "$o$", "phi": r"$\varphi$"}.get(name, f"$\\{name}$")
        if "\u0391" <= base <= "\u03a9":
            twin = {"eta": "H", "rho": "P", "chi": "X"}.get(name, name[0].upper())
            return f"$\\{name.title()}$" if name.title() in _CAPITALS else twin
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(char):04X}{{]}}"


def _width(em: float) -> Callable[[str], float]:
    """Slightly more than Computer Modern takes, bold included."""

    def of(char: str) -> float:
        if _character(char).startswith("{[}U"):
            return 4.5
        if char in " .,:;!'()[]ijlft-":
            return 0.36
        return (
            1.05
            if char in "MW"
            else 0.82
            if char.isupper() or not char.isalnum() or char in "mw"
            else 0.54
        )

    return lambda text: em * sum(map(of, text)) * (1.12 if is_bold(text) else 1.0)
