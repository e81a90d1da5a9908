"""Tests of initiating and functional events that can never hold."""

from ftconv._errors import some
from ftconv._formats.reading import Reading
from ftconv._model.expressions.expression import EVENT_TESTS, subexpressions
from ftconv._model.model import Model


def warn_of_idle_tests(reading: Reading) -> None:
    """Name the tests for an initiating event, or for a state, that the model does not have."""
    tests = [
        (owner, part)
        for owner, value in reading.owned_values()
        for part in subexpressions(value)
        if part.operation in EVENT_TESTS
    ]
    possible = _possible(reading.model) if tests else set()
    idle = {
        f"{test.name}: {test.state}" if test.state else test.name: owner.where
        for owner, test in tests
        if (test.operation, test.name, test.state) not in possible
    }
    if idle:
        message = (
            "a test is taken as false, as no event tree has the event or the state that it tests for:"
            f" {some(list(idle))}"
        )
        reading.warn(message, next(iter(idle.values())))


def _possible(model: Model) -> set[tuple[str, str, str]]:
    if model.plant is None:
        return set()
    found = {("test-initiating-event", name, "") for name in model.plant.initiators}
    for fork in model.plant.forks():
        found.update(("test-functional-event", fork.functional_event, state) for state, _ in fork.paths)
    return found
