"""SAPHIRE's flags make any event true or false for a sequence. Here they become settings of house events."""

from collections.abc import Iterable, Mapping

from ftconv._errors import NOWHERE, Location
from ftconv._model.event_trees.instructions import SetHouseEvent
from ftconv._model.event_trees.plant import ProcessFlag
from ftconv._model.model import Gate, HouseEvent, Model, unused_name
from ftconv._model.trees.formula import Connective, Formula, Term, substitute

STATES = {"T": True, "F": False}
"""The calculation types of house events and flags."""
CONSTANTS = {"<TRUE>": True, "<FALSE>": False}
PROCESS_FLAGS = {flag.value: flag for flag in ProcessFlag}

FlagSet = Mapping[str, bool]
"""The events that are flagged together, each with its state."""


class Flags:
    """Prepares a model, which has all its gates and events by now, for these sets of flags.

    A house event is set as it is. A name that the model lacks becomes one, which is true only if every
    set that has it says so. A basic event or gate X stays, and where a gate used it there now stands
    `X-FLAGGED = X-IS-TRUE or (X and not X-IS-FALSE)`, with those of the two house events that are needed.
    """

    def __init__(self, model: Model, flag_sets: Iterable[FlagSet], where: Location = NOWHERE) -> None:
        self._model = model
        self._switches: dict[tuple[str, bool], str] = {}
        self._stand_ins: dict[str, str] = {}
        states: dict[str, set[bool]] = {}
        for flag_set in flag_sets:
            for name, state in flag_set.items():
                states.setdefault(name, set()).add(state)
        self._taken = model.event_names().union(states)
        new_gates = []
        for name, own in states.items():
            event = model.event(name)
            if event is None:
                model.house_events[name] = HouseEvent(name, all(own), where=where)
            elif not isinstance(event, HouseEvent):
                new_gates.append(self._switched(name, own, event.where))
        if new_gates:
            for gate in model.gates.values():
                gate.formula = substitute(gate.formula, self.stand_in)
            model.gates.update((gate.name, gate) for gate in new_gates)

    def stand_in(self, name: str) -> str:
        """What a sequence or a success rule must name, so that the flags on this event or gate hold."""
        return self._stand_ins.get(name, name)

    def settings(self, flag_set: FlagSet, where: Location = NOWHERE) -> tuple[SetHouseEvent, ...]:
        """The instructions for one of the sets. A house event that has its state already gets none."""
        settings = []
        for name, state in flag_set.items():
            if name in self._stand_ins:
                settings.append(SetHouseEvent(self._switches[name, state], True, where=where))
            elif self._model.house_events[name].state != state:
                settings.append(SetHouseEvent(name, state, where=where))
        return tuple(settings)

    def _switched(self, name: str, states: set[bool], where: Location) -> Gate:
        formula: Term = name
        if False in states:
            not_false = Formula(Connective.NOT, (self._switch(name, False, where),))
            formula = Formula(Connective.AND, (formula, not_false))
        if True in states:
            formula = Formula(Connective.OR, (formula, self._switch(name, True, where)))
        stand_in = self._stand_ins[name] = unused_name(f"{name}-FLAGGED", self._taken)
        return Gate(stand_in, formula, label=f"{name}, unless a flag sets it", where=where)

    def _switch(self, name: str, state: bool, where: Location) -> str:
        word = "true" if state else "false"
        switch = self._switches[name, state] = unused_name(f"{name}-IS-{word.upper()}", self._taken)
        self._model.house_events[switch] = HouseEvent(
            switch, label=f"A flag makes {name} {word}", where=where
        )
        return switch
