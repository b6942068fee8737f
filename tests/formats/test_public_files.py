"""The public files, if SOCBENCH_INSTANCES names their folder."""

import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import socbench as sb
from tests.oracles import read_rows

ROOT = Path(os.environ.get("SOCBENCH_INSTANCES") or "unset")
INDEX = read_rows(ROOT / "INDEX.csv") if os.environ.get("SOCBENCH_INSTANCES") else []
pytestmark = pytest.mark.skipif(not INDEX, reason="SOCBENCH_INSTANCES is not set")


def listed(keep):
    return pytest.mark.parametrize("row", [pytest.param(r, id=r["file"]) for r in INDEX if keep(r)])


@cache
def solved(name, friction="convex"):
    return sb.solve(sb.read(ROOT / name, friction, True), tol=1e-8 if "fclib" in name else 1e-6)


@listed(lambda row: "rolling" in row["notes"].lower())
def test_rolling_friction_is_solved(row):
    assert solved(row["file"], "coulomb").objective == pytest.approx(-0.000830680154, rel=1e-6)
    assert solved(row["file"]).status == solved(row["file"], "coulomb").status == "solved"


@listed(lambda row: row["expect"] == "refused" and "rolling" not in row["notes"].lower())
def test_refused_by_name(row):
    with pytest.raises(ValueError, match=r"PSDVAR|EXP|INT|semidefinite|complex"):
        sb.read(ROOT / row["file"])
    if "infeasible" in row["notes"]:
        assert solved(row["file"]).status == "infeasible"
    elif row["value"]:
        assert solved(row["file"]).objective == pytest.approx(
            float(row["value"]), rel=1e-4, abs=1e-5
        )


@listed(lambda row: row["expect"] != "refused")
def test_outcome_and_value(row):
    result = solved(row["file"])
    if row["expect"] == "not monotone":
        assert sb.solve(sb.read(ROOT / row["file"]), "clarabel").status == "unsupported"
    else:
        assert result.status == row["expect"] and not result.field_error > 1e-8
    if row["value"]:
        assert result.objective == pytest.approx(float(row["value"]), rel=1e-4, abs=0)


@listed(lambda row: row["expect"] == "solved" and "fclib" in row["file"])
def test_coulomb_friction(row):
    result = sb.solve(sb.read(ROOT / row["file"]), tol=1e-6)
    assert result.status == "solved" and result.field_error <= 1e-6


@pytest.mark.parametrize(
    "name", ["nb", "nb_L2_bessel", "nql30", "qssp30", "sched_50_50_orig", "sched_50_50_scaled"]
)
def test_cbf_and_mat_agree(name):
    assert solved(f"cbf/{name}.cbf.gz").objective == pytest.approx(
        solved(f"sedumi/{name}.mat.gz").objective, rel=1e-5
    )


@pytest.mark.parametrize("friction", ["convex", "coulomb"])
def test_two_rods_and_its_condensed_twin_agree(friction):
    names = "fclib/GFC3D_TwoRods1.hdf5", "fclib/GFC3D_TwoRods1-condensed.hdf5"
    first, second = (sb.read(ROOT / name, friction) for name in names)
    np.testing.assert_allclose(first.q, second.q, rtol=1e-5, atol=1e-9)
    assert sb.check(second, solved(names[0], friction).x).kkt_error < 1e-5
