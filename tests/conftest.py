import os
from importlib.util import find_spec

# Before NumPy loads: the tests run two at a time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["SOCBENCH_MIRROR"] = "http://127.0.0.1:9"  # no test may reach the real hosts

import pytest
from hypothesis import settings

from socbench.cli.main import main

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    """Not every peer has a wheel for every platform."""
    for value in getattr(getattr(item, "callspec", None), "params", {}).values():
        if (
            isinstance(value, str)
            and value in ("cvxopt", "ecos", "moreau", "qoco")
            and not find_spec(value)
        ):
            pytest.skip(f"{value} is not installed")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder; returns its exit code, output and error output."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run
