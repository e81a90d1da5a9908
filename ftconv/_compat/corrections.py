"""The known ways in which a release gives other figures than those before it, because those were wrong.

A change that this table explains is told as a correction. Any other is a mismatch, so keep each
entry as narrow as its fault was.
"""

from fnmatch import fnmatchcase
from typing import NamedTuple

from ftconv._archive.checks.changes import REFUSAL, Change, Evidence
from ftconv._archive.checks.release import Release
from ftconv._compat import faults, file_signs
from ftconv._compat.faults import Test, error_is, in_dot, warns_of
from ftconv._errors import Code


class Correction(NamedTuple):
    """What `release` corrected, in words that follow "corrected".

    `fields` are those it may change, as patterns with * for any steps: the fields of a top's result, and
    of the whole report `title`, `mission_time`, `tops`, `event_data.*` and `refusal`.
    """

    release: str
    what: str
    fields: tuple[str, ...]
    applies: Test


_VALUES = tuple(f"{name}.{part}" for name in faults.ESTIMATES for part in ("value", "exact"))
_FIGURES = (
    *(f"{name}*" for name in faults.ESTIMATES),
    *("coherent", "cut_sets*", "path_sets*", "importance*", "time*", "uncertainty*"),
)
_ALL_OF_A_TOP = (*_FIGURES, "sweep*", "target*", "event_data*", "basic_events")
_DIFFERENCES = (
    *("importance.*.birnbaum", "importance.*.criticality", "importance.*.diagnostic"),
    *("time.failure_rate", "time.failure_frequency"),
)
_SUMS = ("importance.*.fussell_vesely", "cut_sets.total_probability", "path_sets.total_probability")
_RATIOS = tuple(
    f"importance.*.{name}" for name in ("criticality", "fussell_vesely", "diagnostic", "raw", "rrw")
)

_IMPOSSIBLE = (
    "sets that a negated event of probability 1 or 0 makes impossible, which were listed and counted"
)
_OUT_OF_RANGE = "sums over cut sets that overflowed or underflowed"
_UNDERFLOW = "a probability too small for a float, which was given as exactly 0"
_EF_IGNORED = "error factors in DOT and in tables, which were ignored"
_FACTORS_IGNORED = "common causes in DOT with an expression or a list of factors, which were ignored"
_HALF_CONVERTED = "failure laws in years or FIT, which were converted in part or not at all"

CORRECTIONS = (
    Correction(
        "0.2.0",
        "event tables whose figures or units were lost or misread",
        (REFUSAL,),
        faults.refused_in_a_table,
    ),
    Correction(
        "0.2.0",
        "the units, columns and merged cells of event tables, which were passed over",
        ("*",),
        lambda evidence, change: change.field != REFUSAL and faults.reads_more_of_a_table(evidence),
    ),
    Correction("0.2.0", "hidden sheets, which overruled visible ones", ("*",), warns_of(Code.HIDDEN_SHEETS)),
    Correction(
        "0.2.0",
        "the figures of a top that has an initiating event which its logic switches off or absorbs",
        _FIGURES,
        lambda evidence, _: faults.lost_an_initiator(evidence),
    ),
    Correction(
        "0.2.0",
        "the cut-off that was stated where a limit cut short a top with initiating events",
        ("cut_sets.cutoff",),
        faults.limited_with_initiators,
    ),
    Correction(
        "0.2.0",
        "importance and failure rates far below the top's probability, which were rounding noise or 0",
        _DIFFERENCES,
        faults.within_noise,
    ),
    Correction("0.2.0", _IMPOSSIBLE, ("cut_sets.*", "importance.*.fussell_vesely"), faults.impossible_sets),
    Correction("0.2.0", _IMPOSSIBLE, ("path_sets.*",), faults.impossible_path_sets),
    Correction("0.2.0", _IMPOSSIBLE, _VALUES, faults.value_from_impossible_sets),
    Correction(
        "0.2.0",
        "the reading of units that DOT attributes give, which were ignored",
        (*_FIGURES, "event_data*", "mission_time", REFUSAL),
        in_dot(file_signs.has_unit_attributes),
    ),
    Correction(
        "0.2.0",
        "the reading of a unit after an unquoted mission time in DOT, which was taken for a node",
        (REFUSAL,),
        error_is(Code.UNQUOTED_UNIT),
    ),
    Correction(
        "0.2.0",
        "the reading of reopened subgraphs, edge keys and spaces in names, which was not that of Graphviz",
        (*_FIGURES, "event_data*", "basic_events", REFUSAL),
        in_dot(file_signs.has_fine_points),
    ),
    Correction(
        "0.2.0",
        "the reading of common causes, copies, sub-diagrams, standby and lifetimes in DOT,"
        " which were ignored",
        (*_FIGURES, "event_data*", "basic_events", REFUSAL),
        in_dot(file_signs.has_later_words),
    ),
    Correction("0.2.0", _OUT_OF_RANGE, _SUMS, faults.sum_out_of_range),
    Correction("0.2.0", _OUT_OF_RANGE, _VALUES, faults.rare_event_out_of_range),
    Correction("0.2.0", _UNDERFLOW, tuple(f"{name}.*" for name in faults.ESTIMATES), faults.within_underflow),
    Correction("0.2.0", _UNDERFLOW, _RATIOS, faults.top_underflowed),
    Correction(
        "0.2.0",
        "notes on figures over time, which misstated the direction of an error or its cause",
        ("time.notes",),
        faults.note_was_wrong,
    ),
    Correction(
        "0.2.0",
        "the SIL band of a mission that is shorter than a test interval, or that cuts one short",
        ("time.average_band", "time.failure_frequency_band"),
        faults.band_of_a_flattering_mission,
    ),
    Correction("0.2.0", _HALF_CONVERTED, (*_FIGURES, "event_data.*.value"), faults.law_converted_anew),
    Correction("0.2.0", _HALF_CONVERTED, (REFUSAL,), error_is(Code.UNITS_DO_NOT_FIT)),
    Correction(
        "0.2.0",
        "a unit or a time in an unknown attribute of Open-PSA,"
        " or an element inside a constant, which was left out",
        (REFUSAL,),
        error_is(Code.ATTRIBUTE_NOT_APPLIED, Code.ELEMENT_NOT_EMPTY),
    ),
    Correction(
        "0.2.0",
        "the digits of a small reliability, where the top was slow to solve",
        ("reliability.value", "reliability.lower", "reliability.upper"),
        faults.from_a_rounded_probability,
    ),
    Correction("0.2.0", "substitutions, which were not applied", _FIGURES, faults.has_substitutions),
    Correction(
        "0.2.0",
        "the reading of event trees, substitutions and alignments, which were not checked",
        (REFUSAL,),
        faults.refused_in_what_was_not_applied,
    ),
    Correction("0.3.0", _EF_IGNORED, ("uncertainty*",), in_dot(file_signs.has_error_factor)),
    Correction("0.3.0", _EF_IGNORED, ("uncertainty*",), faults.reads_another_column),
    Correction("0.3.0", _FACTORS_IGNORED, _ALL_OF_A_TOP, faults.applies_more_words),
    Correction("0.3.0", _FACTORS_IGNORED, _ALL_OF_A_TOP, faults.has_another_group),
    Correction(
        "0.3.0",
        "patterns of --set and --sweep, which missed some laws with parameters or an error factor",
        _ALL_OF_A_TOP,
        faults.pattern_matches_more,
    ),
    Correction(
        "0.3.0", "availability in DOT, which was ignored", _ALL_OF_A_TOP, faults.applies_an_availability
    ),
    Correction(
        "0.3.0", "exposure in DOT and in tables, which was ignored", _ALL_OF_A_TOP, faults.applies_an_exposure
    ),
    Correction(
        "0.3.0",
        "a flight time in DOT, which was ignored",
        (*_ALL_OF_A_TOP, "mission_time"),
        faults.applies_a_flight_time,
    ),
    Correction(
        "0.3.0", "a measure or a target in DOT, which was ignored", ("target*",), faults.applies_requirements
    ),
    Correction(
        "0.3.0",
        "verdicts that rested on one instant, on a limit near 1, or on a figure with a caveat",
        ("target.verdict",),
        faults.verdict_is_withheld,
    ),
    Correction(
        "0.3.0", "the total that a target judged, which was a guess", ("target",), faults.judged_a_guess
    ),
)


def correction_of(change: Change, evidence: Evidence, release: Release) -> Correction | None:
    """The correction, made since a report's release, that explains a change."""
    for correction in CORRECTIONS:
        if (
            release.is_before(correction.release)
            and any(fnmatchcase(change.field, pattern) for pattern in correction.fields)
            and correction.applies(evidence, change)
        ):
            return correction
    return None
