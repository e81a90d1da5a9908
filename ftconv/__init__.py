"""Fault trees and reliability block diagrams: cut sets, guaranteed bounds, conversion and reports.

The names in `__all__` are the public API, which docs/api.md describes. Every module and attribute
whose name starts with an underscore is private.
"""

from ftconv._version import VERSION

# Each name is imported on first use. The command imports this file before it can take Ctrl-C, so
# nothing here may take time, not even the import of `typing`.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ftconv._analysis.results import (
        Answer,
        AnswerSet,
        DynamicModule,
        Estimate,
        Importance,
        MinimalSet,
        MinimalSets,
        Progress,
        Result,
        Results,
        Sweep,
        SweepPoint,
        Target,
        TargetCheck,
        TimeFigures,
        Uncertainty,
    )
    from ftconv._analysis.settings import Settings
    from ftconv._api import analyze, batch, diff, export, load, render, report, save, verify
    from ftconv._archive.verification import Verification
    from ftconv._batch.running import Outcome
    from ftconv._diff.differences import DataChange, Difference, SequenceChange, TopChange
    from ftconv._errors import FtconvError, InputError, LimitError, OutputError, Problem
    from ftconv._model.model import Model
    from ftconv._pdf.document import Document
    from ftconv._scripting.building import build, changed
    from ftconv._scripting.from_graph import from_networkx
    from ftconv._scripting.from_text import loads
    from ftconv._scripting.parts import events, gates
    from ftconv._scripting.terms import Event, Gate, Term, at_least

__version__ = VERSION
__all__ = [
    "Answer",
    "AnswerSet",
    "DataChange",
    "Difference",
    "Document",
    "DynamicModule",
    "Estimate",
    "Event",
    "FtconvError",
    "Gate",
    "Importance",
    "InputError",
    "LimitError",
    "MinimalSet",
    "MinimalSets",
    "Model",
    "Outcome",
    "OutputError",
    "Problem",
    "Progress",
    "Result",
    "Results",
    "SequenceChange",
    "Settings",
    "Sweep",
    "SweepPoint",
    "Target",
    "TargetCheck",
    "Term",
    "TimeFigures",
    "TopChange",
    "Uncertainty",
    "Verification",
    "analyze",
    "at_least",
    "batch",
    "build",
    "changed",
    "diff",
    "events",
    "export",
    "from_networkx",
    "gates",
    "load",
    "loads",
    "render",
    "report",
    "save",
    "verify",
]

_NAMES_BY_MODULE = {
    "_diff.differences": ("DataChange", "Difference", "SequenceChange", "TopChange"),
    "_analysis.results": (
        "Answer",
        "AnswerSet",
        "DynamicModule",
        "Estimate",
        "Importance",
        "MinimalSet",
        "MinimalSets",
        "Progress",
        "Result",
        "Results",
        "Sweep",
        "SweepPoint",
        "Target",
        "TargetCheck",
        "TimeFigures",
        "Uncertainty",
    ),
    "_analysis.settings": ("Settings",),
    "_api": ("analyze", "batch", "diff", "export", "load", "render", "report", "save", "verify"),
    "_batch.running": ("Outcome",),
    "_errors": ("FtconvError", "InputError", "LimitError", "OutputError", "Problem"),
    "_model.model": ("Model",),
    "_pdf.document": ("Document",),
    "_archive.verification": ("Verification",),
    "_scripting.building": ("build", "changed"),
    "_scripting.from_graph": ("from_networkx",),
    "_scripting.from_text": ("loads",),
    "_scripting.parts": ("events", "gates"),
    "_scripting.terms": ("Event", "Gate", "Term", "at_least"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                globals()[name] = getattr(import_module(f"ftconv.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'ftconv' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
