"""Results as pandas tables. docs/api.md lists their columns."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ftconv._analysis.results import Results
from ftconv._errors import OutputError, bad_input
from ftconv._views import figures, rankings, summaries
from ftconv._views.listing import Listing
from ftconv._views.result import ResultView
from ftconv._views.run import RunView
from ftconv._views.table import Items, Table, words

_LARGEST_INTEGER = 2**63 - 1  # of a column of pandas; a count of sets may be far above it


class _Series(NamedTuple):
    """A column of a frame: its type, and its key in the table, with the field if that is an estimate."""

    dtype: str
    key: str
    field: str = ""

    def value_in(self, record: dict[str, Any]) -> Any:
        value = record.get(self.key)
        return getattr(value, self.field) if value and self.field else value


def _as_they_are(**dtypes: str) -> dict[str, _Series]:
    return {key: _Series(dtype, key) for key, dtype in dtypes.items()}


_ESTIMATES = {
    "probability": _Series("float", "probability", "value"),
    "lower": _Series("float", "probability", "lower"),
    "upper": _Series("float", "probability", "upper"),
    "frequency": _Series("float", "frequency", "value"),
    "frequency_lower": _Series("float", "frequency", "lower"),
    "frequency_upper": _Series("float", "frequency", "upper"),
    "exact": _Series("bool", "exact"),
}
_ANSWER = {
    "measure": _Series("object", "measure"),
    "answer": _Series("float", "answer_value"),
    "answer_lower": _Series("float", "answer_lower"),
    "answer_upper": _Series("float", "answer_upper"),
    "unit": _Series("object", "unit"),
}
_SUMMARY = {
    "label": _Series("object", "description"),
    "kind": _Series("object", "kind"),
    **_ESTIMATES,
    "method": _Series("object", "method_name"),
    **_as_they_are(cut_sets="Int64", complete="boolean"),
    "target": _Series("object", "verdict"),
    **_ANSWER,
}
_CUT_SETS = _as_they_are(
    rank="int64", order="int64", events="object", probability="float", frequency="float", sequence="object"
) | {"measure": _Series("object", "measure"), "answer": _Series("float", "value")}
_IMPORTANCE = {
    "event": _Series("object", "name"),
    "label": _Series("object", "description"),
    **_as_they_are(
        **dict.fromkeys(rankings.IMPORTANCE_MEASURES, "float"), truncated="object", measure="object"
    ),
}
_CURVE = _as_they_are(hours="float", probability="float", from_cut_sets="bool")
_SWEEP = _as_they_are(name="object", value="float") | _ESTIMATES | _ANSWER


def _importance(run: RunView, of: ResultView) -> Table[Any]:
    table = rankings.importance(run, of)
    table.add("truncated", words(""), lambda _: Items(tuple(of.result.importance_truncated)))
    return table


_FRAMES: dict[str, tuple[dict[str, _Series], Callable[[RunView, ResultView], Table[Any]]]] = {
    "summary": (_SUMMARY, lambda run, of: summaries.summary(run, [of])),
    "cut_sets": (_CUT_SETS, lambda run, of: rankings.ranking(run, of, "cut_sets", Listing())),
    "importance": (_IMPORTANCE, _importance),
    "curve": (_CURVE, lambda _, of: figures.curve(of)),
    "sweep": (_SWEEP, lambda _, of: figures.sweep(of)),
    "sequences": (_SUMMARY, lambda run, of: summaries.summary(run, [of])),
}


def frame_of(results: Results, name: str) -> Any:
    """The table of that name. It has its columns even if it has no rows."""
    if name not in _FRAMES:
        raise bad_input(f"the frame '{name}' is unknown; use one of {', '.join(_FRAMES)}")
    try:
        import pandas
    except ImportError as error:
        raise OutputError("a frame needs pandas; install it with: pip install 'ftconv[pandas]'") from error
    columns, table_of = _FRAMES[name]
    keys = [series.key for series in columns.values()]
    run = RunView(results)
    rows = [
        [of.name, *(series.value_in(record) for series in columns.values())]
        for of in (run.sequences if name == "sequences" else run.every)
        for record in table_of(run, of).only(*keys).records()
    ]
    frame = pandas.DataFrame(rows, columns=["top", *columns], dtype=object)
    types = {title: series.dtype for title, series in columns.items()}
    if "cut_sets" in types and any((count or 0) > _LARGEST_INTEGER for count in frame["cut_sets"]):
        types["cut_sets"] = "object"
    frame = frame.astype(types).infer_objects()
    frame.attrs["warnings"] = list(results.warnings)
    frame.attrs["caveats"] = list(results.caveats)
    return frame
