"""What the tests share: paths, builders of small files, and the ways to outside tools."""

import io
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import redirect_stderr
from copy import copy
from pathlib import Path

import pytest
from lxml import etree
from typer.testing import CliRunner

import ftconv
from ftconv._budget import Exhausted
from ftconv._cli.commands import app
from ftconv._cli.terminal import explain
from ftconv._formats.loading import load_sources
from ftconv._kernel import is_compiled
from ftconv._model.model import Source
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.exact.d4 import Compiler

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "fixtures"
CORPUS = ROOT.parent / "shared" / "corpus"
SCRAM_EXAMPLES = Path("/usr/share/scram/input")

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="the public corpus is not beside the checkout")
needs_compiled = pytest.mark.skipif(not is_compiled(), reason="too slow for the uncompiled kernel")


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def near(value, rel=1e-9):
    """pytest.approx without its absolute tolerance, which would pass any tiny probability."""
    return pytest.approx(value, rel=rel, abs=0)


def model_of(text, format="xml", **options):
    data = text if isinstance(text, bytes) else text.encode()
    return load_sources([Source(f"m.{format}", data, "model", format, f"m.{format}")], **options)


def result_of(model, format="xml", **settings):
    model = model_of(model, format) if isinstance(model, str | bytes) else model
    (result,) = ftconv.analyze(model, ftconv.Settings(**settings))
    return result


def _out_of_memory(*_):
    raise Exhausted("memory")


def without_diagrams(patch, of_top=_out_of_memory):
    """Forces on small models the ways for those that no exact engine solves."""
    patch.setattr("ftconv._analysis.run.study.BddBuilder", type("NoBdds", (BddBuilder,), {"of_top": of_top}))
    patch.setattr(Compiler, "is_available", lambda: False)


def tightening_by(patch, step):
    """Replaces the step of the tighteners that every function gets."""
    patch.setattr("ftconv._solve.bounds.limited_width.LimitedWidth.step", step)
    patch.setattr("ftconv._solve.bounds.relaxation.Relaxation.step", step)


def sets_of(family):
    return sorted(sorted(found.events) for found in family.ranked)


def problems_of(text, format="xml", **options):
    with pytest.raises(ftconv.InputError) as error:
        model_of(text, format, **options)
    return [str(problem) for problem in error.value.problems]


def warnings_of(model):
    return "\n".join(map(str, model.warnings))


def tag(name, *parts):
    """An element whose parts are elements, or numbers for <float>."""
    inside = "".join(part if isinstance(part, str) else f'<float value="{part!r}"/>' for part in parts)
    return f"<{name}>{inside}</{name.split()[0]}>"


TIME = "<system-mission-time/>"


def events(*names):
    return "".join(f'<event name="{name}"/>' for name in names)


def tree(formula, more="", **data):
    """An Open-PSA model with the gate `top`. Each event's data is a number or an expression."""
    defined = "\n".join(tag(f'define-basic-event name="{name}"', value) for name, value in data.items())
    gate = f'<define-gate name="top">{formula}</define-gate>'
    return (
        "<opsa-mef>\n<define-fault-tree"
        f' name="T">\n{gate}\n{more}</define-fault-tree>\n<model-data>\n{defined}\n</model-data></opsa-mef>'
    )


def run(*arguments, **options):
    """The command, as a process."""
    options = {"capture_output": True, "text": True, "timeout": 120} | options
    return subprocess.run([sys.executable, "-m", "ftconv", *map(str, arguments)], **options)


def app_for(words):
    """The app with only the command that is called, as Typer builds the options of all for each call."""
    narrowed = copy(app)
    named = [each for each in app.registered_commands if words[:1] == [each.callback.__name__]]
    narrowed.registered_commands = named or app.registered_commands
    return narrowed


def call(*arguments, input=None):
    """The command, in this process. It gives what `run` gives, and saves the start of Python."""
    words = list(map(str, arguments))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ftconv._cli.terminal.STARTED", time.monotonic())
        done = CliRunner().invoke(app_for(words), words, input=input, prog_name="ftconv")
    status, complaint = done.exit_code, io.StringIO()
    if isinstance(done.exception, Exception):
        with redirect_stderr(complaint):
            status = explain(done.exception)
    return subprocess.CompletedProcess(words, status, done.stdout, done.stderr + complaint.getvalue())


def scram(*arguments):
    """SCRAM's report on some files."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["scram", "--probability", "true", "--ccf", "true", "-l", "100", "-o", f"{folder}/out.xml"]
        done = subprocess.run([*command, *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return etree.parse(f"{folder}/out.xml")


def scram_probability(*arguments):
    return float(scram(*arguments).find(".//sum-of-products").get("probability"))


def schema(name):
    return json.loads((ROOT / "schemas" / f"{name}.schema.json").read_text())


def pdf_text(path):
    return subprocess.run(
        ["pdftotext", "-layout", str(path), "-"], capture_output=True, text=True, check=True
    ).stdout


def tangle(width=14, seed=1):
    """A coherent tree whose BDD is far too large under any order: random triples over many events."""
    chance = random.Random(seed)
    names = [f"e{n}" for n in range(10 * width)]
    sides = [
        tag("or", *(tag("and", events(*chance.sample(names, 3))) for _ in range(20 * width)))
        for _ in range(2)
    ]
    return tree(tag("or", events("single"), tag("and", *sides)), single=1e-3, **dict.fromkeys(names, 0.01))
