"""Each control can change a claim's verdict. The solver's counts are set by hand."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest

from tests.oracles import read_rows

ROOT = Path(__file__).parents[2]
GENERATOR = """
import socbench as sb

def generate(rng, unsolvable=-1):
    seed = rng.bit_generator.seed_seq.entropy
    problem = sb.AffineSOCCP([[1]], [-1 - seed], [1])
    problem.facts["has_solution"] = "no" if seed == unsolvable else "yes"
    return problem
"""
SOLVER = """
import socbench as sb

def solve(task, counts=(), extra=0, other=0):
    count = counts[int(-task.problem.q[0] - 1) % len(counts)]
    if not count:
        return sb.Answer(None, "stalled")
    return sb.Answer(-task.problem.q, iterations=count + extra + other)
"""
FEWER = "from: table1, checks: [{median: iterations, of: A, over: B, below: 1}]"


@pytest.fixture
def judged(cli):
    def run(A, claim=FEWER, paper="", printed=None, table=""):
        Path("p").mkdir(exist_ok=True)
        files = {
            "seeds.py": GENERATOR,
            "counts.py": SOLVER,
            "paper.yaml": f"citation: c\n{paper}",
            "claims.yaml": f"claims: [{{text: t, section: s, {claim}}}]",
            "table1.yaml": "common: {problem: seeds.py, solver: counts.py, repeats: 9, "
            "problem.unsolvable: 8, show: {it: iterations}}\nrows: {r: {}}\nreference: false\n"
            f"columns: {{A: {{solver.counts: {A}}}, B: {{solver.counts: [10]}}}}\n{table}",
            "table1.csv": "row,column,published\n"
            + "r,A it,{}\nr,B it,{}\n".format(*printed or "19"),
        }
        for name, text in files.items():
            Path("p", name).write_text(text)
        code, _, error = cli("reproduce", "paper=./p", "table=claims", "out=o", "workers=0")
        assert code == 0, error
        (row,) = read_rows("o/p/claims.csv")
        return row["verdict"], row["evidence"]

    return run


def test_a_clear_win_holds_and_a_clear_loss_fails(judged):
    verdict, evidence = judged([5])
    assert verdict == "holds" and evidence == (
        "The median ratio of iterations, A over B, is 0.5 (we leave out 1 with no solution), "
        "and the claim needs less than 1."
    )
    assert judged([20])[0] == "fails" and Path("o/p/claims/claim1.png").exists()


def test_the_check_must_pass_on_the_printed_numbers(judged):
    for A in ([5], [20]):
        verdict, evidence = judged(A, printed=(12, 10))
        assert verdict == "inconclusive" and "rejects the paper's own numbers" in evidence
    verdict, evidence = judged(
        [20], FEWER + ", table_disagrees: it prints 12 for 10", printed=(12, 10)
    )
    assert verdict == "fails" and "own table does not support it: it prints 12" in evidence


@pytest.mark.parametrize("kind", ["deviations", "choices"])
def test_a_failure_must_survive_each_deviation_and_choice(kind, judged):
    harmless = f"{kind}: {{d: {{text: without it, settings: {{solver.extra: 1}}}}}}"
    assert judged([20], paper=harmless)[0] == "fails"
    assert {row["control"] for row in read_rows("o/p/claim_runs.csv")} == {"d"}
    decisive = f"{kind}: {{d: {{text: without it, settings: {{counts: {{solver.counts: [7]}}}}}}}}"
    for place in ({"paper": decisive}, {"claim": f"{FEWER}, {decisive}"}):
        verdict, evidence = judged([20], **place)
        assert verdict == "inconclusive" and "but without it, it is 1" in evidence
    assert judged([5], paper=decisive)[0] == "holds"


def test_a_deviation_is_also_tried_under_each_reading(judged):
    claim = "from: table1, checks: [{median: iterations, of: A, below: 10}]"
    reading = "readings: {guess: {settings: {solver.extra: -6}, evidence: e}}"
    deviation = "deviations: {d: {text: without it, settings: {solver.other: -6}}}"
    assert judged([20], claim, table=reading)[0] == judged([20], claim, deviation)[0] == "fails"
    verdict, evidence = judged([20], claim, deviation, table=reading)
    assert (
        verdict == "inconclusive" and "under the reading guess and without it, it is 8" in evidence
    )


def test_a_deviation_without_a_switch_leaves_its_measures_open(judged):
    fixed = "deviations: {{d: {{text: we count in our way, bears_on: [{}]}}}}"
    assert judged([20], paper=fixed.format("time"))[0] == "fails"
    verdict, evidence = judged([20], paper=fixed.format("iterations"))
    assert verdict == "inconclusive" and "which we cannot switch off" in evidence


def test_our_repair_is_no_reading(judged):
    claim = "from: table1, checks: [{median: iterations, of: A, below: 10}]"
    change = "{fix: {evidence: once mended, settings: {solver.counts: [5]}}}"
    assert judged([20], claim, table=f"readings: {change}")[0] == "holds only under a reading"
    verdict, evidence = judged([20], claim, f"repairs: {change}")
    assert verdict == "fails" and "once mended, which is our repair, it is 5" in evidence


def test_a_tie_and_an_interval_that_holds_the_limit(judged):
    for claim, printed in ((FEWER, (1, 9)), (FEWER.replace("below: 1", "at_least: 1.05"), (9, 1))):
        verdict, evidence = judged([10], claim, printed=printed)
        assert verdict == "inconclusive" and "a tie" in evidence
    assert judged([10], FEWER.replace("below: 1", "at_most: 0.5"), printed=(1, 9))[0] == "fails"
    for A in ([5, 6, 7, 20, 30, 8, 9, 40], [5, 6, 7, 20, 30, 15, 12, 40]):
        verdict, evidence = judged(A)
        assert verdict == "inconclusive" and "the interval holds the limit" in evidence


def test_a_median_hides_no_run_that_did_not_converge(judged):
    verdict, evidence = judged([0, 5, 5, 5, 5, 5, 5, 5])
    assert verdict == "inconclusive" and "a run fails on 1 of 8" in evidence
    assert judged([5] * 8 + [0])[0] == "holds"  # the last instance has no solution


def test_one_counterexample_refutes_a_claim_about_every_run(judged):
    every = "from: table1, checks: [{share: converged, of: A, at_least: 1}]"
    assert [judged(A, every)[0] for A in ([5], [5] * 7 + [0])] == ["holds", "fails"]


def test_the_lm_method_fails_as_published_under_every_control(cli):
    code, out, _ = cli("reproduce", "paper=lm", "claim=2", "out=o", "workers=0")
    (row,) = read_rows("o/lm/claims.csv")
    assert code == 0 and row["verdict"] == "fails" and "trace norm" in out
    controls = {run["control"] for run in read_rows("o/lm/claims/claim2_runs.csv")}
    assert controls == {
        "",
        "smoothing",
        "first_step",
        "norm",
        "start_y",
        "iteration_limit",
        "without_rule",
    }


def notes_to_authors():
    for page in sorted(ROOT.glob("experiments/*/for_authors.md")):
        pattern = r"### (.*?)\n.*?```sh\n(.*?)```\n\n(It shows .*?)(?:\n\n|\Z)"
        items = re.findall(pattern, page.read_text(), re.DOTALL)
        assert len(items) == page.read_text().count("### "), page
        yield from (pytest.param(*item[1:], id=f"{page.parent.name}: {item[0]}") for item in items)


@pytest.mark.parametrize(("command", "promise"), list(notes_to_authors()))
def test_each_command_for_the_authors_shows_what_its_page_says(command, promise, cli):
    Path("experiments").symlink_to(ROOT / "experiments")
    out = ""
    for part in command.replace("\\\n", "").split("&&"):
        program, *words = shlex.split(part)
        if program == "socbench":
            out += cli(*words, *["workers=0"] * (words[0] in ("run", "reproduce")))[1]
        else:
            out += subprocess.check_output([program, *words], text=True)
    expected = re.findall("`(.*?)`", " ".join(promise.split()))
    assert expected and [text for text in expected if text not in " ".join(out.split())] == []


def test_each_failing_claim_and_erratum_is_on_its_authors_page():
    for home in (ROOT / "results/reference").glob("*/claims.csv"):
        page = (ROOT / "experiments" / home.parent.name / "for_authors.md").read_text()
        for claim in (row for row in read_rows(home) if row["verdict"] == "fails"):
            assert f"claim={claim['number']} " in page
        for table in (ROOT / "experiments" / home.parent.name).glob("table*.csv"):
            assert ",erratum," not in table.read_text() or f"Table {table.stem[5:]}" in page
