"""The model and the settings as all pieces of a plant take them."""

from dataclasses import replace
from itertools import count

from ftconv._analysis.event_trees.delete_term import add_complements
from ftconv._analysis.event_trees.pieces import Context
from ftconv._analysis.run.study import Study
from ftconv._model.expressions.expression import DEVIATES, Expression, Value, rewrite
from ftconv._model.model import Model


def context_of(study: Study) -> Context:
    """The study's model, which has the settings applied already, without what no piece needs."""
    model = replace(
        study.model.fork(), mission_time=study.mission_time, sources=[], warnings=[], with_dynamics=None
    )
    settings = replace(study.settings, overrides={}, mission_time=None, tops=())
    if settings.samples:
        _number_deviates(model)
    complements = add_complements(model) if settings.success == "delete-term" else {}
    return Context(model, settings, study.sample_stream, complements)


def _number_deviates(model: Model) -> None:
    """Give each deviate a number that survives copying, so that all pieces and paths draw it alike."""
    numbers = count()

    def numbered(part: Expression) -> Value:
        return part._replace(name=str(next(numbers))) if part.operation in DEVIATES else part

    model.rewrite_values(lambda value: rewrite(value, numbered))
