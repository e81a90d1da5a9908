"""Large stiff chains: the Laplace transform is inverted along a parabola, at a cost that ignores the rates.

The parabola is s = m (1 + iu)^2 for real u. Its *apex* m is a power of 2, which serves a range of times.
This method subtracts, so its bound allows for the rounding that this magnifies.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ftconv._kernel.protocols import Meter
from ftconv._markov.chain import FAILED, UNEXPLORED
from ftconv._markov.flows import DENSITY, READINGS, UP, Flows
from ftconv._markov.layers import Array

# Here UP is read only from states that are never left. Two more readings follow the others.
_MOVING = READINGS
_LOST = READINGS + 1  # FAILED and UNEXPLORED together

_LEAST_PRODUCT = 2.0  # of the apex and the time
_APEXES_TRIED = 5
_DIGITS = 36  # the errors of the rule are aimed at exp(-36)
_ROUNDINGS_A_STATE = 8  # on a path
_TAIL_FROM = 2.0  # mean stays in the slowest state, after which the complement is found apart
_DEEPEST = 120  # delays on a path; beyond, the bound would be of no use
_ENTRIES_AT_A_TIME = 1 << 20
_PRODUCTS_A_STEP = 15  # of work
_STATES_A_STEP = 2
_STEPS_A_LAYER = 2000


def cost_by_contour(flows: Flows, times: Array) -> float:
    """About the work for these times, which are positive."""
    if flows.depth > _DEEPEST:
        return math.inf
    apexes = 1 + (len(np.unique(np.frexp(times)[1])) if flows.vectors == 1 else flows.vectors)
    return apexes * _work(flows, len(_nodes(flows.depth)))


class Contour:
    """One vector of figures."""

    def __init__(self, flows: Flows, row: int) -> None:
        self._slowest = float(flows.slowest[row])
        self._plain = _Inversion(_Transform(flows, row, 0.0), _LOST)
        # With the slowest decay taken out, what still moves is no longer lost in rounding.
        self._tail = _Inversion(_Transform(flows, row, self._slowest), _MOVING)

    def at(self, times: Array, meter: Meter) -> tuple[Array, Array]:
        """The readings at positive times, and a bound on the error of what has failed."""
        readings, errors = self._plain.at(times, meter)
        is_late = times * self._slowest > _TAIL_FROM
        if is_late.any():
            tail, _ = self._tail.at(times[is_late], meter)
            decay = np.exp(-self._slowest * times[is_late])
            for reading in (_MOVING, DENSITY):
                readings[is_late, reading] = tail[:, reading] * decay
        readings = np.maximum(readings, 0)
        readings[:, UP] += readings[:, _MOVING]
        return readings[:, :READINGS], errors


class _Transform:
    """The Laplace transform of the readings, with `shift` taken from each rate of exit."""

    def __init__(self, flows: Flows, row: int, shift: float) -> None:
        from scipy.sparse import csr_array

        self.flows = flows
        # States are put in the order of their layers, so that each layer is a slice.
        layers = [layer.states for layer in flows.layers]
        layers.append(np.setdiff1d(np.arange(flows.size), flows.sources))
        order = np.concatenate(layers)
        places = np.argsort(order)
        shape = (flows.size, flows.size)
        inflows = csr_array((flows.rates[row], (places[flows.targets], places[flows.sources])), shape)
        ends = np.cumsum([len(states) for states in layers]).tolist()
        slices = [slice(end - len(states), end) for end, states in zip(ends, layers, strict=True)]
        self._layers = [(states, inflows[states]) for states in slices]
        self._initial = flows.initial[row, order, np.newaxis]
        exits = flows.exits[row, order]
        self._exits = np.maximum(exits - shift, 0)[:, np.newaxis]
        is_lost = (order == FAILED) | (order == UNEXPLORED)
        self._readers = np.zeros((_LOST + 1, flows.size))
        self._readers[FAILED] = order == FAILED
        self._readers[UNEXPLORED] = order == UNEXPLORED
        self._readers[UP] = (exits == 0) & ~is_lost
        self._readers[DENSITY] = flows.hazards[row, order]
        self._readers[_MOVING] = exits > 0
        self._readers[_LOST] = is_lost

    def at(self, points: NDArray[Any], meter: Meter, *, in_moduli: bool = False) -> NDArray[Any]:
        """A row for each reading, and a column for each point. In moduli, no two paths cancel."""
        width = max(1, _ENTRIES_AT_A_TIME // self.flows.size)
        parts = []
        for first in range(0, len(points), width):
            part = points[first : first + width]
            meter.spend(_work(self.flows, len(part)) // 2)
            masses = np.zeros((self.flows.size, len(part)), float if in_moduli else part.dtype)
            as_reals = masses.view(float)
            for states, inflows in self._layers:
                entering = (inflows @ as_reals).view(masses.dtype) + self._initial[states]
                divisors = self._exits[states] + part
                masses[states] = entering / (np.abs(divisors) if in_moduli else divisors)
            parts.append((self._readers @ as_reals).view(masses.dtype))
        return np.hstack(parts)


class _Inversion:
    """The trapezoidal rule. The apexes are picked for one reading, whose error is then bounded."""

    def __init__(self, transform: _Transform, guide: int) -> None:
        self._transform = transform
        self._guide = guide
        self._depth = transform.flows.depth
        self._nodes = _nodes(self._depth)
        self._on_axis: dict[int, float] = {}
        self._on_parabola: dict[int, tuple[NDArray[np.complex128], Array]] = {}

    @np.errstate(divide="ignore", over="ignore", invalid="ignore")
    def at(self, times: Array, meter: Meter) -> tuple[Array, Array]:
        least = np.ceil(np.log2(_LEAST_PRODUCT / times)).astype(int)
        tried = least[:, np.newaxis] + np.arange(_APEXES_TRIED)
        self._learn(range(int(tried.min()) - 2, int(tried.max()) + 3), meter)
        # The terms of the rule are about as large as this, and the less they exceed their sum, the better.
        sizes = np.ldexp(times[:, np.newaxis], tried) + np.log(np.vectorize(self._on_axis.get)(tried))
        powers = least + np.argmin(sizes, axis=1)
        readings = np.empty((len(times), _LOST + 1))
        errors = np.empty(len(times))
        for power in np.unique(powers).tolist():
            chosen = powers == power
            readings[chosen], errors[chosen] = self._by_apex(power, np.ldexp(times[chosen], power), meter)
        return readings, errors

    def _learn(self, powers: range, meter: Meter) -> None:
        """Find s times the guide's transform, where s is 2 to these powers."""
        if new := [power for power in powers if power not in self._on_axis]:
            points = np.ldexp(1.0, new)
            values = points * self._transform.at(points, meter)[self._guide]
            self._on_axis.update(zip(new, values.tolist(), strict=True))

    def _by_apex(self, power: int, products: Array, meter: Meter) -> tuple[Array, Array]:
        """`products` are the times, multiplied by the apex."""
        apex = 2.0**power
        roots = 1 + 1j * self._nodes
        if power not in self._on_parabola:
            points = apex * roots**2
            values = self._transform.at(points, meter)
            moduli = self._transform.at(points, meter, in_moduli=True)[self._guide]
            self._on_parabola[power] = values, moduli
        values, moduli = self._on_parabola[power]
        exponents = np.outer(products, roots**2)
        weights = np.exp(exponents) * roots * (2 * apex * self._nodes[1] / np.pi)
        weights[:, 0] /= 2  # each other node stands for its mirror image too
        roundings = _ROUNDINGS_A_STATE * (self._depth + 1) + np.abs(exponents)
        rounding = (np.abs(weights) * roundings) @ moduli * np.finfo(float).epsneg
        return (weights @ values.T).real, rounding + self._error_of_rule(power, products)

    def _error_of_rule(self, power: int, products: Array) -> Array:
        """From the spacing, by the parabolas with a quarter and four times the apex; and from the ends."""
        spacing, last = self._nodes[1], self._nodes[-1]
        half_depth = self._depth / 2
        error = np.zeros(len(products))
        for root, its_power in ((0.5, power - 2), (2.0, power + 2)):
            scaled = products * root**2
            # With y = (u / root)^2, exp(-scaled y) (1 + y)^half_depth <= exp(peak - y / 4)
            top = np.maximum(half_depth / (scaled - 0.25), 1)
            peak = half_depth * np.log(top) - (scaled - 0.25) * (top - 1)
            distance = 2 * np.pi * abs(root - 1) / spacing
            size = np.exp(scaled + peak - distance) / -np.expm1(-distance)
            error += self._on_axis[its_power] * size * 2 / math.sqrt(math.pi)
        at_last = np.exp(products * (1 - last**2) + half_depth * math.log1p(last**2))
        fall = 2 * last * (products - half_depth / (1 + last**2))
        return np.asarray(error + self._on_axis[power] * at_last / fall * 2 / np.pi)


def _nodes(depth: int) -> Array:
    """The values of u from 0 on. Deep chains need them closer, and further out."""
    growth = depth / 2 * max(0.0, math.log(2 * depth + 1) - 1)
    spacing = math.pi / (_DIGITS + growth)
    last_squared = 1.0
    while _LEAST_PRODUCT * (last_squared - 1) - depth / 2 * math.log1p(last_squared) < _DIGITS:
        last_squared += 1
    return spacing * np.arange(math.ceil(math.sqrt(last_squared) / spacing) + 1, dtype=float)


def _work(flows: Flows, points: int) -> int:
    of_point = len(flows.sources) // _PRODUCTS_A_STEP + flows.size // _STATES_A_STEP
    return points * of_point + _STEPS_A_LAYER * (flows.depth + 1)
