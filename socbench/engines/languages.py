"""The languages, and the programs that run them."""

import os
import shutil
from pathlib import Path
from typing import NamedTuple

from socbench.errors import InputError, NotInstalled

SERVERS = Path(__file__).parent
# No path stands in a statement, so none can break it.
_SERVE = "addpath(getenv('SOCBENCH_SERVER')); socbench_serve"


class Program(NamedTuple):
    name: str
    executable: str
    arguments: tuple[str, ...]
    advice: str

    @property
    def variable(self) -> str:
        return f"SOCBENCH_{self.name.upper()}"

    def path(self) -> str | None:
        return shutil.which(os.path.expanduser(os.environ.get(self.variable) or self.executable))


class Language(NamedTuple):
    name: str
    comment: str
    code: tuple[str, ...]  # the endings of files that a function may call
    programs: tuple[Program, ...]  # the first that is installed is the default
    compiles: float = 0.0  # seconds past a time limit, in which it may be compiling

    def program(self, name: str | None = None) -> Program:
        if os.name != "posix":
            raise NotInstalled(f"{self.name} files need a POSIX system, such as WSL")
        offered = [program for program in self.programs if name in (None, program.name)]
        if not offered:
            names = " or ".join(program.name for program in self.programs)
            raise InputError(f"engine must be {names} for a {self.name} file, not {name!r}")
        for program in offered:
            if program.path():
                return program
            if given := os.environ.get(program.variable):
                raise NotInstalled(f"{program.variable} is {given}, which is no program")
        first = offered[0]
        raise NotInstalled(
            f"a {self.name} file needs {' or '.join(program.name for program in offered)}, which "
            f"is not on the PATH; {first.advice}, or set {first.variable} to the program"
        )


OCTAVE = Program(
    "octave",
    "octave-cli",
    ("--quiet", "--no-history", "--eval", f"crash_dumps_octave_core(false); {_SERVE}"),
    "install Octave with `apt-get install octave` or `brew install octave`",
)
MATLAB = Program(
    "matlab",
    "matlab",
    ("-batch", f"maxNumCompThreads(str2double(getenv('OMP_NUM_THREADS'))); {_SERVE}"),
    "install MATLAB R2019a or later",
)
JULIA = Program(
    "julia",
    "julia",
    ("--startup-file=no", "--color=no", str(SERVERS / "julia" / "serve.jl")),
    "install Julia from julialang.org/downloads or with `conda install -c conda-forge julia`",
)
LANGUAGES = {
    ".m": Language("MATLAB", "%", (".m", ".p", ".oct", ".mex"), (OCTAVE, MATLAB)),
    ".jl": Language("Julia", "#", (".jl",), (JULIA,), compiles=10.0),
}
