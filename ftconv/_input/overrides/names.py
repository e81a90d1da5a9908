"""What the names of `--set` stand for: a definition, one attribute of its law, or all that match."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import NamedTuple

from ftconv._errors import InputError, Problem, counted, some, suggestion
from ftconv._input.keywords import SYNONYMS, TIMELESS, figure_named
from ftconv._input.overrides.attributes import ATTRIBUTES, BESIDE_THE_LAW, Owner, has_attribute
from ftconv._model.diagrams.composite import copies_in, part_blocks
from ftconv._model.model import Model
from ftconv._model.overrides import block_settings

_WILDCARDS = frozenset("*?[")
_MOST_NAMED = 50


class SetPlace(NamedTuple):
    """A definition, or one attribute of its law."""

    name: str
    attribute: str = ""

    def overlaps(self, other: "SetPlace") -> bool:
        """Whether two places of one definition cannot both be set."""
        figures = {figure_named(self.attribute), figure_named(other.attribute)}
        whole = {"", *TIMELESS} if figures.isdisjoint(BESIDE_THE_LAW) else {""}
        return len(figures) == 1 or not figures.isdisjoint(whole)


def places_of(model: Model, names: Iterable[str]) -> dict[str, list[SetPlace]]:
    """The places that each name sets. A name goes before a pattern, in any order. Raises InputError."""
    found: dict[str, list[SetPlace]] = {}
    taken: dict[str, list[tuple[SetPlace, str]]] = {}
    problems = []
    for typed in sorted(names, key=lambda name: is_pattern(model, name)):
        try:
            found[typed] = [place for place in _places(model, typed) if _is_free(model, place, typed, taken)]
        except ValueError as error:
            problems.append(Problem(f"cannot set '{typed}': {error}"))
    if problems:
        raise InputError(problems)
    return found


def is_pattern(model: Model, typed: str) -> bool:
    """Whether a name is to be matched against those of the model."""
    if _WILDCARDS.isdisjoint(typed) or is_defined(model, typed):
        return False
    place = _split(typed)
    return not (place.attribute and is_defined(model, place.name))


def is_defined(model: Model, name: str) -> bool:
    if model.plant and name in model.plant.initiators:
        return True
    return bool(model.event(name)) or name in model.parameters or name in model.ccf_groups


def pattern_notes(model: Model, names: Iterable[str], option: str = "--set") -> dict[str, str]:
    """For each pattern, a line that says what it sets."""
    notes = {}
    for typed, places in sorted(places_of(model, names).items()):
        if is_pattern(model, typed):
            listed = some([place.name for place in places], _MOST_NAMED)
            what = listed or "everything that it matches is already set by name"
            notes[typed] = f"{option} '{typed}' sets {counted(len(places), 'name')}: {what}"
    return notes


def owner_of(model: Model, name: str) -> Owner:
    """The event or the group that has a law. Raises ValueError with a message for the user."""
    for group in model.ccf_groups.values():
        if name in group.members:
            raise ValueError(f"its law is that of the common-cause group '{group.name}'; name that instead")
    owner = model.basic_events.get(name) or model.ccf_groups.get(name)
    if owner is None:
        known = [*model.basic_events, *model.ccf_groups]
        raise ValueError(f"no basic event or common-cause group is named '{name}'{suggestion(name, known)}")
    return owner


def _is_free(model: Model, place: SetPlace, typed: str, taken: dict[str, list[tuple[SetPlace, str]]]) -> bool:
    """Take a place, unless a name has it that goes first. Raises ValueError if neither goes first."""
    rivals = [name for other, name in taken.get(place.name, ()) if place.overlaps(other)]
    if not rivals:
        taken.setdefault(place.name, []).append((place, typed))
        return True
    if is_pattern(model, typed) == is_pattern(model, rivals[0]):
        raise ValueError(f"'{rivals[0]}' sets '{place.name}' too; keep one")
    return False


def _split(typed: str) -> SetPlace:
    name, _, attribute = typed.rpartition(".")
    key = SYNONYMS.get(attribute.lower(), attribute.lower())
    return SetPlace(name, key) if name and key in ATTRIBUTES else SetPlace(typed)


def _places(model: Model, typed: str) -> list[SetPlace]:
    if is_defined(model, typed) or block_settings(model, [typed]):
        return [SetPlace(typed)]
    place = _split(typed)
    if is_pattern(model, typed):
        _refuse_a_cause(model, place.name)
        return _matches(model, typed, place)
    copies = copies_in(model)
    if typed in copies:
        return [SetPlace(typed)]
    inside = min((copy for copy in copies if copy.startswith(f"{typed}.")), default=None)
    if inside and typed not in part_blocks(model):
        raise ValueError(f"one copy of a diagram is not set as a whole; set its blocks, such as '{inside}'")
    name, _, attribute = typed.rpartition(".")
    if not place.attribute and (name in model.basic_events or name in model.ccf_groups):
        raise ValueError(
            f"'{attribute}' is not an attribute of a failure law; use one of {', '.join(ATTRIBUTES)}"
        )
    return [place]  # an unknown name is refused when it is set


def _refuse_a_cause(model: Model, typed: str) -> None:
    """Cut sets show a common cause as `[A B]`, which as a pattern would set A and B from all causes."""
    if not (typed.startswith("[") and typed.endswith("]")):
        return
    for group in model.ccf_groups.values():
        if set(typed[1:-1].split(" ")).issubset(group.members):
            raise ValueError(
                f"it is one cause in the common-cause group '{group.name}'; set a member to true or false,"
                f" or an attribute of the group, such as {group.name}.q"
            )


def _matches(model: Model, pattern: str, place: SetPlace) -> list[SetPlace]:
    """Events; if none matches, parameters; then gates; and then the blocks or laws with the attribute."""
    nodes = [node for diagram in model.diagrams.values() for node in diagram.nodes.values()]
    blocks = dict.fromkeys(node.component for node in nodes if node.standby is not None)
    of_blocks = [
        f"{block}.{key}" for block in blocks for key in ("standby", "switch") if pattern.endswith(key)
    ]
    for names in ([*model.basic_events, *model.house_events], model.parameters, model.gates, of_blocks):
        if matched := [SetPlace(name) for name in names if fnmatchcase(name, pattern)]:
            return matched
    if not place.attribute:
        raise ValueError("the pattern matches no event, parameter or gate")
    members = model.groups_by_member()
    owners: list[Owner] = [event for name, event in model.basic_events.items() if name not in members]
    owners += model.ccf_groups.values()
    matched = [
        SetPlace(owner.name, place.attribute)
        for owner in owners
        if fnmatchcase(owner.name, place.name) and has_attribute(model, owner, place.attribute)
    ]
    if not matched:
        raise ValueError(f"the pattern matches no event or common-cause group that has a {place.attribute}")
    return matched
