"""Trees of a dozen events in nested modules, some of which are constant in disguise, against truth tables."""

import random

import numpy as np
import pytest
from hypothesis import settings

from ftconv._budget import Exhausted
from ftconv._solve.exact.bdd_builder import BddBuilder
from ftconv._solve.exact.d4 import Compiler

from support import events, model_of, near, result_of, sets_of, tag, tree

NAMES = "abcdefghijkl"
STATES = np.arange(1 << len(NAMES))
FAILED = {name: STATES >> bit & 1 == 1 for bit, name in enumerate(NAMES)}


def formula(chance, names, negation):
    """XML over these events, and its value in each state. Parts get events of their own, and are reused."""
    if len(names) == 1:
        return events(names), FAILED[names]
    cuts = sorted(chance.sample(range(1, len(names)), min(len(names) - 1, chance.randint(1, 3))))
    parts = [formula(chance, names[a:b], negation) for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
    parts += [(events(name), FAILED[name]) for name in chance.sample(names, chance.choice([0, 0, 1, 2]))]
    inputs = parts[:]
    for _ in range(chance.choice([0, 0, 2, 3])):
        parts.append(gate(chance, chance.sample(parts, 2), negation))
        inputs = [*chance.sample(inputs, max(1, len(inputs) - 1)), parts[-1]]
    return gate(chance, inputs, negation)


def gate(chance, inputs, negation):
    inputs = [(tag("not", x), ~true) if chance.random() < negation else (x, true) for x, true in inputs]
    k = chance.choice([1, len(inputs), chance.randint(1, len(inputs))])
    return tag(f'atleast min="{k}"', *(x for x, _ in inputs)), sum(1 * true for _, true in inputs) >= k


def minimal(holds):
    """The minimal states in which something holds, as lists of names."""
    reached, above = holds.copy(), np.zeros_like(holds)
    for bit, failed in enumerate(FAILED.values()):
        reached |= failed & reached[STATES ^ 1 << bit]
    for bit, failed in enumerate(FAILED.values()):
        above |= failed & reached[STATES ^ 1 << bit]
    return sorted([name for name in NAMES if FAILED[name][state]] for state in STATES[holds & ~above])


class NoBdds(BddBuilder):
    def of_top(self, *_):
        raise Exhausted("memory")


@pytest.mark.parametrize("route", ["auto", "mocus", "without a diagram"])
def test_every_figure(route, monkeypatch):
    chance, whole = random.Random(route), route != "without a diagram"
    if not whole:
        monkeypatch.setattr("ftconv._analysis.run.study.BddBuilder", NoBdds)
        monkeypatch.setattr(Compiler, "is_available", lambda: False)
    for _ in range(3 * settings().max_examples):
        text, fails = formula(chance, NAMES, chance.choice([0, 0.1, 0.4]))
        chances = {name: chance.choice([1e-3, 0.02, 0.1, 0.5, 0.93]) for name in NAMES}
        weights = np.prod([np.where(FAILED[name], p, 1 - p) for name, p in chances.items()], axis=0)
        truth, model = weights[fails].sum(), model_of(tree(text, **chances))
        options = {"listed": None, "cut_sets": route if whole else "auto"}
        result = result_of(model, path_sets=whole, curve=1, max_order=None if whole else 12, **options)
        assert (result.probability.value, result.probability.exact) == (near(truth), True), text
        assert sets_of(result.cut_sets) == minimal(fails), text
        if whole:
            assert sets_of(result.path_sets) == minimal(~fails[::-1]), text
            assert result.time.curve[0][1] == near(truth), text
            for row in result.importance if truth else ():
                share = weights[fails & FAILED[row.event]].sum() / truth
                assert row.diagnostic == near(share, 1e-8), text
        method, order = chance.choice(["sdp", "decomposition", "mcub"]), chance.randint(1, 4)
        result = result_of(model, method=method, max_order=order, **options)
        assert result.probability.lower * (1 - 1e-11) <= truth <= result.probability.upper * (1 + 1e-11), text
        assert sets_of(result.cut_sets) == [names for names in minimal(fails) if len(names) <= order], text


def test_a_module_that_is_never_true():
    never = tag("and", tag("xor", events("a", "b", "c")), tag("not", tag("xor", events("c", "a", "b"))))
    result = result_of(tree(tag("or", events("x"), never, events("y")), a=0.1, b=0.1, c=0.1, x=0.5, y=0.5))
    assert result.probability.value == 0.75
    assert sets_of(result.cut_sets) == [["x"], ["y"]]
