import numpy as np
import pytest
from scipy.io import savemat

import socbench as sb

inf = np.inf


def boxed():
    """Minimise x - y with 1 <= x <= inf, -inf <= y <= 2, |x| <= inf and x^2 <= 2 inf y."""
    A = [[1, 0], [0, 1], [1, 0], [0, 1], [0, 0], [1, 0], [0, 0], [0, 1], [1, 0]]
    b = [1, -inf, inf, 2, -inf, 0, -inf, 0, 0]
    return sb.conic_program([1, -1], A, b, [("F", 2)], [("L+", 2), ("L-", 2), ("Q", 2), ("QR", 3)])


@pytest.mark.parametrize("solver", ["auto", "clarabel", "scs"])
def test_infinite_bounds_are_missing(solver):
    result = sb.solve(boxed(), solver)
    assert result.status == "solved" and result.objective == pytest.approx(-1.0)
    assert result.y[:4] == pytest.approx([1, 0, 0, -1], abs=1e-6)


@pytest.mark.parametrize("name", ["p.cbf", "p.npz"])
def test_they_survive_a_file(name, tmp_path):
    sb.write(boxed(), tmp_path / name)
    assert sb.solve(sb.read(tmp_path / name)).objective == pytest.approx(-1.0)


def test_in_standard_form(tmp_path):
    data = {"A": [[1.0, -1, 0], [1, 0, 1]], "b": [3, inf], "c": [1.0, 0, 0], "K": {"l": 3.0}}
    savemat(tmp_path / "p.mat", data)
    assert sb.solve(sb.read(tmp_path / "p.mat")).objective == pytest.approx(3.0)


@pytest.mark.parametrize(
    ("kind", "b"), [("L+", [inf, 0]), ("L-", [-inf, 0]), ("L=", [inf, 0]), ("Q", [0, inf])]
)
def test_a_bound_that_nothing_meets_is_refused(kind, b):
    with pytest.raises(ValueError, match="no missing bound"):
        sb.conic_program([1, 1], np.eye(2), b, [("F", 2)], [(kind, 2)])
