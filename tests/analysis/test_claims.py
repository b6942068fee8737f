"""Claims, trends and falsified papers: every verdict must be able to go either way."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import socbench as sb
from benchmarks.pages import REFERENCE, pages
from socbench.analysis.reproduction.scores import read_comparison
from socbench.analysis.reproduction.trends import growth_trend, rank_trend
from socbench.harness.claims import claims_of
from socbench.harness.papers import papers_named
from tests.oracles import read_rows

TABLE = """
common: {problem: planted, problem.n: 6, repeats: 3, solver: smoothing_newton,
  show: {iter: iterations}}
rows: {6: {}, 12: {problem.n: 12}}
columns: {full: {}, cut: {solver.max_iterations: 2}, rival: {substitute: it is ours}}
readings: {longer: {settings: {solver.max_iterations: 99}, evidence: e, columns: [cut]}}
reference: false
"""
CLAIMS = {
    "{share: solved, of: full, at_least: 1}": "holds",
    "{share: solved, of: full, below: 1}": "fails",
    "{share: converged, of: cut, at_least: 1}": "holds only under a reading",
    "{share: iteration_limit, of: cut, at_least: 1}": "holds",
    "{share: singular, of: cut, at_least: 0.1}": "fails",
    "{median: iterations, of: full, over: rival, at_most: 1}": "cannot be tested",
    "{median: iterations, of: full, over: cut, below: 1}": "holds",
    "{median: iterations, of: cut, over: cut, at_least: 2}": "fails",
    "{median: n, of: full, rows: 12, at_least: 12}": "holds",
    "{spread: n, of: full, at_least: 2, at_most: 2}": "holds",
    "{slope: n, against: problem.n, of: full, at_least: 1.01}": "fails",
    "{slope: n, against: problem.n, of: full, at_least: 0.99}": "holds",
    "{order: merit, of: full, at_least: 4}": "fails",
    "{descending: [phi4, phi2], at_most: 0}": "fails",
}


def paper(claims):
    Path("p").mkdir(exist_ok=True)
    Path("p/table1.yaml").write_text(TABLE)
    Path("p/claims.yaml").write_text("claims:\n" + "".join(f"  - {c}\n" for c in claims))


def test_a_users_claims_get_each_verdict(cli):
    paper(f"{{text: =<b>{k}, from: table1, checks: [{c}]}}" for k, c in enumerate(CLAIMS))
    code, _, error = cli("reproduce", "paper=./p", "table=claims", "out=o", "workers=0")
    rows = read_rows("o/p/claims.csv")
    assert code == 0 and list(rows[0])[:4] == ["paper", "claim", "verdict", "evidence"], error
    assert dict(zip(CLAIMS, (row["verdict"] for row in rows), strict=True)) == CLAIMS
    assert "0 of 6" in rows[2]["evidence"] and "longer, it is 6 of 6" in rows[2]["evidence"]
    assert rows[0]["claim"] == "'=<b>0" and "=&lt;b&gt;0" in Path("o/report.html").read_text()


def test_a_tables_own_claims_go_to_the_csv(cli):
    Path("p").mkdir()
    own = "claims: [{text: t, A: full, B: cut, measure: iterations}]"
    Path("p/table1.yaml").write_text(TABLE + own)
    assert cli("reproduce", "paper=./p", "table=1", "out=o", "workers=0")[0] == 0
    assert [row["verdict"] for row in read_rows("o/p/claims.csv")] == ["holds"]


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("{text: t}", "needs `text`, and `checks`"),
        ("{text: t, from: table9, untestable: u}", "table 'table9'"),
        ("{text: t, from: table1, checks: [{share: solved}]}", "at_least, at_most or below"),
        ("{text: t, from: table1, checks: [{share: solved, of: ful, below: 1}]}", "'ful'.*full"),
        ("{text: t, from: table1, checks: [{slope: n, below: 1}]}", "`against`"),
        ("{text: t, checks: [{share: solved, below: 1}]}", "needs trials"),
        ("{text: t, cheks: []}", "'cheks'"),
        ("{text: t, untestable: u, choices: {c: {text: t}}}", "either `settings` or `bears_on`"),
        ("{text: t, from: table1, checks: [{share: solved, by: rows, below: 1}]}", "axis 'rows'"),
    ],
)
def test_a_bad_claim_is_named(claim, message, cli):
    paper([claim])
    with pytest.raises(sb.InputError, match=f"claim 1: .*{message}"):
        claims_of("./p", quick=False)


def test_every_claim_has_its_section_and_a_verdict_in_the_reference_run():
    texts = {(p, c.text) for p in papers_named("all") for c in claims_of(p, quick=False)}
    stored = [row for path in REFERENCE.glob("*/claims.csv") for row in read_rows(path)]
    assert texts == {(row["paper"], row["claim"]) for row in stored}
    assert all(
        row["section"] and "our check rejects" not in row["evidence"].lower() for row in stored
    )
    assert not any("not installed" in row["evidence"] for row in stored)  # it ran with SDPT3


def test_trends_follow_the_order_and_the_exponent():
    n = np.array([100.0, 200, 400, 800, 1600])
    assert rank_trend(n, n**3)[1:3] == (pytest.approx(1.0), "consistent")
    assert {rank_trend(n, ours)[2] for ours in (1 / n, n**0, n[[2, 0, 4, 1, 3]])} == {"differs"}
    assert rank_trend(n, n)[4] <= 0.05
    assert growth_trend(7 * n**2.7, n**3, n)[:3] == (
        *map(pytest.approx, (2.7, 3.0)),
        "consistent",
    )
    assert growth_trend(n**2, n**3, n)[2] == "differs"


@pytest.mark.parametrize("change", ["if_halved", "if_doubled"])
def test_a_halved_or_doubled_paper_scores_at_most_a_tenth(change):
    cells = pd.concat(map(read_comparison, REFERENCE.glob("*/*/comparison.csv")))
    assert cells[change].count() > 300 and cells[change].mean() <= 0.1
    reproduced = cells[cells["outcome"] == "reproduced"]
    assert reproduced.groupby("paper")[change].mean().max() <= 0.1


def test_the_falsified_scores_are_those_of_a_falsified_file(cli):
    Path("p").mkdir()
    Path("p/table1.yaml").write_text(TABLE.replace("repeats: 3, ", ""))

    def run(values):
        lines = (f"{n},full iter,{v}\n" for n, v in zip((6, 12), values, strict=True))
        Path("p/table1.csv").write_text("row,column,published\n" + "".join(lines))
        cli("reproduce", "paper=./p", "out=o", "workers=0", "readings=none")
        return [c for c in read_rows("o/p/table1/comparison.csv") if c["published"]]

    ours = [float(cell["measured"]) for cell in run([1, 1])]
    doubled, true = run([2 * v for v in ours]), run(ours)
    assert [(c["verdict"], c["if_halved"]) for c in doubled] == [("differs", "1.0")] * 2
    assert [(c["verdict"], c["if_halved"]) for c in true] == [("consistent", "0.0")] * 2
    setting = read_rows("o/p/table1/settings.csv")[0]
    assert float(setting["ratio_low"]) <= float(setting["ratio"]) == 1.0
    assert Path("o/p/table1/spread.png").exists()
    constants = [[float(c["if_constant"]) for c in run(values)] for values in ([40, 60], [40, 70])]
    assert list(map(sum, constants)) == [2, 1]  # 49 is within 1.25 of 40 and 60


def test_the_pages_hold_what_the_reference_run_wrote():
    assert len(found := pages()) == 6
    assert [path for path, content in found.items() if path.read_text() != content] == []
