import gzip
import io
import struct
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import socbench as sb
from socbench.linalg.matrices import dense
from tests.formats import samples
from tests.formats.samples import PROGRAM, write_fclib, write_local, write_mat, write_mat73
from tests.oracles import is_solution

WITHOUT_A = {name: value for name, value in PROGRAM.items() if name != "A"}


@pytest.mark.parametrize(
    "write", [write_mat, write_mat73, lambda *a: write_mat(*a, do_compression=True)]
)
@pytest.mark.parametrize(
    "variables",
    [
        PROGRAM,
        WITHOUT_A | {"At": samples.A.T},
        WITHOUT_A | {"At": samples.A},
        PROGRAM | {"A": samples.A.T, "b": sp.csc_array(PROGRAM["b"][:, None])},
        PROGRAM
        | {"A": np.vstack([samples.A, samples.A[1]]), "b": np.array([-1, 3, 4, 1, 2, 3], np.int16)},
    ],
)
def test_sedumi_program(tmp_path, write, variables):
    result = sb.solve(sb.read(write(tmp_path / "p", variables)))
    assert result.status == "solved" and result.objective == pytest.approx(6.0)
    assert_allclose(result.x, samples.SOLUTION, atol=1e-6)


def test_big_endian_file_with_unsigned_data(tmp_path):
    def element(kind, body):
        return struct.pack(">II", kind, len(body)) + body + bytes(-len(body) % 8)

    def array(name, kind, *parts):
        head = element(6, struct.pack(">II", kind, 0)) + element(5, struct.pack(">ii", 1, 1))
        return element(14, head + element(1, name) + b"".join(parts))

    def number(name, value):
        return array(name, 6, element(4, struct.pack(">H", value)))

    K = array(b"K", 2, element(5, struct.pack(">i", 2)), element(1, b"l\0"), number(b"", 1))
    header = b"MATLAB 5.0".ljust(124) + b"\x01\x00MI"
    (tmp_path / "p").write_bytes(header + number(b"A", 2) + number(b"b", 600) + number(b"c", 3) + K)
    assert sb.solve(sb.read(tmp_path / "p")).objective == pytest.approx(900.0)


@pytest.mark.parametrize("write", [write_mat, write_mat73])
def test_complementarity_form(tmp_path, write):
    M, q = np.array([[2.0, 1, 0], [0, 2, 0], [0, 0, 2]]), np.array([-1.0, 2, 3])
    x = sb.solve(sb.read(write(tmp_path / "p", {"M": M, "q": q, "K": {"q": 3, "r": 0}}))).x
    assert is_solution([3], x, M @ x + q)
    x = sb.solve(sb.read(write(tmp_path / "p", {"M": M, "q": q, "K": {"r": 3}}))).x
    y = M @ x + q
    assert_allclose([2 * x[0] * x[1] - x[2] ** 2, 2 * y[0] * y[1] - y[2] ** 2, x @ y], 0, atol=1e-7)
    assert x[0] > 0 and y[1] > 0


@pytest.mark.parametrize("write", [write_mat, write_mat73])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"K": {"l": 4, "s": 2}}, r"K\.s: semidefinite"),
        ({"K": {"l": 8, "xcomplex": 1}}, "complex"),
        ({"K": {"l": 7}}, "add up to 7"),
        ({"K": {"l": 1e12}}, "outside the limits"),
        ({"K": {"l": 7.5}}, "not whole"),
        ({"c": np.ones(8) * 1j}, "complex"),
        ({"b": np.array([1, 2, np.nan, 4, 5])}, "b contains NaN"),
        ({"b": np.ones(4)}, "A must have shape"),
        ({"K": np.ones(1)}, "K must be a struct"),
    ],
)
def test_bad_sedumi_files(tmp_path, write, change, cause):
    with pytest.raises(ValueError, match=rf"bad\.mat: .*{cause}"):
        sb.read(write(tmp_path / "bad.mat", PROGRAM | change))


@pytest.mark.parametrize("storage", ["rows", "columns", "triplets"])
def test_fclib_storage_and_an_unsymmetric_matrix_as_given(tmp_path, storage):
    path = write_local(tmp_path / "p", storage=storage)
    path.write_bytes(gzip.compress(path.read_bytes()))
    assert_array_equal(dense(sb.read(path).W), samples.W)
    assert [sb.read(path, f).facts["friction"] for f in ("coulomb", "convex")] == [
        "coulomb",
        "convex",
    ]


def test_fclib_global_with_half_a_mass_matrix_and_no_friction(tmp_path, caplog):
    matrices = {"M": [[2, 1], [0, 2]], "H": np.eye(2)}
    path = write_fclib(
        tmp_path / "p", "global", matrices, {"f": [-1, 4], "w": [0, 0], "mu": [0]}, 2
    )
    # u_N = (2 (r - 1) - 4) / 3 = 0
    assert_allclose(sb.solve(sb.read(path)).x, [3, 0], atol=1e-7)
    assert "mirrored" in caplog.text


def external_link(file, other):
    file["fclib_local/vectors/q"] = h5py.ExternalLink(str(other), "/fclib_local/vectors/q")


def soft_link(file, other):
    file["out"] = h5py.ExternalLink(str(other), "/")
    file["fclib_local/vectors/q"] = h5py.SoftLink("/out/fclib_local/vectors/q")


def external_storage(file, other):
    file.create_dataset("fclib_local/vectors/q", (3,), float, external=[(str(other), 0, 24)])


def virtual(file, other):
    layout = h5py.VirtualLayout((3,), float)
    layout[:] = h5py.VirtualSource(str(other), "fclib_local/vectors/q", (3,))
    file.create_virtual_dataset("fclib_local/vectors/q", layout)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        *((spoil, "external") for spoil in (external_link, soft_link, external_storage, virtual)),
        (
            lambda f, _: f.create_dataset("fclib_local/vectors/q", (10**11,), float, chunks=(9,)),
            "over the limit",
        ),
        (
            lambda f, _: f.create_dataset("fclib_local/vectors/q", (10**8,), float, chunks=(9,)),
            "can hold",
        ),
        (lambda f, _: f.create_group("fclib_local/V"), r"equality blocks \(V\)"),
        (lambda f, _: None, "/fclib_local/vectors/q is missing"),
        (
            lambda f, _: f.create_dataset("fclib_local/vectors/q", data=[1.0, 2]),
            "q must have length 3",
        ),
    ],
)
def test_bad_hdf5_files(tmp_path, spoil, cause):
    with h5py.File(write_local(tmp_path / "bad"), "r+") as file:
        del file["fclib_local/vectors/q"]
        spoil(file, write_local(tmp_path / "other"))
    with pytest.raises(ValueError, match=cause):
        sb.read(tmp_path / "bad")


def stored_problems():
    mass = sp.diags_array([1.0, 4, 1], offsets=[-1, 0, 1], shape=(3, 3))
    return {
        "affine": sb.AffineSOCCP(np.eye(6), [1, -2, 0, 3, -1, 1], sb.Cone([2], 1, [2])),
        "sparse": sb.AffineSOCCP(2 * sp.eye(3), [-1, 2, 2], [3]),
        "socp": sb.SOCP([-1, 0, 0], [[0, 1, 0], [0, 0, 1]], [3, 4], [3], maximize=True, offset=2),
        "rotated": sb.conic_program([1, 1, 0], [[0, 0, 1]], [2], [("QR", 3)], [("L=", 1)]),
        "contact": sb.ContactProblem(samples.W, [-1, 3, 0], [0.5], friction="convex"),
        "global": sb.ContactProblem.from_global(mass, np.eye(3), [-1, 3, 0], np.zeros(3), [0.5]),
    }


@pytest.mark.parametrize("name", stored_problems())
def test_npz_round_trip_and_files_of_format_version_1(tmp_path, name):
    sb.write(stored_problems()[name], tmp_path / "p.npz")
    expected = sb.solve(stored_problems()[name])
    for path in (tmp_path / "p.npz", Path(__file__).parent / "version1" / f"{name}.npz"):
        result = sb.solve(sb.read(path))
        assert result.status == "solved"
        assert_allclose(
            np.r_[result.x, result.objective], np.r_[expected.x, expected.objective], atol=1e-12
        )


def test_npz_refuses_pickle_newer_versions_and_false_sizes(tmp_path):
    path = tmp_path / "p.npz"
    np.savez(path, format_version=1, kind=np.array([{}], dtype=object))
    with pytest.raises(ValueError, match="pickled"):
        sb.read(path)
    np.savez(path, format_version=3)
    with pytest.raises(ValueError, match="upgrade"):
        sb.read(path)
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("q.npy", header.getvalue())
    with pytest.raises(ValueError, match="more than the file holds"):
        sb.read(path)


def test_a_function_cannot_be_saved(tmp_path):
    with pytest.raises(ValueError, match="code, not data"):
        sb.write(sb.generate("example", name="lm_5.3"), tmp_path / "p.npz")
