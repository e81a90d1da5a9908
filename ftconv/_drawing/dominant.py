"""The dominant cut set, as drawings mark it: with heavy lines, which show in black and white."""

import math
from collections.abc import Sequence, Set
from typing import NamedTuple, assert_never

from ftconv._analysis.results import MinimalSets
from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import WHITE, Scene, Shape, Text, box, one_below_another
from ftconv._model.model import Model
from ftconv._model.trees.formula import Connective, Formula, Term

HEAVY = 2.0  # the width of a line

_KEY_SIZE, _KEY_LEADING = 8.0, 10.0
_ABOVE_KEY = 9.0
_SAMPLE_WIDTH, _SAMPLE_HEIGHT = 14.0, 7.0
_KEY_INDENT = 21.0
_MOST_KEY_LINES = 3


class Dominant(NamedTuple):
    """The events to mark for a cut set, and the words that say so. Both are empty if there is none."""

    events: Sequence[str] = ()
    words: str = ""

    def marked(self, model: Model) -> set[str]:
        """Its events, and the members of common-cause groups that they fail."""
        events = set(self.events)
        members = {name for name in model.expanded_members if not events.isdisjoint(model.inputs_of(name))}
        return events | members

    def key(self, fonts: Fonts, width: float) -> Scene:
        """A heavy box, and what it means."""
        if not self.words:
            return Scene()
        lines = fonts.wrap(self.words, _KEY_SIZE, width - _KEY_INDENT, most=_MOST_KEY_LINES)
        longest = max(fonts.width(text, _KEY_SIZE) for text in lines)
        scene = Scene(_KEY_INDENT + longest, _ABOVE_KEY + len(lines) * _KEY_LEADING)
        scene.add(box(HEAVY / 2, _ABOVE_KEY, _SAMPLE_WIDTH, _SAMPLE_HEIGHT, WHITE, HEAVY))
        for row, text in enumerate(lines):
            scene.add(Text(_KEY_INDENT, _ABOVE_KEY + _SAMPLE_HEIGHT + row * _KEY_LEADING, text, _KEY_SIZE))
        return scene


def dominant_of(sets: MinimalSets | None, model: Model, top: str, owner: str = "") -> Dominant:
    """The first of the ranked sets, for the drawing of `top`, unless it cannot happen or has no data.

    `owner` is the sequence that the sets are of, if they are not the top's.
    """
    if not sets or not sets.ranked:
        return Dominant()
    first = sets.ranked[0]
    if not first.events or not first.probability:
        return Dominant()
    title = "the dominant cut set" if sets.complete else "the likeliest cut set that was found"
    if sets.ranked[1:] and math.isclose(sets.ranked[1].probability or 0.0, first.probability):
        title += " (the first of equals)"
    drawn = model.as_drawn
    diagram = drawn.diagrams.get(top)
    boxes = set((diagram.written or diagram).components()) if diagram else drawn.gates.keys()
    events: list[str] = []
    names = []
    for name in first.events:
        if name in model.modules and name not in boxes and name not in drawn.basic_events:
            events += model.modules[name].events
            names.append(f"{name} (all events of this dynamic module)")
        else:
            events.append(name)
            names.append(name)
    whose = f" for {owner}" if owner else ""
    return Dominant(events, f"Heavy lines mark {title}{whose}: {', '.join(names)}")


def with_key(scenes: Sequence[Scene], key: Scene, at_end: bool = False) -> list[Scene]:
    """If any scene has a heavy line, the key stands under the first such, or under the last of all."""
    keyed = list(scenes)
    for first, scene in enumerate(scenes):
        if any(isinstance(item, Shape) and item.width == HEAVY for item in scene.items):
            place = -1 if at_end else first
            keyed[place] = one_below_another([scenes[place], key])
            break
    return keyed


class Spread:
    """What fails when the marked events do and no others. `names` has each gate after its inputs."""

    def __init__(self, model: Model, names: Sequence[str], marked: Set[str]) -> None:
        self._failed = set(marked)
        self._reached = set(marked)
        for name in names if marked else ():
            if name in model.gates and self._fails(model.gates[name].formula):
                self._failed.add(name)
                if self.reaches(model.gates[name].formula):
                    self._reached.add(name)
            elif name in model.house_events and model.house_events[name].state:
                self._failed.add(name)

    def reaches(self, term: Term) -> bool:
        """Whether it fails, with a marked event among the causes."""
        if isinstance(term, Formula):
            return any(map(self.reaches, term.inputs)) and self._fails(term)
        return term in self._reached

    def _fails(self, term: Term) -> bool:
        if not isinstance(term, Formula):
            return term is True or term in self._failed
        states = [self._fails(each) for each in term.inputs]
        count = sum(states)
        match term.connective:
            case Connective.AND:
                return all(states)
            case Connective.OR:
                return any(states)
            case Connective.NOT | Connective.NOR:
                return not any(states)
            case Connective.NAND:
                return not all(states)
            case Connective.XOR:
                return count % 2 == 1
            case Connective.IFF:
                return (len(states) - count) % 2 == 0
            case Connective.IMPLY:
                return states[1] or not states[0]
            case Connective.ATLEAST:
                return count >= term.low
            case Connective.CARDINALITY:
                return term.low <= count <= term.high
            case Connective.PAND | Connective.POR | Connective.SPARE:
                return False  # a cut set names the top of a dynamic module, and nothing within it
            case _:
                assert_never(term.connective)
