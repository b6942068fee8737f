"""Related problems in order, each started from the answer to the last."""

from pathlib import Path

import numpy as np

import socbench as sb
from tests.oracles import read_rows

ECHO = """
import socbench as sb

def solve(task):
    start = -1.0 if task.start is None else task.start[0]
    return sb.Answer(-task.soccp.q, details={"began": start})
"""
GROWING = """
import socbench as sb

def generate(rng, steps: int = 4):
    problem = sb.AffineSOCCP([[1.0]], [0.0], [1])
    for k in range(steps):
        problem.q[0] = -1.0 - k
        yield problem
"""


def began(cli, *words):
    Path("echo.py").write_text(ECHO)
    code, _, error = cli("run", "solver=echo.py", "out=o", *words)
    assert code == 0, error
    return [(r["sequence"], int(r["step"]), float(r["began"])) for r in read_rows("o/runs.csv")]


def test_each_step_starts_from_the_last_answer_with_any_workers_and_after_a_resume(cli):
    Path("growing.py").write_text(GROWING)
    warm = [("warm", k, k or -1.0) for k in range(4)]
    assert began(cli, "problem=growing.py", "workers=2") == warm
    Path(f"o/trials/{read_rows('o/runs.csv')[2]['key']}.json").unlink()
    rows = began(cli, "-m", "problem=growing.py", "workers=0", "sequence=warm,cold")
    assert sorted(rows) == [("cold", k, -1.0) for k in range(4)] + warm
    assert "sequence=cold" in cli("table", "o")[1]
    assert [p.q[0] for p in sb.generate("growing.py", steps=2)] == [-1, -2]


def test_a_folder_is_taken_in_the_order_of_its_numbers(cli):
    Path("steps").mkdir()
    for k in (1, 2, 10):
        sb.write(sb.AffineSOCCP([[1.0]], [-k], [1]), f"steps/at{k}.npz")
    rows = began(cli, "problem=file", "problem.path=steps", "sequence=warm", "workers=0")
    assert [row[2] for row in rows] == [-1, 1, 2]
    assert "needs a folder" in cli("run", "problem=planted", "sequence=warm")[2]


def test_contacts_keep_their_identifiers_in_a_file(tmp_path):
    ids = [("box", 1), "floor", 7]
    sb.write(sb.ContactProblem(np.eye(9), -np.ones(9), [0.5] * 3, ids=ids), tmp_path / "p.npz")
    assert sb.read(tmp_path / "p.npz").ids == ids


def test_warm_starts_save_iterations(cli):
    rows = sb.run(problem="drifting", sequence=["warm", "cold"], workers=0, out="o")
    totals = rows.groupby("sequence")["iterations"].sum()
    assert set(rows["status"]) == {"solved"} and totals["warm"] < 0.7 * totals["cold"]
