"""Where results come from: machine, libraries and commit. No host names and no paths."""

import json
import platform
import subprocess
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

import psutil
from threadpoolctl import threadpool_info

import socbench
from socbench.errors import InputError
from socbench.files import write_atomically
from socbench.harness.fingerprint import digest, installed_version
from socbench.harness.pool import cores
from socbench.harness.trial import FORMAT_VERSION
from socbench.linalg.factors.threads import is_core_library
from socbench.plugins import PACKAGE

_PACKAGES = (
    "numpy",
    "scipy",
    "qdldl",
    "cvxpy",
    "clarabel",
    "scs",
    "ecos",
    "cvxopt",
    "qoco",
    "moreau",
)


@cache
def environment() -> dict[str, Any]:
    """`id` names the rest; each row carries it in its `environment` column."""
    blas = {f"{p['internal_api']} {p['version']} {p.get('architecture')}" for p in _core_blas()}
    facts = {
        "cpu": _cpu(),
        "cores": cores(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "blas": sorted(blas),
        "packages": {"socbench": socbench.__version__}
        | {p: installed_version(p) for p in _PACKAGES},
        "commit": _commit(),
    }
    return {"id": digest(json.dumps(facts).encode())[:8], **facts}


@cache
def machine() -> str:
    """Names the hardware alone. Times compare only between rows with the same."""
    facts = [environment()[name] for name in ("cpu", "memory_gb", "system")]
    return f"m{digest(json.dumps(facts).encode())[:8]}"


def record(path: Path, config: dict[str, Any] | None) -> None:
    """Adds this run to the file, unless an equal one stands there. The caller holds the lock."""
    runs = load(path)
    entry = json.loads(json.dumps({"config": config, "environment": environment()}, default=repr))
    if not any(entry.items() <= run.items() for run in runs):
        runs.append({"date": datetime.now(UTC).isoformat(timespec="seconds"), **entry})
        write_atomically(
            path, json.dumps({"format_version": FORMAT_VERSION, "runs": runs}, indent=1)
        )


def load(path: Path) -> list[dict[str, Any]]:
    try:
        return json.loads(path.read_bytes())["runs"] if path.exists() else []
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is not a socbench provenance file; move it away") from None


def _core_blas() -> list[dict[str, Any]]:
    """Those of NumPy and SciPy; which peers' libraries are loaded depends on the sweep."""
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    return [p for p in pools if is_core_library(p["filepath"])] or pools


def _cpu() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor())


def _commit() -> str | None:
    """Of the checkout, or the one that pip installed from."""
    if (PACKAGE.parent / ".git").exists():
        command = ["git", "-C", str(PACKAGE), "describe", "--always", "--dirty", "--exclude=*"]
        try:
            return subprocess.run(command, capture_output=True, text=True).stdout.strip() or None
        except OSError:
            return None
    origins = (
        json.loads(p.read_bytes()) for p in PACKAGE.parent.glob("socbench-*/direct_url.json")
    )
    return next((origin.get("vcs_info", {}).get("commit_id") for origin in origins), None)
