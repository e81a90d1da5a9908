"""The units of frequencies, which totals add up as they are written."""

from collections.abc import Container
from fractions import Fraction

from ftconv._errors import Code
from ftconv._formats.openpsa.dimensions import FIT, HOUR, RATE, YEAR, DerivedUnits
from ftconv._formats.reading import Reading
from ftconv._input.units import Unit, rate_unit_name
from ftconv._model.event_trees.outline import tree_of
from ftconv._model.event_trees.plant import InitiatingEvent, Plant
from ftconv._model.expressions.expression import parameter
from ftconv._model.frequencies import FrequencySource, common_unit, frequency_sources, source_of
from ftconv._model.laws.table import Dimension
from ftconv._model.model import Gate, Model, Parameter
from ftconv._model.validation import parameter_loops

UNIT_NAMES = {HOUR: "hours-1", 1 / YEAR: "years-1", FIT: "fit"}


def declared_scale(measures: DerivedUnits, source: FrequencySource) -> Fraction | None:
    """How much an hour one unit of a frequency is, if the model says so."""
    if isinstance(source, Gate):
        return None
    value = parameter(source.name) if isinstance(source, Parameter) else source.value
    measure = None if value is None else measures.of(value)
    return measure.scale if measure and measure.power == RATE and measure.is_settled else None


def check_units(reading: Reading, plant: Plant, stored_files: Container[str]) -> None:
    """Refuse frequencies in different units. Stored files must keep opening, so they get a warning."""
    measures = DerivedUnits(reading.model)
    typed_in = {where.file: unit.factor for unit, where in reading.frequency_units.items()}
    by_scale: dict[Fraction, InitiatingEvent] = {}
    is_stored = True
    for initiator in plant.initiators.values():
        source = source_of(reading.model, initiator.frequency)
        if not source or isinstance(source, Gate) or not tree_of(plant, initiator):
            continue
        if scale := declared_scale(measures, source) or typed_in.get(source.where.file):
            by_scale.setdefault(scale, initiator)
            is_stored &= source.where.file in stored_files
    if len(by_scale) < 2:
        return
    listed = ", ".join(
        f"'{initiator.name}' in {UNIT_NAMES.get(scale, 'another')}" for scale, initiator in by_scale.items()
    )
    found = f"the frequencies of initiating events are in different units ({listed})"
    remedy = "give all in one unit (1 an hour is 8760 a year)"
    where = list(by_scale.values())[-1].where
    if is_stored:
        reading.caveat(
            f"{found} and are added as written, so the totals are wrong; {remedy}",
            where,
            Code.MIXED_FREQUENCY_UNITS,
        )
    else:
        reading.error(f"{found} and cannot be added; {remedy}", where)


def declared_units(model: Model) -> dict[str, str]:
    """By initiating event, the unit of each frequency that has one."""
    measures = DerivedUnits(model)
    found = {}
    for name, initiator in (model.plant or Plant()).initiators.items():
        source = source_of(model, initiator.frequency)
        scale = declared_scale(measures, source) if source else None
        if scale in UNIT_NAMES:
            found[name] = UNIT_NAMES[scale]
    return found


def settle_unit(reading: Reading) -> None:
    """Give each frequency its typed unit, or its declared one, or its file's; and the model that of all."""
    model = reading.model
    sources = frequency_sources(model)
    if not sources or parameter_loops(model):
        return
    measures = DerivedUnits(model)
    for source in sources:
        scale = declared_scale(measures, source)
        declared = rate_unit_name(Unit(Dimension.RATE, scale)) if scale else ""
        of_file = reading.frequency_units_of_files.get(source.where.file, "")
        source.frequency_unit = source.frequency_unit or declared or of_file
    model.frequency_unit, caveats = common_unit(model)
    if all(warning.code != Code.MIXED_FREQUENCY_UNITS for warning in model.warnings):
        model.warnings += caveats
