"""The command as a process: exit status, streams, signals and caps."""

import json
import os
import re
import signal
import subprocess
import sys
import time

import psutil
import pytest
from typer.testing import CliRunner

import ftconv
from ftconv._cli.commands import app
from ftconv._kernel import is_compiled
from ftconv._solve.exact.d4 import Compiler

from support import FIXTURES, call, events, needs_compiled, run, tag, tangle, tree

BRIDGE = FIXTURES / "bridge.dot"
COMMAND = [sys.executable, "-m", "ftconv"]
posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals, pipes and terminals")


def test_version_names_the_kernel():
    assert run("--version").stdout.endswith(
        "(kernel: compiled)\n" if is_compiled() else "(kernel: pure Python)\n"
    )


@pytest.mark.parametrize("command", ["report", "analyze", "convert", "validate", "diff", "verify", "batch"])
def test_help_has_an_example(command):
    assert f"Example: ftconv {command}" in CliRunner().invoke(app, [command, "--help"]).output


def test_completion():
    words = {"_FTCONV_COMPLETE": "complete_bash", "COMP_WORDS": "ftconv analyze --meth", "COMP_CWORD": "2"}
    assert run(env=os.environ | words).stdout.split() == ["--method"]


def test_results_go_to_standard_output_and_warnings_to_standard_error():
    done = run("analyze", "-", "--json", "--set", "b=1%", input="digraph { a [q=1e-3]; in -> {a b} -> out }")
    assert json.loads(done.stdout)["results"][0]["probability"]["value"] == pytest.approx(1e-5)
    assert done.stderr.startswith("warning: <stdin>:1:")


def test_report_verify_convert_and_diff(write):
    assert call("report", BRIDGE).returncode == call("verify", "bridge.pdf").returncode == 0
    write("b.xml", call("convert", "bridge.pdf", "-o", "-", "--to", "xml").stdout)
    assert call("diff", BRIDGE, "b.xml").returncode == 0
    done = call("diff", "b.xml", write("b.dot", BRIDGE.read_text().replace("B -> D", "")))
    assert done.returncode == 1
    assert "only the new top occurs if just these fail: A, E" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["validate", "none.xml"], 2, "none.xml: no such file"),
        (["analyze", BRIDGE, "--cutoff", "nan"], 2, "--cutoff"),
        (["analyze", BRIDGE, "--max-order", "-1"], 2, "--max-order"),
        (["analyze", BRIDGE, "--top", "brigde"], 2, "did you mean 'bridge'?"),
        (["report", BRIDGE, "-o", "none/r.pdf"], 2, "does not exist"),
        (["convert", BRIDGE, "-o", "m.doc"], 2, "--to"),
    ],
    ids=range(6),
)
def test_mistakes(arguments, status, words, write):
    done = call(*arguments)
    assert (done.returncode, done.stdout, os.listdir()) == (status, "", [])
    assert words in done.stderr
    assert "Traceback" not in done.stderr


def test_a_mistake_ends_the_process_with_its_status(write):
    done = run("validate", "none.xml")
    assert (done.returncode, done.stdout, done.stderr) == (2, "", call("validate", "none.xml").stderr)


@pytest.mark.usefixtures("stepping_clock")
def test_a_method_that_meets_the_time_limit_names_another():
    done = call("analyze", FIXTURES / "grid_4x4.dot", "--method", "ie", "--time-limit", "1")
    assert (done.returncode, done.stdout) == (3, "")
    assert "--method bdd" in done.stderr


def endless(write):
    names = [f"{side}{n}" for n in range(40) for side in "ab"]
    return write(
        "m.xml",
        tree(
            tag("and", *(tag("or", events(f"a{n}", f"b{n}")) for n in range(40))), **dict.fromkeys(names, 0.1)
        ),
    )


@posix
def test_a_list_streams_and_a_closed_pipe_is_silent(write):
    with subprocess.Popen(
        [*COMMAND, "analyze", endless(write), "--list", "all"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert b"1,099,511,627,776" in process.stdout.read(20_000)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.slow
def test_the_time_limit_ends_a_list_and_says_so(write):
    done = run("analyze", endless(write), "--list", "all", "--json", "--time-limit", "1.5")
    assert "the time limit ended the list" in json.loads(done.stdout)["warnings"][0]


@posix
@needs_compiled
@pytest.mark.skipif(not Compiler.is_available(), reason="d4 does not run here")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_a_stopped_run_leaves_no_child_and_no_file(number, write):
    with subprocess.Popen(
        [*COMMAND, "report", write("m.xml", tangle()), "--time-limit", "600"], stderr=subprocess.PIPE
    ) as process:
        while len(children := psutil.Process(process.pid).children(recursive=True)) < 1:
            time.sleep(0.05)
        process.send_signal(number)
        assert process.wait(30) in (130, -9)
        assert process.stderr.read() == b""
    for child in psutil.wait_procs(children, 3)[1]:
        assert child.status() == psutil.STATUS_ZOMBIE
    assert os.listdir() == ["m.xml"]


@posix
@pytest.mark.slow
def test_progress_shows_on_a_terminal(write):
    ours, theirs = os.openpty()
    subprocess.run(
        [*COMMAND, "analyze", write("m.xml", tangle()), "--time-limit", "3"],
        stdout=subprocess.DEVNULL,
        stderr=theirs,
    )
    assert re.search(rb"\r +\d s  [a-z ]+  \[\S+, \S+\]  top", os.read(ours, 1 << 16))


@posix
@needs_compiled
@pytest.mark.slow
def test_the_memory_limit_holds(write):
    with subprocess.Popen(
        [*COMMAND, "analyze", write("m.xml", tangle()), "--memory-limit", "150", "--time-limit", "4"],
        stdout=subprocess.DEVNULL,
    ) as process:
        peak, watched = 0, psutil.Process(process.pid)
        while process.poll() is None:
            peak = max(peak, watched.memory_info().rss)
            time.sleep(0.01)
    assert process.returncode == 0
    assert peak < 165e6


BOMBS = {
    "entities.xml": "<!DOCTYPE a ["
    + "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 10}">' for n in range(12))
    + "]><opsa-mef>&e0;</opsa-mef>",
    "nested.dot": "digraph " + "{" * 100_000 + "}" * 100_000,
    "nested.json": '{"a":' * 100_000,
    "group.xml": tag(
        "opsa-mef",
        tag(
            'define-CCF-group name="g" model="MGL"',
            tag("members", events(*(f"m{n}" for n in range(60)))),
            tag("distribution", 0.1),
            tag("factors", tag("factor", 0.1) * 59),
        ),
    ),
}


@posix
@pytest.mark.parametrize("name", [*BOMBS, "/dev/zero"])
def test_input_past_a_limit_is_refused_under_a_cap_on_memory_and_time(name, write):
    def cap():
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    done = run("validate", write(name, BOMBS[name]) if name in BOMBS else name, preexec_fn=cap)
    assert done.returncode == 2
    assert "limit" in done.stderr or "entities are not expanded" in done.stderr


def test_verbose_tells_which_engine_solved_what_and_where_time_went():
    quiet, verbose = (run("analyze", FIXTURES / "bridge.dot", *more) for more in ([], ["--verbose"]))
    assert (quiet.stderr, quiet.stdout) == ("", verbose.stdout)
    assert "binary decision diagram" in quiet.stdout
    assert "top 'bridge' was solved by binary decision diagram" in verbose.stderr
    assert "s went into finding minimal sets" in verbose.stderr


def test_the_library_logs_to_its_logger(caplog):
    with caplog.at_level("INFO", logger="ftconv"):
        (result,) = ftconv.analyze(FIXTURES / "bridge.dot", ftconv.Settings(method="sdp"))
    assert "s went into simplifying" in caplog.text
    assert result.engine is None


def test_a_pdf_after_the_model_gets_the_hint_of_the_output_option(write):
    model = write("a.ft", "T = A\nA: q=0.1")
    missing = call("report", model, "out.pdf")
    assert (missing.returncode, "put -o before it" in missing.stderr) == (2, True)
    assert "put -o" not in call("report", model, "-o", "out.pdf").stderr
    present = call("report", model, "out.pdf")
    assert (present.returncode, present.stdout) == (0, "Wrote a.pdf\n")
    assert "put -o before it" in present.stderr
