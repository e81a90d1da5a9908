"""From SAPHIRE's lists of sequences and flags to an event tree."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ftconv
from ftconv._formats.saphire.flags import Flags
from ftconv._formats.saphire.shape import ListedSequence, SystemAsked, event_tree
from ftconv._model.event_trees.event_tree import Fork
from ftconv._model.event_trees.plant import InitiatingEvent, Plant
from ftconv._model.model import BasicEvent, Gate, Model
from ftconv._model.trees.formula import Connective, Formula


def listed(*logics):
    return [
        ListedSequence(
            f"S{number}", tuple(SystemAsked(word.lstrip("/"), word[0] == "/") for word in logic.split())
        )
        for number, logic in enumerate(logics)
    ]


def tips(branch, passed=()):
    """From top to bottom, each sequence with the headings and states that lead to it."""
    if not isinstance(branch.target, Fork):
        return [(branch.target.name, list(passed))]
    heading = branch.target.functional_event
    return [tip for state, below in branch.target.paths for tip in tips(below, (*passed, (heading, state)))]


def test_common_beginnings_share_forks_and_success_is_first():
    tree = event_tree("T", listed("A", "/A B", "/A /B C"))
    assert tips(tree.initial_state) == [
        ("S2", [("A", "success"), ("B", "success"), ("C", "failure")]),
        ("S1", [("A", "success"), ("B", "failure")]),
        ("S0", [("A", "failure")]),
    ]


@pytest.mark.parametrize(
    ("logics", "headings"),
    [
        (["A C", "/A B C"], "A B C"),
        (["A B C", "/A C B"], "A B C B_2"),
        (["A B /A"], "A B A_2"),
        (["A", "A"], "A CASE"),
        (["A", "A B"], "A B"),
    ],
)
def test_a_heading_comes_twice_only_where_it_must(logics, headings):
    assert list(event_tree("T", listed(*logics)).functional_events) == headings.split()


WORDS = st.sampled_from(["A", "B", "C", "D", "/A", "/B", "/C", "/D"])


@given(st.lists(st.lists(WORDS, max_size=5).map(" ".join), min_size=1, max_size=8))
def test_each_sequence_has_one_path_which_tells_its_logic_in_the_order_of_the_headings(logics):
    tree = event_tree("T", listed(*logics))
    found = tips(tree.initial_state)
    assert sorted(name for name, _ in found) == list(tree.sequences)
    signs = {"success": "/", "failure": ""}
    for name, passed in found:
        told = [signs[state] + heading[0] for heading, state in passed if state in signs]
        assert told == logics[int(name[1:])].split()
        columns = [list(tree.functional_events).index(heading) for heading, _ in passed]
        assert columns == sorted(set(columns))


def test_a_tree_of_too_many_forks_is_refused():
    with pytest.raises(ftconv.InputError, match="forks in a row"):
        event_tree("T", listed(" ".join(f"A{number}" for number in range(300))))


def test_a_flagged_event_is_true_false_or_itself():
    model = Model(plant=Plant(sequences_only=True))
    model.basic_events = {"A": BasicEvent("A", 0.1), "B": BasicEvent("B", 0.2)}
    model.gates["G"] = Gate("G", Formula(Connective.AND, ("A", "B", "H")))
    sets = {
        "own": {"H": True},
        "on": {"A": True, "H": True},
        "off": {"A": False, "H": True},
        "h": {"H": False},
    }
    flags = Flags(model, sets.values())
    sequences = [
        ListedSequence(name, (SystemAsked("G", False),), settings=flags.settings(sets[name])) for name in sets
    ]
    model.plant.event_trees["T"] = event_tree("T", sequences)
    model.plant.initiators["I"] = InitiatingEvent("I", "T")
    results = ftconv.analyze(model)
    assert [results[f"I/{name}"].probability.value for name in sets] == pytest.approx([0.02, 0.2, 0, 0])
    assert {row.event for row in results["I/own"].importance} == {"A", "B"}
