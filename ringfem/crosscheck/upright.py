"""The segments of a cylinder, however they are drawn, as one wall that is measured from its base up."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from elements import profile
from elements.ring import ELEMENTS
from elements.values import Array
from fem.model import Model
from fem.plan import SLIVER
from ringfem.analytic import Course
from ringfem.analytic.wall_loads import Profile
from ringfem.crosscheck.reading import Unsuited

# Heights closer than this fraction of the wall are one.
_SAME = 1e-9
# A curved load is followed by straight pieces to this fraction of its peak.
_FOLLOWED = 1e-7
_MOST_PIECES = 50_000
# Two Gauss points, through which each piece is drawn, and three more at which it is judged.
_SAMPLES = np.array([0.5 - 12**-0.5, 0.5 + 12**-0.5, 1e-4, 0.5, 1 - 1e-4])


class Upright:
    """`way` is 1 for a segment drawn upward and -1 for one drawn downward; `bottom` is the height of its lower end."""

    def __init__(self, model: Model) -> None:
        self.model, self.radius = model, model.segments[0].start[0]
        for name, segment in zip(model.segment_names, model.segments, strict=True):
            r = segment.shape.outline[1].r
            if np.ptp(r) > _SAME * self.radius:
                least = r.min() * (r.min() > _SAME * r.max())
                raise Unsuited(
                    f"the method is for a cylindrical wall alone, and on {name!r} r runs from {least:.10g} to "
                    f"{r.max():.10g}"
                )
        if np.ptp(radii := [segment.start[0] for segment in model.segments]) > _SAME * self.radius:
            raise Unsuited(f"the method needs one radius, and the segments have {min(radii):.10g} to {max(radii):.10g}")
        self.way = [1 if segment.end[1] > segment.start[1] else -1 for segment in model.segments]
        self.length = np.array([segment.shape.length for segment in model.segments])
        self.lowest = np.array([min(segment.start[1], segment.end[1]) for segment in model.segments])
        self.order = np.argsort(self.lowest)
        tops = np.cumsum(self.length[self.order])
        self.height, self.bottom = float(tops[-1]), np.empty(len(tops))
        self.bottom[self.order] = np.append(0, tops[:-1])
        self._jumps = np.append(0, tops)
        for circle in model._layout.circles:
            self._add_jumps(self.heights(*circle.stations[0]))
        for i, segment in enumerate(model.segments):
            if isinstance(segment.thickness, profile.Table):
                self._add_jumps(self.heights(i, self.kinks(i, segment.thickness)))

    def _add_jumps(self, heights: Array) -> None:
        self._jumps = np.union1d(self._jumps, heights)

    def heights(self, index: int, s: Any) -> Array:
        """Of distances along a segment. One that misses a joint, a circle or a step by round-off is moved onto it."""
        z = self.bottom[index] + (s if self.way[index] > 0 else self.length[index] - s)
        above = np.clip(np.searchsorted(self._jumps, z), 1, len(self._jumps) - 1)
        nearest = self._jumps[above - (z - self._jumps[above - 1] < self._jumps[above] - z)]
        return np.where(np.abs(z - nearest) <= _SAME * self.height, nearest, z)

    def distances(self, index: int, heights: Array) -> Array:
        up = heights - self.bottom[index]
        return up if self.way[index] > 0 else self.length[index] - up

    def named(self, height: float) -> str:
        """A height as the model's own z."""
        return f"z = {self.lowest.min() + height:.7g}"

    def kinks(self, index: int, given: Any) -> Array:
        """Distances along a segment between which a number, a table or a function is smooth."""
        segment, length = self.model.segments[index], self.length[index]
        if callable(given):
            return np.append(profile.breaks("a load", given, segment.shape), np.linspace(0, length, 257))
        if not isinstance(given, profile.Table) or given.along == "r":
            return np.empty(0)
        x = np.array(given.rows)[:, 0]
        s = x if given.along == "s" else self.way[index] * (x - segment.start[1])
        s, layout = s[(s > 0) & (s < length)], self.model._layout
        # A row that misses a circle only by its rounding is on it, as it is for the elements.
        for t in (t for circle in layout.circles for i, t in circle.stations if i == index):
            s[np.abs(s - t) <= SLIVER * layout.joining] = t
        return s

    def _borders(self, index: int, kinks: Array) -> Array:
        z = np.unique(self.heights(index, np.append(np.clip(kinks, 0, self.length[index]), [0, self.length[index]])))
        return z[np.diff(z, append=np.inf) > _SAME * self.height]

    def courses(self) -> list[Course]:
        """From the base up. Neighbours that continue each other are one course."""
        found: list[Course] = []
        for i in self.order:
            segment = self.model.segments[i]
            z = self._borders(i, self.kinks(i, segment.thickness))
            low, high = (segment.thickness_at(self.distances(i, z[:-1] + t * np.diff(z))) for t in (0.25, 0.75))
            rest = segment.material, segment.foundation, ELEMENTS[segment.element].shears
            for height, bottom, top in zip(np.diff(z), 1.5 * low - 0.5 * high, 1.5 * high - 0.5 * low, strict=True):
                if found and _continues(found[-1], height, bottom, top, rest):
                    below = found.pop()
                    height, bottom = height + below.height, np.ravel(below.thickness)[0]
                thickness = bottom if abs(top - bottom) <= 1e-12 * bottom else (bottom, top)
                found.append(Course(height, thickness, *rest))
        return found

    def spread(self, name: str, parts: dict[int, tuple[Callable[[Array], Array], Array]]) -> Profile:
        """A quantity over the whole wall, from its function of s and its kinks on the segments that have it."""
        pieces = []
        for i in self.order:
            function, kinks = parts.get(i, (np.zeros_like, np.empty(0)))
            pieces.append(self._on_segment(name, i, function, kinks))
        starts = np.concatenate([piece.borders[:-1] for piece in pieces])
        lines = np.hstack([(piece.start, piece.slope) for piece in pieces])
        return Profile(np.append(starts, self.height), *lines)

    def _on_segment(self, name: str, index: int, function: Callable[[Array], Array], kinks: Array) -> Profile:
        return straight_pieces(name, lambda z: function(self.distances(index, z)), self._borders(index, kinks))


def _continues(below: Course, height: float, bottom: float, top: float, rest: tuple[Any, float, bool]) -> bool:
    first, last = np.ravel(below.thickness)[[0, -1]]
    there = first + (top - first) * below.height / (below.height + height)
    same = (below.material.E, below.material.nu) == (rest[0].E, rest[0].nu) if below.material else False
    return same and (below.foundation, below.shear) == rest[1:] and np.ptp([last, bottom, there]) <= 1e-12 * bottom


def straight_pieces(name: str, function: Callable[[Array], Array], borders: Array) -> Profile:
    """Halve the intervals between `borders` until the function is straight on each."""
    while len(borders) <= _MOST_PIECES:
        length = np.diff(borders)
        f = function((borders[:-1, None] + length[:, None] * _SAMPLES).ravel()).reshape(len(length), -1)
        rise = (f[:, 1] - f[:, 0]) * 3**0.5
        start = f[:, 0] - rise * _SAMPLES[0]
        off = np.abs(start[:, None] + rise[:, None] * _SAMPLES - f).max(axis=1)
        curved = (off > _FOLLOWED * np.abs(f).max()) & (length > 10 * _SAME * borders[-1])
        if not curved.any():
            return Profile(borders, start, rise / length)
        borders = np.union1d(borders, (borders[:-1] + length / 2)[curved])
    raise Unsuited(f"{name} is too irregular to follow with {_MOST_PIECES:,} straight pieces; give it as a table")


def rows(line: Profile) -> Array:
    """Rows [z, value], as the wall methods take them."""
    return np.stack([line.borders[:-1], line.start, line.borders[1:], line.end], axis=1).reshape(-1, 2)


def largest(line: Profile) -> float:
    """In magnitude."""
    return float(np.abs([line.start, line.end]).max())


def value(line: Profile, z: Array, above: Array | bool = True) -> Array:
    """At heights z, just above or just below any step."""
    return line.line(z, z + np.where(above, 0.1, -0.1) * _SAME * line.borders[-1])[0]
