"""Siconos's .dat files: ours, written as it writes them, and the public ones if they are there."""

import csv
import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import socbench as sb
from socbench.linalg.matrices import dense
from tests.oracles import friction_residual, is_solution

M = np.array([[4.0, 1, 0], [2, 5, 0], [0, 0, 3]])
BANNER = "CSparse Version 3.2.0, Sept 12, 2017.  Copyright (c) Timothy A. Davis, 2006-2016\n"
STORAGES = {
    "dense": "0\n3\n3\n3\t3\n4 2 0\n1 5 0\n0 0 3\n",
    "blocks": "1\n3\n3\n2\n2\n2\n2\t3\n2\t3\n3\n2\n0\t1\t2\n0\t1\n0\n4\n2\n1\n5\n1\n3\n",
    "triplets": f"2\n3\n3\n1\n{BANNER}triplet: 3-by-3, nzmax: 8 nnz: 5\n"
    "    0 0 : 4\n    1 0 : 2\n    0 1 : 1\n    1 1 : 5\n    2 2 : 3\n",
    "columns": f"2\n3\n3\n2\n{BANNER}3-by-3, nzmax: 5 nnz: 5, 1-norm: 6\n"
    "    col 0 : locations 0 to 1\n      0 : 4\n      1 : 2\n"
    "    col 1 : locations 2 to 3\n      0 : 1\n      1 : 5\n"
    "    col 2 : locations 4 to 4\n      2 : 3\n",
}
DENSE, Q = STORAGES["dense"], "-1 3 2\n"
GLOBAL = f"3\n1\n{DENSE}{DENSE}{Q}0 0 0\n0.5\n"
FILES = {
    "lcp": f"3\n{DENSE}{Q}",
    "relay": f"3\n{DENSE}{Q}-1 -1 -1\n1 1 1\n",
    "soclcp": f"3\n1\n{DENSE}{Q}0 3\n0.5\n",
    "mlcp": f"1\n0\n1\n2\n0 2 3\n1 0\n{DENSE}{Q}",
    "friction": f"3\n1\n{DENSE}{Q}0.5\n",
    "rolling": f"3\n1\n{DENSE}{Q}0.5\n0.1\n",
    "global_friction": GLOBAL,
    "global_rolling": f"{GLOBAL}0.1\n",
}


def read(tmp_path, text, **options):
    (tmp_path / "p.dat").write_text(text)
    return sb.read(tmp_path / "p.dat", **options)


def residual(problem, x):
    """Relative to q, from the problem's data alone."""
    if isinstance(problem, sb.ContactProblem):
        if hasattr(problem, "H"):
            u = np.linalg.solve(dense(problem.M), problem.H @ x + problem.f) @ problem.H + problem.w
        else:
            u = problem.W @ x + problem.q
        return friction_residual(x, u, problem.mu, problem.rolling) / np.linalg.norm(problem.q)
    F = problem.M @ x + problem.q
    if hasattr(problem, "tau"):
        return friction_residual(x, F, problem.tau, friction="convex")
    is_box = isinstance(problem, sb.AffineMCP)
    bounds = (
        (problem.lower, problem.upper)
        if is_box
        else (np.where(problem.cone.is_free, -np.inf, 0), np.inf)
    )
    return np.linalg.norm(x - np.clip(x - F, *bounds)) / (np.linalg.norm(problem.q) or 1.0)


@pytest.mark.parametrize("storage", STORAGES)
def test_each_storage(storage, tmp_path):
    problem = read(tmp_path, f"3\n{STORAGES[storage]}{Q}\nExample 4.4, with 7 rows\n")
    assert_allclose(dense(problem.M), M)
    assert problem.q.tolist() == [-1, 3, 2] and "note" not in problem.facts


@pytest.mark.parametrize("kind", FILES)
def test_each_kind_is_solved_saved_and_refused_when_cut(kind, tmp_path):
    problem = read(tmp_path, FILES[kind], kind=kind)
    result = sb.solve(problem)
    assert result.status == "solved" and residual(problem, result.x) < 1e-7
    assert residual(problem, result.x + 0.01) > 1e-3
    sb.write(problem, tmp_path / "p.npz")
    assert sb.check(sb.read(tmp_path / "p.npz"), result.x).kkt_error <= 1e-8
    words = FILES[kind].split()
    for end in range(len(words)):
        with pytest.raises(sb.InputError, match=kind):
            read(tmp_path, " ".join(words[:end]), kind=kind)


def test_a_mixed_problem_by_its_parts(tmp_path):
    problem = read(tmp_path, "0\n1\n2\n1\n4 1\n2 5\n3\n7\n8\n9 6\n-1 3\n2\n")
    assert dense(problem.M).tolist() == [[4, 1, 7], [2, 5, 8], [9, 6, 3]]
    assert problem.cone.free.tolist() == [0, 1]
    assert read(tmp_path, FILES["mlcp"]).cone.free.tolist() == [2]


def test_the_kind_is_never_guessed(tmp_path):
    for kind, message in (("relay", "lcp or relay"), ("rolling", "friction or rolling")):
        with pytest.raises(sb.InputError, match=f"{message}.*kind="):
            read(tmp_path, FILES[kind])
    problem = read(tmp_path, FILES["lcp"] + "0.25 0\n")
    x = sb.solve(problem).x
    assert is_solution([1, 1, 1], x, M @ x + problem.q)
    assert "lcp; 2 further numbers" in problem.facts["note"]


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("word", ["-7", "19999999", "1e18", "2.5", "nan"])
def test_a_damaged_number_is_refused_or_read_but_never_crashes(storage, word, tmp_path):
    words, refused = f"3\n{STORAGES[storage]}{Q}".replace("\n", " \n ").split(" "), 0
    for k in range(len(words)):
        try:
            read(tmp_path, " ".join([*words[:k], word, *words[k + 1 :]]), kind="lcp")
        except sb.InputError:
            refused += 1
    assert refused >= 4


def public():
    if not (folder := os.environ.get("SOCBENCH_COLLECTIONS")):
        return []
    with (Path(folder) / "INDEX.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["file"].startswith("siconos/")]
    return [pytest.param(Path(folder) / row["file"], row, id=row["file"]) for row in rows]


@pytest.mark.parametrize(("path", "row"), public())
def test_a_public_file(path, row):
    if row["expect"] == "refused":
        with pytest.raises(sb.InputError, match="shape"):
            sb.read(path, kind=row["dimensions"])
        return
    limit = 5.0 if row["expect"] == "unknown" else None  # then any status will do
    result = sb.solve(problem := sb.read(path, kind=row["dimensions"]), time_limit=limit)
    assert result.status == row["expect"] or row["expect"] == "unknown"
    if result.status == "solved":
        assert residual(problem, result.x) < 1e-7
    if result.status == "infeasible":
        u = result.certificate
        assert u.min() >= 0 > u @ problem.q and (u @ problem.M).max() <= 1e-9 * u.max()
    if row["value"]:
        assert result.objective == pytest.approx(float(row["value"]), rel=1e-6)
