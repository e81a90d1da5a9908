"""What a workbook holds: the event table, and the whole model beside it."""

from ftconv._errors import OutputError
from ftconv._formats import registry
from ftconv._formats.convert.adapt import adapt
from ftconv._formats.convert.losses import Loss
from ftconv._model.diagrams.composite import expand_composites
from ftconv._model.model import Model


def written_beside_events(model: Model, target: registry.Format) -> tuple[bytes, list[Loss]]:
    """The file and its losses. Any model has an event table, even if its logic cannot be written as gates."""
    model = expand_composites(model)  # so that the events are those that the gates name
    plain, lost_in_events = adapt(model, registry.named("csv").holds)
    try:
        whole, lost = adapt(model, target.holds)
        lost += [Loss(*loss) for loss in target.losses(whole)]
        return target.write_beside(whole, plain), lost
    except OutputError:
        if dynamic := [*(gate.name for gate in model.dynamic_gates()), *model.dependencies]:
            what = f"dynamic gates and dependencies, such as '{dynamic[0]}'"
            lost_in_events.insert(0, Loss(len(dynamic), what, "found, so only the event table is written"))
        return target.write(plain), lost_in_events
