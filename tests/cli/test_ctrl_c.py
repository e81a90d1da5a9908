"""Ctrl-C at chosen moments: the command sends it to itself, as a given module is imported."""

import os
import signal
import subprocess
import sys

import pytest

import ftconv

from support import FIXTURES

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")

HOOK = """
import os, signal, sys

def press():
    os.killpg(0, signal.SIGINT)

def press_for_the_parent():
    os.killpg(os.getpgid(os.getppid()), signal.SIGINT)

def press_and_blame_the_import():
    try:
        press()
    except KeyboardInterrupt:
        raise ImportError("as a C extension does") from None

def press_in_a_finalizer():
    type("Litter", (), {{"__del__": lambda self: press()}})()

class Finder:
    def find_spec(self, name, *_):
        if {when}:
            sys.meta_path.remove(self)
            {how}()

sys.meta_path.insert(0, Finder())
"""
AS_MODULE = ["-m", "ftconv"]
AS_SCRIPT = ["-c", "from ftconv._cli import main; main()"]
ANALYZE = ["analyze", str(FIXTURES / "cooling.xml")]


def interrupted(write, arguments, when, how="press", disposition=signal.SIG_DFL):
    write("hook/sitecustomize.py", HOOK.format(when=when, how=how))
    return subprocess.run(
        [sys.executable, *arguments],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(["hook", *sys.path])},
        capture_output=True,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, disposition),
    )


@pytest.mark.parametrize("start", [AS_MODULE, AS_SCRIPT])
@pytest.mark.parametrize("module", ["ftconv._cli.ctrl_c", "ftconv._errors"])
def test_during_start_up(start, module, write):
    done = interrupted(write, [*start, *ANALYZE], f"name == {module!r}")
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


@pytest.mark.parametrize("how", ["press", "press_and_blame_the_import", "press_in_a_finalizer"])
def test_during_a_later_import(how, write):
    done = interrupted(write, [*AS_MODULE, *ANALYZE], "name == 'ftconv._analysis.run.study'", how)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


def test_while_the_processes_of_a_batch_start(write):
    batch = ["batch", str(FIXTURES / "cooling.xml"), str(FIXTURES / "bridge.dot"), "-o", "out", "--jobs", "2"]
    in_a_worker = "name == 'ftconv._garbage' and 'ftconv._workers.own_process' in sys.orig_argv"
    done = interrupted(write, [*AS_MODULE, *batch], in_a_worker, "press_for_the_parent")
    assert (done.returncode, done.stderr.strip()) == (130, "")


def test_a_command_that_was_told_to_ignore_it_does(write):
    done = interrupted(write, [*AS_MODULE, *ANALYZE], "name == 'typer'", disposition=signal.SIG_IGN)
    assert done.returncode == 0


def test_the_library_leaves_the_signal_to_the_program(write):
    program = "import ftconv\ntry: ftconv.load\nexcept KeyboardInterrupt: print('mine')"
    assert interrupted(write, ["-c", program], "name == 'ftconv._api'").stdout == "mine\n"


def test_every_public_name_is_there_though_it_is_imported_late():
    assert [getattr(ftconv, name).__name__ for name in ftconv.__all__] == ftconv.__all__
    assert set(ftconv.__all__) <= set(dir(ftconv))
