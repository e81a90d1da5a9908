"""A model as the content of a file, or of each file of a set, with all that is lost on the way."""

from ftconv._errors import OutputError
from ftconv._formats import event_table
from ftconv._formats.codec import Loss, SetCodec, TableCodec
from ftconv._formats.convert.adapt import adapt
from ftconv._formats.registry import Format
from ftconv._model.diagrams.composite import expand_composites
from ftconv._model.model import Model


def written(model: Model, target: Format, name: str) -> tuple[bytes | dict[str, bytes], list[Loss]]:
    """For a format that can be written, and a file of this name. Raises OutputError."""
    codec = target.codec
    if isinstance(codec, TableCodec) and codec.write_beside:
        return _beside_events(model, codec)
    model, lost = adapt(model, target.holds)
    if isinstance(codec, SetCodec):
        return codec.write(model, name, lambda *loss: lost.append(Loss(*loss))), lost
    assert codec.write
    return codec.write(model), lost + [Loss(*loss) for loss in codec.losses(model)]


def _beside_events(model: Model, codec: TableCodec) -> tuple[bytes, list[Loss]]:
    """Any model has an event table, even if its logic cannot be written as gates."""
    assert codec.write and codec.write_beside
    model = expand_composites(model)  # so that the events are those that the gates name
    plain, lost_in_events = adapt(model, frozenset(event_table.HOLDS))
    try:
        whole, lost = adapt(model, frozenset(codec.holds))
        lost += [Loss(*loss) for loss in codec.losses(whole)]
        return codec.write_beside(whole, plain), lost
    except OutputError:
        if dynamic := [*(gate.name for gate in model.dynamic_gates()), *model.dependencies]:
            what = f"dynamic gates and dependencies, such as '{dynamic[0]}'"
            lost_in_events.insert(0, Loss(len(dynamic), what, "found, so only the event table is written"))
        return codec.write(plain), lost_in_events
