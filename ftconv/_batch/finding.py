"""The model files of a batch, and the name of each one's report."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ftconv._formats import table
from ftconv._model.model import unused_name

INDEX = "index"

_UNSAFE = re.compile(r'[\x00-\x1f\x7f-\x9f<>:"/\\|?*\ud800-\udfff]|^[.\-]|[. ]$')


def model_files(paths: Sequence[str], output: str) -> dict[str, str]:
    """Each file to report on, with its name in the index: its path below the folder that was named."""
    found: dict[str, tuple[str, str]] = {}
    for path in paths:
        for file in _under(path, output) if os.path.isdir(path) else [path]:
            shown = os.path.relpath(file, path) if file != path else os.path.basename(file)
            found.setdefault(os.path.realpath(file), (file, shown.replace(os.sep, "/")))
    return dict(found.values())


def report_names(shown: dict[str, str]) -> dict[str, str]:
    """A safe file name, without extension, for each model: its stem, or its whole name where stems clash."""

    def safe(name: str) -> str:
        return _UNSAFE.sub("_", name).encode()[:180].decode(errors="ignore") or "model"

    stems = {file: safe(os.path.splitext(name)[0]) for file, name in shown.items()}
    uses, taken, names = Counter(stem.casefold() for stem in [INDEX, *stems.values()]), {INDEX}, {}
    for file, stem in stems.items():
        name = stem if uses[stem.casefold()] == 1 else safe(shown[file])
        names[file] = name + unused_name(name.casefold(), taken)[len(name.casefold()) :]
    return names


def _under(folder: str, output: str) -> Iterator[str]:
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(
            f
            for f in folders
            if not f.startswith(".") and os.path.realpath(os.path.join(parent, f)) != os.path.realpath(output)
        )
        for name in sorted(files):
            format = table.by_path(name)
            if format and not format.is_data and not name.startswith("."):
                yield os.path.join(parent, name)
