import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from numpy.testing import assert_allclose

import socbench as sb
from tests.formats import samples

# min x0 + x1 with x0 >= 0 and x1 >= |(3, 4)|
A, b, c, K = np.eye(4)[2:], np.array([3.0, 4]), np.array([1.0, 1, 0, 0]), {"l": 1, "q": 3}
LCP = {"M": np.eye(2), "q": np.array([-1.0, 2]), "K": {"l": 2}}


def cells(rows):
    array = np.empty((len(rows), len(rows[0])), object)
    for i, j in np.ndindex(array.shape):
        array[i, j] = rows[i][j]
    return array


SDPT3 = {"blk": cells([["l", 1], ["q", 3]]), "At": cells([[A.T[:1]], [sp.csc_array(A.T[1:])]])}
SDPT3 |= {"C": cells([[c[:1]], [c[1:]]]), "b": b}


@pytest.mark.parametrize(
    "variables",
    [
        {"A": A, "b": b, "C": c, "K": K},
        {"model": {"A": A, "b": b, "C": c, "K": K, "pars": {"eps": {"deep": 1}}}},
        {"A": sp.csc_array(A > 0), "b": b, "c": c, "K": K},
        {
            "A": A,
            "b": b,
            "C": c,
            "K": K | {"sos": dict.fromkeys(["type", "weight"], np.zeros((0, 0)))},
        },
        SDPT3,
        {"model": SDPT3},
    ],
)
def test_programs_as_matlab_users_have_them(variables, tmp_path):
    problem = sb.read(samples.write_mat(tmp_path / "p.mat", variables))
    assert_allclose(sb.solve(problem).x, [0, 5, 3, 4], atol=1e-6)


@pytest.mark.parametrize("name", ["A", "At"])
def test_sdpt3_takes_a_square_cell_as_the_transpose(name, tmp_path):
    # x0 = 1 and 2 x0 + x1 = 5
    variables = {"blk": cells([["l", 2]]), name: cells([[np.array([[1.0, 2], [0, 1]])]])}
    variables |= {"C": cells([[np.ones(2)]]), "b": np.array([1.0, 5])}
    assert_allclose(sb.solve(sb.read(samples.write_mat(tmp_path / "p.mat", variables))).x, [1, 3])


def test_a_path_with_an_equals_sign(cli, tmp_path):
    (tmp_path / "mu=0.3").mkdir()
    sb.write(sb.SOCP(c, A, b, [1, 3]), "mu=0.3/p.cbf")
    code, out, _ = cli("solve", "mu=0.3/p.cbf", "tol=1e-6")
    assert code == 0 and "solved" in out


def test_a_struct_in_a_version_7_3_file(tmp_path):
    samples.write_mat73(tmp_path / "p.mat", {"model": {"A": A, "b": b, "C": c, "K": K}})
    assert sb.solve(sb.read(tmp_path / "p.mat")).objective == pytest.approx(5.0)


def test_what_is_ambiguous_is_said(tmp_path, caplog):
    def read(**more):
        return sb.read(samples.write_mat(tmp_path / "p.mat", LCP | more))

    assert isinstance(read(A=np.ones((2, 2))), sb.AffineSOCCP) and not caplog.text
    assert isinstance(read(A=np.tri(2), b=b, c=b), sb.SOCP)
    assert "two problems" in caplog.text and "SeDuMi would transpose" in caplog.text


def test_octaves_own_formats_say_how_to_save(tmp_path):
    (tmp_path / "text").write_text("# Created by Octave 9.1.0\n# name: A\n")
    (tmp_path / "binary").write_bytes(b"Octave-1-L\0\1")
    with h5py.File(tmp_path / "hdf5", "w") as file:
        file["A/type"], file["A/value"] = "matrix", A
    for path in tmp_path.iterdir():
        with pytest.raises(sb.InputError, match="-v7"):
            sb.read(path)


def test_one_triangle_of_w_is_mirrored(tmp_path, caplog):
    with h5py.File(tmp_path / "w.h5", "w") as file:
        group = file.create_group("fclib_local")
        group.update({"spacedim": 2, "vectors/q": [-1.0, 0], "vectors/mu": [0.5]})
        W = {"m": 2, "n": 2, "nz": 3, "i": [0, 0, 1], "p": [0, 1, 1], "x": [2.0, 1, 3]}
        group.create_group("W").update(W)
    assert_allclose(sp.csr_array(sb.read(tmp_path / "w.h5").W).toarray(), [[2, 1], [1, 3]])
    assert "mirrored" in caplog.text


@pytest.mark.parametrize("convert", [np.array, sp.coo_array])
@pytest.mark.parametrize("M", [[[2.0, 1.5], [1.5, 3]], [[0, 1.5], [-1.5, 0]], [[1, 2.5], [0, 1]]])
def test_matrix_market_and_plain_text(M, convert, cli):
    scipy.io.mmwrite("M.mtx", convert(np.array(M)))
    np.savetxt("M.csv", M, delimiter=",")
    np.savetxt("q.txt", [1.0, 2.0])
    for name in ("M.mtx", "M.csv"):
        assert_allclose(sp.csr_array(sb.read(name, q="q.txt", cones=1).M).toarray(), M)
    assert cli("solve", "M.mtx", "q=q.txt", "cones=[1,1]")[0] == 0
    assert "q=FILE" in cli("solve", "M.mtx")[2] and "q=FILE" in cli("solve", "M.csv")[2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2\n3\n", "line 2 has 1"),
        ("1,,2\n", "not a number"),
        ("1,5 2\n3 4,5\n", "must be square"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n", "promises 2"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 1,5\n", "has 4 numbers"),
    ],
)
def test_bad_matrix_files(text, cause, tmp_path):
    (tmp_path / "M").write_text(text)
    (tmp_path / "q").write_text("1\n2\n")
    with pytest.raises(sb.InputError, match=cause):
        sb.read(tmp_path / "M", q=tmp_path / "q", cones=1)
