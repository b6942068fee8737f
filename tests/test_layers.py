import re

from socbench.plugins import PACKAGE

LEVEL = {
    "cones": 0,
    "linalg": 1,
    "problems": 2,
    "check": 3,
    "formats": 4,
    "solvers": 4,
    "harness": 5,
    "analysis": 6,
    "cli": 7,
}


def test_imports_run_one_way_and_only_the_harness_knows_hydra():
    for layer, level in LEVEL.items():
        source = "".join(path.read_text() for path in (PACKAGE / layer).rglob("*.py"))
        used = set(re.findall(r"(?:from|import) socbench\.(\w+)", source)) & set(LEVEL) - {layer}
        assert all(LEVEL[name] < level for name in used), layer
        assert layer in ("harness", "cli") or not re.search(r"(from|import) hydra", source)
