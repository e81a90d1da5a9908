import math

import pytest

import ftconv
from ftconv._solve.bounds.interval import Bounds

from support import FIXTURES, tightening_by, without_diagrams


def test_the_meet_is_what_both_intervals_tell():
    assert Bounds(0.1, 0.5).meet(Bounds(0.2, 0.9)) == (0.2, 0.5)


def test_ends_that_cross_by_rounding_meet():
    assert Bounds(lower=0.1 + 0.2).meet(Bounds(upper=0.3)) == (0.3, 0.3)


@pytest.mark.parametrize(("lower", "upper"), [(0.5, 0.4), (1.000001e-20, 1e-20), (1e-200, 0), (math.nan, 1)])
def test_crossed_bounds_are_a_bug(lower, upper):
    with pytest.raises(ftconv.FtconvError, match=r"a bug in ftconv: the lower bound .* lies above"):
        Bounds.between(lower, upper)


def test_a_wrong_bound_ends_the_run_without_a_figure(monkeypatch):
    without_diagrams(monkeypatch)
    tightening_by(monkeypatch, lambda *_: Bounds(1e-9, 1e-9))
    with pytest.raises(ftconv.FtconvError, match="a bug in ftconv"):
        ftconv.analyze(FIXTURES / "bridge.dot")
