"""A huge mu, as users write for "no slip", hides neither penetration nor a gap."""

import numpy as np
import pytest

import socbench as sb
from socbench.problems.sliding import normal_error
from tests.oracles import lie


def test_the_error_by_hand():
    r, q = np.array([2.0, 1, 4, 0]), np.array([-5.0, 0, 10, 0])
    assert normal_error(r, np.array([-3.0, 0, 0, 0]), q, 2, True) == pytest.approx(3 / 1000)
    u = np.array([15.0, -10, 0, 0])
    assert normal_error(r, u, q, 2, True) == pytest.approx(2 * 15 / 4 / 1000)
    assert normal_error(r, u, q, 2, False) == pytest.approx((2 * 15 - 10) / 4 / 1000)
    # Reactions that change u by a tenth of q count for a tenth.
    assert normal_error(r, np.array([0.0, 0, 1, 0]), 1.1 * np.eye(4)[2], 2, True) == pytest.approx(
        1 / 11 / 110
    )
    assert normal_error(r, u, 0 * q, 2, True) == normal_error(0 * r, abs(q), abs(q), 2, True) == 0


@pytest.mark.parametrize("friction", ["coulomb", "convex"])
@pytest.mark.parametrize("normal", [0.5, 2.0])
def test_only_the_right_normal_reaction_passes(friction, normal):
    problem = sb.ContactProblem(np.eye(3), [-1, 2, 3], [1e10], friction=friction)
    assert sb.solve(problem, lie([1, -2, -3])).status == "solved"
    wrong = sb.solve(problem, lambda task: np.array([normal, -2, -3]))
    assert wrong.status == "inaccurate"


@pytest.mark.parametrize("mu", [1e3, 1e7, 1e10, 1e14])
def test_our_solver_gives_the_sticking_reactions_or_no_claim(mu):
    answered = 0
    for seed in range(8):
        rng = np.random.default_rng(seed)
        B, r = rng.normal(size=(12, 12)), rng.normal(size=12)
        W, r[::3] = np.eye(12) + 0.05 * (B + B.T), 1 + rng.random(4)
        result = sb.solve(sb.ContactProblem(W, -W @ r, [mu] * 4), max_iterations=300)
        assert result.status != "solved" or result.x == pytest.approx(r, abs=1e-4)
        answered += result.status == "solved"
    assert answered == 8 or mu > 1e7
