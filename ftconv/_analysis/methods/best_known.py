"""What the exact engines and the relaxed trees have found."""

from ftconv._analysis.methods.task import Task
from ftconv._analysis.run.findings import Answer


def answer(task: Task) -> Answer:
    """The exact probability if it is known; else the upper bound, which errs on the safe side."""
    function = task.function
    return Answer(function.bounds.upper, function.bounds, function.exact, function.complement)
