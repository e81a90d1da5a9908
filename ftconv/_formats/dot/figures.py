"""The figures of nodes, edges and graphs, in the units that attributes such as `time_unit` give them."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from ftconv._formats.dot.syntax import Setting
from ftconv._formats.noted_figures import note_figure
from ftconv._formats.reading import Reading
from ftconv._input import units
from ftconv._input.figures import field_value, frequency_unit_name, own_unit, parsed, stated_value
from ftconv._input.grammar import leaves
from ftconv._input.keywords import DIMENSIONS, PROBABILITIES, Stated
from ftconv._input.units import Unit, is_per_demand, without_counted_words
from ftconv._model.expressions.expression import Expression
from ftconv._model.laws.table import Dimension

Levels = Sequence[Sequence[Setting]]
"""The settings around a figure, from the outermost in: the graph's, each default statement, its own."""
_InForce = list[tuple[int, Setting]]
"""Unit attributes, each with its level."""

_ANY = "any"
_SUBJECTS = {
    "": _ANY,
    "time": "time",
    "rate": "rate",
    "failurerate": "rate",
    "lambda": "rate",
    **{key.replace("_", ""): key for key, dimension in DIMENSIONS.items() if dimension and key != "lambda"},
}
_UNIT_KEY = re.compile(r"(?P<before>[a-z]*)units?|units?(?:of)?(?P<after>[a-z]+)")
# `unit` may also name a part of the plant. These are meant as units, though the table does not have them.
_LOOKS_LIKE_A_UNIT = re.compile(
    r".*(?:/ ?[a-z]{2}|\bper\b|\b(?:second|minute|hour|day|week|month|year|fit)s?\b).*"
    r"|(?:1 ?)?/ ?[a-z]|x? ?(?:1?e|10\^?)-[0-9]+"
    r"|%|percent|ppm|(?-i:m)|ms|km|(?:mile|cycle|demand|decade|quarter|fortnight|millisecond)s?",
    re.IGNORECASE | re.DOTALL,
)
_PLANT_UNITS = ("A", "D", "S", "W")
_FAILURE_RATES = ("rate", "lambda")
_LARGEST_RATE_OF_HOURS = 1e-5  # no time is given in the inverse of FIT or of "per million hours"


class _Claim(IntEnum):
    """How plainly a unit attribute speaks of a figure. The plainest holds, and then the innermost."""

    DOUBTFUL = 1
    INVERSE = 2
    DIRECT = 3
    BY_NAME = 4


class _StatedUnit(NamedTuple):
    claim: _Claim
    level: int
    setting: Setting
    unit: Unit


@lru_cache(maxsize=1024)
def subject_of(key: str) -> str | None:
    """What a unit attribute is about: "any", "time", "rate" or one figure's key. None for any other."""
    match = _UNIT_KEY.fullmatch(re.sub(r"[-_ ]", "", key.lower()))
    return _SUBJECTS.get(match["before"] or match["after"] or "") if match else None


def is_unit(key: str, value: str) -> bool:
    """Whether an attribute states a unit of measure, as `unit=FIT` does and `unit="Reactor 2"` does not."""
    subject = subject_of(key)
    if subject != _ANY:
        return subject is not None
    if value in _PLANT_UNITS:
        return False
    return bool(not value or _unit_named(value) or _LOOKS_LIKE_A_UNIT.fullmatch(value))


class FigureReader:
    """Reads the figures of one file, and remembers which unit attributes were of use."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.used: set[Setting] = set()
        self.frequency_unit = ""
        """That of the frequency that was read last."""

    def values(self, figures: dict[str, Setting], levels: Levels, owner: str) -> dict[str, Stated] | None:
        """The figures in hours and per hour, or None after an error. `owner` follows a key in messages."""
        in_force = _units_in_force(levels)
        parameters = self._reading.model.parameters
        values = {}
        for key, figure in figures.items():
            try:
                unit = self._default_unit(figure, figures, in_force, levels)
                values[key] = (
                    field_value(key, figure.value, unit)
                    if key == "mission_time"
                    else stated_value(key, figure.value, parameters, unit)
                )
            except ValueError as error:
                self._reading.error(f"{key}{owner}: {error}", figure.where)
                return None
            note_figure(key, figure.value, unit, self._reading, figure.where)
            if key == "frequency":
                self.frequency_unit = frequency_unit_name(figure.value, unit)
            if isinstance(values[key], Expression):
                self._refuse_later_parameters(figure)
        return values

    def hours(self, time: Setting, beside: Sequence[Setting]) -> float:
        """A time of the graph. Raises ValueError with a message for the user."""
        unit = self._default_unit(time, {time.key: time}, _units_in_force([beside]), [beside])
        hours = float(field_value(time.key, time.value, unit))
        note_figure(time.key, time.value, unit, self._reading, time.where)
        return hours

    def _refuse_later_parameters(self, figure: Setting) -> None:
        """A parameter called `t` hides the mission time, but only if its file comes first."""
        parameters = self._reading.model.parameters
        constants = [word for word in leaves(parsed(figure.value, parameters)) if word not in parameters]

        def check(reading: Reading) -> None:
            for word in sorted(parameters.keys() & constants):
                reading.error(f"'{word}' is a parameter of a later file; give that file first", figure.where)

        self._reading.when_resolved.append(check)

    def _default_unit(
        self, figure: Setting, figures: dict[str, Setting], in_force: _InForce, levels: Levels
    ) -> Unit | None:
        """The unit that attributes give a figure. Raises ValueError where that is open to doubt."""
        if not in_force:
            return None
        if DIMENSIONS[figure.key] is None:
            self._check_pure_number(figure, in_force)
            return None
        if own := own_unit(figure.value):
            self.used.update(s for _, s in in_force if _unit_named(s.value) == _unit_named(own))
            return None
        stated = _plainest(figure.key, in_force)
        if stated is None:
            return None
        self.used.add(stated.setting)
        is_shared = subject_of(stated.setting.key) == _ANY and any(
            _also_claims(stated.setting, other, in_force) for other in figures.values() if other is not figure
        )
        is_open = (
            stated.claim is _Claim.DOUBTFUL or is_shared or _is_for_others(stated, figure, figures, levels)
        )
        if is_open and stated.unit.factor != 1:
            endings = ("/yr", "/h") if DIMENSIONS[figure.key] is Dimension.RATE else (" years", " h")
            examples = " or ".join(f'{figure.written}="{figure.value}{ending}"' for ending in endings)
            raise ValueError(
                f"it is not clear whether {_shown(stated.setting)} applies to it; write each figure with its"
                f" own unit, such as {examples}"
            )
        return stated.unit

    def _check_pure_number(self, figure: Setting, in_force: _InForce) -> None:
        for _, setting in in_force:
            if figure.key not in PROBABILITIES or subject_of(setting.key) != _ANY:
                continue
            if is_per_demand(setting.value):
                self.used.add(setting)
            elif setting.value.lower() in ("%", "percent", "ppm") and not figure.value.endswith("%"):
                raise ValueError(
                    f'{_shown(setting)} is not applied; remove it, and write q or r like 0.005 or "0.5%"'
                )


def _unit_named(typed: str) -> Unit | None:
    return units.unit_named(without_counted_words(typed))


def _shown(setting: Setting) -> str:
    return f'{setting.written}="{setting.value}"'


def _units_in_force(levels: Levels) -> _InForce:
    """An inner unit attribute replaces an outer one, and an empty one ends it."""
    by_subject: dict[str, _InForce] = {}
    for level, settings in enumerate(levels):
        for setting in settings:
            subject = subject_of(setting.key)
            if subject and is_unit(setting.key, setting.value):
                beside = [(at, other) for at, other in by_subject.get(subject, []) if at == level]
                by_subject[subject] = [*beside, (level, setting)] if setting.value else []
    return [entry for entries in by_subject.values() for entry in entries]


def _plainest(key: str, in_force: _InForce) -> _StatedUnit | None:
    """The attribute that gives a time or a rate its unit. Raises ValueError if two disagree."""
    candidates = [stated for level, setting in in_force if (stated := _stated(key, level, setting))]
    if not candidates:
        return None
    best = max(candidates, key=lambda stated: (stated.claim, stated.level))
    for other in candidates:
        if (other.claim, other.level) == (best.claim, best.level) and other.unit != best.unit:
            raise ValueError(
                f"{_shown(best.setting)} and {_shown(other.setting)} give it two units; keep one"
            )
    return best


def _stated(key: str, level: int, setting: Setting) -> _StatedUnit | None:
    """What one attribute says about the unit of a time or a rate, if anything."""
    subject = subject_of(setting.key)
    dimension = DIMENSIONS[key]
    if dimension is None:
        return None
    if subject == _ANY:
        return _stated_by_any(key, dimension, level, setting)
    if subject == "time" and dimension is Dimension.RATE:
        return _StatedUnit(_Claim.INVERSE, level, setting, _unit_of(setting, Dimension.TIME).inverse())
    if subject == "time" or (subject == "rate" and key in _FAILURE_RATES):
        return _StatedUnit(_Claim.DIRECT, level, setting, _unit_of(setting, dimension))
    if subject == key:
        return _StatedUnit(_Claim.BY_NAME, level, setting, _unit_of(setting, dimension))
    if subject == "rate" and key == "repair_rate":  # `rate_unit` may be that of `rate`, or of all rates
        return _StatedUnit(_Claim.DOUBTFUL, level, setting, _unit_of(setting, dimension))
    return None


def _stated_by_any(key: str, dimension: Dimension, level: int, setting: Setting) -> _StatedUnit | None:
    """What a plain `unit` says, which does not tell the figure that it is for."""
    if is_per_demand(setting.value) and key not in (*_FAILURE_RATES, "frequency"):
        return None
    unit = _unit_named(setting.value) or _unit_of(setting, dimension)
    if unit.dimension is dimension:
        is_plain = key != "repair_rate"
        return _StatedUnit(_Claim.DIRECT if is_plain else _Claim.DOUBTFUL, level, setting, unit)
    if unit.dimension is Dimension.RATE and unit.factor <= _LARGEST_RATE_OF_HOURS:
        return None
    return _StatedUnit(
        _Claim.INVERSE if key == "frequency" else _Claim.DOUBTFUL, level, setting, unit.inverse()
    )


def _unit_of(setting: Setting, dimension: Dimension) -> Unit:
    """The unit that an attribute names. A rate's may be given by its time: `rate_unit=year`."""
    unit = _unit_named(setting.value)
    if unit and unit.dimension is Dimension.TIME and dimension is Dimension.RATE:
        return unit.inverse()
    try:
        return unit if unit and unit.dimension is dimension else units.unit_of(setting.value, dimension)
    except ValueError as error:
        raise ValueError(f"in {setting.written}, {error}") from None


def _also_claims(setting: Setting, other: Setting, in_force: _InForce) -> bool:
    """Whether the attribute would give its unit to this other figure too."""
    stated = None if own_unit(other.value) else _plainest(other.key, in_force)
    return stated is not None and stated.setting is setting


def _is_for_others(stated: _StatedUnit, figure: Setting, figures: dict[str, Setting], levels: Levels) -> bool:
    """Whether the unit stands beside other figures, while this one is inherited from further out."""
    if stated.claim is _Claim.BY_NAME or any(figure in level for level in levels[stated.level :]):
        return False
    return any(other in levels[stated.level] for other in figures.values())
