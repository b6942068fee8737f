import os
import signal
import subprocess
import sys
import time
from importlib.util import find_spec

import numpy as np
import pytest
from numpy.testing import assert_allclose

import socbench as sb
from socbench.solvers.peers.adapter import optional_peer

PEERS = ["clarabel", "scs", "ecos", "cvxopt", "qoco", "moreau"]


@pytest.mark.parametrize("form", ["primal", "dual"])
@pytest.mark.parametrize("peer", PEERS)
class TestForms:
    @pytest.mark.parametrize(
        "options", [{}, {"asymmetry": 1.0}, {"scale": 1e-8, "x_scale": 1e4}, {"bandwidth": 2}]
    )
    def test_affine(self, peer, form, options):
        problem = sb.generate("planted", n=31, condition=10.0, **options)
        result = sb.solve(
            problem,
            peer,
            1e-4 if peer == "ecos" else 1e-6,
            form=form,
            margin=1e-4 if peer in ("ecos", "scs") else 0.01,
        )
        assert result.status == "solved"
        assert np.linalg.norm(result.x - problem.solution) <= 1e-3 * np.linalg.norm(
            problem.solution
        )

    def test_program_with_every_kind_of_cone(self, peer, form):
        # max x0 - x3 + 10 with |(x0, x1)| <= 5, x1 = 3, 2 x2 x3 >= x0^2, x2 <= 2
        A = [
            [0, 0, 0, 0],
            [1, 0, 0, 0],
            [0, 1, 0, 0],
            [0, 1, 0, 0],
            [0, 0, 1, 0],
            [0, 0, 0, 1],
            [1, 0, 0, 0],
            [0, 0, 1, 0],
        ]
        rows = [("Q", 3), ("L=", 1), ("QR", 3), ("L-", 1)]
        problem = sb.conic_program(
            [1, 0, 0, -1], A, [-5, 0, 0, 3, 0, 0, 0, 2], [("F", 2), ("L+", 2)], rows, True, 10
        )
        result = sb.solve(problem, peer, 1e-6, form=form)
        assert result.status == "solved" and result.objective == pytest.approx(11.0)
        assert_allclose(result.x, [2, 3, 2, 1], atol=1e-3)


@pytest.mark.parametrize("peer", PEERS)
def test_a_matrix_that_is_not_monotone_is_unsupported(peer):
    result = sb.solve(sb.AffineSOCCP([[1, 3], [3, 1]], [-1, -1], [1, 1]), peer)
    assert result.status == "unsupported" and "monotone" in result.message


@pytest.mark.parametrize("peer", PEERS)
def test_the_tolerance_reaches_the_peer(peer):
    problem = sb.generate("dense_socp")
    loose, tight = (sb.solve(problem, peer, tol, margin=1.0) for tol in (1e-2, 1e-7))
    assert loose.iterations < tight.iterations and tight.kkt_error < loose.kkt_error


def test_cvxopt_uses_the_start_point():
    problem = sb.generate("dense_socp")
    near, far = (
        sb.solve(problem, "cvxopt", 1e-6, size * problem.cone.identity()) for size in (1.0, 1e-6)
    )
    assert near.status == far.status == "solved" and near.iterations < far.iterations


def test_modelling_time_stands_apart():
    result = sb.solve(sb.generate("dense_socp", n=10), "clarabel")
    assert result.time > 0 and result.modelling_time > 0


def test_a_missing_peer_names_the_extra():
    with pytest.raises(ValueError, match=r"\[peers\]"):
        optional_peer("a_peer_that_is_not_installed")


def test_the_library_loads_no_heavy_package():
    code = "import sys, socbench as sb; sb.solve(sb.AffineSOCCP([[1]], [-1], [1]))"
    code += "; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"cvxpy", "pandas", "matplotlib", "hydra"} & set(loaded.stdout.split())


@pytest.mark.parametrize("peer", PEERS)
def test_programs_without_rows_or_with_equalities_alone(peer):
    no_rows = sb.SOCP([0, 0], np.zeros((0, 2)), [], sb.Cone(free=2))
    status = sb.solve(no_rows, peer, x0=[1, 1]).status
    assert status == "solved" or (peer, status) == ("cvxopt", "stalled")  # it needs full rank
    free = sb.AffineSOCCP([[2, 1], [1, 2]], [-3, -3], sb.Cone(free=2))
    assert_allclose(sb.solve(free, peer, 1e-6).x, [1, 1], atol=1e-5)
    equalities = sb.SOCP([1, 2], [[1, 1], [1, -1]], [3, 1], sb.Cone(free=2))
    result = sb.solve(equalities, peer, 1e-6)
    assert result.status == "solved" and result.objective == pytest.approx(4.0)


def test_rows_without_entries_crash_no_peer():
    """In a process of its own, where glibc fills fresh memory with garbage."""
    script = f"""
import socbench as sb
for peer in {list(filter(find_spec, PEERS))}:
    for cone, rows in ([3], sb.Cone(free=1)), (sb.Cone(free=3), [1]):
        for b in 0.0, 1.0:
            program = sb.SOCP([float(cone == [3]), 0, 0], [[0, 0, 0]], [b], cone, rows)
            status = sb.solve(program, peer, x0=[2, 1, 0]).status
            assert not status.is_answer or status == ("infeasible" if b else "solved")
"""
    environment = os.environ | {"MALLOC_PERTURB_": "77"}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)


@pytest.mark.parametrize("peer", PEERS)
def test_the_default_does_as_well_as_a_direct_call(peer):
    for seed in range(12):
        problem = sb.generate("disguised", seed, disguises="scales+bounds", size=1e4)
        direct = sb.solve(problem, peer, 1e-6, form="primal", normalise=False, margin=1.0)
        assert direct.status != "solved" or sb.solve(problem, peer, 1e-6).status == "solved"


def test_data_are_rescaled_only_after_the_peer_fails_on_them_as_given():
    plain, tiny = (sb.generate("planted", scale=s, x_scale=s) for s in (1.0, 1e-12))
    assert "as given" in sb.solve(plain, "clarabel").details["setup"]
    result = sb.solve(tiny, "clarabel")
    assert result.status == "solved" and "rescaled" in result.details["setup"]


def test_the_thread_count_ignores_the_libraries_of_peers():
    code = "{}; from threadpoolctl import threadpool_limits as limit"
    code += "; from socbench.linalg.factors.threads import thread_count"
    code += "; limit(2); print(thread_count())"
    for first in ("import scs", "pass"):
        done = subprocess.run([sys.executable, "-c", code.format(first)], capture_output=True)
        assert done.stdout.split() == [b"2"]


@pytest.mark.parametrize("peer", ["scs", "ecos"])
def test_a_ctrl_c_that_a_peer_catches_is_passed_on(peer):
    code = f"""
import signal, socbench as sb
problem = sb.generate("dense_socp", n=600)
signal.signal(signal.SIGINT, signal.SIG_IGN)  # as in a worker: only the peer will notice
print(flush=True)
sb.solve(problem, {peer!r}, 1e-14, margin=1.0, normalise=False)
"""
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", code], text=True, **pipes) as child:
        child.stdout.readline()
        while child.poll() is None:
            child.send_signal(signal.SIGINT)
            time.sleep(0.02)
        assert "KeyboardInterrupt" in child.stderr.read()


def test_an_option_that_cvxopt_lacks_is_refused_and_not_its_failure():
    program = sb.SOCP([1, 0, 0], [[0, 1, 0]], [1], [3])
    assert sb.solve(program, "cvxopt", kktsolver="qr").status == "solved"
    program.P = np.eye(3)
    with pytest.raises(sb.InputError, match="qr takes no quadratic objective"):
        sb.solve(program, "cvxopt", kktsolver="qr")
