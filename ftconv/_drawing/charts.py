"""Charts, in black and shades of grey."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ftconv._drawing.fonts import Fonts
from ftconv._drawing.scene import BLACK, CENTRE, RIGHT, WHITE, Point, Scene, Text, box, circle, line
from ftconv._views.wording import figure, percent

_SIZE = 8.0
_LEFT, _TOP, _RIGHT, _BOTTOM = 58.0, 18.0, 22.0, 30.0  # the margins around a plot
_HEIGHT = 160.0
_TITLE_BASELINE = 9
_TICK_LENGTH = 2.5
_GRID_WIDTH, _GRID_SHADE = 0.3, 0.75
_CURVE_WIDTH = 1.1
_DOT_RADIUS = 2
_BAR_FILL, _BAR_OUTLINE = 0.72, 0.4
_HALF_BAR = 0.35  # of the distance between two ranks
_ROW_HEIGHT, _ROW_BAR_HEIGHT = 12, 9  # in a chart of horizontal bars
_NAME_SHARE = 0.36  # of its width that names may take
_VALUE_ROOM = 40  # right of its longest bar

_MOST_STEPS = 5  # between the ticks of a linear axis
_MOST_LOGARITHMIC_STEPS = 6
_MOST_ORDER_TICKS = 20
_MOST_DOTS = 40  # on a curve
_ROUNDING = 1e-9
_SMALLEST_RANGE = 1e-290
_LOGARITHMIC_BOUNDS_RATIO = 50  # from this ratio of largest to smallest on, an axis is logarithmic
_LOGARITHMIC_SAMPLES_RATIO = 10
_HEADROOM = 1.15  # above the highest bar of a histogram


class _Axis(NamedTuple):
    """A range with its ticks. The ends of a logarithmic one are exponents; it cuts values off at `floor`."""

    start: float
    end: float
    ticks: Sequence[float]
    labels: Sequence[str]
    floor: float | None = None

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        position = value if self.floor is None else math.log10(max(value, self.floor))
        return (position - self.start) / ((self.end - self.start) or 1)


def _counting_axis(low: float, high: float, ticks: Sequence[int]) -> _Axis:
    return _Axis(low, high, ticks, [f"{tick:g}" for tick in ticks])


def _linear_axis(low: float, high: float) -> _Axis:
    """An axis with round ticks that cover a range."""
    if high - low <= max(_ROUNDING * high, _SMALLEST_RANGE):
        low = 0.0
        high = max(2 * high, _SMALLEST_RANGE) if high else 1.0
    power = 10.0 ** math.floor(math.log10((high - low) / _MOST_STEPS))
    round_steps = [size * power for size in (1, 2, 5, 10)]
    step = next(step for step in round_steps if (high - low) / step <= _MOST_STEPS + 0.001)
    first = math.floor(low / step + _ROUNDING)
    last = math.ceil(high / step - _ROUNDING)
    ticks = [index * step for index in range(first, last + 1)]
    if 0.01 <= step < 1e5:
        labels = [f"{tick:.10g}" for tick in ticks]
    else:
        digits = max(2, math.floor(math.log10(max(-ticks[0], ticks[-1]) / step + 0.5)) + 2)
        labels = [figure(tick, digits) for tick in ticks]
    return _Axis(ticks[0], ticks[-1], ticks, labels)


def _logarithmic_axis(low: float, high: float) -> _Axis:
    """An axis with powers of ten that cover a range."""
    first = math.floor(math.log10(low))
    last = math.ceil(math.log10(high))
    step = max(1, math.ceil((last - first) / _MOST_LOGARITHMIC_STEPS))
    ticks = [10.0**power for power in reversed(range(last, first - 1, -step))]
    floor = max(10.0**first, math.ulp(0.0))
    return _Axis(math.log10(floor), math.log10(10.0**last), ticks, [f"{tick:.0e}" for tick in ticks], floor)


def _fitting_axis(low: float, high: float, logarithmic_ratio: float) -> _Axis:
    if 0 < logarithmic_ratio * low < high:
        return _logarithmic_axis(low, high)
    return _linear_axis(low, high)


class _Plot:
    def __init__(self, width: float, x: _Axis, y: _Axis, x_title: str, y_title: str) -> None:
        self.scene = Scene(width, _HEIGHT)
        self._x, self._y = x, y
        self.right = width - _RIGHT
        self.bottom = _HEIGHT - _BOTTOM
        for tick, label in zip(y.ticks, y.labels, strict=True):
            at = self.y(tick)
            self.scene.add(
                line((_LEFT, at), (self.right, at), width=_GRID_WIDTH, shade=_GRID_SHADE),
                Text(_LEFT - 4, at + 2.6, label, _SIZE, align=RIGHT),
            )
        for tick, label in zip(x.ticks, x.labels, strict=True):
            at = self.x(tick)
            self.scene.add(
                line((at, self.bottom), (at, self.bottom + _TICK_LENGTH)),
                Text(at, self.bottom + 11, label, _SIZE, align=CENTRE),
            )
        self.scene.add(line((_LEFT, _TOP), (_LEFT, self.bottom), (self.right, self.bottom)))
        self.scene.add(
            Text((_LEFT + self.right) / 2, _HEIGHT - 6, x_title, _SIZE, align=CENTRE),
            Text(_LEFT, _TITLE_BASELINE, y_title, _SIZE),
        )

    def x(self, value: float) -> float:
        return _LEFT + self._x.share(value) * (self.right - _LEFT)

    def y(self, value: float) -> float:
        return self.bottom - self._y.share(value) * (self.bottom - _TOP)

    def bar(self, start: float, end: float, value: float) -> None:
        left = self.x(start)
        top = self.y(value)
        self.scene.add(box(left, top, self.x(end) - left, self.bottom - top, _BAR_FILL, _BAR_OUTLINE))

    def curve(self, points: Sequence[Point], dashed: bool = False, dot_fill: float | None = None) -> None:
        places = [(self.x(x), self.y(y)) for x, y in points]
        self.scene.add(line(*places, width=_CURVE_WIDTH, dashed=dashed))
        if dot_fill is not None:
            self.scene.add(*(circle(x, y, _DOT_RADIUS, dot_fill) for x, y in places))


def pareto(shares: Sequence[float], width: float) -> Scene:
    """The share of each of the first cut sets, and the running sum."""
    ranks = range(1, len(shares) + 1)
    x = _counting_axis(0.4, len(shares) + 0.6, ranks)
    y = _linear_axis(0, min(100, 100 * sum(shares)))
    title = "Share of the sum in percent (bars), and cumulative share (line)"
    plot = _Plot(width, x, y, "Rank of the cut set", title)
    for rank, share in zip(ranks, shares, strict=True):
        plot.bar(rank - _HALF_BAR, rank + _HALF_BAR, 100 * share)
    cumulative = [(rank, 100 * total) for rank, total in zip(ranks, accumulate(shares), strict=True)]
    plot.curve(cumulative, dot_fill=BLACK)
    return plot.scene


def importance_bars(rows: Sequence[tuple[str, float]], width: float, fonts: Fonts) -> Scene:
    """A bar for each event's share."""
    names = [fonts.wrap(name, _SIZE, _NAME_SHARE * width, most=1)[0] for name, _ in rows]
    shares = [share for _, share in rows]
    left = max(fonts.width(name, _SIZE) for name in names) + 8
    largest = max(shares) or 1
    first_row = _TITLE_BASELINE + 6
    scene = Scene(width, first_row + _ROW_HEIGHT * len(rows) + 1)
    scene.add(Text(left, _TITLE_BASELINE, "Fussell-Vesely importance", _SIZE))
    for row, (name, share) in enumerate(zip(names, shares, strict=True)):
        y = first_row + _ROW_HEIGHT * row
        baseline = y + 7.3
        length = share / largest * (width - left - _VALUE_ROOM)
        scene.add(Text(left - 5, baseline, name, _SIZE, align=RIGHT))
        scene.add(box(left, y, length, _ROW_BAR_HEIGHT, _BAR_FILL, _BAR_OUTLINE))
        scene.add(Text(left + length + 4, baseline, percent(share), _SIZE))
    return scene


def closing_bounds(rows: Sequence[tuple[int, float, float]], width: float) -> Scene:
    """The lower and the upper bound at each order."""
    orders, lowers, uppers = zip(*rows, strict=True)
    first, last = orders[0], orders[-1]
    step = math.ceil((last - first + 1) / _MOST_ORDER_TICKS)
    x = _counting_axis(first - 0.4, last + 0.4, range(first, last + 1, step))
    y = _fitting_axis(min(lowers), max(uppers), _LOGARITHMIC_BOUNDS_RATIO)
    title = "Upper bound (dashed, open dots) and lower bound (solid, filled dots)"
    plot = _Plot(width, x, y, "Highest order that is kept", title)
    plot.curve(list(zip(orders, uppers, strict=True)), dashed=True, dot_fill=WHITE)
    plot.curve(list(zip(orders, lowers, strict=True)), dot_fill=BLACK)
    return plot.scene


def over_time(points: Sequence[Point], average: float | None, width: float) -> Scene:
    """The probability over the mission."""
    title = "Probability of the top"
    if average is not None:
        title += " (solid) and its time average (dashed)"
    times, values = zip(*points, strict=True)
    end = times[-1]
    highest = max(average or 0, *values)
    plot = _Plot(width, _linear_axis(0, end), _linear_axis(0, highest), "Hours", title)
    plot.curve(points)
    if average is not None:
        plot.curve([(0, average), (end, average)], dashed=True)
    return plot.scene


def histogram(bins: Sequence[tuple[float, float, int]], quantiles: Sequence[float], width: float) -> Scene:
    """The samples, with lines at the 5%, 50% and 95% quantiles."""
    starts, ends, counts = zip(*bins, strict=True)
    x = _fitting_axis(starts[0], ends[-1], _LOGARITHMIC_SAMPLES_RATIO)
    y = _linear_axis(0, _HEADROOM * max(counts))
    plot = _Plot(width, x, y, "Value of the top", "Samples, with the 5%, 50% and 95% quantiles (dashed)")
    for start, end, count in bins:
        plot.bar(start, end, count)
    for quantile in quantiles:
        at = plot.x(quantile)
        plot.scene.add(line((at, _TOP), (at, plot.bottom), width=_CURVE_WIDTH, dashed=True))
    return plot.scene


def sweep(
    rows: Sequence[tuple[float, float, float]],
    name: str,
    quantity: str,
    limits: Sequence[float],
    width: float,
    fonts: Fonts,
) -> Scene:
    """The lower and the upper bound at each value, in rising order of the values; and the targets."""
    values, lowers, uppers = zip(*rows, strict=True)
    heights = [*lowers, *uppers, *limits]
    x = _fitting_axis(values[0], values[-1], _LOGARITHMIC_BOUNDS_RATIO)
    y = _fitting_axis(min(heights), max(heights), _LOGARITHMIC_BOUNDS_RATIO)
    is_exact = lowers == uppers
    title = quantity + ("" if is_exact else ": upper bound (dashed) and lower bound (solid)")
    plot = _Plot(width, x, y, fonts.wrap(name, _SIZE, width / 2, most=1)[0], title)
    has_dots = len(rows) <= _MOST_DOTS
    if not is_exact:
        plot.curve(list(zip(values, uppers, strict=True)), dashed=True, dot_fill=WHITE if has_dots else None)
    plot.curve(list(zip(values, lowers, strict=True)), dot_fill=BLACK if has_dots else None)
    heights_at = dict(zip(values, map(plot.y, uppers), strict=True))
    for limit in limits:
        at = plot.y(limit)
        plot.scene.add(
            line((_LEFT, at), (plot.right, at), dashed=True), Text(_LEFT + 4, at - 3, "Target", _SIZE)
        )
        for start, end in crossings(rows, limit)[:_MOST_DOTS]:
            rise = heights_at[end] - heights_at[start]
            share = (at - heights_at[start]) / rise if rise else 0.0
            where = plot.x(start) + share * (plot.x(end) - plot.x(start))
            plot.scene.add(
                line((where, at), (where, plot.bottom), dashed=True),
                circle(where, at, 2 * _DOT_RADIUS, WHITE),
            )
    return plot.scene


def crossings(rows: Sequence[tuple[float, float, float]], limit: float) -> list[tuple[float, float]]:
    """The neighbouring values of a sweep between which its upper bound passes a limit."""
    return [
        (start, end)
        for (start, _, before), (end, _, after) in pairwise(rows)
        if (before > limit) != (after > limit)
    ]
