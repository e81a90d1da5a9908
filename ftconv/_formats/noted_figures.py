"""What a reader notes of the figures that it has read, for checks that span lines and files."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from ftconv._errors import Code, Location, some
from ftconv._formats.reading import Reading
from ftconv._input import text
from ftconv._input.bare_rates import is_bare_rate
from ftconv._input.figures import doubt_about, own_unit, stated_value
from ftconv._input.keywords import Stated, law_with_own_time
from ftconv._input.units import Unit, frequency_unit
from ftconv._model.expressions.evaluation import Evaluator, UnreadableError
from ftconv._model.expressions.expression import Value
from ftconv._model.model import BasicEvent
from ftconv._model.validation import parameter_loops


class _LawPair(NamedTuple):
    """A law without its error factor, and with it."""

    certain: Value
    uncertain: Value
    where: Location


class ErrorFactors:
    """The `ef` of blocks and of rows. Files hold it as a note too, so it never gets a model refused.

    It is applied last, when groups are formed. One that cannot be applied gets a warning.
    """

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._noted: dict[str, list[_LawPair]] = {}
        self._left_out: dict[str, dict[str, Location]] = {}

    def note(self, name: str, typed: str, figures: Mapping[str, Stated], where: Location) -> None:
        """Take the error factor that stands beside the figures of an event or a group."""
        if self._apply not in self._reading.when_all_read:
            self._reading.when_all_read.append(self._apply)
        try:
            factor = stated_value("ef", typed, self._reading.model.parameters)
            uncertain = law_with_own_time({**figures, "ef": factor})
            self._noted.setdefault(name, []).append(_LawPair(law_with_own_time(figures), uncertain, where))
        except ValueError as error:
            self._leave_out(name, error, where)

    def finish(self) -> None:
        """Nothing is due before the tables of event data are read."""

    def _apply(self) -> None:
        model = self._reading.model
        if parameter_loops(model):
            return  # the model is refused for them
        group_of = {member: group.name for group in model.ccf_groups.values() for member in group.members}
        of_groups: dict[str, list[_LawPair]] = {}
        for name, noted in self._noted.items():
            if name in group_of or (name in model.ccf_groups and not model.event(name)):
                of_groups.setdefault(group_of.get(name, name), []).extend(noted)
            else:
                event = model.basic_events.get(name, BasicEvent(name))
                event.value = self._uncertain(name, event.value, noted) or event.value
        for name, noted in of_groups.items():
            group = model.ccf_groups[name]
            group.distribution = self._uncertain(name, group.distribution, noted) or group.distribution
        for reason, places in self._left_out.items():
            message = f"the error factor ef has no effect on {some(list(places))}: {reason}"
            self._reading.warn(message, next(iter(places.values())))

    def _uncertain(self, name: str, law: Value | None, noted: list[_LawPair]) -> Value | None:
        """The law with the factor of the last file that gives one. None if that is left out."""
        fitting = [each for each in noted if each.certain == law]
        laws = {each.uncertain for each in fitting if each.where.file == fitting[-1].where.file}
        try:
            if len(laws) != 1:
                raise ValueError(
                    "there are two; keep one" if laws else "other data replace the figures beside it"
                )
            with suppress(UnreadableError, ArithmeticError):  # these are told with the whole model
                Evaluator(self._reading.model.parameters, 0.0).value(fitting[-1].uncertain)
        except ValueError as error:
            self._leave_out(name, error, noted[-1].where)
            return None
        return fitting[-1].uncertain

    def _leave_out(self, name: str, reason: ValueError, where: Location) -> None:
        self._left_out.setdefault(str(reason), {}).setdefault(name, where)


def note_figure(key: str, typed: str, default_unit: Unit | None, reading: Reading, where: Location) -> None:
    """Warn of a time that may be misread, and note the unit of a frequency, or that a rate has none."""
    if not default_unit and is_bare_rate(key, typed):
        reading.bare_rates.setdefault(text.number(typed), where)
    if doubt := doubt_about(key, typed, default_unit):
        reading.caveat(doubt, where)
    if key == "frequency":
        note_frequency_unit(typed, default_unit, reading, where)


def note_frequency_unit(typed: str, default_unit: Unit | None, reading: Reading, where: Location) -> None:
    """Note the unit of a frequency, and refuse one that differs from an earlier.

    Frequencies are never converted, so those in different units cannot be added.
    """
    unit = frequency_unit(own_unit(typed)) or default_unit
    if unit is None:
        return
    reading.frequency_units.setdefault(unit, where)
    first_unit, first_where = next(iter(reading.frequency_units.items()))
    if unit != first_unit:
        message = (
            f"the frequency '{text.tidy(typed)}' is in another unit than that at {first_where}; frequencies"
            " are not converted, so give them all in one unit"
        )
        reading.error(message, where, Code.MIXED_FREQUENCY_UNITS)
