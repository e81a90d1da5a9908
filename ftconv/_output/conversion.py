"""A model as the content of a file in another format, or of a drawing."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import SupportsFloat

from ftconv._analysis.settings import Settings
from ftconv._errors import InputError, OutputError
from ftconv._formats import registry
from ftconv._formats.convert.adapt import written
from ftconv._model.model import Model
from ftconv._model.validation import value_problems
from ftconv._output.extensions import misnamed


def converted(
    model: Model,
    path: str,
    format: str | None,
    strict: bool,
    mission_time: SupportsFloat | str | None,
    paper: str | None = None,
    fonts: Sequence[str] = (),
) -> tuple[bytes | dict[str, bytes], list[str]]:
    """The bytes that `save` writes, or those of each file of a set, and the losses and warnings."""
    hours = Settings(mission_time=mission_time).mission_time  # refuses one that is out of range
    if hours is not None:
        model = _with_mission_time(model, hours)
    wanted = (format or os.path.splitext(path)[1]).lower().lstrip(".")
    if fonts and wanted != "png":
        raise OutputError(f"{path}: --font is for a PNG picture; leave it out, or write FILE.png")
    if wanted in ("svg", "png"):
        return _drawn(model, path, wanted, paper, fonts)
    if paper is not None:
        raise OutputError(f"{path}: --paper is for drawings; leave it out, or write FILE.svg or FILE.png")
    target = registry.for_target(path, format)
    content, lost = written(model, target, os.path.basename(path))
    losses = [loss.message(target.title) for loss in lost if loss.number]
    if strict and losses:
        lines = [*losses, "not written, as --strict allows no loss"]
        raise OutputError("\n".join(f"{path}: {line}" for line in lines))
    return content, [*losses, *misnamed(path, target.name)]


def _drawn(
    model: Model, path: str, format: str, paper: str | None, fonts: Sequence[str]
) -> tuple[bytes | dict[str, bytes], list[str]]:
    from ftconv._output.picture_files import drawing_of, sheet_files

    if format == "svg" and paper is None:
        return drawing_of(model), misnamed(path, format)
    content, warnings = sheet_files(model, path, "png" if format == "png" else "svg", paper, fonts)
    return content, [*warnings, *misnamed(path, format)]


def _with_mission_time(model: Model, mission_time: float) -> Model:
    model = replace(model, mission_time=float(mission_time))
    if problems := value_problems(model, mission_time):
        raise InputError(problems)
    return model
