"""Write one self-contained HTML page for a folder of results.

usage: socbench report DIR [out=FILE]

DIR is the out= folder of `run` or `reproduce`. The page goes to DIR/report.html.
"""

from pathlib import Path

from socbench.analysis.report import render
from socbench.cli.arguments import expect_words, options, split
from socbench.files import write_atomically


def main(arguments: list[str]) -> int:
    words, keys = split(arguments)
    expect_words("report", words, "a folder")
    return _report(Path(words[0]), **options("report", _report, keys))


def _report(folder: Path, out: str | None = None) -> int:
    page = folder if out is None else Path(out)
    page = page if page.suffix == ".html" else page / "report.html"
    write_atomically(page, render(folder))
    print(f"Written to {page}")
    return 0
