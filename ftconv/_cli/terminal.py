"""Standard output, errors and progress."""

import logging
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

import typer

from ftconv._analysis.results import Progress
from ftconv._analysis.run.log import LOGGER
from ftconv._cli.status import BAD_INPUT, BUG, LIMIT_REACHED
from ftconv._errors import FtconvError, InputError, InternalError, LimitError, OutputError
from ftconv._input.files import read_stream, writing
from ftconv._views.wording import TABLE_DIGITS, figure, printable

STARTED = time.monotonic() - time.process_time()
"""About when this process began: until now it has done little but compute."""

_STDOUT, _STDERR = 1, 2  # file descriptors
_QUIET_SECONDS = 1  # before progress is shown
_USUAL_COLUMNS = 80
_ERASE_TO_END = "\x1b[K"


def standard_input() -> bytes:
    return read_stream(sys.stdin.buffer, "<stdin>") if sys.stdin else b""


def say(message: object) -> None:
    """Write a line to standard error, if anyone listens."""
    with suppress(OSError, AttributeError):
        sys.stderr.write(printable(str(message)) + "\n")
        sys.stderr.flush()


def warn(warnings: Iterable[object]) -> None:
    """Write warnings to standard error."""
    for warning in warnings:
        say(f"warning: {warning}")


def show_log() -> None:
    """From now on, write what the analysis logs to standard error, with the seconds since the start."""

    class ToTerminal(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            say(f"{time.monotonic() - STARTED:7.2f} s  {record.getMessage()}")

    logger = logging.getLogger(LOGGER)
    logger.addHandler(ToTerminal())
    logger.setLevel(logging.INFO)


def complain(error: FtconvError) -> None:
    """Write an error to standard error, a line for each problem."""
    lines = error.problems if isinstance(error, InputError) else str(error).split("\n")
    for line in lines:
        say(line)


@contextmanager
def output(path: str, inputs: Iterable[str] = (), status: int = 0) -> Iterator[BinaryIO]:
    """A stream to a file or, for "-", to standard output.

    A closed pipe ends the run in silence, with `status`.
    """
    try:
        if path != "-":
            with writing(path, inputs) as stream:
                yield stream
        elif sys.stdout is None:
            raise OutputError("standard output is closed; name a file with -o")
        else:
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), _STDOUT)  # or Python would try to flush again at exit
        if isinstance(error, BrokenPipeError):
            raise typer.Exit(status) from None
        raise OutputError(f"standard output cannot be written: {error.strerror}") from None


def show(text: str, status: int = 0) -> None:
    """Write text for a person to standard output, in the terminal's encoding."""
    with output("-", status=status) as stream:
        stream.write(text.encode(sys.stdout.encoding, "backslashreplace"))


@contextmanager
def progress_line(verbose: bool) -> Iterator[Callable[[Progress], None] | None]:
    """On a terminal, after the first second: one line with the phase and the interval so far.

    With `verbose`, the log takes its place.
    """
    if verbose:
        show_log()
        yield None
        return
    shown = False

    def update(progress: Progress) -> None:
        nonlocal shown
        seconds = time.monotonic() - STARTED
        if seconds > _QUIET_SECONDS and sys.stderr and sys.stderr.isatty():
            lower = figure(progress.lower, TABLE_DIGITS, "down")
            upper = figure(progress.upper, TABLE_DIGITS, "up")
            line = printable(f"{seconds:3.0f} s  {progress.phase}  [{lower}, {upper}]  {progress.top}")
            columns = os.get_terminal_size(_STDERR).columns or _USUAL_COLUMNS
            sys.stderr.write(f"\r{line[: columns - 1]}{_ERASE_TO_END}")
            sys.stderr.flush()
            shown = True

    try:
        yield update
    finally:
        if shown:
            sys.stderr.write(f"\r{_ERASE_TO_END}")


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """On a terminal, a bar of the models that are done."""
    from rich import console, progress

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    stderr = console.Console(stderr=True)
    with progress.Progress(*columns, console=stderr, transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def explain(error: Exception) -> int:
    """Tell the user of an error, and give the exit status for it."""
    if isinstance(error, MemoryError):
        error = LimitError("the machine has run out of memory")
    if isinstance(error, FtconvError) and not isinstance(error, InternalError):
        complain(error)
        return LIMIT_REACHED if isinstance(error, LimitError) else BAD_INPUT
    if os.environ.get("FTCONV_DEBUG"):
        raise error
    say(f"a bug in ftconv: {error!r}; please report it, with the output under FTCONV_DEBUG=1")
    return BUG
