import codecs
import gzip

import pytest
from numpy.testing import assert_allclose

import socbench as sb

# max x0 - x3 + x4 + 7 x5 + 10
# with |(x0, x1)| <= 5, x1 = 3, 2 x2 x3 >= x0^2, x2 <= 2, x4 <= 0, x5 = 0
TEXT = """VER
3

OBJSENSE
MAX

VAR
6 4
F 2
L+ 2
L- 1
L= 1

CON
9 5
Q 3
L= 1
QR 3
F 1
L- 1

OBJACOORD
4
0 1.0
3 -1
4 1
5 7

OBJBCOORD
10

ACOORD
8
1 0 1
2 1 1
3 1 1
4 2 1
5 3 1
6 0 1e0
7 0 99
8 2 1

BCOORD
3
0 5
3 -3
8 -2
"""


def read(tmp_path, content, **options):
    path = tmp_path / "problem.dat"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return sb.read(path, **options)


def assert_is_the_example(problem):
    result = sb.solve(problem)
    assert result.status == "solved" and result.objective == pytest.approx(11.0)
    assert_allclose(result.x, [2, 3, 2, 1, 0, 0], atol=1e-6)


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.rstrip(),
        gzip.compress(TEXT.encode()),
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace(" ", "\t").replace("\n", " \t\n"),
        TEXT.encode().replace(b"\n", b"\n# caf\xe9 \x85\xff\n\n"),
        TEXT + "\nINT\n0\n",
    ],
    ids=lambda _: "",
)
def test_spellings_of_one_file(tmp_path, content):
    assert_is_the_example(read(tmp_path, content))


def test_change_and_relaxed_integers_are_reported(tmp_path, caplog):
    problem = read(tmp_path, TEXT + "INT\n1\n0\nCHANGE\nBCOORD\n1\n0 1\n", relax_integers=True)
    assert_is_the_example(problem)
    assert "CHANGE" in caplog.text and "relaxed" in problem.facts["note"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("VER\n3", "VER\n9", "line 2: VER: version 9"),
        ("VER", "hello", "line 1: not a CBF"),
        ("MAX", "BIG", "line 5: OBJSENSE"),
        ("6 4", "7 4", "add up to 6, not 7"),
        ("6 4", "999999999999 4", "outside the limits"),
        ("QR 3", "EXP 3", "line 18: the cone EXP"),
        ("QR 3", "@0:POW 3", "POW"),
        ("CON\n9", "PSDCON\n9", "PSDCON"),
        ("OBJBCOORD", "INT\n1\n0\nOBJBCOORD", "INT: integer"),
        ("ACOORD\n8", "ACOORD\n7", "line 41: expected a keyword"),
        ("ACOORD\n8", "ACOORD\n9", "line 43: ACOORD expects"),
        ("ACOORD\n8", "ACOORD\n99999999999", "cannot hold"),
        ("7 0 99", "9 0 99", "line 40: ACOORD: index 9 is out of range"),
        ("7 0 99", "7 -1 99", "index -1"),
        ("7 0 99", "7.5 0 99", "line 40"),
        ("7 0 99", "6 0 99", "line 40: .* repeated"),
        ("7 0 99", "7 0 nan", "line 40: ACOORD holds NaN"),
        ("7 0 99", "7 0 9,9", "line 40"),
        ("7 0 99", "7 0 9_9", "line 40"),
        ("3 -3\n8 -2\n", "3 -3\n", "truncated"),
        ("OBJBCOORD\n10", "OBJBCOORD\n10\nOBJBCOORD\n1", "a second OBJBCOORD"),
        ("OBJSENSE\nMAX", "", "without a OBJSENSE"),
    ],
)
def test_faults_are_named_with_their_place(tmp_path, old, new, cause):
    with pytest.raises(ValueError, match=rf"problem\.dat: .*{cause}"):
        read(tmp_path, TEXT.replace(old, new, 1))


@pytest.mark.parametrize("name", ["copy.cbf", "copy.cbf.gz", "copy.npz"])
def test_export_keeps_the_files_own_variables(tmp_path, name):
    sb.write(read(tmp_path, TEXT), tmp_path / name)
    assert_is_the_example(sb.read(tmp_path / name))


def test_export_of_a_generated_program_loses_no_digit(tmp_path):
    problem = sb.generate("dense_socp", n=11)
    sb.write(problem, tmp_path / "p.cbf")
    copy = sb.read(tmp_path / "p.cbf")
    assert (
        (copy.A == problem.A).all() and (copy.b == problem.b).all() and (copy.c == problem.c).all()
    )
    assert copy.cone.sizes.tolist() == [5, 5, 1]


def test_an_archive_that_claims_too_much(tmp_path, monkeypatch):
    monkeypatch.setattr("socbench.formats.limits.MAX_BYTES", 10_000)
    with pytest.raises(ValueError, match="over the limit"):
        read(tmp_path, gzip.compress(TEXT.encode() + b"\n" * 20_000))
