"""How the compiled core is built, chosen and interrupted."""

import ast
import os
import re
import signal
import subprocess
import sys
import threading
from collections import Counter

import numpy as np
import pytest
import scipy.sparse as sp

import hatch_build
import socbench as sb
from socbench import core
from socbench.linalg.matrices.rows import Rows
from socbench.problems.nsgs import Sweeper
from socbench.vectors import dot


def test_the_core_is_every_file_that_imports_cython():
    files = core.PACKAGE.rglob("*.py")
    using = {path for path in files if re.search(r"^(from|import) cython", path.read_text(), re.M)}
    assert using == set(core.SOURCES)


def test_its_files_share_no_name_and_import_only_each_other():
    nodes = [node for path in core.SOURCES for node in ast.parse(path.read_text()).body]
    names = [node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    names += [node.targets[0].id for node in nodes if isinstance(node, ast.Assign)]
    assert [name for name, count in Counter(names).items() if count > 1] == []
    homes = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    ours = {home.removeprefix("socbench.") for home in homes if home.startswith("socbench")}
    assert ours <= {*core.KERNELS, "types"}


def test_an_edited_source_is_not_run_stale(monkeypatch):
    monkeypatch.setattr(core, "source_digest", lambda: "edited")
    with pytest.raises(ImportError, match=r"older than its source.*make build"):
        core.load.__wrapped__()


def test_a_processor_without_avx2_gets_the_baseline():
    code = """
import socbench as sb
print(sb.core.variant(), round(sb.solve(sb.AffineSOCCP([[2]], [-3], [1])).x[0], 6))
"""
    later = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    older = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(later), "SOCBENCH_CORE": ""}
    output = subprocess.check_output([sys.executable, "-c", code], env=older, text=True)
    assert output == "baseline 1.5\n"


def test_missing_headers_name_their_package(monkeypatch, tmp_path):
    monkeypatch.setattr("sysconfig.get_path", lambda _: str(tmp_path))
    with pytest.raises(SystemExit, match=r"python3\.\d+-dev \(Debian"):
        hatch_build.headers()


def test_without_a_compiler_the_build_asks_for_zig(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CC", raising=False)
    assert hatch_build.CoreHook.dependencies(None) == ["ziglang>=0.14"]


def test_endless_sweeps_release_the_gil_and_answer_ctrl_c():
    """The timer's thread needs the GIL to send the signal."""
    n = 30_000
    M = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n), format="csr")
    sweeper = Sweeper(Rows(M, n, n), -np.ones(n), sb.Cone([1] * n), 1)
    sweeper.begin(1e-300, 10**15)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
        sweeper.advance(np.zeros(n))
    signal.signal(signal.SIGINT, before)
    assert sweeper.budget > 0


@pytest.mark.parametrize("n", [0, 1, 63, 64, 65, 127, 128, 1000])
def test_a_dot_product_takes_every_entry_once(n):
    x, y = np.random.default_rng(n).integers(1, 1000, (2, n))
    assert dot(x.astype(float), y.astype(float)) == x @ y
