"""The changes that are no mismatch, as two honest runs can differ in them. Each is told in a remark."""

from typing import Any

from ftconv._archive.checks.changes import INTERVAL, Change

_ESTIMATES = ("probability", "frequency", "reliability")
_BOUNDS = ("lower", "upper")
_AT_AN_END_OF_A_MODULE = ("cut_sets", "path_sets", "importance", "time", "uncertainty", "answer")
_WORDS = ("reason", "note", "caveats")


def has_limited_modules(stored: Any) -> bool:
    """Whether a limit shaped the chain of a dynamic module, or its solution, in a whole JSON result."""
    return any(set(module["doubts"]) - {"order"} for module in stored.get("modules", ()))


def is_shaped_by_a_chain(change: Change) -> bool:
    """Whether a change may come from how far the limits let a dynamic module be solved."""
    if change.path[-1] == INTERVAL:
        return False
    if change.top:
        return change.path[0] in _AT_AN_END_OF_A_MODULE
    return change.path[0] == "modules" and change.path[2:3] in (("states",), ("probability",), ("doubts",))


def is_shaped_by_limits(change: Change, old: Any, new: Any) -> bool:
    """Whether a change may come from a limit. What both results claim to have whole must still agree."""
    part = change.path[0]
    if part in ("limited", "coherent", "importance_truncated"):  # negation may be simplified away in time
        return True
    if part in ("top", "label", "method") or change.path[-1] == INTERVAL:
        return False
    if part in _ESTIMATES:
        if not old[part] or not new[part] or (old[part]["exact"] and new[part]["exact"]):
            return False
        return old["method"] != "auto" or bool(old[part]["lower"] <= old[part]["value"] <= old[part]["upper"])
    if not old.get(part) or not new.get(part):
        return part not in ("sweep", "target")
    if part == "sweep":
        return _is_open_point(change, old[part], new[part])
    if part == "target":
        return _is_open_verdict(change, old[part], new[part])
    if part == "answer":
        return _is_open_answer(change.path[1], old, new)
    if part in ("cut_sets", "path_sets"):
        return not (old[part]["complete"] and new[part]["complete"])
    if part == "importance":
        truncated = {*old["importance_truncated"], *new["importance_truncated"]}
        return change.path[-1] in truncated
    if part in ("time", "uncertainty"):
        left_out = change.old is None or change.new is None or change.path[-1] == "notes"
        return bool(left_out or old[part]["from_cut_sets"] or new[part]["from_cut_sets"])
    return True


def _is_open_verdict(change: Change, old: Any, new: Any) -> bool:
    if change.path[1] == "checks" and len(change.path) > 3:
        old, new = (target["checks"][int(change.path[2])] for target in (old, new))
    return change.path[-1] == "value" or "undecided" in (old["verdict"], new["verdict"])


def _is_open_answer(field: str, old: Any, new: Any) -> bool:
    """Whether one of two results lacks a field of its answer, or a sure figure for it to rest on."""
    if field in ("measure", "unit"):
        return False
    answers = old["answer"], new["answer"]
    if field in _WORDS or any(answer[field] is None or not _is_sure(answer) for answer in answers):
        return True
    rests_on_sets = field in ("cut_sets", "cut_sets_total", "importance")
    return rests_on_sets and not (old["cut_sets"]["complete"] and new["cut_sets"]["complete"])


def _is_sure(figure: Any) -> bool:
    """Whether an estimate or an answer is exact, or an integral."""
    return bool(figure and (figure["exact"] or figure.get("error")))


def _is_open_point(change: Change, old: Any, new: Any) -> bool:
    """Whether a change is to a figure of a sweep that one side lacks, or does not have exactly."""
    match change.path:
        case ("sweep", "points", place, quantity, *_) if quantity in (*_ESTIMATES, "answer"):
            estimates = [sweep["points"][int(place)][quantity] for sweep in (old, new)]
            return not all(map(_is_sure, estimates))
    return False


def is_other_bound(change: Change, old: Any, new: Any) -> bool:
    """Whether a change is only that another release proves other bounds around a value that was not exact."""
    match change.path:
        case (part, "lower" | "upper" | "exact") if part in (*_ESTIMATES, "answer"):
            return not old[part]["exact"] and bool(new[part])
    return False


def is_newly_given(change: Change) -> bool:
    """Whether a later release gives a figure where an earlier one gave none."""
    match change.path:
        case ("time" | "uncertainty" | "answer", *_) | ("importance", _, _):
            return change.old is None
    return False


def is_other_wording(change: Change) -> bool:
    """Whether a change is to words that another release may choose otherwise."""
    return change.path[-1] in _WORDS


def is_name_of_the_engine(change: Change, old: Any) -> bool:
    """Whether a change to a top's details is only that the first method is called after another engine."""
    return change.path == ("methods", "0", "0") and change.old == str(old.get("engine")).capitalize()


def is_shaped_by_the_engine(change: Change) -> bool:
    """Whether a change to a top's details may come from which engine was first.

    That decides how much work is left for bounds, and which methods are cheap.
    """
    match change.path:
        case ("figures" | "inputs", _, end) | ("methods", _, _, end) | ("orders", _, "bounds", end):
            return end in _BOUNDS
        case ("orders", _, "error"):
            return True
        case ("methods", _, _):
            return change.old is None or change.new is None
    return False
