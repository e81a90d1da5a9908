"""The embedded result, against a new analysis of the embedded model with the embedded settings."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from itertools import zip_longest
from typing import Any

from ftconv._analysis.record import Record
from ftconv._analysis.run.stages import run_for_report
from ftconv._analysis.settings import Settings
from ftconv._archive.checks import allowances
from ftconv._archive.checks.changes import INTERVAL, REFUSAL, Absent, Change, Evidence, changes_in
from ftconv._archive.checks.findings import CheckLog
from ftconv._archive.checks.metadata import stated_title
from ftconv._archive.checks.release import release_of
from ftconv._archive.plain_data import as_data
from ftconv._archive.writing import TOO_MANY_SETS, as_metadata, result_text, without_paths
from ftconv._errors import Code, FtconvError, InputError, Problem
from ftconv._formats.loading import load_sources
from ftconv._formats.pdf_report import DETAILS, RESULT, SETTINGS, Archive, long_integer
from ftconv._model.model import Model
from ftconv._output import as_json
from ftconv._pdf.document import Document
from ftconv._pdf.layout import MOST_ROWS, title_of
from ftconv._views.listing import LISTS, Listing
from ftconv._workers.cluster import ClusterError
from ftconv._workers.placement import Placement

# A new analysis gets more time than the report's had, as this machine may be slower. Where that was cut
# short, more time is likely to be used up, so it gets only enough that a tiny limit cannot dodge the checks.
_PATIENCE = 3
_LEAST_SECONDS = 60.0
_LEAST_SECONDS_IF_LIMITED = 5.0
_MOST_SECONDS = 1e9  # that the settings allow
_LEAST_MEMORY = 1024.0  # MB

# What every release stores. A field that a later release added may be absent from an earlier one's report.
_FIRST_SETTINGS = {
    *("tops", "method", "basis", "cut_sets", "path_sets", "max_order", "cutoff", "ie_terms", "listed"),
    *("mission_time", "overrides", "time_limit", "memory_limit", "curve", "samples", "seed"),
}
_FIRST_ESTIMATE = {"value", "lower", "upper", "exact"}
_FIRST_SETS = {
    "count",
    "complete",
    "by_order",
    "ranked",
    "total_probability",
    "cutoff",
    "events",
    "probability",
}
_FIRST_FIELDS = {
    "top": set(),
    "label": set(),
    "coherent": set(),
    "method": set(),
    "probability": _FIRST_ESTIMATE,
    "reliability": _FIRST_ESTIMATE,
    "frequency": _FIRST_ESTIMATE,
    "cut_sets": _FIRST_SETS,
    "path_sets": _FIRST_SETS,
    "importance": {"event", "birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw"},
    "importance_truncated": set(),
    "time": {
        *("failure_rate", "mttf", "average", "average_band", "failure_frequency", "failure_frequency_band"),
        *("curve", "from_cut_sets", "notes"),
    },
    "uncertainty": {
        *("samples", "seed", "mean", "standard_error", "standard_deviation", "p05", "p50", "p95"),
        *("error_factor", "clipped", "histogram", "from_cut_sets"),
    },
    "limited": set(),
}
_BESIDE_THE_ANSWER = ("frequency_unit", "leading_total", "checks")  # they came with it, so one remark does
_IN_THE_MEASURE = ("figures", "inputs", "subsystems")  # of the details
_PLANT_WARNINGS = ("'", "these events are negated and have probability")
_PRINTING_WARNINGS = ("no font has a glyph for ", "right-to-left text is printed ")


class Reanalysis:
    """Analyses a report's model anew, and judges each change. `record` is None until that has succeeded."""

    def __init__(self, archive: Archive, findings: CheckLog) -> None:
        self.record: Record | None = None
        self._archive = archive
        self._findings = findings
        self._release = release_of(archive)
        self._stored = archive.json(RESULT)
        self._whole = Evidence(sources=())
        self._warnings: Sequence[str] = ()
        self._caveats: Sequence[str] = ()
        self._limited: set[str] = set()
        self._has_limited_modules = False

    def analyse(self, placement: Placement) -> None:
        """Run the analysis."""
        self._whole = Evidence(self._archive.sources(), old_warnings=self._stored["warnings"])
        try:
            settings = self._patient(self._settings())
            model = self._whole.model = load_sources(self._whole.sources)
            self.record = self._run(model, settings, placement)
        except ClusterError:
            raise
        except FtconvError as error:
            self._refused(error)
            return
        results = self.record.results
        self._warnings = without_paths(results.warnings, model)
        self._caveats = without_paths(results.caveats, model)
        self._whole = replace(
            self._whole, model=results.model, mission_time=results.mission_time, warnings=model.warnings
        )

    def _run(self, model: Model, settings: Settings, placement: Placement) -> Record:
        stream, is_this = self._release.sample_stream, self._release.is_this
        try:
            return run_for_report(model, settings, placement=placement, sample_stream=stream, details=is_this)
        except InputError as error:
            if error.problems[0].code != Code.UNCERTAIN_RISK or not self._release.is_before("0.3.0"):
                raise
        return self._run(model, replace(settings, target=None), placement)  # its release took a guess

    def compare(self, record: Record) -> None:
        """Compare all but the warnings."""
        results = record.results
        without_lists = replace(results, results=(), sequences=(), totals=(), phases=())
        fresh = json.loads(result_text(without_lists), parse_int=long_integer)
        self._has_limited_modules = any(map(allowances.has_limited_modules, (self._stored, fresh)))
        changes = changes_in("", _without_lists(self._stored), _without_lists(fresh))
        self.judge(change for change in changes if not self._is_shaped_by_a_chain(change))
        document = Document(title=self._archive.manifest["document"]["title"])
        old = {"title": as_metadata(stated_title(self._archive))}
        new = {"title": as_metadata(title_of(results.model, document))}
        self.judge(changes_in("", old, new))
        for list_name in LISTS:
            if list_name in self._stored or list_name == "results":
                self._compare_list(list_name, record)
            elif not self._release.is_first:
                self._findings.mismatch(f"the embedded result lacks the field {list_name}")
            elif count := len(getattr(results, list_name)):
                self._findings.remarks.append(
                    f"the report has no {list_name}, which its release did not compute; this one gives"
                    f" {count:,}"
                )

    def compare_warnings(self, font_warnings: Sequence[str] | None) -> None:
        """Compare the warnings. `font_warnings` are those of a new layout, if one could be made."""
        stored = self._stored["warnings"]
        if font_warnings is None:
            font_warnings = [warning for warning in stored if warning.startswith(_PRINTING_WARNINGS)]
        fresh = [*self._warnings, *font_warnings]
        if self._archive.json(SETTINGS).get("listed") == MOST_ROWS and TOO_MANY_SETS in stored:
            fresh.append(TOO_MANY_SETS)  # more were asked for than the embedded settings tell
        for warning in stored:
            if warning not in fresh:
                self._other_warning("the report has a warning that a new analysis does not give", warning)
        for warning in sorted({*self._stored.get("caveats", self._caveats)} ^ {*self._caveats}):
            self._other_warning("only one of the report and a new analysis has this caveat", warning)
        for warning in fresh:
            if warning not in stored:
                self._other_warning("a new analysis gives a warning that the report lacks", warning)

    def judge(self, changes: Iterable[Change]) -> None:
        """Tell each change that is not one to a top's result: as a correction, else as a mismatch."""
        for change in changes:
            if not self._is_settled(change, self._whole):
                self._mismatch(change)

    def _settings(self) -> Settings:
        stored = self._archive.json(SETTINGS)
        known = {field.name for field in fields(Settings)}
        required = known if self._release.is_this else _FIRST_SETTINGS
        for name in sorted(required - stored.keys()):
            self._findings.mismatch(f"the embedded settings lack '{name}'")
        for name in sorted(stored.keys() - known):
            self._findings.mismatch(f"the embedded settings have '{name}', which this release does not know")
        return Settings(**{name: value for name, value in stored.items() if name in known})

    def _patient(self, settings: Settings) -> Settings:
        if any(result.get("limited") for name in LISTS for result in self._stored.get(name, ())):
            seconds = max(_LEAST_SECONDS_IF_LIMITED, settings.time_limit)
        else:
            seconds = max(_LEAST_SECONDS, min(_PATIENCE * settings.time_limit, _MOST_SECONDS))
        memory = settings.memory_limit and max(settings.memory_limit, _LEAST_MEMORY)
        return replace(settings, time_limit=seconds, memory_limit=memory)

    def _refused(self, error: FtconvError) -> None:
        """Each of its problems must be one that a correction explains."""
        for problem in error.problems if isinstance(error, InputError) else [Problem(str(error))]:
            if self._is_corrected(Change("", (REFUSAL,), None, problem), self._whole):
                self._findings.remarks.append(
                    "as this release refuses the embedded model, no figure could be recomputed"
                )
            else:
                self._findings.mismatch(f"the embedded model and settings no longer give a result: {problem}")

    def _compare_list(self, list_name: str, record: Record) -> None:
        """One result at a time, as those of a plant are large."""
        stored, fresh = self._stored[list_name], getattr(record.results, list_name)
        old_names = [result["top"] for result in stored]
        new_names = [result.top for result in fresh]
        if old_names != new_names:
            self.judge([_change_of_names(list_name, old_names, new_names)])
        by_name = dict(zip(old_names, stored, strict=True))
        for result in fresh:
            if result.top not in by_name:
                continue
            old = by_name[result.top]
            text = "".join(as_json.entry(list_name, result, Listing())).encode(errors="backslashreplace")
            self._compare_top(replace(self._whole, old=old, new=json.loads(text, parse_int=long_integer)))
            if self._release.is_this and result.top in record.details:
                lacks_answer = None in (old["answer"]["value"], result.answer.value)
                self._compare_details(old, as_data(record.details[result.top]), lacks_answer)

    def _compare_top(self, evidence: Evidence) -> None:
        old, new = evidence.old, evidence.new
        name = new["top"]
        limited = old.get("limited") or new["limited"]
        unconfirmed: list[str] = []
        for change in changes_in(name, old, new):
            if self._is_settled(change, evidence):
                continue
            if limited and (
                self._is_shaped_by_a_chain(change) or allowances.is_shaped_by_limits(change, old, new)
            ):
                unconfirmed.append(change.path[0])
            elif self._release.is_this or not self._is_told_as_other_release(change, evidence):
                self._mismatch(change)
        if limited:
            self._limited.add(name)
            self._findings.remarks.append(_limit_remark(old, new, unconfirmed))

    def _is_shaped_by_a_chain(self, change: Change) -> bool:
        return self._has_limited_modules and allowances.is_shaped_by_a_chain(change)

    def _compare_details(self, result: Any, fresh: Any, lacks_answer: bool) -> None:
        """Where a limit has left one side without its answer, its gates are in another measure."""
        name = result["top"]
        loose: list[str] = []
        for change in changes_in(name, self._archive.json(DETAILS)["tops"][name], fresh):
            if allowances.is_name_of_the_engine(change, result):
                continue
            may_vary = name in self._limited or allowances.is_shaped_by_the_engine(change)
            is_unlike = name in self._limited and lacks_answer and change.path[0] in _IN_THE_MEASURE
            if is_unlike or (may_vary and change.path[-1] != INTERVAL):
                loose.append(change.path[0])
            else:
                self._mismatch(change)
        if loose:
            self._findings.remarks.append(
                f"in the tables and drawings of '{name}', a new analysis gives other"
                f" {', '.join(dict.fromkeys(loose))}; only that their bounds overlap was checked"
            )

    def _other_warning(self, how: str, warning: str) -> None:
        """Another release may word a warning otherwise, and the limits decide on some."""
        if self._release.is_this and not self._may_come_from_a_limit(warning):
            self._findings.mismatch(f"{how}: {warning}")
        else:
            self._findings.remarks.append(f"{how}: {warning}")

    def _may_come_from_a_limit(self, warning: str) -> bool:
        """A plant's warning begins with the first of the results that it holds for."""
        if warning.startswith(tuple(f"top '{top}': " for top in self._limited)):
            return True
        if self._has_limited_modules and "dynamic module" in warning:
            return True
        tops = {result["top"] for result in self._stored["results"]}
        return bool(self._limited - tops) and warning.startswith(_PLANT_WARNINGS)

    def _is_settled(self, change: Change, evidence: Evidence) -> bool:
        """Deal with a field that one side lacks, and with a change that a correction explains."""
        if change.old is Absent.FIELD:
            if self._release.is_this or _is_in_every_release(change):
                self._findings.mismatch(f"{_about(change)}the embedded result lacks the field {change.field}")
            elif not self._release.is_first and change.path[-1] not in _BESIDE_THE_ANSWER:
                self._findings.remarks.append(f"the report has no field '{change.path[-1]}' to compare")
            return True
        if change.new is Absent.FIELD:
            if not self._release.is_later:
                self._findings.mismatch(f"{_about(change)}the field {change.field} was added to the result")
            return True
        return self._is_corrected(change, evidence)

    def _is_corrected(self, change: Change, evidence: Evidence) -> bool:
        from ftconv._compat.corrections import correction_of

        correction = correction_of(change, evidence, self._release)
        if correction:
            self._findings.corrected(correction.release, correction.what, change)
        return bool(correction)

    def _is_told_as_other_release(self, change: Change, evidence: Evidence) -> bool:
        old, new = change.sides()
        if allowances.is_other_bound(change, evidence.old, evidence.new):
            remark = f"this release proves other bounds on the {change.path[0]}; they overlap the report's"
        elif allowances.is_newly_given(change):
            remark = f"the report gives no {change.field}, which this release does: {new}"
        elif change.path == ("time", "notes"):
            remark = f"the notes over time are {old} in the report, and are now {new}"
        elif allowances.is_other_wording(change):
            remark = f"{change.field} is '{old}' in the report, and is now '{new}'"
        else:
            return False
        self._findings.remarks.append(f"{_about(change)}{remark}")
        return True

    def _mismatch(self, change: Change) -> None:
        old, new = change.sides()
        self._findings.mismatch(
            f"{_about(change)}{change.field} is {old} in the report, but the embedded model gives {new}"
        )


def _without_lists(result: Any) -> dict[str, Any]:
    return {key: value for key, value in result.items() if key not in (*LISTS, "warnings", "caveats")}


def _change_of_names(list_name: str, old: list[str], new: list[str]) -> Change:
    """Of a plant's long lists, only the first place is told at which they differ."""
    if list_name == "results":
        return Change("", ("tops",), old, new)
    place, names = next(
        (place, names) for place, names in enumerate(zip_longest(old, new)) if len(set(names)) > 1
    )
    return Change("", (list_name, str(place), "top"), *names)


def _about(change: Change) -> str:
    return f"top '{change.top}': " if change.top else ""


def _is_in_every_release(change: Change) -> bool:
    part, *inner = change.path
    if not change.top:
        return part in ("schema", "mission_time")
    return part in _FIRST_FIELDS and (not inner or inner[-1] in _FIRST_FIELDS[part])


def _limit_remark(old: Any, new: Any, unconfirmed: list[str]) -> str:
    if old.get("limited"):
        cause = f"the report says that a limit cut the analysis of '{new['top']}' short"
        if not new["limited"]:
            cause += ", although a new analysis ran to its end"
    else:
        cause = f"a limit cut the new analysis of '{new['top']}' short"
    parts = [part for part in dict.fromkeys(unconfirmed) if part != "limited"]
    if not parts:
        return f"{cause}; all its figures were confirmed"
    return f"{cause}. The bounds overlap, but these could not be confirmed: {', '.join(parts)}"
