import os
import subprocess
import sys

_CALLEE = "from socbench.jit import kernel\n\n@kernel('real')\ndef inner(x):\n    return {} * x\n"
_CALLER = """from callee import inner
from socbench.jit import kernel

@kernel("real")
def outer(x):
    return inner(x)
"""


def test_a_kernel_is_compiled_again_when_one_that_it_calls_changes(tmp_path):
    (tmp_path / "caller.py").write_text(_CALLER)
    for factor in (2, 3):
        (callee := tmp_path / "callee.py").write_text(_CALLEE.format(factor))
        os.utime(callee, (later := callee.stat().st_mtime + 10 * factor, later))
        command = [sys.executable, "-c", "import caller; print(caller.outer(1.0))"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        assert float(done.stdout) == factor


def test_only_what_is_called_is_compiled_outside_the_clock_even_on_a_full_disk(tmp_path):
    (tmp_path / "callee.py").write_text(
        _CALLEE.format(2) + _CALLEE.replace("inner", "idle").format(3)
    )
    code = """
import resource, time, callee
from socbench.jit import Compiling, clock
resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))
assert callee.inner(2) == 4.0 and not callee.idle.signatures
assert clock() < time.perf_counter() - Compiling.seconds < clock() and Compiling.seconds > 0
"""
    done = subprocess.run([sys.executable, "-Bc", code], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0 and done.stderr.count(b"compiling") == 1, done.stderr
