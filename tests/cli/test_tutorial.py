"""The tutorial's commands and the shipped examples, as a newcomer runs them."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.engines.samples import needs_julia, needs_octave
from tests.oracles import read_rows

ROOT = Path(__file__).parents[2]
HAS_PGFPLOTS = shutil.which("kpsewhich") and not subprocess.call(["kpsewhich", "pgfplots.sty"])


def follow(cli, blocks, skip=None):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)[blocks]
    for program, *words in map(shlex.split, "".join(blocks).replace("\\\n", "").splitlines()):
        if words[0] == skip:
            continue
        if program == "socbench":
            code, _, error = cli(*words, *["workers=0"] * (words[0] in ("run", "reproduce")))
            assert code == 0, error
        else:
            subprocess.run(
                [program, "-halt-on-error", *words], check=True, stdin=subprocess.DEVNULL
            )


@pytest.mark.parametrize(
    ("blocks", "out"),
    [
        pytest.param(slice(-2, -1), "matlab", marks=needs_octave),
        pytest.param(slice(-1, None), "julia", marks=needs_julia),
    ],
)
def test_the_tutorial_in_other_languages(cli, blocks, out):
    follow(cli, blocks)
    assert {row["status"] for row in read_rows(f"{out}/runs.csv")} == {"solved"}


@pytest.mark.skipif(not HAS_PGFPLOTS, reason="pdflatex or pgfplots is not installed")
def test_the_tutorial_ends_in_a_two_column_article(cli):
    follow(cli, slice(-3))
    assert {row["status"] for row in read_rows("study/runs.csv")} == {"solved"}
    assert not re.search("Overfull|undefined|too large", Path("paper.log").read_text("latin-1"))
    assert "$t_0 = 1$" in Path("study/table.tex").read_text()
    assert b"/Type3" not in Path("study/profile.pdf").read_bytes()


@pytest.mark.skipif(not os.environ.get("SOCBENCH_COLLECTIONS"), reason="needs a copy of the files")
def test_the_tutorial_on_a_collection(cli, monkeypatch):
    """The copy has four of the nine files, and the others are set aside."""
    monkeypatch.setenv("SOCBENCH_DATA", "data")
    cli("fetch", "maros_meszaros", "family=HS", f"from={os.environ['SOCBENCH_COLLECTIONS']}")
    follow(cli, slice(-3, -2), skip="fetch")
    rows = read_rows("hs/runs.csv")
    assert len(rows) >= 12 and {row["contradicts_reference"] for row in rows} == {"False"}
    assert Path("hs/profile.pdf").exists() and Path("hs/summary.tex").exists()


def test_the_example_study_has_no_error_row(tmp_path):
    script, paths = ROOT / "examples/my_study.py", os.environ | {"PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, script], cwd=tmp_path, check=True, env=paths)
    rows = read_rows(tmp_path / "results/study/runs.csv")
    assert len(rows) == 36 and {row["status"] for row in rows} == {"solved"}
