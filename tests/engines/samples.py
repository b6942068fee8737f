"""What the tests of MATLAB and Julia share."""

import shutil
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
needs_octave = pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
needs_julia = pytest.mark.skipif(not shutil.which("julia"), reason="Julia is not installed")
LANGUAGES = [pytest.param("m", marks=needs_octave), pytest.param("jl", marks=needs_julia)]


def matlab(folder, body, name="mine", head="[x, info] = {}(p, opts)"):
    """The body starts on line 2."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    (path := Path(folder) / f"{name}.m").write_text(f"function {head.format(name)}\n{body}\nend\n")
    return str(path)


def script(folder, language, **bodies):
    if language == "m":
        return matlab(folder, bodies["m"])
    Path(folder).mkdir(parents=True, exist_ok=True)
    (path := Path(folder) / "mine.jl").write_text(f"function mine(p, opts)\n{bodies['jl']}\nend\n")
    return str(path)
