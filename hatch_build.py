"""Compiles the files that socbench/core.py lists. Hatchling runs this in every install.

`python hatch_build.py [VARIANT...]` does it in place, if Cython is installed; with
`--cross TARGET...` it only tries whether Zig can compile them for other machines.
"""

import os
import platform
import re
import runpy
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CORE = runpy.run_path(str(Path(__file__).parent / "socbench" / "core.py"))
ZIG = [sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline"]
VARIANTS = {"baseline": [], "avx2": ["-mavx2", "-mfma"], "checked": ["-O1"]}
# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
FLAGS = shlex.split(
    "-O3 -fassociative-math -fno-signed-zeros -fno-trapping-math -fno-math-errno -ffp-contract=fast"
    " -fPIC -fvisibility=hidden -shared -g0 -w -DNDEBUG -DCYTHON_COMPRESS_STRINGS=0"
)
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,  # x / 0.0 is infinite, as in NumPy
    "cpow": True,
    "legacy_implicit_noexcept": True,  # a C function can raise only if it says `exceptval`
    **dict.fromkeys(("wraparound", "initializedcheck", "auto_pickle", "binding"), False),
}
# What the aliases of socbench/types.py mean in C.
PRELUDE = """cimport cython
ctypedef double[::1] Vec
ctypedef double[:, ::1] Mat
ctypedef double[:, :, ::1] Stack
ctypedef float[::1] SingleVec
ctypedef float[:, ::1] SingleMat
ctypedef Py_ssize_t[::1] Idx
ctypedef int[::1] NarrowIdx
ctypedef unsigned char[::1] Flags
ctypedef Py_ssize_t Index
ctypedef bint Flag
ctypedef void Void
ctypedef (double, double, double) Triple
ctypedef void (*Routine)(void*, void*, void*, void*, void*, void*, void*, void*, void*, void*) \\
    noexcept nogil
"""
_OWN_IMPORT = re.compile(r"^from socbench\S* import (\([^)]*\)|.*)", re.MULTILINE)


class CoreHook(BuildHookInterface):
    def dependencies(self) -> list[str]:
        return [] if system_compiler() else ["ziglang>=0.14"]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        paths = build(usual_variants())
        build_data["artifacts"] += [f"/socbench/{path.name}" for path in paths]
        build_data.update(pure_python=False, infer_tag=True)


def usual_variants() -> list[str]:
    return ["baseline", "avx2"] if platform.machine() == "x86_64" else ["baseline"]


def system_compiler() -> list[str] | None:
    """The first that can link a program."""
    for command in (os.environ.get("CC"), "cc", "gcc", "clang"):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "probe.c").write_text("#include <math.h>\nint main(void) { return 0; }\n")
            words = [*shlex.split(command or ""), "probe.c"]
            try:
                if not subprocess.run(words, cwd=folder, capture_output=True).returncode:
                    return words[:-1]
            except OSError:
                continue
    return None


def headers() -> list[str]:
    folders = [sysconfig.get_path("include"), sysconfig.get_path("platinclude")]
    if not Path(folders[0], "Python.h").exists():
        version = sysconfig.get_python_version()
        raise SystemExit(
            f"socbench compiles its core, and needs Python's headers: {folders[0]} has no Python.h."
            f" Install the package python{version}-dev (Debian, Ubuntu) or python{version}-devel"
            " (Fedora, Red Hat)."
        )
    return [f"-I{folder}" for folder in folders]


def translate(folder: Path, is_checked: bool = False) -> Path:
    """The core as one C file."""
    from Cython.Compiler import Errors, Main, Options

    joined = f"{PRELUDE}SOURCE_DIGEST = {CORE['source_digest']()!r}\n"
    for name, path in zip(CORE["KERNELS"], CORE["SOURCES"], strict=True):
        # Lines keep their numbers, for Cython's messages.
        text = _OWN_IMPORT.sub(lambda found: "\n" * found[0].count("\n"), path.read_text("utf-8"))
        (folder / f"{name}.py").write_text(text, "utf-8")
        joined += f'include "{name}.py"\n'
    (source := folder / "_core.pyx").write_text(joined)
    Options.buffer_max_dims = 4  # views are passed by value
    Errors.LEVEL = 3  # or each function is reminded of the directive on exceptions
    directives = DIRECTIVES | {"boundscheck": is_checked}
    found = Main.compile(str(source), full_module_name=CORE["NAME"], compiler_directives=directives)
    if found.num_errors:
        raise SystemExit("Cython found errors in socbench's core")
    # Constant arguments unroll a helper's loops only where it is inlined.
    code, ours = Path(found.c_file), r"static CYTHON_INLINE (?=\w+ __pyx_f_8socbench)"
    code.write_text(re.sub(ours, "static inline __attribute__((always_inline)) ", code.read_text()))
    return code


def compile_to(path: Path, code: Path, compiler: list[str], is_mac: bool) -> None:
    lookup = ["-undefined", "dynamic_lookup"] if is_mac else []  # of Python's own symbols
    new = path.with_suffix(f".{os.getpid()}.so")  # a running process keeps the old file
    subprocess.run([*compiler, *lookup, *headers(), code, "-o", new, "-lm"], check=True)
    new.replace(path)


def is_fresh(path: Path) -> bool:
    """Its source's digest stands in it as text."""
    is_newer = path.exists() and path.stat().st_mtime >= Path(__file__).stat().st_mtime
    return is_newer and CORE["source_digest"]().encode() in path.read_bytes()


def build(variants: list[str]) -> list[Path]:
    paths = {name: CORE["extension"](name) for name in variants}
    if stale := [name for name, path in paths.items() if not is_fresh(path)]:
        headers()  # before the long wait
        compiler, is_mac = [*(system_compiler() or ZIG), *FLAGS], sys.platform == "darwin"
        with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
            code = translate(Path(folder), "checked" in variants)
            jobs = [(paths[name], code, compiler + VARIANTS[name], is_mac) for name in stale]
            list(pool.map(lambda job: compile_to(*job), jobs))
    return list(paths.values())


def cross(targets: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        code = translate(Path(folder))
        for target in targets:
            compiler = [*ZIG, *FLAGS, "-target", target]
            compile_to(path := Path(folder, "core.so"), code, compiler, "macos" in target)
            print(f"{target}: {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    words = sys.argv[1:]
    cross(words[1:]) if words[:1] == ["--cross"] else build(words or usual_variants())
