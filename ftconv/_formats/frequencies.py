"""The units of initiating events' frequencies, which totals add up as they are written."""

from collections.abc import Container
from fractions import Fraction

from ftconv._formats.openpsa.dimensions import FIT, HOUR, RATE, YEAR, DerivedUnits
from ftconv._formats.reading import Reading
from ftconv._model.event_trees.outline import tree_of
from ftconv._model.event_trees.plant import Frequency, FrequencyKind, InitiatingEvent, Plant
from ftconv._model.expressions.expression import parameter
from ftconv._model.model import BasicEvent, Model, Parameter

UNIT_NAMES = {HOUR: "hours-1", 1 / YEAR: "years-1", FIT: "fit"}


def declared_scale(measures: DerivedUnits, source: Parameter | BasicEvent) -> Fraction | None:
    """How much an hour one unit of a frequency is, if the model says so."""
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
        source = _source_of(reading.model, initiator.frequency)
        if not source or not tree_of(plant, initiator):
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
        reading.caveat(f"{found} and are added as written, so the totals are wrong; {remedy}", where)
    else:
        reading.error(f"{found} and cannot be added; {remedy}", where)


def declared_units(model: Model) -> dict[str, str]:
    """By initiating event, the unit of each frequency that has one."""
    measures = DerivedUnits(model)
    found = {}
    for name, initiator in (model.plant or Plant()).initiators.items():
        source = _source_of(model, initiator.frequency)
        scale = declared_scale(measures, source) if source else None
        if scale in UNIT_NAMES:
            found[name] = UNIT_NAMES[scale]
    return found


def _source_of(model: Model, frequency: Frequency | None) -> Parameter | BasicEvent | None:
    if frequency and frequency.kind is FrequencyKind.PARAMETER:
        return model.parameters.get(frequency.name)
    if frequency and frequency.kind is FrequencyKind.BASIC_EVENT:
        return model.basic_events.get(frequency.name)
    return None
