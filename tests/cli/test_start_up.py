"""Most of a small run is spent on imports, so it must not import a large library that it does not use."""

import subprocess
import sys

TREE = """<opsa-mef><define-fault-tree name="tree">
<define-gate name="top"><or><basic-event name="a"/><gate name="both"/></or></define-gate>
<define-gate name="both"><and><basic-event name="b"/><basic-event name="c"/></and></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event>
<define-basic-event name="c"><float value="0.3"/></define-basic-event>
</define-fault-tree></opsa-mef>"""

DYNAMIC_TREE = """toplevel top; top or pumps late c; pumps wsp a b; late pand d e;
a lambda=1e-4; b lambda=1e-4 dorm=0.5; c lambda=1e-6; d lambda=2e-5; e lambda=3e-5;"""

RUN = """
import atexit, sys
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
from ftconv._cli import main
main()
"""

LIBRARIES = "numpy scipy networkx reportlab pypdf openpyxl rich pydantic pikepdf dask"


def imported_for(model, text):
    model.write_text(text, encoding="utf-8")
    command = [sys.executable, "-c", RUN, "analyze", "--json", model]
    return subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()


def test_small_dynamic_modules_need_no_library(tmp_path):
    modules = imported_for(tmp_path / "tree.dft", DYNAMIC_TREE)
    assert "ftconv._markov.closed_form" in modules
    assert set(LIBRARIES.split()).isdisjoint(modules)


def test_a_small_analysis_needs_no_library(tmp_path):
    modules = imported_for(tmp_path / "tree.xml", TREE)
    assert "ftconv._analysis.run.stages" in modules
    assert set(LIBRARIES.split()).isdisjoint(modules)
