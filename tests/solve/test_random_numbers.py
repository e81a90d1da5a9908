"""The streams of random numbers, against their specification in plain integers."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import ftconv
from ftconv._compat.pcg64 import Pcg64
from ftconv._model.expressions.expression import DEVIATES, subexpressions
from ftconv._solve.sampling.latin_hypercube import Sampling, _Draws
from ftconv._solve.sampling.sample_stream import SampleStream

from support import events, tag, tree


def word(key, position):
    z = (key + (position + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def as_documented(seed, deviate, count):
    blocks = -(-count // 4096)
    deviate_key = word(seed, deviate)
    shares = [None] * count
    for block in range(blocks):
        key = word(deviate_key, 1 + block)
        size = len(range(block, count, blocks))
        order = sorted((word(key, j) >> 12, j) for j in range(size))
        for sample, (_, j) in enumerate(order):
            stratum = (block + j * blocks + word(deviate_key, 0)) % count
            shares[block + sample * blocks] = (stratum + (word(key, size + sample) >> 11) / 2**53) / count
    return shares


@pytest.fixture
def uniform_draws(write):
    """The draws of three deviates that are uniform from 0 to 1, a row for each."""
    uniform = tag("uniform-deviate", 0.0, 1.0)
    model = ftconv.load(write("m.xml", tree(tag("or", events(*"abc")), a=uniform, b=uniform, c=uniform)))
    deviates = [
        part for value in model.values() for part in subexpressions(value) if part.operation in DEVIATES
    ]

    def draw(seed, count):
        sampling = Sampling(model, 1.0, count, seed, SampleStream.SPLITMIX64)
        rows = np.zeros((len(deviates), count))
        for block in range(sampling.blocks):
            draws = _Draws(sampling, block, Counter())
            rows[:, block :: sampling.blocks] = [draws.value(each) for each in deviates]
        return rows

    return draw


def test_the_reference_gives_the_published_words_of_splitmix64():
    assert [word(1234567, position) for position in range(3)] == [
        6457827717110365317,
        3203168211198807973,
        9817491932198370423,
    ]


@pytest.mark.parametrize(("seed", "count"), [(0, 2), (7, 4096), (2**63, 9001)])
def test_draws_are_those_of_the_specification(uniform_draws, seed, count):
    assert uniform_draws(seed, count).tolist() == [
        as_documented(seed, deviate, count) for deviate in range(3)
    ]


def test_draws_are_a_latin_hypercube_of_independent_uniform_deviates(uniform_draws):
    count = 20_001
    rows = [*uniform_draws(0, count), *uniform_draws(1, count)]
    for row in rows:
        strata, within = np.divmod(row * count, 1)
        assert sorted(strata) == list(range(count))
        assert stats.kstest(within, "uniform").pvalue > 1e-4
    shifted = np.roll(rows[0], 5)  # the next sample of the same block
    within = rows[0] * count % 1
    for first, second in combinations([*rows, shifted, within], 2):
        table = np.histogram2d(first, second, bins=12)[0]
        assert stats.chi2_contingency(table).pvalue > 1e-4


def test_the_stream_of_the_first_release_is_a_fisher_yates_shuffle_on_raw_bits():
    words = iter(np.random.PCG64([5, 2, 4]).random_raw(1000).tolist())
    halves = (half for whole in words for half in (whole % 2**32, whole >> 32))
    expected = list(range(300))
    for last in range(299, 0, -1):
        candidates = (half % 2 ** last.bit_length() for half in halves)
        other = next(place for place in candidates if place <= last)
        expected[last], expected[other] = expected[other], expected[last]
    strata, within = Pcg64(5).shuffled(2, 3, np.arange(300))
    assert strata.tolist() == expected
    assert within.tolist() == [(next(words) >> 11) / 2**53 for _ in range(300)]


def test_the_offsets_of_the_first_release():
    """The numbers are those of `default_rng(3).integers(count, size=8)` in NumPy 2.4."""
    assert Pcg64(3).offsets(8, 1000) == [811, 85, 179, 236, 181, 801, 869, 582]
    assert Pcg64(3).offsets(8, 900_000_000) == [
        730354086,
        77084250,
        161496660,
        213129455,
        163228308,
        721147018,
        523945832,
        35459181,
    ]
