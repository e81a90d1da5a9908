"""What the attributes of one node or edge say, once defaults are applied."""

import re
from collections.abc import Collection, Iterable

from ftconv._errors import Location
from ftconv._formats.dot.figures import Levels, is_unit
from ftconv._formats.dot.syntax import NodeOrEdge, Setting
from ftconv._formats.reading import LaterWord, Reading
from ftconv._input import text, units
from ftconv._input.figures import field_value
from ftconv._input.keywords import KEYWORDS, NEWEST_KEYS, RATES, UPKEEP, is_whole, notes_among
from ftconv._model.definition import SOURCE_NAMES
from ftconv._model.diagrams.diagram import Style

NODE_KEYS = (*KEYWORDS, "component", "label", "k", "kind")
EDGE_KEYS = (*KEYWORDS, "component", "label", "dir")
COMPOSITE_KEYS = ("ef", "ccf", "beta", "copies", "need", "diagram", "standby", "switch")
"""These are applied only where they make sense, and are notes elsewhere."""
GRAPH_KEYS = ("source", "sink", "mission_time", "label")

WORDS_OF_A_MODEL = ("measure", "flight_time", "target")
"""A `frequency_unit` is read like the other attributes for units."""
_GIVEN_ONCE = ("k", "kind", "component", "dir", *COMPOSITE_KEYS)
_REPAIR = {"mttr", "repair_rate"}
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


class Attributes:
    """The settings of a node or an edge. `own` are those that are no defaults.

    Of the defaults, only its label and its looks reach a terminal, which is the source or the sink.
    """

    def __init__(self, item: NodeOrEdge, name: str, reading: Reading, is_terminal: bool = False) -> None:
        self.item, self.name, self.reading, self.is_terminal = item, name, reading, is_terminal
        *self._defaults, self._own = map(self._admitted, [*item.defaults, item.own])
        self.levels: Levels = [self._own] if is_terminal else [*self._defaults, self._own]
        """The default statements, if they reach the item, and then its own settings."""
        self.own = {setting.key: setting for setting in self._own}
        for setting in item.own:
            if setting.key in _GIVEN_ONCE and setting.value != self.own[setting.key].value:
                reading.caveat(
                    f"'{name}' has more than one {setting.key}; the last one is used", setting.where
                )
        self.inherited = {setting.key: setting for statement in self._defaults for setting in statement}

    def _admitted(self, settings: Iterable[Setting]) -> list[Setting]:
        return [
            each
            for each in settings
            if each.key not in NEWEST_KEYS
            or self.reading.admits(LaterWord(f"{each.key}={each.value}", each.where))
        ]

    def get(self, key: str, inherit: bool = True) -> str:
        """The value in force, or an empty string."""
        setting = self.setting(key, inherit)
        return setting.value if setting else ""

    def setting(self, key: str, inherit: bool = True) -> Setting | None:
        """The setting in force, unless it is empty."""
        setting = self.own.get(key) or (self.inherited.get(key) if inherit and not self.is_terminal else None)
        return setting if setting and setting.value else None

    def later_word(self, key: str, companion: str = "") -> Setting | None:
        """As `setting`, for a word that is left out, with its companion, if it gets the model refused."""
        setting = self.setting(key)
        if setting is None:
            return None
        settings = filter(None, (setting, self.setting(companion)))
        use = " with ".join(f"{each.key}={each.value}" for each in settings)
        return setting if self.reading.admits(LaterWord(use, setting.where)) else None

    def where(self, *keys: str) -> Location:
        """Where the first of these keys is set, else where the item first stands."""
        found = (table[key].where for table in (self.own, self.inherited) for key in keys if key in table)
        return next(found, self.item.where)

    def written_label(self) -> str:
        setting = self.own.get("label") or self.inherited.get("label")
        return setting.value if setting else ""

    def label(self) -> str:
        """The description, without Graphviz's line breaks and placeholders."""
        written = self.written_label()
        return "" if written == "\\N" else unescaped(written, self.name)

    def sources(self) -> list[Setting]:
        """The settings that say where its data come from: its own, or else the defaults."""
        own = [self.own[key] for key in SOURCE_NAMES if key in self.own]
        return own or list(filter(None, map(self.setting, SOURCE_NAMES)))

    def own_law(self) -> dict[str, Setting]:
        law: dict[str, Setting] = {}
        for setting in self._own:
            if setting.key in KEYWORDS and setting.value:
                earlier = law.setdefault(setting.key, setting)
                if not _is_same_figure(earlier, setting):
                    message = (
                        f"'{self.name}' has two different failure laws:"
                        f" {setting.key} is {earlier.value} and {setting.value}; keep one"
                    )
                    self.reading.error(message, setting.where)
        return law

    def law(self) -> dict[str, Setting]:
        """The failure data in force. A whole law replaces a whole one; a part of one adds to it."""
        own = self.own_law()
        if self.is_terminal:
            return self._without_notes(own)
        law: dict[str, Setting] = {}
        for statement in self._defaults:
            given = {setting.key: setting for setting in statement if setting.key in KEYWORDS}
            law = _overlaid(law, given | self._kept_upkeep(law, given))
        merged = _overlaid(law, {key: s for key, s in self.own.items() if key in KEYWORDS})
        dropped = [key for key in UPKEEP if key in law and key not in merged]
        if dropped and _takes_upkeep(merged):
            message = (
                f"the failure data of '{self.name}' replaces all the default data,"
                f" including its {dropped[0]}; repeat that on the block if it applies"
            )
            self.reading.caveat(message, self.where(*own))
        return self._without_notes(merged)

    def _without_notes(self, law: dict[str, Setting]) -> dict[str, Setting]:
        """Beside another law, a word such as `lognormal_sigma` is a note, perhaps on its uncertainty."""
        notes = notes_among(law)
        others = {key: setting for key, setting in law.items() if key not in notes}
        for key in notes:
            message = f"the attribute '{law[key].written}' has no effect beside {' and '.join(others)}"
            self.reading.caveat(
                f"{message}; it belongs to another failure law, and a block has only one", law[key].where
            )
        return others

    def _kept_upkeep(self, earlier: dict[str, Setting], later: dict[str, Setting]) -> dict[str, Setting]:
        """The repair and tests of one default rate that stay in force under a later one, as in Graphviz."""
        if not (_takes_upkeep(earlier) and _takes_upkeep(later)):
            return {}
        replaced = later.keys() | (set() if _REPAIR.isdisjoint(later) else _REPAIR)
        kept = {key: earlier[key] for key in UPKEEP if key in earlier and key not in replaced}
        for key, setting in kept.items():
            message = f'the default {key} also applies to the later default rate; end it with {key}=""'
            self.reading.warn(message, setting.where)
        return kept


def _is_same_figure(first: Setting, second: Setting) -> bool:
    """Whether two settings of one key agree. One with a unit and one without may not, so they do not."""
    if first.value == second.value:
        return True
    if bool(units.split(first.value)[1]) != bool(units.split(second.value)[1]):
        return False
    try:
        return field_value(first.key, first.value) == field_value(second.key, second.value)
    except ValueError:
        return False


def unescaped(label: str, name: str) -> str:
    """A label as Graphviz shows it, on one line."""
    meanings = {"n": " ", "l": " ", "r": " ", "N": name, "G": name, "E": name, "\\": "\\"}
    return text.tidy(_ESCAPE.sub(lambda match: meanings.get(match[1], match[0]), label))


def is_model_word(key: str, value: str) -> bool:
    """Graphviz has a `target` too: one word, for the window in which a link opens."""
    if key.lower() == "target" and re.fullmatch(r"(?!\d)[\w\\-]+", value):
        return False
    return key.lower() in WORDS_OF_A_MODEL and bool(value)


def style_of(settings: Iterable[Setting], known: Collection[str]) -> Style:
    """The settings that are neither among `known` nor units. They are kept for the drawing."""
    style = {
        setting.key: (setting.written, setting.value)
        for setting in settings
        if setting.key not in known and not is_unit(setting.key, setting.value)
    }
    return tuple(style.values())


def _takes_upkeep(law: dict[str, Setting]) -> bool:
    return any(key in law for key in RATES)


def _overlaid(under: dict[str, Setting], over: dict[str, Setting]) -> dict[str, Setting]:
    given = {key: setting for key, setting in over.items() if setting.value}  # q="" unsets, as in Graphviz
    under = {key: setting for key, setting in under.items() if key not in over or key in given}
    if is_whole(given):
        if is_whole(under):
            return given
        under = {key: s for key, s in under.items() if _takes_upkeep(given) and key in UPKEEP}
    return under | given
