"""The two meanings of <histogram>.

For SCRAM a bin is a range of values, and its second expression is the weight. For the specification that
expression is the value, and the bin's width is the weight. The model calls the second a mixture.
"""

from ftconv._errors import some
from ftconv._formats.openpsa import marks
from ftconv._formats.reading import Reading
from ftconv._model.definition import Definition
from ftconv._model.expressions.evaluation import Evaluator
from ftconv._model.expressions.expression import Expression
from ftconv._model.validation import parameter_loops

SPECIFICATION = "specification"
READINGS = {"scram": "histogram", SPECIFICATION: "mixture"}
_MOST_MEANS = 10  # in the warning


def operation_for(reading: str) -> str:
    """The operation that <histogram> stands for. Raises ValueError with a message for the user."""
    if reading.lower() not in READINGS:
        raise ValueError(f"'{reading}' is unknown; use {' or '.join(READINGS)}")
    return READINGS[reading.lower()]


def check_histograms(reading: Reading) -> None:
    """Warn of those that are read as in SCRAM, with both means. Refuse both kinds in one definition."""
    model = reading.model
    found = reading.owned_operations(READINGS.values())
    histograms = [(owner, part) for owner, part in found if part.operation == "histogram"]
    if not histograms or parameter_loops(model):
        return
    with_mixture = {id(owner) for owner, part in found if part.operation == "mixture"}
    for owner, _ in histograms:
        if id(owner) in with_mixture:  # Open-PSA could not tell them apart
            message = f"{owner.title}: it has both a histogram and a mixture; make one of them a parameter"
            reading.error(message, owner.where)
    evaluator = Evaluator(model.parameters, model.hours())
    means = [_both_means(owner, part, evaluator) for owner, part in histograms[:_MOST_MEANS]]
    if others := [owner.name for owner, _ in histograms[_MOST_MEANS:]]:
        means.append(f"likewise {some(others)}")
    message = (
        "a histogram is read as in SCRAM, where a bin's second number is its weight, but in the Open-PSA"
        f" specification that number is the value: {'; '.join(means)}. For the specification's reading, give"
        f' the model or the definition <attribute name="{marks.HISTOGRAM}" value="{SPECIFICATION}"/>, or in'
        ' JSON write "op": "mixture"'
    )
    first_owner, _ = histograms[0]
    reading.caveat(message, first_owner.where)


def _both_means(owner: Definition, histogram: Expression, evaluator: Evaluator) -> str:
    used = _mean(histogram, evaluator)
    other = _mean(histogram._replace(operation="mixture"), evaluator)
    return f"in {owner.title} the mean is {used}, and {other} by the specification"


def _mean(deviate: Expression, evaluator: Evaluator) -> str:
    try:
        return f"{evaluator.value(deviate):.6g}"
    except (ValueError, ArithmeticError):
        return "undefined"
