"""The papers' line search, with a user's own merit function and direction."""

import numpy as np
import pytest

import socbench as sb
from socbench.solvers.line_search import Reference
from socbench.solvers.merit_descent import MeritDescent


@pytest.mark.parametrize(("threshold", "iterations"), [(1e-10, 34), (0.0, 45), (None, 40)])
def test_a_threshold_stops_it_and_otherwise_the_checker(threshold, iterations):
    """Each step halves F = x - 1, from 1. The gap then falls as 2^-k, and the merit as 4^-k."""

    def own(task):
        search = MeritDescent(task, 1.0, 0.5, 1e-4, Reference(0))
        return search.run(lambda x, y: y @ y, lambda x, y: -0.5 * y, 45, threshold)

    result = sb.solve(sb.AffineSOCCP([[1.0]], [-1.0], [1]), own, x0=[2.0])
    assert (result.status, result.iterations) == ("solved", iterations)
    assert result.history == pytest.approx(0.25 ** np.arange(iterations + 1))
