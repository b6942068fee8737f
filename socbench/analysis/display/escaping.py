"""Any text as LaTeX that pdflatex accepts, and the width that it takes."""

import re
import unicodedata
from collections.abc import Callable

from socbench.analysis.display.cells import is_bold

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
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵏᵀ", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₖₙᵢⱼ"
_SCRIPTS = re.compile(f"([{_RAISED}]+|[{_LOWERED}]+)")
_NUMBER = re.compile(r"-[\d.]+(e[-+]?\d+)?\b")


def escaped(text: str, may_break: bool = False) -> str:
    """Raised and lowered characters become mathematics, which normalising would flatten."""
    parts = _SCRIPTS.split(" ".join(text.split()))
    return "".join(_script(p) if k % 2 else _plain(p, may_break) for k, p in enumerate(parts))


def _script(characters: str) -> str:
    mark = "^" if characters[0] in _RAISED else "_"
    plain = unicodedata.normalize("NFKC", characters).replace("\N{MINUS SIGN}", "-")
    return f"${mark}{plain}$" if len(plain) == 1 else f"${mark}{{{plain}}}$"


def _plain(text: str, may_break: bool) -> str:
    text = unicodedata.normalize("NFKC", text)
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


def text_width(em: float) -> Callable[[str], float]:
    """Slightly more than Computer Modern takes, bold included."""

    def of(char: str) -> float:
        if char in _RAISED + _LOWERED:
            return 0.6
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


class Formulas:
    """With `math`, each $...$ is one private character until the end, so that no line break and no
    escaping can get into it."""

    def __init__(self, math: bool) -> None:
        self.math, self.marks = math, dict[str, str]()

    def hidden(self, text: str) -> str:
        def mark(match: re.Match[str]) -> str:
            return self.marks.setdefault(match[0], chr(0xF0000 + len(self.marks)))

        return re.sub(r"\$[^$]+\$", mark, text) if self.math else text

    def visible(self, text: str) -> str:
        """Roughly the characters that will be drawn."""
        for formula, mark in (pair for pair in self.marks.items() if pair[1] in text):
            text = text.replace(
                mark, re.sub(r"[$^_{}]", "", re.sub(r"\\[A-Za-z]+|=", "M", formula))
            )
        return text

    def restored(self, code: str) -> str:
        for formula, mark in self.marks.items():
            code = code.replace(_character(mark), formula)
        return code

    def escaped(self, text: str) -> str:
        return self.restored(escaped(self.hidden(text)))
