"""A plant that is built in code, small enough for closed forms."""

from dataclasses import replace

from ftconv._model.event_trees.event_tree import Branch, EventTree, Fork, Sequence, ToSequence
from ftconv._model.event_trees.instructions import CollectFormula, SetGate
from ftconv._model.event_trees.plant import Alignment, Frequency, FrequencyKind, InitiatingEvent, Phase, Plant
from ftconv._model.trees.formula import Connective, Formula

from support import events, model_of, tag, tree


def _fork(system, works, fails):
    success = Branch((CollectFormula(Formula(Connective.NOT, (system,))),), works)
    return Fork(system, (("works", success), ("fails", Branch((CollectFormula(system),), fails))))


def small_plant():
    """Injection needs the pump and power; cooling needs the fan, and power or the battery.

    For a tenth of the year injection is under repair.
    """
    cool = tag('define-gate name="cool"', tag("or", events("fan"), tag("and", events("power", "battery"))))
    data = {"pump": 0.1, "power": 0.05, "fan": 0.2, "battery": 0.3, "often": 0.5, "seldom": 0.01}
    forks = _fork("top", _fork("cool", ToSequence("ok"), ToSequence("late")), ToSequence("early"))
    sequences = {name: Sequence(name, end_state="damage") for name in ("late", "early")}
    sequences["ok"] = Sequence("ok")
    phases = {
        "running": Phase("running", time_fraction=0.9),
        "repair": Phase("repair", time_fraction=0.1, instructions=(SetGate("top", True),)),
    }
    plant = Plant(
        initiators={
            name: InitiatingEvent(name, "response", Frequency(FrequencyKind.BASIC_EVENT, event))
            for name, event in (("trip", "often"), ("leak", "seldom"))
        },
        event_trees={"response": EventTree("response", initial_state=Branch((), forks), sequences=sequences)},
        alignments={"year": Alignment("year", phases=phases)},
    )
    return replace(model_of(tree(tag("or", events("pump", "power")), cool, **data)), plant=plant)
