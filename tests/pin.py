"""Records every output of the installed command for many models, to show what a refactoring changes.

python tests/pin.py /tmp/before
python tests/pin.py /tmp/after
diff -r -x '*.pdf' /tmp/before /tmp/after
"""

import argparse
import hashlib
import importlib
import io
import multiprocessing
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import openpyxl

import ftconv
from ftconv._cli import main as run_command
from ftconv._cli import terminal

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "fixtures"
SHARED = ROOT.parent / "shared"

RESULT_FORMATS = ("json", "csv", "xml", "open-psa", "xlsx")
MODEL_FORMATS = ("json", "xml", "dot", "ft", "dft", "ftp", "csv", "tree-csv", "xlsx", "mard", "svg")
FRAMES = ("summary", "cut_sets", "importance", "curve", "sweep", "sequences")
EVERYTHING = "--path-sets --curve 4 --samples 200 --target 1e-3"
RUNS = {
    "cooling.xml": [EVERYTHING, "--max-order 1 --method mcub", "--sweep mission_time=10,1y --list 2"],
    "feedwater.ft": [EVERYTHING, "--method ie --ie-terms 2", "--cut-sets none"],
    "bridge.dot": [EVERYTHING, "--set A=0.5 --sweep B=0.1,0.2", "--method sdp --basis paths"],
    "standby.dot": [EVERYTHING],
    "spares.dft": [EVERYTHING, "--time-limit 0.001"],
    "reactor.xml": [
        EVERYTHING,
        "--sweep mission_time=10,1y",
        "--success delete-term --method mcub",
        "--top GridLoss/G4 --top */LateDamage --top NoTrip --list 3",
        "--max-order 2 --method rare-event",
    ],
    "leak_1.JSInp": [EVERYTHING, "--cutoff 1e-7", "--top IE-LEAK/2 --top IE-LEAK/3", "--time-limit 0.001"],
}
"""The options with which a fixture runs, besides none."""
CORPUS = (
    "corpus/aralia/chinese.xml",
    "corpus/aralia/isp9605.xml",
    "corpus/aralia/das9601.xml",
    "corpus2/galileo/cas.dft",
    "corpus2/galileo/mcs.dft",
    "corpus2/pwr-saphire/EQK-BIN1_et_Grp-1.JSInp",
)
SLOW_EXAMPLES = re.compile(r"grid_\d\d|grid_8|nested_rules|standby_copies|copies_over_limit|fleet")
VOLATILE = re.compile(r"\b\d\.\d+\.\d+\b|(?<!\.)\b(?=\d*[a-f])[0-9a-f]{12,64}\b")
"""Release numbers, and the hashes of files that hold one."""


def cases():
    """The name of each case, with its model and its options."""
    fixtures = [path for path in FIXTURES.iterdir() if path.suffix not in ("", ".toml", ".png")]
    examples = [path for path in SHARED.glob("examples/*") if not SLOW_EXAMPLES.match(path.name)]
    corpus = [SHARED / name for name in CORPUS if SHARED.is_dir()]
    groups = {"fixture": [*fixtures, FIXTURES / "tank-mard"], "example": examples, "corpus": corpus}
    for group, models in groups.items():
        for model in sorted(models):
            yield f"{group}-{model.name}", model, []
    for name, runs in RUNS.items():
        for number, options in enumerate(runs, 1):
            yield f"fixture-{name}-{number}", FIXTURES / name, shlex.split(options)


def command(*words):
    """The exit status and all that is printed. A fork spares the imports."""
    with tempfile.TemporaryFile() as printed:
        if not (child := os.fork()):
            os.dup2(printed.fileno(), 1)
            os.dup2(printed.fileno(), 2)
            sys.argv = ["ftconv", *map(str, words)]
            terminal.STARTED = time.monotonic()  # from which the time limit counts
            status = 70
            try:
                run_command()
            except SystemExit as end:
                status = end.code or 0
            finally:
                sys.stdout.flush()
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        printed.seek(0)
        return status, f"exit {status}\n{printed.read().decode()}"


def text_of(path):
    if path.suffix == ".pdf":
        return subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, text=True).stdout
    if path.suffix == ".svg":
        return f"{int(hashlib.sha256(path.read_bytes()).hexdigest(), 16) % 10**9}\n"
    if path.suffix != ".xlsx":
        return path.read_text(errors="replace")
    lines = []
    for sheet in openpyxl.load_workbook(io.BytesIO(path.read_bytes())):
        lines.append(f"== {sheet.title}")
        for row in sheet.iter_rows():
            shown = [f"{cell.value!r} [{cell.number_format}]".removesuffix(" [General]") for cell in row]
            lines.append(" | ".join(shown))
    return "\n".join(lines) + "\n"


def written(name, *words):
    """What a command prints, and the text of each file that it writes."""
    shutil.rmtree("out", ignore_errors=True)
    os.mkdir("out")
    _, printed = command(*words, "-o", f"out/{name}")
    files = sorted(path for path in Path("out").rglob("*") if path.is_file())
    return printed + "".join(f"--- {path}\n{text_of(path)}" for path in files)


def in_python(model):
    results = ftconv.analyze(model, ftconv.Settings(path_sets=True, curve=2, listed=20))
    frames = [results.frame(name) for name in FRAMES]
    shown = [f"{frame.to_csv()}{frame.dtypes}" for frame in frames]
    first = [result._repr_html_() for result in results.results[:1]]
    return "\n".join([repr(results), results._repr_html_(), *first, *shown])


def outputs(model, options, kinds):
    """The name and the text of each output."""
    status, text = command("analyze", model, *options)
    yield "analyze", text
    if "results" in kinds and status < 2:
        for format in RESULT_FORMATS:
            name = "result.xml" if format == "open-psa" else f"result.{format}"
            yield f"analyze-{format}", written(name, "analyze", model, *options, "--format", format)
        if not options:
            yield "python", in_python(model)
    if "models" in kinds and not options:
        yield "validate", command("validate", model)[1]
        for format in MODEL_FORMATS if status < 2 else ():
            yield f"convert-{format}", written(f"model.{format}", "convert", model)
        command("convert", model, "-o", "plain.ftp")
        yield "diff", command("diff", model, "plain.ftp")[1] + command("diff", model, model, "--json")[1]
    if "report" in kinds and status < 2:
        yield "report", written("report.pdf", "report", model, *options)


def record(job):
    folder, model, options, kinds = job
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.symlink(model, model.name)
        for name, text in outputs(model.name, options, kinds):
            (folder / f"{name}.txt").write_text(VOLATILE.sub("#", text))
        if Path("out/report.pdf").exists():
            shutil.copy("out/report.pdf", folder)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("-k", default="", help="a pattern for the names of the cases, such as fixture")
    parser.add_argument("--only", default="results,models,report", help="which of these kinds to record")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    asked = parser.parse_args()
    os.environ["SOURCE_DATE_EPOCH"] = "1700000000"
    for module in pkgutil.walk_packages(ftconv.__path__, "ftconv."):
        if not module.name.endswith(("__main__", "d4_child")):
            importlib.import_module(module.name)
    jobs = [
        (asked.folder.resolve() / name, model, options, asked.only.split(","))
        for name, model, options in cases()
        if re.search(asked.k, name)
    ]
    with multiprocessing.get_context("fork").Pool(asked.jobs) as pool:
        pool.map(record, jobs, chunksize=1)


if __name__ == "__main__":
    main()
