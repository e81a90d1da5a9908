"""The results of a run as the tables take them, and what the model says of the events in them."""

from functools import cached_property

from ftconv._analysis.measures.choice import Equipment
from ftconv._analysis.results import DynamicModule, Results
from ftconv._views.event_data import EventData
from ftconv._views.plant import PlantView
from ftconv._views.result import ResultView
from ftconv._views.table import Figure

COMPLEMENT = "/"  # before the name of an event, in the cut sets of delete-term


class RunView:
    """Each list of results; `every` has those of all lists."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.model = results.model
        self.settings = results.settings
        self.tops = [
            ResultView(result, str(place), self.model.frequency_unit) for place, result in enumerate(results)
        ]
        self.sequences = self._listed("sequences")
        self.totals = self._listed("totals")
        self.phases = self._listed("phases")
        self.every = [*self.tops, *self.sequences, *self.totals, *self.phases]
        self._initiators = self.model.plant.initiators if self.model.plant else {}
        self._modules: dict[str, DynamicModule] = {module.name: module for module in results.modules}
        self._values: dict[str, Figure | None] = {}

    def _listed(self, name: str) -> list[ResultView]:
        listed = getattr(self.results, name)
        return [
            ResultView(result, f"{name}.{place}", self.model.frequency_unit)
            for place, result in enumerate(listed)
        ]

    @cached_property
    def plant(self) -> PlantView | None:
        """None, unless there are sequences, totals or phases."""
        if len(self.every) == len(self.tops):
            return None
        return PlantView(self.results, self.sequences, self.totals, self.phases)

    @cached_property
    def data(self) -> EventData:
        """The model's data, as they were analysed."""
        return EventData(self.model, self.results.mission_time)

    @cached_property
    def inexact_events(self) -> set[str]:
        """The dynamic modules that have only bounds."""
        estimates = {name: module.probability for name, module in self._modules.items()}
        return {name for name, estimate in estimates.items() if estimate and not estimate.exact}

    def success_of(self, diagram: str) -> str:
        """What the complement of a diagram's probability is: its "reliability" or its "availability"."""
        events = self.model.events_among(self.model.under(diagram))
        equipment = Equipment(self.model, self.results.mission_time, events)
        return "availability" if equipment.gives_availability else "reliability"

    def description_of(self, name: str) -> str:
        """That of an event of a cut set, or of an initiating event."""
        if event := self.model.event(name):
            return event.label
        if name.startswith(COMPLEMENT):
            label = self.model.label_of(name.removeprefix(COMPLEMENT))
            return label and f"not: {label}"
        return self._initiators[name].label if name in self._initiators else ""

    def is_initiator(self, name: str) -> bool:
        """Whether the value of an event is a frequency."""
        event = self.model.basic_events.get(name)
        return not event or event.initiator

    def value_of(self, name: str) -> Figure | None:
        """An event's own probability, or an initiator's frequency."""
        if name not in self._values:
            value = self._own_value(name)
            self._values[name] = (
                None if value is None else Figure(value, exact=name not in self.inexact_events)
            )
        return self._values[name]

    def _own_value(self, name: str) -> float | None:
        if name in self._modules:
            estimate = self._modules[name].probability
            return estimate.value if estimate else None
        if name in self.model.basic_events:
            return self.data.value_of(name)
        return self.plant.initiator_frequency(name) if self.plant else None
