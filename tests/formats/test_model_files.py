"""The readers of MPS and LP: what real tools write, where they disagree, and what is refused."""

import bz2
import json
from pathlib import Path

import highspy
import numpy as np
import pytest
import scipy.sparse as sp

import socbench as sb
from socbench.formats import limits
from socbench.problems.conic import general_form
from tests.formats.samples import write_mat

WRITTEN = Path(__file__).parent / "written"


def value_of(problem):
    result = sb.solve(problem)
    return pytest.approx(result.objective, abs=1e-5) if result.status == "solved" else result.status


def card(kind="", *fields):
    a, b, x, c, y = [*fields, *[""] * 5][:5]
    return f" {kind:<2} {a:<8}  {b:<8}  {x:>12}   {c:<8}  {y:>12}".rstrip() + "\n"


def mps(x="X", head="", rows="", columns="", rhs="", tail="", cost="-2", b="3"):
    """Minimise cost * x with x <= b."""
    return (
        f"NAME\n{head}ROWS\n N  OBJ\n{rows} L  CAP\nCOLUMNS\n{card('', x, 'OBJ', cost, 'CAP', '1')}"
        f"{columns}RHS\n{card('', 'B', 'CAP', b)}{rhs}{tail}ENDATA\n"
    )


def bounds(*lines):
    return "BOUNDS\n" + "".join(card(*line) for line in lines)


def lp(objective="2 x", rows="c: x <= 3", tail="", head="Maximize"):
    return f"{head}\n obj: {objective}\nSubject To\n {rows}\n{tail}End\n"


@pytest.mark.parametrize("path", sorted(WRITTEN.glob("*_*")), ids=lambda path: path.name)
def test_files_of_the_real_tools_have_gurobis_value(path):
    values = json.loads((WRITTEN / "values.json").read_text())
    assert values[path.name.partition("_")[0]] == value_of(sb.read(path))


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@pytest.mark.parametrize("seed", range(10))
def test_round_trips_give_the_x_and_y_that_highs_finds(tmp_path, suffix, seed):
    rng, highs = np.random.default_rng(seed), highspy.Highs()
    highs.silent()
    x = [highs.addVariable(*rng.choice([[-1, 3], [0, 2], [-2, -1], [1, 1]])) for _ in range(7)]
    for row in rng.normal(size=(3, 7)):
        highs.addConstr(highs.qsum(row * x) >= -1.5 * np.abs(row).sum())
    highs.addConstr(highs.qsum(x) <= sum(highs.getLp().col_lower_) + 0.7)
    highs.minimize(highs.qsum(-rng.random(7) * x) + 5)
    highs.writeModel(str(path := tmp_path / f"p.{suffix}"))
    ours, theirs = sb.solve(sb.read(path)), highs.getSolution()
    assert ours.x == pytest.approx(theirs.col_value, abs=1e-6)
    assert ours.y[:4] == pytest.approx(theirs.row_dual, abs=1e-6)


MARKED = card("", "M", "'MARKER'", "", "'INTORG'")
GLPK = "* Problem:    p\n* Class:      LP\n* Format:     Free MPS\n"
GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
READ = {
    "sense on its line": (mps(head="OBJSENSE MAXIMIZE\n", cost="2"), 6, ""),
    "objname": (
        mps(head="OBJNAME\n  O2\n", rows=" N  O2\n", columns=card("", "X", "O2", "-5")),
        *(-15, ""),
    ),
    "two N rows": (mps(rows=" N  O2\n", columns=card("", "X", "O2", "-5")), -6, "first row"),
    "second RHS": (mps(rhs=card("", "B2", "CAP", "1")), -6, "several RHS sets"),
    "second BOUNDS": (
        mps(tail=bounds(("LO", "A", "X", "1"), ("UP", "B", "X", "2"))),
        *(-6, "several BOUNDS"),
    ),
    **{f"column {name}": (mps(x=name), -6, "") for name in ("name", "RHS", "OBJSENSE", "$x", "12")},
    "no indent": (mps(x="NAME").replace("\n    ", "\n"), -6, ""),
    "blank in a name": (mps(x="X 1", tail=bounds(("UP", "", "X 1", "2"))), -4, ""),
    "blank name": (mps(rows=" L  R2\n", columns=card("", "", "R2", "1")), 0, ""),
    "card numbers": (mps().replace("CAP                  3", f"CAP{3:>19}{17:>44}"), -6, ""),
    "exponent D": (mps(x="X 1", b="4.0D+01"), -80, ""),
    "comment": (mps().replace("3\n", "3 $ the cap\n* more\n"), -6, ""),
    "range on L": (mps(cost="1", tail="RANGES\n" + card("", "R", "CAP", "-2")), 1, ""),
    "range on E": (mps(tail="RANGES\n R CAP -2\n", cost="1").replace(" L ", " E "), 1, ""),
    "range on G": (mps(tail="RANGES\n R CAP -2\n").replace(" L ", " G "), -10, ""),
    "no sets": (mps(tail="BOUNDS\n MI X\n UP X -1\n"), 2, ""),
    "needless value": (mps(tail="BOUNDS\n BV X 1\n"), -2, "relaxed"),
    "UI": (mps(x="X 1", tail=bounds(("UI", "B", "X 1", "2"))), -4, "relaxed"),
    "marked": (mps().replace("COLUMNS\n", "COLUMNS\n" + MARKED), -2, "taken as binary"),
    "infinite side": (mps(b="1e30"), "unbounded", ""),
    "lazy": (mps().replace(" L ", "LAZYCONS 2\n L "), -6, ""),
    "cuts": (mps().replace(" L ", "USERCUTS\n L "), "unbounded", "user cuts"),
    "constant": (mps(rhs=card("", "B", "OBJ", "7")), -13, ""),
    "constant by GLPK": (GLPK + mps(rhs=card("", "B", "OBJ", "7")), 1, "GLPK's sign"),
    "after the end": (mps() + "NAME\nQUADOBJ\n X X 2\nENDATA\n", -1, "COIN-OR"),
    "text after the end": (mps() + "thanks\n", -6, "not read"),
    "term twice": (mps(tail="QUADOBJ\n X X 1\n X X 1\n"), -1, "added"),
    "QCMATRIX": (mps(x="X 1", b="6", tail=f"QCMATRIX CAP\n{card('', 'X 1', 'X 1', '1')}"), -4, ""),
    "QSECTION": (mps(b="6", tail="QSECTION CAP\n X X 2\n"), -4, ""),
    "CSECTION": (
        mps(columns=" T OBJ 1\n", tail="CSECTION K 0.0 QUAD\n T\n X\n"),
        *(-3, ""),
    ),
    "rotated CSECTION": (
        mps(columns=" S OBJ 1\n T OBJ 8\n", tail="CSECTION K 0 RQUAD\n S\n T\n X\n", cost="-5"),
        *(-3, ""),
    ),
    "bzip2": (bz2.compress(mps().encode()), -6, ""),
    "brackets": (lp("2 x[0,-1]", "c[0]: x[0,-1] <= 3"), 6, ""),
    "no blanks": (lp("3x+2y", "1st:x+y<=4\n -x=>-1e0"), 9, ""),
    "Gurobi's names": (GUROBI + lp("2 a-b + 2f", "a-b + 2 2f <= 3"), 6, ""),
    "code page": (lp("3 B\xe4r + B\xf6r", "B\xe4r <= 4\n B\xf6r <= 1").encode("cp1252"), 13, ""),
    "undefined bytes": (lp("3 a\x81 + a\x8d", "a\x81 <= 4\n a\x8d <= 1").encode("latin1"), 13, ""),
    **{
        f"variable {n}": (
            lp(f"2 {n}", f"{n} + y <= 3", f"Bounds\n {n} free\nGeneral\n {n}\n"),
            *(6, "relaxed"),
        )
        for n in ("gen", "st", "end", "bounds", "free", "bin", "e1")
    },
    "one line": ("max 2 x st x <= 3 end", 6, ""),
    "constants": (lp("1 + 2 x - -4", "x + 1 <= 4"), 11, ""),
    "GLPK's constant": (lp("2 x\n\\* constant term = -7 *\\"), -1, "GLPK's comment"),
    "ranged row": (lp("- x", "r: 2 <= 2 x <= 6"), -1, ""),
    "bounds": (lp("x - y", "x + y <= 9", "Bounds\n 2 >= x\n -inf <= y\n y >= -1\n"), 3, ""),
    "binary": (lp(tail="Bounds\n x free\nBinaries\n x\n"), 2, "relaxed"),
    "lazy rows": (lp(tail="Lazy Constraints\n l: x <= 1\n"), 2, ""),
    "user cuts": (lp(tail="User Cuts\n l: x <= 1\n"), 6, "user cuts"),
    "empty sections": (lp(tail="bin\ngen\nsemi\n"), 6, ""),
    "after End": (lp() + "more\n", 6, "not read"),
    "negated square": (lp("2 x - [ 2 x^2 ] / 2"), 1, ""),
    "ball": (lp("3 x + 4 y", "[ x^2 + y^2 ] <= 4"), 10, ""),
    "empty ball": (lp(rows="[ x^2 ] <= -1"), "infeasible", ""),
    "concave side": (lp(rows="- [ x^2 ] - x >= -6"), 4, ""),
    "singular": (lp("x + y", "[ x^2 + 2 x*y + y^2 ] <= 4"), 2, ""),
    "cylinder": (lp("x", "[ x^2 - 2 x*y + y^2 ] <= 4"), "unbounded", ""),
    "hyperbola": (lp("- s - 4 t", "[ s * t ] >= 1"), -4, ""),
    "negative head": (lp("t", "[ x^2 - t^2 ] <= -9\n x >= 4", "Bounds\n -9 <= t <= 0\n"), -5, ""),
    "sign by a row": (
        lp("- t", "[ x^2 - 4 t^2 ] <= 0\n x >= 4\n t >= 0", "Bound\n t free\n"),
        -2,
        "",
    ),
}


@pytest.mark.parametrize("name", READ)
def test_what_is_read(read, name):
    text, value, note = READ[name]
    problem = read(text, relax_integers=True)
    assert value == value_of(problem)
    assert note in problem.facts["note"] if note else "note" not in problem.facts


REFUSED = {
    "line 10: there is no column 'Y'": mps(tail=bounds(("UP", "B", "Y", "2"))),
    "line 7: there is no row 'R'": mps(columns=" X R 1\n"),
    "line 7: this column has two entries": mps(columns=" X CAP 1\n"),
    "line 8: the lines of the column X": mps(rows=" L R\n", columns=" Y R 1\n X R 1\n").replace(
        "NAME\n", ""
    ),
    "line 4: the row OBJ stands twice": mps(rows=" L OBJ\n"),
    "line 9: CAP has two different": mps(rhs=" B CAP 4\n"),
    "line 11: X has two different upper": mps(tail="BOUNDS\n UP X 1\n FX X 2\n"),
    "line 8: '1_0' is not a number": mps(b="1_0"),
    "line 6: 'nan' is not a number": mps(cost="nan"),
    "line 6: 1e999 is infinite": mps(cost="1e999"),
    "line 9: 'NOVEL' is no known section": mps(tail="NOVEL\n"),
    "line 2: 'hello' is no section": mps(head="hello there\n"),
    "line 2: OBJSENSE must be": mps(head="OBJSENSE UP\n"),
    "line 2: there is no row of type N": mps(head="OBJNAME CAP\n"),
    "line 10: semi-continuous": mps(x="X 1", tail=bounds(("SC", "B", "X 1", "2"))),
    "line 10: X 1 has a negative UP": mps(x="X 1", tail=bounds(("UP", "B", "X 1", "-2"))),
    "line 7: .* fixed columns": mps(x="X 1", columns=" Y CAP 1\n"),
    "line 10: special ordered": mps(tail="SOS\n S1 s\n"),
    "line 4: several objectives": mps(rows=" N O2 1 1 0 0\n"),
    "line 11: the matrix is not symmetric": mps(columns=" Y CAP 1\n", tail="QMATRIX\n X Y 1\n"),
    "line 11: QMATRIX gives a second": mps(tail="QUADOBJ\n X X 1\nQMATRIX\n X X 1\n"),
    "line 9: QCMATRIX must name": mps(tail="QCMATRIX OBJ\n X X 1\n"),
    "line 9: only the cones QUAD": mps(tail="CSECTION K 0 PEXP\n X\n"),
    "line 9: the cone K has too few": mps(tail="CSECTION K 0 RQUAD\n X\n"),
    "bzip2 archive: truncated": bz2.compress(mps().encode())[:-5],
    "Git LFS pointer": "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n",
    "line 2: expected a sign and a term.*'y'": lp("2 x y"),
    "line 4: expected .*'<= y'": lp(rows="x <= y"),
    "line 4: expected the row to end": lp(rows="x <= 2 y\n + z <= 3"),
    "line 4: two relations": lp(rows="1 <= x >= 0"),
    "line 6: expected a bound": lp(tail="Bounds\n x\n"),
    "line 2: a quadratic objective must end": lp("x - [ x^2 ]"),
    "line 4: the only power": lp(rows="[ x^3 ] <= 1"),
    "line 4: indicator": lp(rows="c: b = 1 -> x <= 3"),
    "line 6: semi-continuous": lp(tail="Semi-Continuous\n x\n"),
    "line 2: .* typeset": lp("\N{MINUS SIGN}x"),
    "several objectives": lp(head="Maximize multi-objectives"),
    "row q has two sides": lp(rows="q: [ x^2 ] = 1"),
    "row q is not convex in": lp(rows="q: [ x^2 + 3 x*y + y^2 ] <= 1"),
    "row p is not convex in": lp(rows="p: [ x^2 - y^2 ] <= 1"),
    "row q is not convex: as a cone": lp(rows="q: [ x^2 - t^2 ] <= 0", tail="Bounds\n t free\n"),
    "row p is not convex: as a cone": lp(rows="p: [ x^2 - s*t ] <= 0", tail="Bounds\n t free\n"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_refused(read, cause):
    with pytest.raises(sb.InputError, match=cause):
        read(REFUSED[cause], relax_integers=True)


def test_a_cones_name_is_in_the_rejection(read):
    result = sb.solve(read(lp(rows="risk: [ x^2 ] <= 4")), lambda task: np.r_[3.0, 0, 0])
    assert "(risk) is violated by 1" in result.message


@pytest.mark.parametrize("name", ["1_gurobi.lp", "1_cplex.lp", "1_mosek.mps", "0_pulp.mps"])
def test_a_damaged_file_is_read_or_refused(read, name):
    """Any other exception fails."""
    rng, pieces, refused = np.random.default_rng(0), (WRITTEN / name).read_bytes().split(b" "), 0
    junk = [b"", b"\n", b"[", b"]", b"-", b":", b"$", b"\\", b"inf", b"\xff", b"{0}", b"\nRHS\n"]
    for _ in range(120):
        changed = list(pieces)
        for k in rng.choice(np.flatnonzero([len(piece) for piece in pieces]), 1):
            source = junk if rng.random() < 0.5 else list(filter(None, pieces))
            changed[k] = source[rng.integers(len(source))]
        try:
            read(b" ".join(changed))
        except sb.InputError:
            refused += 1
    assert 60 < refused < 120


def test_packed_and_plain_matrices_keep_the_limit(read, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 500)
    with pytest.raises(sb.InputError, match="bzip2 archive: over the limit"):
        read(bz2.compress(b"*" * 501))
    (tmp_path / "q").write_text("1")
    with pytest.raises(sb.InputError, match="over the limit"):
        read("1" + " " * 500, q=tmp_path / "q", cones=1)


NETLIB = {"A": sp.csc_array([[1.0, 1]]), "b": np.uint8(4)}
AUX = {"c": np.c_[[1, 2]], "lo": np.c_[[-1e20, 0]], "hi": np.c_[[3, np.inf]], "z0": 10.0}


@pytest.mark.parametrize(
    "variables", [NETLIB | AUX, {"Problem": NETLIB | AUX}, {"Problem": NETLIB | {"aux": AUX}}]
)
def test_netlibs_matlab_layouts(tmp_path, variables):
    problem = sb.read(write_mat(tmp_path / "p.mat", variables))
    assert value_of(problem) == 15 and general_form(problem).variables == [("F", 1), ("L+", 1)]


def test_a_mixed_problem_is_not_taken_for_sdpa(read):
    matrix = "0\n4\n4\n4\t4\n2 0 0 0\n0 2 0 0\n0 0 2 0\n0 0 0 2\n"
    problem = read(f"1\n0\n2\n2\n0 1 2 3 4 \n0 1 0 1 \n{matrix}2 2 -4 -4\n")
    assert sb.solve(problem).x == pytest.approx([-1, 0, 2, 2], abs=1e-7)
