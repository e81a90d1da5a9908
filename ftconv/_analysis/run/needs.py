"""What the settings need to have computed."""

from collections.abc import Iterator

from ftconv._analysis.methods.table import METHODS, Input
from ftconv._analysis.run.function import SetKind
from ftconv._analysis.settings import Settings


class Needs:
    """The settings, as the questions that the analysis asks of them."""

    def __init__(
        self, settings: Settings, has_substitutions: bool = False, has_intervals: bool = False
    ) -> None:
        self.method = METHODS[settings.method]
        on_paths = settings.basis == "paths" and self.method.input is Input.CUT_OR_PATH_SETS
        self.basis = SetKind.PATH if on_paths else SetKind.CUT
        """The sets that the method works from, if any."""
        self.lists_cut_sets = settings.cut_sets != "none"
        approximates = has_substitutions or settings.success == "delete-term"
        self.finds_cut_sets = (
            self.lists_cut_sets or approximates or (self.method.works_on_sets and not on_paths)
        )
        self.finds_path_sets = settings.path_sets or on_paths
        self.by_mocus = settings.cut_sets == "mocus"
        self.sets_need_diagram = not self.by_mocus and (self.finds_cut_sets or self.finds_path_sets)
        self.keeps_diagrams = bool(settings.sweep) and self.method.input is Input.ENGINES
        """Whether the points of a sweep come from the diagrams."""
        many_points = bool(settings.curve or settings.samples or self.keeps_diagrams or has_intervals)
        self.evaluates_diagram = self.finds_cut_sets or many_points
        """Whether more is wanted than one probability: importance, a curve, samples or an interval."""
        wants_more = settings.curve or settings.samples
        self.mocus_gives_all = self.by_mocus and self.method.works_on_sets and not wants_more
        """Whether MOCUS gives the value and one bound, so that at most the other bound is to be sought."""


def idle_settings(settings: Settings, has_sequences: bool) -> Iterator[str]:
    """A warning for each setting that the method makes no use of."""
    method = METHODS[settings.method]
    if settings.success != "exact" and not has_sequences:
        yield "--success has no effect, as the model has no event tree"
    if settings.ie_terms and not method.stops_early:
        yield "--ie-terms has no effect on the value without --method ie"
    if settings.basis == "paths" and method.input is not Input.CUT_OR_PATH_SETS:
        takers = [name for name, other in METHODS.items() if other.input is Input.CUT_OR_PATH_SETS]
        yield f"--basis has no effect without --method {' or --method '.join(takers)}"
    elif settings.basis == "paths" and (settings.max_order is not None or settings.cutoff):
        yield "--max-order and --cutoff truncate cut sets only; the value comes from all path sets"
