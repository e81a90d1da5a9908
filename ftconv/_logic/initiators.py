"""The initiating events of a top, and those that one version of it names and another does not."""

from ftconv._logic.builder import Builder
from ftconv._logic.literals import FALSE, TRUE, node_of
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


def missed_initiators(builder: Builder, top: str, own: list[str], others: list[str]) -> list[str]:
    """Those of a top's `own` initiators that are not among the `others`, and that count in its figure.

    Two tops may be the same Boolean function, and yet have other frequencies: each initiator adds a term.
    """
    missing = [name for name in own if name not in others]
    if not missing or not others:  # without any initiator, the figure is a probability
        return missing
    root = builder.top(top)
    none_occurs = {node_of(builder.event(name)): FALSE for name in own}

    def leads_to_top(name: str) -> bool:
        alone = none_occurs | {node_of(builder.event(name)): TRUE}
        return builder.graph.restricted(root, alone) != FALSE

    return list(filter(leads_to_top, missing))
