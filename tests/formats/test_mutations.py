"""A damaged file gives a correct parse or a one-line refusal, and nothing else."""

import gzip

import numpy as np
import pytest

import socbench as sb
from socbench.linalg.matrices import dense
from tests.formats import samples
from tests.formats.test_cbf import TEXT


def write_npz(path):
    sb.write(sb.generate("planted", n=6), path.with_suffix(".npz"))
    path.with_suffix(".npz").replace(path)


WRITERS = {
    "cbf": lambda path: path.write_text(TEXT),
    "mat": lambda path: samples.write_mat(path, samples.PROGRAM),
    "mat73": lambda path: samples.write_mat73(path, samples.PROGRAM),
    "fclib": samples.write_local,
    "cbf.gz": lambda path: path.write_bytes(gzip.compress(TEXT.encode(), mtime=0)),
    "mat.compressed": lambda path: samples.write_mat(path, samples.PROGRAM, do_compression=True),
    "npz": write_npz,
}
WITH_CHECKSUM = ("cbf.gz", "mat.compressed", "npz")


def numbers_in(path):
    """None if the file is refused."""
    try:
        problem = sb.read(path, friction="convex").soccp
    except sb.InputError as error:
        assert str(error).startswith(f"{path}: ") and "\n" not in str(error)
        return None
    return np.r_[dense(problem.M).ravel(), problem.q, problem.cone.lengths]


@pytest.mark.parametrize("kind", WRITERS)
def test_changed_bytes(tmp_path, kind):
    path, rng = tmp_path / "p", np.random.default_rng(0)
    WRITERS[kind](path)
    data, original = path.read_bytes(), numbers_in(path)
    outcomes = []
    for _ in range(150):
        damaged = bytearray(data)
        damaged[rng.integers(len(data))] ^= 1 << rng.integers(8)
        path.write_bytes(damaged)
        outcomes.append(found := numbers_in(path))
        if kind in WITH_CHECKSUM:
            assert found is None or np.array_equal(found, original)
    assert any(found is None for found in outcomes)


@pytest.mark.parametrize("kind", [kind for kind in WRITERS if kind != "cbf"])
def test_truncation(tmp_path, kind):
    path = tmp_path / "p"
    WRITERS[kind](path)
    data, original = path.read_bytes(), numbers_in(path)
    for length in np.random.default_rng(0).integers(len(data), size=60):
        path.write_bytes(data[:length])
        assert (found := numbers_in(path)) is None or np.array_equal(found, original)


def test_cbf_with_any_line_dropped_or_doubled(tmp_path):
    path, lines = tmp_path / "p", TEXT.splitlines(keepends=True)
    path.write_text(TEXT)
    original = numbers_in(path)
    for k, line in enumerate(lines):
        for replacement in ("", 2 * line):
            path.write_text("".join([*lines[:k], replacement, *lines[k + 1 :]]))
            found = numbers_in(path)
            assert np.array_equal(found, original) if line == "\n" else found is None
