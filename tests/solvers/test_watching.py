import numpy as np
import pytest
from numpy.testing import assert_allclose

import socbench as sb


@pytest.mark.parametrize("solver", ["auto", "lm", "smoothing_newton", "descent", "fb_lbfgs"])
def test_the_callback_and_the_log_see_each_iterate(solver, capsys):
    problem, steps = sb.generate("planted", n=9, condition=3.0), []
    result = sb.solve(problem, solver, 1e-3, verbose=True, callback=steps.append)
    assert [step.iteration for step in steps] == list(range(result.iterations + 1))
    assert [step.merit for step in steps] == result.history
    assert_allclose(steps[-1].x, result.x)
    assert len(capsys.readouterr().out.splitlines()) == len(steps) + 2


def test_iterates_are_in_the_users_variables_and_cannot_be_spoilt():
    problem, seen = sb.generate("box_stack", boxes=2), []

    def spoil(step):
        seen.append(step.x.copy())
        step.x[:] = 0.0

    result = sb.solve(problem, callback=spoil)
    assert result.status == "solved"
    assert_allclose(seen[-1], result.x, atol=1e-6)


@pytest.mark.parametrize(("peer", "word"), [("clarabel", "Clarabel"), ("cvxopt", "pcost")])
def test_a_peer_prints_its_own_log(peer, word, capfd):
    sb.solve(sb.generate("planted", n=9), peer)
    assert not capfd.readouterr().out
    sb.solve(sb.generate("planted", n=9), peer, verbose=True)
    assert word in capfd.readouterr().out


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(
    ("name", "size"),
    [("planted", {"n": 12}), ("planted", {"n": 240}), ("dense_socp", {"n": 20}), ("box_stack", {})],
)
def test_a_callback_changes_no_iterate(name, size, seed):
    problem, steps = sb.generate(name, seed, **size), []
    plain, watched = sb.solve(problem), sb.solve(problem, callback=steps.append)
    assert plain.history == watched.history == [step.merit for step in steps]
    assert plain.status == watched.status == "solved"
    np.testing.assert_allclose(watched.x, plain.x, rtol=1e-14)
