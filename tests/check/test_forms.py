"""One program in many forms has one verdict and one value."""

from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import socbench as sb
from socbench.problems.generators.known import known
from tests.oracles import seeds

pytestmark = pytest.mark.filterwarnings("ignore:socbench. the status")  # some forms leave noise


class Program(NamedTuple):
    c: np.ndarray
    A: np.ndarray
    b: np.ndarray
    cone: sb.Cone
    rows: sb.Cone
    R: np.ndarray  # P = R'R
    offset: float = 0.0
    sign: float = 1.0  # the planted value is this times the program's

    def problem(self):
        return sb.SOCP(*self[:5], offset=self.offset, P=self.R.T @ self.R)

    def with_rows(self, A, b, rows):
        return self._replace(A=np.r_[self.A, A], b=np.r_[self.b, b], rows=self.rows * rows)

    def with_variable(self, cost, column):
        A, R = np.c_[self.A, column], np.c_[self.R, np.zeros(len(self.R))]
        return self._replace(c=np.r_[self.c, cost], A=A, R=R, cone=self.cone * sb.Cone(free=1))


def planted(rng, outcome, squares):
    """A program that is built around its answer, and its value."""
    found = known(rng, "program", outcome, 6)
    n, cone = int((~found.is_row).sum()), found.cone
    x, ray, is_x = found.z[:n], found.ray[:n], cone.offsets < n
    R = rng.normal(size=(squares, n))
    R -= np.outer(R @ ray, ray) / (ray @ ray or 1.0)
    cones = (sb.Cone.from_blocks(cone.kinds[k], cone.lengths[k]) for k in (is_x, ~is_x))
    program = Program(found.q[:n] - R.T @ R @ x, found.M[n:, :n], -found.q[n:], *cones, R)
    values = {"infeasible": np.inf, "unbounded": -np.inf}
    return program, values.get(outcome, program.c @ x + (R @ x) @ (R @ x) / 2)


def signs_as_rows(p, rng):
    is_signed = ~p.cone.is_free
    rows = np.eye(p.c.size)[is_signed[p.cone.block_of]]
    free = p._replace(cone=sb.Cone(free=p.c.size))
    return free.with_rows(rows, np.zeros(len(rows)), sb.Cone(p.cone.lengths[is_signed]))


def square_as_cone(p, rng):
    """t >= |Rx|^2 / 2"""
    other, rows = p.with_variable(1.0, 0.0 * p.b), sb.Cone([len(p.R) + 2])
    t = np.eye(other.c.size)[-1:]
    b = np.r_[-0.5, 0.5, np.zeros(len(p.R))]
    return other.with_rows(np.r_[t, t, other.R], b, rows)._replace(R=other.R[:0])


def shifted_origin(p, rng):
    """With the square in a constraint, since its expansion would itself lose the value's digits."""
    p = signs_as_rows(square_as_cone(p, rng), rng)
    origin = 10.0 ** rng.integers(3, 8) * rng.normal(size=p.c.size)
    return p._replace(b=p.b + p.A @ origin, offset=p.offset - p.c @ origin)


def other_units(p, rng):
    of_x, of_rows = (10.0 ** rng.uniform(-4, 4, k.lengths.size)[k.block_of] for k in p[3:5])
    A, factor = of_rows[:, None] * p.A * of_x, 10.0 ** rng.uniform(-6, 6)
    objective = {"c": factor * p.c * of_x, "R": factor**0.5 * p.R * of_x, "sign": p.sign / factor}
    return p._replace(A=A, b=of_rows * p.b, offset=factor * p.offset, **objective)


def dual(p, rng):
    p = square_as_cone(p, rng)
    return Program(-p.b, -p.A.T, -p.c, p.rows, p.cone, np.zeros((0, p.b.size)), -p.offset, -p.sign)


def big_m(p, rng):
    """Each block of rows is switched on by a variable that is fixed at 1."""
    M = 10.0 ** rng.integers(3, 9) * np.isin(np.arange(p.b.size), p.rows.offsets)
    p = p.with_variable(0.0, -M)._replace(b=p.b - M)
    return p.with_rows(np.eye(p.c.size)[-1:], [1.0], sb.Cone(free=1))


def added_noise(p, rng):
    p = p.with_rows(np.zeros((2, p.c.size)), [0.0, 0.0], sb.Cone([1], free=1))
    noisy = {k: v + 1e-16 * rng.normal(size=v.shape) for k, v in zip("cAb", p, strict=False)}
    return p._replace(**noisy)


def repeated_rows(p, rng):
    return p.with_rows(p.A, p.b, p.rows).with_rows(3 * p.A, 3 * p.b, p.rows)


FORMS = [
    *(signs_as_rows, square_as_cone, shifted_origin, other_units),
    *(dual, big_m, repeated_rows, added_noise),
]  # in this order, no form magnifies the rounding or the noise of an earlier one
OUTCOMES, SQUARES = ["solved", "infeasible", "unbounded"], [0, 3]


def answer(forms, seed, outcome, squares, solver="auto", **options):
    """The value that is claimed, or None, and the true one."""
    rng = np.random.default_rng(seed)
    program, truth = planted(rng, outcome, squares)
    for form in sorted(forms, key=FORMS.index):
        program = form(program, rng)
    result = sb.solve(program.problem(), solver, **options)
    value = program.sign * result.objective if result.status.is_answer else None
    return value, pytest.approx(truth, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("outcome", OUTCOMES)
@pytest.mark.parametrize("squares", SQUARES)
def test_auto_gives_the_planted_answer_in_every_form(form, outcome, squares):
    for seed in range(10):
        value, truth = answer([form], seed, outcome, squares)
        assert value == truth


@pytest.mark.parametrize("solver", ["auto", "clarabel", "scs", "ecos", "qoco", "moreau"])
@given(
    st.lists(st.sampled_from(FORMS), min_size=1, max_size=2, unique=True),
    seeds,
    *map(st.sampled_from, (OUTCOMES, SQUARES)),
)
def test_no_form_gets_a_false_claim_through(solver, forms, seed, outcome, squares):
    value, truth = answer(forms, seed, outcome, squares, solver, max_iterations=200)
    assert value is None or value == truth


@pytest.mark.parametrize("solver", ["clarabel", "scs", "ecos", "qoco", "moreau"])
def test_the_peers_do_get_true_claims_through(solver):
    """Or the test above would pass with a checker that rejects everything."""
    pairs = [answer([form], 0, OUTCOMES[0], SQUARES[0], solver) for form in FORMS]
    assert sum(value == truth for value, truth in pairs) > len(FORMS) / 2
