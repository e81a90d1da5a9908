"""The package has the shape that docs/architecture.md describes."""

import ast
import re
import subprocess
import sys
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from support import ROOT


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def parsed(sources):
    return {module: ast.parse(source) for module, source in sources.items()}


PACKAGE = parsed(
    {module_name(path): path.read_text(encoding="utf-8") for path in ROOT.glob("ftconv/**/*.py")}
)
"""The syntax tree of each file. That of a package is named PACKAGE.__init__."""

LAYERS = re.findall(r"(?m)^\| `(_\w+)` \|", (ROOT / "docs/architecture.md").read_text(encoding="utf-8"))

PUBLIC_ELSEWHERE = {"_replace", "_asdict", "_fields", "_Element"}
"""Names that named tuples and lxml publish in spite of their underscore."""


def imports_of(module, files):
    """The files that a file imports: at its top, in a function or under TYPE_CHECKING."""

    def file_of(*names):
        candidates = [file for name in names for file in (name, f"{name}.__init__")]
        return next((file for file in candidates if file in files), None)

    package, _, _ = module.rpartition(".")
    found = set()
    for node in ast.walk(files[module]):
        if isinstance(node, ast.Import):
            found |= {file_of(alias.name) for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            found |= {file_of(f"{source}.{alias.name}", source) for alias in node.names}
    return found - {None}


def layer_of(module):
    return module.split(".")[1]


def imports_against_the_layers(files):
    """Pairs of a file and what it must not import. The helpers beside the layers may import none of them."""
    places = {layer: place for place, layer in enumerate(LAYERS)}
    places["__init__"] = places["_api"]
    places["__main__"] = places["_cli"]
    return [
        (module, imported)
        for module in files
        for imported in imports_of(module, files)
        if places.get(layer_of(imported), -1) > places.get(layer_of(module), -1)
        and layer_of(imported) != "_compat"
    ]


def import_circle(files):
    """The files of one circle, if there is any."""
    try:
        TopologicalSorter({module: imports_of(module, files) for module in files}).prepare()
    except CycleError as error:
        _, circle = error.args
        return circle
    return []


def private_reads(tree):
    """The uses of another object's underscore attributes, directly or through `getattr`."""
    found = []
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(owner, name) | ast.Call(ast.Name("getattr"), [owner, ast.Constant(name), *_]):
                is_private = name.startswith("_") and not name.endswith("__") and name not in PUBLIC_ELSEWHERE
                if is_private and ast.unparse(owner) not in ("self", "cls", "super()"):
                    found.append(ast.unparse(node))
    return found


def test_every_package_is_in_the_table():
    assert {path.parent.name for path in ROOT.glob("ftconv/*/__init__.py")} <= set(LAYERS)


def test_every_path_on_the_page_exists():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    paths = {path for path in re.findall(r"`([\w/]+(?:\.py|/))`", page) if "NAME" not in path}
    folders = [ROOT / folder for folder in ("", "ftconv", "ftconv/_analysis", "ftconv/_formats")]
    assert len(paths) > 50
    assert [path for path in paths if not any((folder / path).exists() for folder in folders)] == []


def test_imports_follow_the_table_of_packages():
    assert imports_against_the_layers(PACKAGE) == []


def test_what_serves_old_files_is_imported_only_in_functions():
    tops = {
        module: ast.Module([node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)])
        for module, tree in PACKAGE.items()
    }
    users = {module for module in tops if "_compat" in map(layer_of, imports_of(module, tops))}
    assert {layer_of(module) for module in users} == {"_compat"}


def test_todays_files_need_nothing_that_serves_old_ones(tmp_path):
    script = """
import sys, ftconv
for path in sys.argv[1:]:
    model = ftconv.load(path)
    ftconv.save(model, "copy.json")
    ftconv.report(ftconv.load("copy.json"), "report.pdf", ftconv.Settings(samples=10))
    assert ftconv.verify("report.pdf") == []
print(*sys.modules)
"""
    (tmp_path / "m.dot").write_text(
        "digraph { in -> {A B} -> out; A [rate=0.0001]; B [rate=0.0001, standby=cold] }"
    )
    models = ["m.dot", ROOT / "fixtures/cooling.xml"]
    loaded = subprocess.check_output([sys.executable, "-c", script, *models], cwd=tmp_path, text=True)
    assert "ftconv._pdf" in loaded
    assert "ftconv._compat" not in loaded


def test_the_search_of_old_pages_takes_no_words_from_todays():
    imported = {
        name
        for module in ("old_pages", "old_tables")
        for name in imports_of(f"ftconv._compat.{module}", PACKAGE)
    }
    of_pages = {name for name in imported if layer_of(name) in ("_views", "_pdf", "_errors")}
    assert of_pages == {"ftconv._pdf.document", "ftconv._pdf.tags"}  # which are of the archive format


def test_the_name_of_a_type_means_one_thing():
    names = Counter(
        node.name.lstrip("_")
        for tree in PACKAGE.values()
        for node in tree.body
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == ["Gate"]  # a model's, and a script's


def test_no_files_import_each_other_in_a_circle():
    assert import_circle(PACKAGE) == []


def test_reports_read_no_private_attribute_of_another_object():
    reads = {
        (module, read)
        for module, tree in PACKAGE.items()
        if layer_of(module) in LAYERS[LAYERS.index("_views") : LAYERS.index("_batch")]
        for read in private_reads(tree)
    }
    of_reportlab = ("ftconv._pdf.painter", "canvas._doc")  # the PDF objects under its canvas
    assert reads <= {of_reportlab}


@pytest.mark.parametrize(
    "source",
    [
        "import ftconv._pdf.b",
        "from ftconv._pdf import b",
        "from ftconv._pdf.b import name",
        "from .._pdf.b import name",
        "def late():\n    from ftconv._pdf.b import name",
        "if TYPE_CHECKING:\n    from ftconv._pdf.b import name",
    ],
)
def test_every_kind_of_import_is_seen(source):
    files = parsed({"ftconv._model.a": source, "ftconv._pdf.b": "import ftconv._model.a"})
    assert set(import_circle(files)) == set(files)
    assert imports_against_the_layers(files) == [("ftconv._model.a", "ftconv._pdf.b")]


@pytest.mark.parametrize("source", ["results._model", "self.results._details", "getattr(results, '_model')"])
def test_every_kind_of_private_read_is_seen(source):
    assert private_reads(ast.parse(source)) == [source]
