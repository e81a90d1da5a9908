"""What `validate` finds by walking a plant's trees, short of solving them."""

from ftconv._analysis.dynamic.ties import check_independence
from ftconv._analysis.event_trees.overlaps import overlap_warnings
from ftconv._analysis.run.study import Study
from ftconv._analysis.settings import Settings
from ftconv._budget import Budget
from ftconv._errors import InputError
from ftconv._model.event_trees.outline import outline_of
from ftconv._model.event_trees.path_data import PathData
from ftconv._model.event_trees.path_validation import path_problems
from ftconv._model.event_trees.plant import Plant
from ftconv._model.expressions.dependence import unset_problems
from ftconv._model.model import Model


def walked(model: Model, plant: Plant) -> tuple[int | None, list[str]]:
    """The number of sequences, and the warnings. Raises InputError for all that an analysis would refuse."""
    if unset_problems(model):
        return None, ["the paths of the event trees were not checked, as parameters have no value"]
    study = Study(model, Settings(), Budget.unlimited())
    if problems := path_problems(study.model, plant, study.mission_time):
        raise InputError(problems)
    sequences = outline_of(study.model, study.mission_time).sequences
    if study.model.modules:
        data = PathData(study.model, study.mission_time)
        for path in (path for sequence in sequences for path in sequence.paths):
            check_independence(study.model, sorted(data.events_of(path)))
    return len(sequences), overlap_warnings(study)
