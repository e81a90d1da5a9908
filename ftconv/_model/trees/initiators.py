"""The initiating events of a top."""

from ftconv._model.model import Model
from ftconv._walk import inputs_first


def initiators_by_top(model: Model, tops: list[str]) -> dict[str, list[str]]:
    """For each top, every initiator that its logic names, in the order of their names.

    One that a house event switches off, or that cancels out, is among them: it still occurs, and the
    top may follow it for other reasons.
    """
    initiators = {name for name, event in model.basic_events.items() if event.initiator}
    if not initiators:
        return {top: [] for top in tops}
    return {top: sorted(initiators.intersection(_named_by(model, top))) for top in tops}


def _named_by(model: Model, top: str) -> list[str]:
    """The gates and events under a top, without the parts of a diagram that lie on no route."""
    diagram = model.diagrams.get(top)
    if diagram is None:
        return model.under(top)
    on_route = diagram.on_route()
    blocks = [node.component for name, node in diagram.nodes.items() if name in on_route]
    links = [edge.component for edge in diagram.edges if edge.tail in on_route and edge.head in on_route]
    return inputs_first([component for component in blocks + links if component], model.inputs_of)
