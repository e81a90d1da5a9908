"""The model files of a batch, and the name of each one's report."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ftconv._errors import InputError
from ftconv._formats import registry
from ftconv._formats.codec import TableCodec
from ftconv._formats.saphire.file_kinds import FAULT_TREES, LIST, kind_of
from ftconv._input.files import read_file
from ftconv._model.model import Source, unused_name

INDEX = "index"

_MOST_NAME_BYTES = 180  # leaves room for a tag and an extension within the usual 255
_UNSAFE = re.compile(r'[\x00-\x1f\x7f-\x9f<>:"/\\|?*\ud800-\udfff]|^[.\-]|[. ]$')


def model_files(paths: Sequence[str], output: str, data: Sequence[str] = ()) -> dict[str, str]:
    """Each file to report on, with its name in the index: its path below the folder that was named."""
    found: dict[str, tuple[str, str]] = {}
    tables = set(map(os.path.realpath, data))
    for path in paths:
        files = [path]
        if os.path.isdir(path):
            files = [file for file in _under(path, output) if os.path.realpath(file) not in tables]
        for file in files:
            shown = os.path.relpath(file, path) if file != path else os.path.basename(os.path.abspath(file))
            found.setdefault(os.path.realpath(file), (file, shown.replace(os.sep, "/")))
    return dict(found.values())


def report_names(shown: dict[str, str]) -> dict[str, str]:
    """A safe file name, without extension, for each model: its stem, or its whole name where stems clash."""

    def safe(name: str) -> str:
        shortened = _UNSAFE.sub("_", name).encode()[:_MOST_NAME_BYTES]
        return shortened.decode(errors="ignore") or "model"

    stems = {file: safe(os.path.splitext(name)[0]) for file, name in shown.items()}
    uses = Counter(stem.casefold() for stem in [INDEX, *stems.values()])
    taken = {INDEX}
    names = {}
    for file, stem in stems.items():
        name = stem if uses[stem.casefold()] == 1 else safe(shown[file])
        folded = name.casefold()
        suffix = unused_name(folded, taken).removeprefix(folded)
        names[file] = name + suffix
    return names


def _is_a_model(path: str, format: registry.Format) -> bool:
    """A table is one if it has gates."""
    codec = format.codec
    if not isinstance(codec, TableCodec):
        return not format.is_report
    try:
        return codec.has_tree(Source(path, read_file(path), "model", format.name, path))
    except InputError:
        return False  # such as the lock file beside an open workbook


def _under(folder: str, output: str) -> Iterator[str]:
    """The model files below a folder, but for hidden ones and those in the folder of the reports."""
    real_output = os.path.realpath(output)
    below_a_list: set[str] = set()
    for parent, folders, files in os.walk(folder):
        visible = sorted(name for name in folders if not name.startswith("."))
        folders[:] = [name for name in visible if os.path.realpath(os.path.join(parent, name)) != real_output]
        formats = {name: registry.by_path(name) for name in sorted(files) if not name.startswith(".")}
        for name, format in formats.items():
            if format and not format.is_a_set and _is_a_model(os.path.join(parent, name), format):
                yield os.path.join(parent, name)
        kinds = {name: kind_of(name) for name in formats}
        lists = [os.path.join(parent, name) for name, kind in kinds.items() if kind == LIST]
        yield from lists
        if lists or parent in below_a_list:
            below_a_list.update(os.path.join(parent, name) for name in folders)
        elif FAULT_TREES in kinds.values():  # the loose files of a MAR-D project are one model
            yield parent
