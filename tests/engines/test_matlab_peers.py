"""SDPT3 and SeDuMi. The real ones run where SOCBENCH_SDPT3 and SOCBENCH_SEDUMI name them."""

import os

import numpy as np
import pytest
from numpy.testing import assert_allclose

import socbench as sb
from tests.engines.samples import matlab, needs_octave
from tests.oracles import read_rows

NORM = sb.SOCP([1, 0, 0], np.eye(3)[1:], [3, 4], [3])
PEERS = [
    pytest.param(
        name, marks=pytest.mark.skipif(not os.environ.get(key), reason=f"{key} is not set")
    )
    for name, key in (("sdpt3", "SOCBENCH_SDPT3"), ("sedumi", "SOCBENCH_SEDUMI"))
]


@pytest.mark.parametrize("name", ["sdpt3", "sedumi"])
def test_a_missing_peer_names_its_variable(name, monkeypatch, tmp_path):
    monkeypatch.delenv(variable := f"SOCBENCH_{name.upper()}", raising=False)
    with pytest.raises(sb.InputError, match=f"github.com/sqlp/{name}.*{variable}"):
        sb.solve(NORM, name)
    monkeypatch.setenv(variable, str(tmp_path))
    with pytest.raises(sb.InputError, match=f"holds no {name}.m"):
        sb.solve(NORM, name)


@needs_octave
def test_a_copy_that_is_not_built_says_so(monkeypatch, tmp_path):
    matlab(tmp_path, "x = 1;", "sedumi")
    monkeypatch.setenv("SOCBENCH_SEDUMI", str(tmp_path))
    with pytest.raises(RuntimeError, match="not built for this interpreter"):
        sb.solve(NORM, "sedumi")


@pytest.mark.parametrize("peer", PEERS)
def test_solutions_and_certificates(peer):
    result = sb.solve(NORM, peer)
    assert result.status == "solved" and result.details["peer_version"][0].isdigit()
    assert_allclose([*result.x, *result.y], [5, 3, 4, 0.6, 0.8], atol=1e-4)
    planted = sb.generate("planted", n=6, semidefinite=[3, 2])
    assert_allclose(sb.solve(planted, peer, 1e-6).x, planted.solution, atol=1e-3)
    assert sb.solve(sb.SOCP([1, 1], [[1, 1]], [-1], [1, 1]), peer).status == "infeasible"
    assert sb.solve(sb.SOCP([-1, 0, 0], [[0, 1, 0]], [1], [3]), peer).status == "unbounded"
    assert sb.solve(sb.generate("dense_socp"), peer, max_iterations=2).status == "iteration_limit"


@pytest.mark.parametrize("peer", PEERS[:1])
def test_sdpt3_takes_the_papers_column_from_its_stand_in(peer, cli):
    cli("reproduce", "paper=smoothing_newton", "table=2", "quick=true", "out=o", "workers=0")
    cells = {c["column"]: c for c in read_rows("o/smoothing_newton/table2/comparison.csv")}
    real, stand_in = cells["SDPT3 iter"], cells["SDPT3 / Clarabel iter"]
    assert (real["published"], real["verdict"], real["repeats_column"]) == (
        "13.0",
        "consistent",
        "",
    )
    assert (stand_in["verdict"], stand_in["repeats_column"]) == ("not_comparable", "SDPT3")
