import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]
LAYERS = [
    {"run", "_checks", "_result", "_dataset", "linalg"},
    {"io", "datasets", "simulate", "resolution", "calibration", "alignment", "equilibria"},
    {"analysis"},
    {"plot"},
    {"teaching", "cli", "__main__"},
]
# Methods such as Run.plot() import what they need when they are called.
CONVENIENCES = {("run", "plot"), ("run", "io"), ("analysis", "plot")}


def imports():
    """(importer, imported, whether inside a function) for the parts of the package."""
    parts = set().union(*LAYERS)
    for path in (ROOT / "chemolib").rglob("*.py"):
        importer = path.relative_to(ROOT / "chemolib").parts[0].removesuffix(".py")
        tree = ast.parse(path.read_text("utf-8"))
        for node in ast.walk(tree) if importer != "__init__" else []:
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                names = [f"{node.module}.{alias.name}" for alias in node.names]
            else:
                names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            for package, part, *_ in (name.split(".") + [""] for name in names):
                if package == "chemolib" and part != importer:
                    # A name from the top level could be anything up to the analysis.
                    yield importer, part if part in parts else "analysis", node not in tree.body


def test_imports_point_one_way():
    layer = {part: height for height, parts in enumerate(LAYERS) for part in parts}
    edges = {(a, b) for a, b, late in imports() if not (late and (a, b) in CONVENIENCES)}
    assert ("analysis", "calibration") in edges
    assert [(a, b) for a, b in edges if layer[a] < layer[b]] == []
    graph = {part: {b for a, b in edges if a == part} for part in layer}
    graphlib.TopologicalSorter(graph).prepare()  # raises on a cycle within a layer


def test_importing_the_library_loads_no_graphics():
    code = "import sys, chemolib; print({'matplotlib', 'ipywidgets'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_conda_and_binder_take_their_dependencies_from_the_package():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    assert conda[1:] == ["pip", {"pip": ["-e .[dev]"]}]
    assert '-e ".[course]"' in (ROOT / "binder/postBuild").read_text("utf-8")
    assert {path.name for path in (ROOT / "binder").iterdir()} == {"postBuild", "runtime.txt"}
