"""The geometry of event trees: all is drawn, on the page, and nothing lies on anything else."""

import itertools
import random

import pytest

from ftconv._drawing import scene as items
from ftconv._drawing.event_tree import EventTreeDrawing, TipText
from ftconv._drawing.fonts import Fonts
from ftconv._model.event_trees.event_tree import (
    Branch,
    EventTree,
    Fork,
    FunctionalEvent,
    NamedBranch,
    Sequence,
    ToBranch,
    ToSequence,
)
from ftconv._model.event_trees.instructions import CollectFormula, If, TreeLink
from ftconv._model.event_trees.plant import Plant
from ftconv._model.trees.formula import Connective, Formula
from ftconv._pdf.painter import page_numbers

PAGE = (501, 600)
FONTS = Fonts()


def fork(heading, **paths):
    return Fork(heading, tuple((state, Branch((), below)) for state, below in paths.items()))


def tree_of(target, headings, sequences, name="tree", **more):
    return EventTree(
        name,
        initial_state=Branch((), target),
        functional_events={key: FunctionalEvent(key, label=label) for key, label in headings.items()},
        sequences={key: Sequence(key) for key in sequences},
        **more,
    )


def drawn(first, *others, unreported=()):
    plant = Plant(event_trees={tree.name: tree for tree in (first, *others)})
    tips = {
        (tree.name, name): TipText(name, "1.23e-05", f"path.{name}", "12.3%", "Damage")
        for tree in (first, *others)
        for name in tree.sequences
        if name not in unreported
    }
    scenes = EventTreeDrawing(plant, first, tips, "Frequency", FONTS, PAGE, "").scenes
    anchors = page_numbers(scenes)
    for scene in scenes:
        assert_legible(scene)
        assert all(item.anchor in anchors for item in scene.items if isinstance(item, items.Link))
    return [item for scene in scenes for item in scene.items if isinstance(item, items.Text)]


def box_of(text):
    """From the foot of a descender to the top of a capital, with a page number of three digits."""
    width = FONTS.width(text.text + ("000" if text.page_of else ""), text.size, text.bold)
    left = text.x - text.align * width
    return left, text.y - 0.7 * text.size, left + width, text.y + 0.2 * text.size


def meet(a, b):
    return a[0] < b[2] - 0.01 and b[0] < a[2] - 0.01 and a[1] < b[3] and b[1] < a[3]


def assert_legible(scene):
    assert scene.height <= PAGE[1]
    texts = [(box_of(item), item.text) for item in scene.items if isinstance(item, items.Text)]
    lines = [item for item in scene.items if isinstance(item, items.Shape) and item.fill is None]
    for (left, top, right, bottom), text in texts:
        assert 0 <= left <= right <= PAGE[0] + 0.01, text
        assert 0 <= top <= bottom <= scene.height + 1, text
    for (a, one), (b, other) in itertools.combinations(texts, 2):
        assert not meet(a, b), (one, other)
    spans = [(*line.segments[0], *line.segments[1]) for line in lines]
    for span, (area, text) in itertools.product(spans, texts):
        assert not meet(span, area), text
    branches = [span for span, line in zip(spans, lines, strict=True) if line.shade == 0]
    assert all(left <= right and top <= bottom for left, top, right, bottom in branches)
    assert not any(meet(a, b) for a, b in itertools.combinations(branches, 2))


@pytest.mark.parametrize(
    ("heading_count", "tip_count", "states", "words"),
    [
        (3, 6, ("success", "failure"), 4),
        (6, 40, ("success", "failure"), 30),
        (24, 70, ("success", "failure", "bypass"), 6),
        (45, 12, ("success", "failure"), 12),
        (12, 60, ("two trains", "one train", "a state with a very long name indeed"), 3),
        (1, 150, tuple(f"size {n}" for n in range(150)), 3),
    ],
)
def test_every_tip_and_heading_is_drawn_and_legible(heading_count, tip_count, states, words):
    chance = random.Random(heading_count)
    headings = {
        f"SYSTEM-{n}": " ".join(["Emergency"] * chance.randint(0, words)) for n in range(heading_count)
    }
    names, asked = [], set()

    def grown(column, tips):
        if column == heading_count:
            names.append(f"S{len(names)}")
            return ToSequence(names[-1])
        asked.add(f"SYSTEM-{column}")
        count = min(tips, len(states))
        cuts = [0, *sorted(chance.sample(range(1, tips), count - 1)), tips]
        sizes = [end - start for start, end in itertools.pairwise(cuts)]
        paths = {state: grown(column + 1, size) for state, size in zip(states, sizes, strict=False)}
        return fork(f"SYSTEM-{column}", **paths)

    texts = drawn(tree_of(grown(0, tip_count), headings, names))
    assert sorted(text.tag for text in texts if text.tag) == sorted(f"path.{name}" for name in names)
    assert asked <= {text.text for text in texts}
    assert not any(text.text.startswith("part of") for text in texts)


def test_long_names_wrap():
    names = ["Long" * 20, "Longer" * 90]
    target = fork("Wide" * 40, success=ToSequence(names[0]), failure=ToSequence(names[1]))
    assert names[0] in "".join(text.text for text in drawn(tree_of(target, {"Wide" * 40: ""}, names)))


def test_success_is_up_whatever_the_order_in_the_model():
    negated = Branch((CollectFormula(Formula(Connective.NOT, ("pump",))),), ToSequence("second"))
    by_logic = Fork("B", (("x", Branch((CollectFormula("pump"),), ToSequence("third"))), ("y", negated)))
    target = fork("A", failure=by_logic, success=ToSequence("first"))
    order = ["first", "second", "third"]
    heights = {text.text: text.y for text in drawn(tree_of(target, {"A": "", "B": ""}, order))}
    assert heights["first"] < heights["second"] < heights["third"]


def test_a_heading_that_is_asked_out_of_order_starts_a_part():
    target = fork(
        "B", success=ToSequence("a"), failure=fork("A", success=ToSequence("b"), failure=ToSequence("c"))
    )
    texts = [text.text for text in drawn(tree_of(target, {"A": "", "B": ""}, "abc"))]
    assert "Part 2 of 2: tree, continued after the failure of B" in texts


def test_only_the_tips_that_share_a_sequence_say_part_of():
    target = fork(
        "A", success=fork("B", success=ToSequence("ok"), failure=ToSequence("bad")), failure=ToSequence("bad")
    )
    texts = drawn(tree_of(target, {"A": "", "B": ""}, ["ok", "bad"]))
    shared = [text.y for text in texts if text.tag == "path.bad"]
    assert [text.y for text in texts if text.text == "part of "] == shared
    assert len(shared) == 2


@pytest.mark.parametrize("always", [True, False])
def test_named_branches_and_links_are_drawn_once_behind_transfers(always):
    named = NamedBranch(
        "rest", branch=Branch((), fork("B", success=ToSequence("ok"), failure=ToSequence("on")))
    )
    target = fork("A", success=ToBranch("rest"), failure=ToBranch("rest"))
    first = tree_of(target, {"A": "", "B": ""}, ["ok"], branches={"rest": named})
    link = TreeLink("later") if always else If(1.0, (TreeLink("later"),))
    first.sequences["on"] = Sequence("on", (link,))
    later = tree_of(
        fork("C", success=ToSequence("saved"), failure=ToSequence("lost")),
        {"C": ""},
        ["saved", "lost"],
        "later",
    )
    texts = drawn(first, later, unreported=["on"] if always else [])
    words = [text.text for text in texts]
    assert words.count("branch rest") == 2
    assert {
        "on, then tree later",
        "Part 2 of 3: branch rest of tree",
        "Part 3 of 3: event tree later",
    } <= set(words)
    ends = ["ok", "saved", "lost"] if always else ["ok", "on", "saved", "lost"]
    assert [text.tag for text in texts if text.tag] == [f"path.{name}" for name in ends]
