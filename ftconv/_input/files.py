"""Reading files within the size limit, and writing them so that nothing is ever lost."""

import os
import stat
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO

from ftconv._errors import Location, OutputError, bad_input
from ftconv._input import limits

_CHUNK_BYTES = 1 << 20


def read_file(path: str) -> bytes:
    try:
        with open(path, "rb") as stream:
            if os.fstat(stream.fileno()).st_size > limits.MOST_FILE_BYTES:
                raise bad_input(limits.too_large("the file"), Location(path))
            return read_stream(stream, path)
    except FileNotFoundError:
        problem = "no such file; check the name and the folder"
    except (OSError, ValueError) as error:
        problem = f"cannot be read: {getattr(error, 'strerror', error)}"
    if os.path.isdir(path):
        problem = "this is a folder; name a file in it, or use `ftconv batch` for all of them"
    raise bad_input(problem, Location(path or "''"))


def read_stream(stream: BinaryIO, name: str) -> bytes:
    """The bytes of an open file or pipe."""
    chunks = []
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        chunks.append(chunk)
        size += len(chunk)
        if size > limits.MOST_FILE_BYTES:
            raise bad_input(limits.too_large("the file"), Location(name))
    return b"".join(chunks)


def check_target(path: str, inputs: Iterable[str]) -> None:
    """Refuse a path that cannot be written or that is an input, before any long work starts."""
    folder = os.path.dirname(path) or "."
    if os.path.isdir(path) or not os.path.basename(path):
        raise OutputError(f"{path}: this is a folder; give the name of a file")
    if not os.path.isdir(folder):
        raise OutputError(f"{path}: the folder '{folder}' does not exist; create it first")
    exists = os.path.exists(path)
    if exists and any(os.path.exists(other) and os.path.samefile(path, other) for other in inputs):
        raise OutputError(f"{path}: this is an input, which is never overwritten; choose another name")
    if not os.access(path if exists else folder, os.W_OK):
        raise OutputError(f"{path}: no permission to write here; choose another place")


@contextmanager
def writing(path: str, inputs: Iterable[str] = ()) -> Iterator[BinaryIO]:
    """A stream whose bytes replace the file at `path` all at once, or not at all."""
    check_target(path, inputs)
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
            with open(path, "wb") as stream:
                yield stream
        else:
            yield from _replacing(os.path.realpath(path))
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror}; choose another place") from error


def write_set(path: str, files: Mapping[str, bytes], inputs: Iterable[str] = ()) -> None:
    """Write all these files or none. Their paths start at the folder of the last, their list at `path`.

    An older list goes first and the new one comes last, so that not even a killed run leaves the list
    of a mixed set.
    """
    inputs = list(inputs)
    check_target(path, inputs)
    folder = os.path.dirname(path) or "."
    targets = [os.path.join(folder, *name.split("/")) for name in files]
    for target in filter(os.path.lexists, targets):
        check_target(target, inputs)
        if not os.path.isfile(target):
            raise OutputError(f"{target}: this is not a regular file; choose another name")
    try:
        with tempfile.TemporaryDirectory(prefix=".ftconv-", dir=folder) as staging:
            staged = {target: os.path.join(staging, str(number)) for number, target in enumerate(targets)}
            for temporary, content in zip(staged.values(), files.values(), strict=True):
                with open(temporary, "xb") as stream:
                    stream.write(content)
                    stream.flush()
                    os.fsync(stream.fileno())
            _put_in_place(staged)
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror}; choose another place") from error


def _put_in_place(staged: Mapping[str, str]) -> None:
    """Move each target aside and its new file in. If any step fails, those before it are undone."""
    with ExitStack() as undo:
        for folder in dict.fromkeys(map(os.path.dirname, staged)):
            if not os.path.isdir(folder):
                os.mkdir(folder)
                undo.callback(os.rmdir, folder)
        for target in filter(os.path.exists, reversed(list(staged))):
            os.chmod(staged[target], stat.S_IMODE(os.stat(target).st_mode))
            os.replace(target, f"{staged[target]}.old")
            undo.callback(os.replace, f"{staged[target]}.old", target)
        for target, temporary in staged.items():
            os.replace(temporary, target)
            undo.callback(os.unlink, target)
        undo.pop_all()


def _replacing(path: str) -> Iterator[BinaryIO]:
    folder = os.path.dirname(path)
    temporary = os.path.join(folder, f".ftconv-{os.urandom(6).hex()}.part")
    nameless = _nameless_file(folder)
    try:
        with open(temporary, "xb") if nameless is None else open(nameless, "wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if nameless is not None:
                # With a folder descriptor, Python calls linkat, which follows the link to the file.
                os.link(f"/proc/self/fd/{nameless}", temporary, src_dir_fd=nameless)
        if os.path.exists(path):
            os.chmod(temporary, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(temporary, path)
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def _nameless_file(folder: str) -> int | None:
    """A file without a name, which even a killed run cannot leave behind; Linux has them."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None
