"""Users' models; and the public LPs and QPs, if SOCBENCH_COLLECTIONS names their folder."""

import csv
import os
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import socbench as sb
from benchmarks.models import MODELS
from benchmarks.programs import claimed, verdict


def collection():
    """The public programs by name, each with its reader and its value."""
    folder = os.environ["SOCBENCH_COLLECTIONS"]
    with (Path(folder) / "INDEX.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["file"].startswith(("qp/", "lp/"))]
    found = {
        row["file"]: (partial(sb.read, Path(folder) / row["file"]), float(row["value"] or "inf"))
        for row in rows
    }
    steps = np.load(Path(folder) / "walking_sequence.npz")
    P, G, cones = steps["P"], steps["G"], ([("F", len(steps["P"]))], [("L-", len(steps["G"]))])
    for k, (q, h, value) in enumerate(zip(steps["q"], steps["h"], steps["value"], strict=True)):
        found[f"walking/{k}"] = partial(sb.conic_program, q, G, h, *cones, P=P), value
    return found


PUBLIC = collection() if os.environ.get("SOCBENCH_COLLECTIONS") else {}
# At this size, rounding in the data of cvxpy's cone is more than the guarantee allows.
UNANSWERED = {"variance_limit", "qp/YAO.mat"}


@pytest.mark.parametrize("name", MODELS)
def test_a_users_model(name):
    model, truth = MODELS[name](np.random.default_rng(0))
    found = verdict(claimed(model, sb.cvxpy_solver(), max_iterations=1000), truth)
    assert found == "right" or (found == "unanswered" and name in UNANSWERED)
    assert verdict(claimed(model, sb.cvxpy_solver("clarabel")), truth) != "false"


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - UNANSWERED))
def test_a_public_program(name):
    read, value = PUBLIC[name]
    result = sb.solve(read())
    assert result.status.is_answer and verdict(result.objective, value) == "right"


def test_the_benchmarks_verdict_can_fail():
    assert [verdict(v, 2.0) for v in (2.0, 2.001, np.inf, None)] == [
        *("right", "false", "false", "unanswered")
    ]
    assert [verdict(v, np.inf) for v in (np.inf, -np.inf, 1.0)] == ["right", "false", "false"]


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() & {"qp/Q25FV47.mat", "lp/pilot4.mps.gz"}))
def test_the_checker_accepts_a_right_interior_point(name):
    """The first needs gaps weighed against the objective; the second, a row whose room is noise."""
    assert sb.solve(PUBLIC[name][0]()).route == "clarabel"
