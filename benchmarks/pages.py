"""Rewrites the marked blocks of the README and of each paper's page from results/reference."""

import re
from pathlib import Path

from socbench.analysis.display.table import TextTable
from socbench.analysis.reproduction.claims import CLAIM_VERDICTS, read_claims
from socbench.analysis.reproduction.scores import about, in_order, scoreboard

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "results" / "reference"


def pages() -> dict[Path, str]:
    homes = in_order([path.parent for path in REFERENCE.glob("*/claims.csv")])
    blocks = {ROOT / "README.md": {"claims": _summary(homes), "numbers": _numbers()}}
    for home in homes:
        blocks[ROOT / "experiments" / home.name / "README.md"] = {"claims": _claims(home)}
    return {path: _filled(path.read_text(), own) for path, own in blocks.items()}


def _summary(homes: list[Path]) -> str:
    rows = []
    for home in homes:
        verdicts = read_claims(home / "claims.csv")["verdict"].tolist()
        counts = [str(verdicts.count(word)) for word in CLAIM_VERDICTS]
        rows.append([home.name, *counts, about(home)["finding"]])
    grid = _grid(TextTable("", ["paper", *CLAIM_VERDICTS, "finding"], rows))
    return re.sub(r"(?m)^\| (?!paper)(\w+)", r"| [\1](experiments/\1/README.md)", grid)


def _numbers() -> str:
    board = scoreboard(REFERENCE)
    return "\n\n".join([_grid(board), *board.notes])


def _claims(home: Path) -> str:
    claims = read_claims(home / "claims.csv")
    claims["verdict"] += " (" + claims["reading"].str.replace(" ", ", ") + ")"
    claims["verdict"] = claims["verdict"].str.removesuffix(" ()")
    return _grid(TextTable.of("", claims[["number", "claim", "verdict"]]))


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
