"""Tables and figures for a journal's page."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import socbench as sb
from socbench.analysis.display.latex import Typesetting, escaped
from socbench.analysis.display.names import short_names
from socbench.analysis.display.plots import curves_of, history_plot

RUNS = pd.DataFrame({"instance": list("pqrst"), "time": [1, 2, 3, 4, 10.0]}).assign(
    solver=r"$\alpha = 1$ & co", status="solved", n=3
)


@pytest.mark.parametrize(
    ("text", "code"), [("10³", "10$^3$"), ("10⁻⁸ x₁₂", "10$^{-8}$ x$_{12}$"), ("$x$", r"\$x\$")]
)
def test_scripts_keep_their_meaning(text, code):
    assert escaped(text) == code


def test_mathematics_only_on_request():
    table = sb.table(RUNS).text
    assert r"$\alpha = 1$ \& co" in table.latex(Typesetting(math=True)).replace("\\\\", " ")
    assert r"$\alpha" not in table.latex()
    with pytest.raises(sb.InputError, match="label"):
        sb.table(RUNS, label="a}b")
    with pytest.raises(sb.InputError, match="cannot draw"):
        sb.profile(RUNS.assign(solver=r"$\nosuch$"), math=True)


@pytest.mark.parametrize(
    ("spread", "cell"), [("std", "4 ± 3.54"), ("quartiles", "4 [2, 4]"), ("range", "4 [1, 10]")]
)
def test_spreads(spread, cell):
    assert sb.table(RUNS, spread=spread).text.rows == [["3", cell]]


def test_short_names_stay_distinct():
    names = [
        "/d/a/x.cbf.gz",
        "/d/b/x.cbf.gz",
        "/d/y.mat mu=0.3",
        "/d/z.cbf",
        "/d/z.mat",
        "1/2 scale",
    ]
    short = ["a/x.cbf.gz", "b/x.cbf.gz", "y mu=0.3", "z.cbf", "z.mat", "1/2 scale"]
    assert short_names(names) == dict(zip(names, short, strict=True))


def test_a_figure_for_a_column_in_grey():
    runs = pd.concat([RUNS.assign(solver=name) for name in "abc"])
    figure = sb.profile(runs, width="8.89cm", grey=True).figures["profile"]
    lines = curves_of(figure).values()
    assert figure.get_figwidth() == pytest.approx(3.5)
    assert len({line.get_marker() for line in lines}) == 3
    assert all(0 <= float(line.get_color()) < 1 for line in lines)


def test_a_diverging_run_leaves_the_picture():
    runs = {"good": [(0, 1), (1, 1e-9)], "bad": [(0, 1), (1, 1e200), (2, np.inf)]}
    low, high = history_plot(runs, "error").axes[0].get_ylim()
    assert 1e-10 < low < 1e-9 and high < 1e4


def test_convergence_shows_the_checkers_error_and_changes_no_row(cli):
    Path("s.py").write_text((Path(__file__).parents[2] / "examples/my_solver.py").read_text())
    rows = sb.run(problem="planted", solver="s.py,lm,clarabel", workers=0, out="o")
    stored, last = (
        Path("o/runs.csv").read_bytes(),
        sb.convergence(rows).frame.groupby("solver").last(),
    )
    wanted = rows.set_index("solver").loc[["lm", "s"], ["iterations", "time", "kkt_error"]]
    assert last.to_numpy() == pytest.approx(wanted.to_numpy(float), rel=1e-6, abs=0)
    assert cli("convergence", "o", "against=time")[0] == 0 and Path("o/error_by_time.pdf").exists()
    assert Path("o/runs.csv").read_bytes() == stored
    Path("s.py").write_text(Path("s.py").read_text() + "\n")
    assert "s has changed" in cli("convergence", "o")[2]
