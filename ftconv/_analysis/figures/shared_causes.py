"""Where it matters that common causes take shares of a probability Q(t), and not of a rate."""

from ftconv._model.expressions.dependence import varies_with_time
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Value
from ftconv._model.model import Model

SMALL_PROBABILITY = 0.1
"""Up to this Q, a share of it is within about 5% of what that share of the rate would give."""


class SharedCauses:
    """The members of common-cause groups under a top, as far as they have time laws."""

    def __init__(self, model: Model, top: str) -> None:
        self._model = model
        self._causes_by_member: dict[str, list[Value]] = {}
        if not model.expanded_members:
            return
        under = set(model.under(top))
        in_modules = {event for name in model.modules.keys() & under for event in model.modules[name].events}
        drawn = model.as_drawn
        for member in model.expanded_members:
            if member not in under and in_modules.isdisjoint(drawn.inputs_of(member)):
                continue
            events = filter(None, map(drawn.basic_events.get, drawn.inputs_of(member)))
            causes = [event.value for event in events if event.value is not None]
            if varies_with_time(model, causes):
                self._causes_by_member[member] = causes

    def __bool__(self) -> bool:
        return bool(self._causes_by_member)

    def likely_groups(self, hours: float) -> list[str]:
        """The groups that divide, at this time, a probability that is no longer small."""
        evaluator = Evaluator(self._model.parameters, hours)
        groups = set()
        for member, causes in self._causes_by_member.items():
            shares = [share for share in map(evaluator.value, causes) if share > 0]
            if len(shares) > 1 and sum(shares) > SMALL_PROBABILITY:
                groups.add(self._model.expanded_members[member])
        return sorted(groups)
