"""The sets that MOCUS makes its rows of, against Python's sets."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from ftconv._budget import Budget
from ftconv._kernel.sparse_sets import Pairs, SparseSets

small_sets = st.frozensets(st.sampled_from([0, 1, 7, 8, 31, 32, 64, 70_000]))


def test_pairs_keep_their_numbers_as_the_table_grows():
    pairs = Pairs(Budget.unlimited())
    keys = list(product([*range(30), 2**31, 2**32 - 1], repeat=2))
    numbers = list(range(1, len(keys) + 1))
    assert [pairs.number(*key) for key in keys] == numbers
    assert [pairs.number(*key) for key in keys] == numbers
    assert [pairs.find(*key) for key in keys] == numbers
    assert pairs.find(30, 0) == 0


@given(small_sets, small_sets)
def test_each_operation_gives_the_one_number_of_its_result(some, others):
    sets = SparseSets(Budget.unlimited())
    number = sets.of(sorted(some))
    bits = sum(1 << member for member in others).to_bytes(max(others, default=0) // 8 + 1, "little")
    assert sets.listed(number) == sorted(some)
    assert sets.count(number) == len(some)
    assert sets.union(number, sets.of(sorted(others))) == sets.of(sorted(some | others))
    assert sets.among(number, bits) == sets.of(sorted(some & others))
    for member in some:
        assert sets.without(number, member) == sets.of(sorted(some - {member}))


@given(st.lists(small_sets, max_size=6), small_sets)
def test_a_kept_set_is_found_within_another(kept, members):
    sets = SparseSets(Budget.unlimited())
    for one in kept:
        sets.keep(sets.of(sorted(one)))
    assert sets.holds_a_kept_set(sets.of(sorted(members))) == any(one <= members for one in kept)
