"""Charts, in black and shades of grey."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate

from ftconv._report.drawing.fonts import Fonts
from ftconv._report.drawing.scene import Point, Scene, Text, box, circle, line
from ftconv._report.wording import figure, percent

_SIZE = 8.0
_LEFT, _TOP, _RIGHT, _BOTTOM = 58.0, 18.0, 22.0, 30.0
_HEIGHT = 160.0


class _Axis:
    """Maps values to shares of its length, and has round ticks that cover a range."""

    def __init__(
        self, low: float, high: float, logarithmic: bool = False, ticks: Sequence[float] = ()
    ) -> None:
        self._scale: Callable[[float], float] = (
            (lambda value: math.log10(max(value, low))) if logarithmic else float
        )
        if logarithmic:
            first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
            self.ticks = [
                10.0**power for power in range(last, first - 1, -max(1, math.ceil((last - first) / 6)))
            ][::-1]
            low, high = max(10.0**first, 5e-324), 10.0**last
            self.labels = [f"{tick:.0e}" for tick in self.ticks]
        elif ticks:
            self.ticks, self.labels = list(ticks), [f"{tick:g}" for tick in ticks]
        else:
            if high - low <= max(1e-9 * high, 1e-290):
                low, high = 0.0, max(2 * high, 1e-290) if high else 1.0
            power = 10.0 ** math.floor(math.log10((high - low) / 5))
            step = next(size * power for size in (1, 2, 5, 10) if (high - low) / (size * power) <= 5.001)
            self.ticks = [
                index * step
                for index in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
            ]
            low, high = self.ticks[0], self.ticks[-1]
            digits = max(2, 1 + math.floor(math.log10(high / step + 0.5)) + 1)
            self.labels = [
                f"{tick:.10g}" if 0.01 <= step < 1e5 else figure(tick, digits) for tick in self.ticks
            ]
        self._low, self._high = self._scale(low), self._scale(high)

    def share(self, value: float) -> float:
        return (self._scale(value) - self._low) / ((self._high - self._low) or 1)


class _Plot:
    def __init__(self, width: float, x: _Axis, y: _Axis, x_title: str, y_title: str) -> None:
        self.scene, self._x, self._y = Scene(width, _HEIGHT), x, y
        self.right, self.bottom = width - _RIGHT, _HEIGHT - _BOTTOM
        for tick, label in zip(y.ticks, y.labels, strict=True):
            at = self.y(tick)
            self.scene.add(
                line((_LEFT, at), (self.right, at), width=0.3, shade=0.75),
                Text(_LEFT - 4, at + 2.6, label, _SIZE, align=1),
            )
        for tick, label in zip(x.ticks, x.labels, strict=True):
            at = self.x(tick)
            self.scene.add(
                line((at, self.bottom), (at, self.bottom + 2.5)),
                Text(at, self.bottom + 11, label, _SIZE, align=0.5),
            )
        self.scene.add(line((_LEFT, _TOP), (_LEFT, self.bottom), (self.right, self.bottom)))
        self.scene.add(
            Text((_LEFT + self.right) / 2, _HEIGHT - 6, x_title, _SIZE, align=0.5),
            Text(_LEFT, 9, y_title, _SIZE),
        )

    def x(self, value: float) -> float:
        return _LEFT + self._x.share(value) * (self.right - _LEFT)

    def y(self, value: float) -> float:
        return self.bottom - self._y.share(value) * (self.bottom - _TOP)

    def bar(self, start: float, end: float, value: float) -> None:
        self.scene.add(
            box(
                self.x(start),
                self.y(value),
                self.x(end) - self.x(start),
                self.bottom - self.y(value),
                0.72,
                0.4,
            )
        )

    def curve(self, points: Sequence[Point], dashed: bool = False, dots: float | None = None) -> None:
        places = [(self.x(x), self.y(y)) for x, y in points]
        self.scene.add(
            line(*places, width=1.1, dashed=dashed),
            *(circle(*place, 2, dots) for place in places if dots is not None),
        )


def pareto(shares: Sequence[float], width: float) -> Scene:
    """The share of each of the first cut sets, and the running sum."""
    ranks = range(1, len(shares) + 1)
    x, y = _Axis(0.4, len(shares) + 0.6, ticks=ranks), _Axis(0, min(100, 100 * sum(shares)))
    plot = _Plot(
        width,
        x,
        y,
        "Rank of the cut set",
        "Share of the summed probability in percent (bars), and cumulative share (line)",
    )
    for rank, share in zip(ranks, shares, strict=True):
        plot.bar(rank - 0.35, rank + 0.35, 100 * share)
    plot.curve([(rank, 100 * total) for rank, total in zip(ranks, accumulate(shares), strict=True)], dots=0.0)
    return plot.scene


def importance_bars(rows: Sequence[tuple[str, float]], width: float, fonts: Fonts) -> Scene:
    """A bar for each event's share."""
    names = [fonts.wrap(name, _SIZE, 0.36 * width, most=1)[0] for name, _ in rows]
    left, longest = max(fonts.width(name, _SIZE) for name in names) + 8, max(share for _, share in rows) or 1
    scene = Scene(width, 16 + 12 * len(rows), [Text(left, 9, "Fussell-Vesely importance", _SIZE)])
    for index, (name, (_, share)) in enumerate(zip(names, rows, strict=True)):
        y, length = 15 + 12 * index, share / longest * (width - left - 40)
        scene.add(Text(left - 5, y + 7.3, name, _SIZE, align=1), box(left, y, length, 9, 0.72, 0.4))
        scene.add(Text(left + length + 4, y + 7.3, percent(share), _SIZE))
    return scene


def closing_bounds(rows: Sequence[tuple[int, float, float]], width: float) -> Scene:
    """The lower and the upper bound at each order."""
    orders, low, high = [row[0] for row in rows], min(row[1] for row in rows), max(row[2] for row in rows)
    ticks = range(orders[0], orders[-1] + 1, math.ceil((orders[-1] - orders[0] + 1) / 20))
    x, y = (
        _Axis(orders[0] - 0.4, orders[-1] + 0.4, ticks=ticks),
        _Axis(low, high, logarithmic=0 < 50 * low < high),
    )
    plot = _Plot(
        width,
        x,
        y,
        "Highest order that is kept",
        "Upper bound (dashed, open dots) and lower bound (solid, filled dots)",
    )
    plot.curve([(order, upper) for order, _, upper in rows], dashed=True, dots=1.0)
    plot.curve([(order, lower) for order, lower, _ in rows], dots=0.0)
    return plot.scene


def over_time(points: Sequence[Point], average: float | None, width: float) -> Scene:
    """The probability over the mission."""
    title = "Probability of the top" + " (solid) and its time average (dashed)" * (average is not None)
    plot = _Plot(
        width,
        _Axis(0, points[-1][0]),
        _Axis(0, max(average or 0, *(value for _, value in points))),
        "Hours",
        title,
    )
    plot.curve(points)
    if average is not None:
        plot.curve([(0, average), (points[-1][0], average)], dashed=True)
    return plot.scene


def histogram(bins: Sequence[tuple[float, float, int]], quantiles: Sequence[float], width: float) -> Scene:
    """The samples, with lines at the 5%, 50% and 95% quantiles."""
    low, high = bins[0][0], bins[-1][1]
    x, y = (
        _Axis(low, high, logarithmic=0 < 10 * low < high),
        _Axis(0, 1.15 * max(count for _, _, count in bins)),
    )
    plot = _Plot(width, x, y, "Value of the top", "Samples, with the 5%, 50% and 95% quantiles (dashed)")
    for start, end, count in bins:
        plot.bar(start, end, count)
    plot.scene.add(
        *(
            line((plot.x(value), _TOP), (plot.x(value), plot.bottom), width=1.1, dashed=True)
            for value in quantiles
        )
    )
    return plot.scene
