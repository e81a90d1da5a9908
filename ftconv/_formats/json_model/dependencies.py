"""Reading the dependencies of a JSON model."""

from ftconv._formats.json_model.fields import Fields
from ftconv._formats.json_model.terms import inside, reference, value_of
from ftconv._formats.reading import CommonFields
from ftconv._model.trees.dependency import Dependency, DependencyKind


def dependency_of(name: str, item: Fields, common: CommonFields) -> Dependency:
    """Raises InputError."""
    with inside(Dependency.NOUN, name):
        kind = item.need("kind", str)
        if kind not in list(DependencyKind):
            raise item.error(f"the kind '{kind}' is unknown; use one of {', '.join(DependencyKind)}")
        inputs = tuple(reference(each, "event", item) for each in item.each("inputs", str))
        raw = item.raw("probability")
        probability = 1.0 if raw is None else value_of(raw, item)
    return Dependency(name, DependencyKind(kind), inputs, probability, **common)
