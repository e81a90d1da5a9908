"""Parameters in years, per year or in FIT, where a failure law wants hours.

A law is converted wholly or not at all. The conversion is written into the law, so a parameter keeps its
value and its unit, and a model that was converted once reads the same again.
"""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ftconv._errors import Code, some
from ftconv._formats.openpsa.dimensions import FIT, NUMBER, RATE, TIME, YEAR, DerivedUnit, DerivedUnits
from ftconv._formats.reading import Reading
from ftconv._model.definition import Definition
from ftconv._model.expressions import expression
from ftconv._model.expressions.expression import LAWS, MISSION_TIME, Expression, Value
from ftconv._model.laws.table import SIGNATURES, Dimension
from ftconv._model.model import BasicEvent, Model, Parameter
from ftconv._model.validation import parameter_loops

MISSION_YEARS = expression.apply("div", MISSION_TIME, float(YEAR))

_POWERS = {Dimension.TIME: TIME, Dimension.RATE: RATE, None: NUMBER}
_QUANTITIES = {TIME: "a time", RATE: "a rate", NUMBER: "a number without a unit"}

_CONVERTED = "converted to hours, at 8760 hours a year and 1e-9 an hour for a FIT: {}"
_COMPUTED = (
    "a unit was followed through arithmetic, a deviate or a parameter, and converted, in the law of {}"
)
_BARE_IN_YEARS = (
    "numbers without a unit are taken in years, as the law's time is, in the law of {};"
    " for hours, make each a parameter with a unit"
)
_BARE_IN_HOURS = (
    "numbers without a unit are taken in hours, beside a parameter in years, in the law of {};"
    " if they are in years, the results are wrong: make each a parameter with a unit"
)
_AS_WRITTEN = (
    "these parameters are not in hours, and are taken as written: {};"
    " the results are wrong unless all that is combined with them"
    " is in the same unit"
)
_WRONG_QUANTITY = (
    "a parameter's unit does not fit the argument that it is used as, and is ignored, in the law of {};"
    " correct the unit"
)
_MIXED = "it combines figures in different units; convert one of them"
_CODES = {
    _CONVERTED: Code.UNITS_CONVERTED,
    _COMPUTED: Code.UNITS_INFERRED,
    _BARE_IN_YEARS: Code.UNITS_INFERRED,
}


def convert_units(reading: Reading, *, strict: bool = True) -> None:
    """Convert each law whose units the file settles. Refuse those that would be wrong as written."""
    if _has_units(reading.model) and not parameter_loops(reading.model):
        _Conversion(reading, strict).run()


def convert_stored_units(reading: Reading) -> None:
    """For JSON models, which must keep opening: convert no arithmetic, and warn rather than refuse."""
    convert_units(reading, strict=False)


def _has_units(model: Model) -> bool:
    if any(parameter.unit for parameter in model.parameters.values()):
        return True
    return bool(model.parameters) and any(
        part.unit for value in model.values() for part in expression.subexpressions(value)
    )


class _UnitError(Exception):
    """The units of an expression do not fit. The text says why, and how to mend it."""


class _MeasuredArgument(NamedTuple):
    """An argument of a law, the power of time that its place asks for, and its own measure."""

    value: Value
    power: int
    measure: DerivedUnit | None

    @property
    def is_bare(self) -> bool:
        """Whether it needs a unit and shows none, not even by a conversion from years."""
        return self.needs_unit and not _is_conversion(self.value)

    @property
    def needs_unit(self) -> bool:
        return not self.measure and self.power != NUMBER and self.value != 0

    @property
    def is_computed(self) -> bool:
        return bool(self.measure and self.measure.computed and self.value != MISSION_YEARS)


class _Conversion:
    def __init__(self, reading: Reading, strict: bool) -> None:
        self._reading = reading
        self._model = reading.model
        self._strict = strict
        self._measures = DerivedUnits(reading.model)
        self._notes: dict[str, dict[str, Definition]] = {}

    def run(self) -> None:
        converted: dict[int, Value] = {}
        for owner, value in self._reading.owned_values():
            self._check_outside_laws(owner, value)
            converted[id(value)] = expression.rewrite(value, partial(self._law, owner))
        self._model.rewrite_values(lambda value: converted[id(value)])
        for message, named in self._notes.items():
            where = next(iter(named.values())).where
            code, is_caveat = _CODES.get(message, Code.NONE), message not in (_CONVERTED, _COMPUTED)
            self._reading.warn(message.format(some(list(named))), where, code, is_caveat=is_caveat)

    def _note(self, message: str, definition: Definition) -> None:
        self._notes.setdefault(message, {})[definition.name] = definition

    def _note_parameters(self, message: str, measures: list[DerivedUnit]) -> None:
        for measure in measures:
            if measure.parameter and not measure.in_hours:
                self._note(message, self._model.parameters[measure.parameter])

    def _refuse(
        self, owner: Definition, reason: str, measures: list[DerivedUnit], *, is_certain: bool = True
    ) -> None:
        names = [measure.parameter for measure in measures if measure.parameter and not measure.in_hours]
        cause = f" ({some(list(dict.fromkeys(names)))} not in hours)" if names else ""
        message = f"{owner.title}: the units do not fit{cause}: {reason}"
        if self._strict and is_certain:
            self._reading.error(message, owner.where, Code.UNITS_DO_NOT_FIT)
        else:
            self._reading.caveat(
                f"{message}. It is taken as written, so the results may be wrong", owner.where
            )

    def _check_outside_laws(self, owner: Definition, value: Value) -> None:
        """Check the unit of a whole expression against that of its owner."""
        found = self._measures.of(value)
        if found is None:
            return
        if isinstance(owner, Parameter) and not owner.unit:
            self._check_setting(owner, found)
            return  # a parameter without a unit hands its measure on to where it is used
        wanted = DerivedUnit.declared(owner.unit, owner.name) if isinstance(owner, Parameter) else None
        is_frequency = isinstance(owner, BasicEvent) and owner.initiator
        if found.is_unfit_as_number:
            # Without a parameter in another unit, a factor may only happen to look like a conversion.
            self._refuse(owner, _MIXED, [found], is_certain=bool(found.parameter))
        elif isinstance(owner, Parameter) and wanted and wanted.power == found.power:
            is_unconverted = abs(found.factor) == 1 if found.in_hours else found.is_settled
            if wanted.scale != found.scale and is_unconverted:
                reason = (
                    f"it is in {owner.unit}, but its expression is not; convert that, or correct the unit"
                )
                self._refuse(owner, reason, [found, wanted])
        elif not wanted and not (is_frequency and found.power == RATE):
            self._note_parameters(_AS_WRITTEN, [found])

    def _check_setting(self, owner: Parameter, found: DerivedUnit) -> None:
        """Laws are converted for a parameter's own expression, so an instruction must keep to its unit."""
        own = self._model.parameters.get(owner.name)
        if own is None or own is owner:
            return
        before = self._measures.of(own.value)
        if found.scale != (before.scale if before else 1):
            reason = "it is set to a figure in another unit than that of its definition; convert that"
            self._refuse(owner, reason, [found])

    def _law(self, owner: Definition, law: Expression) -> Value:
        if law.operation not in LAWS:
            return law
        if law.operation == "lognormal-lifetime":  # no factor converts the logarithm of a time
            self._note_parameters(_AS_WRITTEN, list(filter(None, map(self._measures.of, law.arguments))))
            return law
        powers = [_POWERS[each.dimension] for each in SIGNATURES[law.operation, len(law.arguments)]]
        arguments = [self._argument(owner, *pair) for pair in zip(law.arguments, powers, strict=True)]
        measures = [argument.measure for argument in arguments if argument.measure]
        has_bare = any(argument.is_bare for argument in arguments)
        if all(measure.in_hours for measure in measures):
            if has_bare and any(measure.from_years for measure in measures):
                self._note(_BARE_IN_HOURS, owner)
            return law
        try:
            bare_scale = _scale_of_bare_times(arguments, self._strict)
        except _UnitError as error:
            self._refuse(owner, str(error), measures)
            return law
        if bare_scale is None:
            self._note_parameters(_AS_WRITTEN, measures)
            return law
        self._note_parameters(_CONVERTED, measures)
        if any(argument.is_computed for argument in arguments):
            self._note(_COMPUTED, owner)
        if bare_scale == YEAR and any(argument.needs_unit for argument in arguments):
            self._note(_BARE_IN_YEARS, owner)
        elif has_bare and any(measure.from_years for measure in measures):
            self._note(_BARE_IN_HOURS, owner)
        return law._replace(arguments=tuple(_in_hours(argument, bare_scale) for argument in arguments))

    def _argument(self, owner: Definition, value: Value, power: int) -> _MeasuredArgument:
        measure = self._measures.of(value)
        if measure and measure.in_hours and measure.power != power:
            if not measure.computed:
                self._note(_WRONG_QUANTITY, owner)
            measure = DerivedUnit(power) if power != NUMBER and not measure.computed else None
        return _MeasuredArgument(value, power, measure)


def _is_conversion(value: Value) -> bool:
    return (
        isinstance(value, Expression)
        and value.operation in ("mul", "div")
        and value.arguments[1:] == (float(YEAR),)
    )


def _scale_of_bare_times(arguments: list[_MeasuredArgument], strict: bool) -> Fraction | None:
    """The hours in the unit of a law's times that state none; None to take the whole law as written."""
    stated = [(argument.power, argument.measure) for argument in arguments if argument.measure]
    for power, measure in stated:
        if measure.mixed:
            raise _UnitError(_MIXED)
        if measure.power != power and not measure.computed:
            raise _UnitError(
                f"its law has {_QUANTITIES[measure.power]} where {_QUANTITIES[power]} belongs;"
                " correct the unit, or the order of the arguments"
            )
    all_in_years = all(measure.scale == YEAR**measure.power for _, measure in stated)
    is_settled = all(measure.is_settled and measure.power == power for power, measure in stated)
    if not is_settled or (not strict and any(argument.is_computed for argument in arguments)):
        if all_in_years:
            return None
        raise _UnitError(
            "arithmetic in its law may or may not convert to hours;"
            " make each such argument a parameter with a unit"
        )
    return _scale_by_time(arguments, [measure for _, measure in stated], all_in_years)


def _scale_by_time(
    arguments: list[_MeasuredArgument], stated: list[DerivedUnit], all_in_years: bool
) -> Fraction | None:
    """The same for a law whose stated units are all clear."""
    time = arguments[-1].measure
    has_bare = any(argument.needs_unit for argument in arguments)
    if time and time.in_hours:
        return Fraction(1)
    if not time and any(measure.scale == FIT for measure in stated):
        return Fraction(1)
    if all_in_years and time and len(stated) > 1:
        return YEAR
    if all_in_years and (not time or time.computed):
        return None  # the author has chosen the time to suit the other arguments
    if has_bare:
        raise _UnitError(
            "the numbers without a unit in its law may be in hours or in years;"
            " make each a parameter with a unit"
        )
    return Fraction(1)


def _in_hours(argument: _MeasuredArgument, bare_scale: Fraction) -> Value:
    if argument.value == MISSION_YEARS:
        return MISSION_TIME
    if argument.measure:
        scale = argument.measure.scale
    else:
        scale = bare_scale**argument.power if argument.needs_unit else Fraction(1)
    if scale == 1:
        return argument.value
    if scale > 1:
        return expression.apply("mul", argument.value, float(scale))
    return expression.apply("div", argument.value, float(1 / scale))
