"""Users' models; and the public LPs and QPs, if SOCBENCH_COLLECTIONS names their folder."""

import os

import numpy as np
import pytest

import socbench as sb
from benchmarks.models import MODELS
from benchmarks.programs import claimed, collection, verdict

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
