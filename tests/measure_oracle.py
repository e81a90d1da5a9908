"""The measures of small random systems, by enumeration of states and a plain rule for integrals.

It shares no code with the product.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

_SHARES, _WEIGHTS = np.polynomial.legendre.leggauss(20)
# Within a test interval: close together at its start, where a repair settles.
_CUTS = np.concatenate([[0], np.geomspace(1e-7, 1, 36)])


class Component(NamedTuple):
    q: float = 0.0
    rate: float = 0.0
    mttr: float = 0.0
    interval: float = 0.0
    shape: float = 0.0  # of a Weibull life, whose scale is 1 / rate

    def typed(self):
        if self.shape:
            return f"weibull_shape={self.shape!r}, weibull_scale={1 / self.rate!r} h"
        words = [f"rate={self.rate!r}/h"] if self.rate else [f"q={self.q!r}"]
        words += [f"mttr={self.mttr!r} h"] if self.mttr else []
        words += [f"test_interval={self.interval!r} h"] if self.interval else []
        return ", ".join(words)

    def down(self, times, flight=None):
        if not self.rate:
            return np.full(len(times), self.q)
        if self.interval:
            times = times - self.interval * np.maximum(np.ceil(times / self.interval - 1e-13) - 1, 0)
        elif flight:
            times = np.full(len(times), flight)
        if self.mttr:
            both = self.rate + 1 / self.mttr
            return -self.rate / both * np.expm1(-both * times)
        return -np.expm1(-((self.rate * times) ** (self.shape or 1)))

    def failures(self, times):
        shape = self.shape or 1
        return shape * self.rate * (self.rate * times) ** (shape - 1) * (1 - self.down(times))


class System(NamedTuple):
    """It has failed if all components of any cut set have."""

    components: dict
    cut_sets: list
    mission: float
    flight: float = 0.0
    demands: float = 0.0  # a year

    def text(self):
        logic = " + ".join(" * ".join(names) for names in self.cut_sets)
        lines = [f"mission_time {self.mission!r} h", f"Top = ({logic})"]
        if self.flight:
            lines.append(f"flight_time {self.flight!r} h")
        if self.demands:
            lines[1] += f" * Demand\nDemand: frequency={self.demands!r}/yr"
        return "\n".join(lines + [f"{name}: {each.typed()}" for name, each in self.components.items()])

    def given(self, name, state):
        return self._replace(components=self.components | {name: Component(q=float(state))})

    def only(self, cut_set):
        return self._replace(cut_sets=[cut_set])

    def down(self, times):
        chances = {name: each.down(times, self.flight) for name, each in self.components.items()}
        total = np.zeros(len(times))
        for state in itertools.product((True, False), repeat=len(chances)):
            failed = set(itertools.compress(chances, state))
            if any(failed.issuperset(names) for names in self.cut_sets):
                total += math.prod(q if name in failed else 1 - q for name, q in chances.items())
        return total

    def failures(self, times):
        return sum(
            each.failures(times) * (self.given(name, 1).down(times) - self.given(name, 0).down(times))
            for name, each in self.components.items()
        )

    def mean(self, function):
        intervals = {each.interval for each in self.components.values() if each.interval}
        tests = sorted(
            {self.mission, *(t for step in intervals or [1e99] for t in np.arange(0, self.mission, step))}
        )
        cuts = np.unique([start + (end - start) * _CUTS for start, end in itertools.pairwise(tests)])
        times = cuts[:-1] + np.outer((_SHARES + 1) / 2, np.diff(cuts))
        return (
            float(_WEIGHTS / 2 @ function(times.ravel()).reshape(times.shape) @ np.diff(cuts)) / self.mission
        )

    def measure(self, name):
        if name == "per-flight-hour":
            ends = self.flight * np.arange(1, self.mission // self.flight + 1)
            return float(self.down(ends).mean()) / self.flight
        if name in ("unavailability", "unreliability"):
            return float(self.down(np.array([1e9 if name == "unavailability" else self.mission]))[0])
        return self.mean(self.failures) if name == "pfh" else self.mean(self.down) * (self.demands or 1)


def random_system(random, measure):
    """One that has a figure in the measure."""

    def component(kind):
        rate = float(f"{10 ** random.uniform(-7, -3.5):.2g}")
        return {
            "fixed": Component(q=random.choice([0.3, 0.01, 1e-4])),
            "rate": Component(rate=rate),
            "repaired": Component(rate=rate, mttr=random.choice([2.0, 24.0, 700.0])),
            "tested": Component(rate=rate, interval=random.choice([730.0, 1000.0, 4380.0, 8736.0])),
            "ageing": Component(rate=rate, shape=random.choice([1.5, 3.0])),
        }[kind]

    first, *kinds = {
        "unavailability": ["repaired", "repaired", "fixed"],
        "unreliability": ["rate", "rate", "ageing", "fixed"],
        "per-flight-hour": ["tested", "tested", "rate", "fixed"],
    }.get(measure, ["tested", "tested", "rate", "repaired", "ageing", "fixed"])
    names = "ABCDE"[: random.randint(2, 5)]
    drawn = [frozenset(random.sample(names, random.randint(1, min(3, len(names))))) for _ in range(4)]
    cut_sets = sorted(sorted(each) for each in set(drawn) if not any(other < each for other in drawn))
    used = sorted({name for each in cut_sets for name in each})
    components = {
        name: component(random.choice(kinds) if place else first) for place, name in enumerate(used)
    }
    flight = random.choice([3.0, 5.0, 146.0]) if measure == "per-flight-hour" else 0.0
    demands = 0.1 if measure == "mean-frequency" else 0.0
    return System(components, cut_sets, random.choice([8760.0, 17472.0]), flight, demands)
