"""How a run shares its time and its work. `schedule.py` follows this; here are all the numbers.

A *share* is of the time that is left when a phase starts, so what one phase does not use goes to the
later ones. An *effort* is in steps of work, which run out at the same point in every run.
"""

import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

from ftconv._budget import Budget, Limits

_T = TypeVar("_T")

# 0. Each dynamic module in turn, the smallest first.
EXPLORING_SHARE = 0.4
MOST_STATES = 2_000_000  # of its chain
CHAIN_SOLVING_SHARE = 0.5  # for its probability at the mission time

# 1. Simplifying all tops.
SIMPLIFYING_SHARE = 0.4
LEAST_CAUSES_OF_A_HUGE_GROUP = 4095  # of 12 members. It is only flattened, and swept before any BDD is tried
HUGE_GROUP_SHARE = 0.5  # for that sweep

# 2. The exact engines, in rounds in which each open top has a turn.
ENGINES_SHARE = 0.55
ONLY_ENGINE_SHARE = 0.95  # where the method insists on one engine, and nothing comes after it
FAIR_SHARES_A_TURN = 2  # a turn may take this many times an equal share of the time
FIRST_TURN_EFFORT = 500_000  # it doubles from round to round
LONGEST_TURN_EFFORT = 2_000_000
EASY_DIAGRAM_EFFORT = 3_500_000  # for each top that has an answer, before any of them gets more
FIRST_ANSWER_EFFORT = 20_000_000  # until a top without an answer has had this much, those with one wait
OPTIONAL_DIAGRAM_EFFORT = 20_000_000  # for a diagram that the method does not need, but importance does
DIAGRAM_FOR_A_BOUND_EFFORT = 3_500_000  # where MOCUS lacks only a bound, which a sweep gives for far less
LEAST_COMPLEMENT = 1e-2  # a smaller one, taken as 1 less a probability, has lost more than 2 digits
WIDE_NETWORK_STATES = 1e6  # such a network is left to its sweep, which stores a diagram only if one is needed
SOLVED_TOP_SHARE = 0.5  # for the sets and the result of a top that is solved while others wait
SOLVED_TOP_SETS_SHARE = 0.8  # of that, for its sets

# 2a. Once, when the run proves slow: a first answer for each top, and the engines in the background join in.
SLOW_EFFORT = 6_000_000  # of all tops' turns that solved nothing
SLOW_SHARE = 0.1  # under a short limit, one such turn is enough once this is gone
QUICK_TURNS_SHARE = 0.1
QUICK_TURN_EFFORT = 50_000  # for the BDD of a top that has had no turn yet
ROUGH_BOUNDS_SHARE = 0.95
ROUGH_BOUNDS_A_TOP_SHARE = 0.5  # of that. In equal shares, a short limit would cut every sweep short
ROUGH_RATIO = 100  # of an upper bound to the lower
ROUGH_BOUNDS_EFFORT = 1_000_000  # for each function
HANDING_ALL_OVER_SHARE = 0.3  # for writing the functions out for the engines in the background
HANDING_OVER_SHARE = 0.1  # for one of them
QUICK_MODULE_EFFORT = 100_000  # for the BDD of each module of a slow top, before it is compiled instead
MOST_COMPILERS = 4  # processes, and no more than there are cores
GIVING_WAY_SHARE = 0.4  # for waiting while they work off their queue
LONGEST_WAIT_SECONDS = 2.0  # for their next answer; what is hard for them may be easy for a BDD
LEAST_SECONDS_FOR_A_DIAGRAM = 1.0  # with less for each top without an answer, useful bounds come first

# 3. The sets of the tops that have no diagram, in equal shares.
SETS_SHARE = 0.9
SETS_BEFORE_MORE_SHARE = 0.6  # where bounds, curves or samples are still to come
CUT_SETS_SHARE = 0.6  # of one function's time, if it has no diagram
FIRST_SETS_SECONDS = 0.5  # until it has any set, a function may take this long, even beyond its share
FIRST_SETS_SHARE = 0.25  # but no more of what the whole run has left
PATH_SETS_SHARE = 0.5
SETS_FROM_DIAGRAM_SHARE = 0.7  # the rest is for truncated diagrams, should that fail
UP_TO_ORDER_SHARE = 0.5  # for all sets up to --max-order, before cut-offs are tried
CUTOFF_EFFORT_A_SECOND = 400_000  # for one cut-off, for each second of the time limit
WHOLE_UNION_SHARE = 0.4  # for the union of all kept cut sets, before fewer are tried
UNION_EFFORT = 3_000_000

# 4. Tightening the bounds that are still open.
BOUNDS_SHARE = 0.97
SMALL_NETWORK_STATES = 1e4  # such a network is not what makes a top hard, so merging its states gains nothing
VAST_NETWORK_STATES = 1e10  # to write such a network in AND and OR gates would take all the time
BOUNDS_BEFORE_METHOD_SHARE = 0.3  # where a named method has yet to run
BOUNDS_BEFORE_MEASURES_SHARE = 0.5  # where the answer is not the figure that the bounds are on
USEFUL_RATIO = 1.01  # bounds that are further apart are also tightened before step 3
USEFUL_BOUNDS_SHARE = 0.5  # for that, of what this step would get
RELAXED_TREES_HANDICAP = 16  # for each side; sweeps of limited width mostly gain far more from the same work
FIRST_STEP_EFFORT = 100_000  # counted before a tightener starts, so that handicaps hold from the start
NARROW_RATIO = 1.001  # of an upper bound to the lower
NARROW_HANDICAP = 8  # for a function whose bounds are that near, beside one whose bounds are not

# 5. The results of those tops, in equal shares. Counting and ranking what was found may run late.
GRACE_SECONDS = 1.0
LEAST_GRACE_SECONDS = 0.002

# Waiting and tightening leave some time for each top that is still open.
SECONDS_FOR_SETS_AND_RESULT = 0.12
SECONDS_FOR_A_RESULT = 0.05
_MOST_KEPT_BACK_SHARE = 0.9

# A result's figure in a measure, and then its cut sets, importance and samples in that.
MEASURE_SHARE = 0.8
BREAKDOWN_SHARE = 0.6

# The PFDavg that no option asked for. The tops of a run share its effort.
UNASKED_AVERAGE_EFFORT = 20_000_000
UNASKED_AVERAGE_MOST_SHARING = 20  # tops; beyond that, each still gets such a share
UNASKED_AVERAGE_SHARE = 0.5

# A report keeps time back for its pages, and for its further tables.
_PAGES_SECONDS = 1.0
_PAGES_SECONDS_A_TOP = 0.12
_MOST_PAGES_SHARE = 0.3
_TABLES_SECONDS = 3.0
_MOST_TABLES_SHARE = 0.1

# A plant's sequences and phases are solved in pieces, each of which then goes through the steps above.
PLANT_SHARE = 0.7  # where there are tops too, which come after
FREQUENCY_SHARE = 0.2  # for a gate or a consequence that is an initiator's frequency
SUMMING_SHARE = 0.1  # kept back for summing the results
OVERLAP_EFFORT = 2_000_000  # for each event tree, to decide whether the paths of its forks overlap
MOST_GOALS_A_PIECE = 64
FAIR_SHARES_A_PIECE = 8  # most pieces are quick, so one may take this many times as long as each later one
ONE_TABLE_SHARE = 0.3  # of a piece's time, for one table of all its diagrams
ONE_TABLE_EFFORT = 30_000_000

# The pieces go to workers if the plant is large, or once it has proved slow.
LEAST_SIZE_FOR_WORKERS = 200_000  # goals times gates: about a second of work
SECONDS_WITHOUT_WORKERS = 1.0
SECONDS_FOR_OVERDUE_WORKERS = 2 * GRACE_SECONDS  # past the deadline
WORKERS_MEMORY_SHARE = 0.9  # of what is free; the rest is for the results that arrive meanwhile
MEGABYTES_TO_START_A_WORKER = 200
MEGABYTES_TO_KEEP_A_WORKER = 100

# Where a sweep follows.
BEFORE_SWEEP_SHARE = 0.6  # for the model's own figures
SWEPT_MEASURES_SHARE = 0.7  # of the rest, for the answers that are not the figures at the mission time

# `diff` first decides whether the logic is equal, and then gives the figures of the tops that differ.
DECIDING_SHARE = 0.75
WITNESS_SHARE = 0.7  # of one top's turn; the rest is for the cut sets gained and lost
OLD_FIGURES_SHARE = 0.5
LEAST_FIGURES_SECONDS = 0.1


def deadlines(end: float, time_limit: float, tops: int, for_report: bool) -> tuple[float, float]:
    """By when the solving must stop, and by when the results must stand, in a run that ends at `end`."""
    if not for_report:
        return end, end + GRACE_SECONDS
    for_pages = min(_MOST_PAGES_SHARE * time_limit, _PAGES_SECONDS + _PAGES_SECONDS_A_TOP * tops)
    for_tables = min(_MOST_TABLES_SHARE * time_limit, _TABLES_SECONDS)
    return end - for_pages - for_tables, end - for_pages + GRACE_SECONDS


def grace(limits: Limits, deadline: float) -> Budget:
    """For the last steps of one result, which get a moment even past the deadline."""
    return Budget(limits, max(deadline, time.monotonic() + LEAST_GRACE_SECONDS))


def in_equal_shares(items: Sequence[_T], budget: Budget) -> Iterator[tuple[_T, Budget]]:
    """Each item, with an equal share of the time that is left when its turn comes."""
    for done, item in enumerate(items):
        yield item, budget.part(share=1 / (len(items) - done))


def keeping_back(seconds: float, budget: Budget) -> Budget:
    """A budget that ends so much sooner, but that has some time left."""
    left = budget.seconds
    return budget.part(share=1 - min(seconds / left, _MOST_KEPT_BACK_SHARE) if left else 1.0)


def for_first_sets(budget: Budget, whole_run: Budget) -> Budget:
    """A function's budget, drawn out while it has no set at all."""
    left = whole_run.seconds
    longest = min(FIRST_SETS_SECONDS, FIRST_SETS_SHARE * left)
    return budget if budget.seconds >= longest else whole_run.part(share=longest / left)


def turn_share(waiting: int) -> float:
    """The share of one turn, while so many wait for theirs."""
    return min(1.0, FAIR_SHARES_A_TURN / waiting)
