"""The SIL bands of IEC 61508, and how a mission time can flatter the averages that fall in them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ftconv._errors import some
from ftconv._solve.time.proof_tests import ProofTestSchedule

_LEAST_SHORTFALL = 0.01  # of a schedule, for which the average over its whole intervals is computed
_MOST_SPANS = 4  # for which it is
_NOTABLE_EXCESS = 1.1  # of that average over the mission's


class Scale(NamedTuple):
    """A safety figure and its bands, from the top of SIL 1 to the bottom of SIL 4."""

    name: str
    ends: tuple[float, ...]

    def band(self, figure: float) -> str:
        """The band that a figure falls in. A band holds its lower end."""
        level = sum(figure < end for end in self.ends)
        if level == 0:
            return "above the SIL 1 band"
        return "below the SIL 4 band" if level == len(self.ends) else f"in the SIL {level} band"

    def is_flattered(self, figure: float, over_whole_intervals: float) -> bool:
        """Whether whole test intervals give a notably higher figure, or one in a worse band."""
        if over_whole_intervals <= figure:
            return False
        is_notable = over_whole_intervals > _NOTABLE_EXCESS * figure
        return is_notable or self.band(over_whole_intervals) != self.band(figure)


PFD = Scale("PFDavg", (1e-1, 1e-2, 1e-3, 1e-4, 1e-5))
PFH = Scale("PFH", (1e-5, 1e-6, 1e-7, 1e-8, 1e-9))


def short_mission_warning(
    schedules: Mapping[ProofTestSchedule, Sequence[str]], mission_time: float
) -> str | None:
    """The warning for a mission that ends before some component has been through a test interval."""
    longer = [schedule for schedule in schedules if schedule.outlasts(mission_time)]
    if not longer:
        return None
    names = list(dict.fromkeys(name for schedule in longer for name in schedules[schedule]))
    longest_interval = max(schedule.interval for schedule in longer)
    latest_first = max(schedule.first for schedule in longer)
    what = "the test interval" if longest_interval >= latest_first else "the interval before the first test"
    return (
        f"the mission of {mission_time:g} hours is shorter than {what} of {some(names)}, so the figures miss"
        " the worst of the test cycle and no SIL band is given; use a --mission-time of at least"
        f" {max(longest_interval, latest_first):.10g} hours"
    )


def spans_to_compare(
    schedules: Iterable[ProofTestSchedule], mission_time: float, least: float = _LEAST_SHORTFALL
) -> list[tuple[float, float]]:
    """The start and end of the whole intervals of those schedules that the mission cuts most."""
    shortfalls = {schedule: schedule.shortfall(mission_time) for schedule in schedules}
    cut = [schedule for schedule, shortfall in shortfalls.items() if shortfall > least]
    cut.sort(key=lambda schedule: -shortfalls[schedule])
    spans = dict.fromkeys(schedule.whole_intervals(mission_time) for schedule in cut)
    return list(spans)[:_MOST_SPANS]
