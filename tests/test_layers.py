import ast
import re
from graphlib import TopologicalSorter

from socbench.plugins import PACKAGE

LEVEL = {
    "cones": 0,
    "engines": 0,
    "linalg": 1,
    "problems": 2,
    "check": 3,
    "formats": 4,
    "solvers": 4,
    "collections": 5,
    "harness": 6,
    "analysis": 7,
    "cli": 8,
}


def test_imports_run_one_way_and_only_the_harness_knows_hydra():
    for layer, level in LEVEL.items():
        source = "".join(path.read_text() for path in (PACKAGE / layer).rglob("*.py"))
        used = set(re.findall(r"(?:from|import) socbench\.(\w+)", source)) & set(LEVEL) - {layer}
        assert all(LEVEL[name] < level for name in used), layer
        assert layer in ("harness", "cli") or not re.search(r"(from|import) hydra", source)


def test_no_files_import_each_other_in_a_circle():
    files = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in PACKAGE.rglob("*.py")
    }
    needs = {
        name: {
            full if (full := f"{node.module}.{alias.name}") in files else node.module
            for node in ast.walk(
                ast.parse(re.sub(r"if TYPE_CHECKING:\n(    .*\n)+", "", path.read_text()))
            )
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }
        for name, path in files.items()
        if name != "socbench"  # it only forwards names
    }
    TopologicalSorter(needs).prepare()
    assert len(needs) > 100
