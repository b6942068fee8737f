"""Rewrites what the README and the papers' pages take from results/reference."""

import textwrap
from pathlib import Path

from matplotlib.figure import Figure

from socbench.analysis.display.plots import rendered
from socbench.analysis.display.table import TextTable
from socbench.analysis.report.papers import COLOURS, comparable, scatter
from socbench.analysis.reproduction.claims import read_claims
from socbench.analysis.reproduction.scores import about, in_order, read_comparison, scoreboard

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "results" / "reference"


def pages() -> dict[Path, str]:
    homes = _homes()
    blocks = {ROOT / "README.md": {"findings": _findings(homes), "scores": _scores(homes)}}
    for home in homes:
        own = {"summary": _wrapped(about(home)["summary"]), "claims": _claims(home)}
        blocks[ROOT / "experiments" / home.name / "README.md"] = own
    return {path: _filled(path.read_text(), own) for path, own in blocks.items()}


def figure() -> Figure:
    """Each printed number that can be compared, against ours: a panel for each paper."""
    tables = {h.name: [*map(read_comparison, sorted(h.glob("*/comparison.csv")))] for h in _homes()}
    panels = {name: cells for name, own in tables.items() if not (cells := comparable(own)).empty}
    canvas, lines = Figure(figsize=(11.0, 3.4), layout="constrained"), {}
    for axes, (name, cells) in zip(canvas.subplots(1, len(panels)), panels.items(), strict=True):
        lines |= scatter(axes, cells, name, has_bars=False)
    words = [word for word in COLOURS if word in lines]
    canvas.legend(map(lines.get, words), words, loc="outside lower center", ncols=len(words))
    return canvas


def _homes() -> list[Path]:
    return in_order([path.parent for path in REFERENCE.glob("*/claims.csv")])


def _link(home: Path) -> str:
    return f"[{home.name}](experiments/{home.name}/README.md)"


def _findings(homes: list[Path]) -> str:
    return "\n\n".join(_wrapped(f"**{_link(home)}.** {about(home)['summary']}") for home in homes)


def _scores(homes: list[Path]) -> str:
    lines = [
        "| paper | claims that hold | that fail | others "
        "| numbers to the printed digits | at the right level only |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    numbers = scoreboard(REFERENCE, ["to the printed digits", "right level only"]).rows
    for home, (_, *counts) in zip(homes, numbers, strict=True):
        verdicts = read_claims(home / "claims.csv")["verdict"].tolist()
        holds, fails = verdicts.count("holds"), verdicts.count("fails")
        cells = home.name, holds, fails, len(verdicts) - holds - fails, *counts
        lines.append("| " + " | ".join(map(str, cells)) + " |")
    return "\n".join(lines)


def _claims(home: Path) -> str:
    claims = read_claims(home / "claims.csv").rename(columns={"number": ""})
    claims["claim"] = claims["claim"].str.removesuffix(".") + " (" + claims["section"] + ")."
    return _grid(TextTable.of("", claims[["", "claim", "verdict", "evidence"]]))


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 110, break_long_words=False, break_on_hyphens=False)


def _grid(table: TextTable) -> str:
    return table.markdown().split("\n\n")[1].strip()


def _filled(text: str, blocks: dict[str, str]) -> str:
    for name, block in blocks.items():
        start, end = f"<!-- {name} -->\n", f"\n<!-- /{name} -->"
        text = f"{text[: text.index(start)]}{start}{block}{text[text.index(end) :]}"
    return text


if __name__ == "__main__":
    for page, content in pages().items():
        page.write_text(content)
    (ROOT / "docs" / "reproduced.png").write_bytes(rendered(figure(), "png", dpi=110))
