"""A model's gates and events, as the objects from which one is built."""

from ftconv._model.model import Model
from ftconv._model.trees import formula
from ftconv._scripting.event_data import data_of
from ftconv._scripting.terms import Combination, Constant, Event, Gate, Term
from ftconv._walk import inputs_first


def events(model: Model) -> dict[str, Event]:
    """The basic events, initiators, house events and blocks of a model, by name.

    Given to `build` or `changed`, each brings its whole law, with its parameters and common-cause group.

    Args:
        model: Any model.

    Raises:
        TypeError: If that is no `Model`.

    >>> import ftconv
    >>> model = ftconv.loads('digraph { in -> Pump -> out; Pump [mttf="2 years"] }')
    >>> events(model)
    {'Pump': Event('Pump', mttf=17520.0)}
    """
    model = checked_model(model)
    group_of = model.groups_by_member()
    found = {}
    for name in (*model.basic_events, *model.house_events):
        event = found[name] = Event(name, label=model.label_of(name))
        event._origin = model
        event._data = data_of(model, name, group_of.get(name))
    return found


def gates(model: Model) -> dict[str, Gate]:
    """The gates of a model, by name. Their `inputs` lead down to the events. A block diagram has none.

    Args:
        model: Any model.

    Raises:
        TypeError: If that is no `Model`.

    >>> import ftconv
    >>> model = ftconv.build(Gate("Top", Event("A", q=0.1) & Event("B", q=0.2)))
    >>> top = gates(model)["Top"]
    >>> top.connective, top.inputs
    ('and', (Event('A', q=0.1), Event('B', q=0.2)))
    """
    model = checked_model(model)
    known_events = events(model)
    found: dict[str, Gate] = {}

    def term_of(part: formula.Term) -> Term:
        if isinstance(part, bool):
            return Constant(part)
        if isinstance(part, str):
            return found[part] if part in found else known_events[part]
        inputs = [term_of(each) for each in part.inputs]
        return Combination(part.connective, inputs, (part.low, part.high), as_written=True)

    for name in inputs_first(model.gates, model.inputs_of):
        if definition := model.gates.get(name):
            found[name] = Gate(name, term_of(definition.formula), label=definition.label)
            found[name]._origin = model
    return {name: found[name] for name in model.gates}


def checked_model(model: object) -> Model:
    """The model with the user's own gates. It refuses a path, which other functions would take."""
    if not isinstance(model, Model):
        raise TypeError(f"a Model is needed, not {type(model).__name__}; read a file with ftconv.load")
    return model.as_drawn
