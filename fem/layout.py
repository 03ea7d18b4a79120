"""Where things are: the circles at which segments meet or something is attached, and the search for a point."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from elements import values
from elements.errors import InputError, place
from elements.values import Point, shown_point

if TYPE_CHECKING:
    from fem.model import Model

Station = tuple[int, float]  # a segment, and a distance along it


@dataclass
class Circle:
    at: Point
    stations: list[Station] = field(default_factory=list)


def label(key: str, index: int, item: Any) -> str:
    """How a message names an entry of one of the model's lists."""
    detail = repr(name) if (name := getattr(item, "name", None)) else getattr(item, "type", None)
    return f"{key}, entry {index + 1}" + (f" ({detail})" if detail else "")


class Layout:
    def __init__(self, model: Model) -> None:
        self.segments = model.segments
        self.names = model.segment_names
        outlines = [segment.shape.outline[1] for segment in self.segments]
        self.boxes = np.array([[p.r.min(), p.z.min(), p.r.max(), p.z.max()] for p in outlines])
        self.size = float(max(self.boxes[:, 2].max(), self.boxes[:, 3].max() - self.boxes[:, 1].min()))
        thinnest = min(float(part.thickness_at(part.shape.outline[0]).min()) for part in self.segments)
        shortest = min(segment.shape.length for segment in self.segments)
        # Ends this close are one circle; a point this close to a segment is on it.
        self.joining = min(1e-5 * self.size, 0.05 * thinnest, 0.01 * shortest)
        self.nearness = max(min(1e-4 * self.size, 0.25 * thinnest), self.joining)
        self.circles: list[Circle] = []
        self._join()
        # The circle of each attached thing, by its list and its position there.
        self.circle_of: dict[tuple[str, int], int] = {}
        for key in ("edges", "loads", "rings", "masses", "columns"):
            for i, item in enumerate(getattr(model, key)):
                if getattr(item, "at", None) is not None:
                    with place(label(key, i, item)):
                        self.circle_of[key, i] = self._attach(item)

    def _near(self, at: Point, reach: float) -> list[int]:
        """The segments that may pass within `reach` of a point. An outline can miss a little of a bulge."""
        margin = reach + 1e-3 * self.size
        inside = (self.boxes[:, :2] - margin <= at) & (self.boxes[:, 2:] + margin >= at)
        return np.flatnonzero(inside.all(axis=1)).tolist()

    def _join(self) -> None:
        for i, segment in enumerate(self.segments):
            for at, s in ((segment.start, 0.0), (segment.end, segment.shape.length)):
                if 0 < at[0] <= self.joining:
                    raise InputError(f"{self.names[i]!r} just misses the axis at {shown_point(at)}; write r = 0")
                circle = next((c for c in self.circles if math.dist(c.at, at) <= self.joining), None)
                if circle is None:
                    self.circles.append(circle := Circle(at))
                circle.stations.append((i, s))
        if len(self.segments) == 1:
            return
        misses = []
        for circle in self.circles:
            own = {i for i, _ in circle.stations}
            for i in set(self._near(circle.at, 1e-3 * self.size)) - own:
                s, gap = self.segments[i].shape.nearest(circle.at)
                if gap <= self.joining:
                    circle.stations.append((i, s))
                elif len(own) == 1:
                    misses.append((gap, circle, i))
        for gap, circle, i in misses:
            j, s = circle.stations[0]
            others = [abs(t - s) for c in self.circles if c is not circle for k, t in c.stations if k == j]
            if len(circle.stations) == 1 and gap < min(1e-3 * self.size, 0.5 * min(others)):
                raise self._miss(circle, i)
        self._check_connected()
        self._check_crossings()

    def _miss(self, circle: Circle, i: int) -> InputError:
        s, gap = self.segments[i].shape.nearest(circle.at)
        p = self.segments[i].shape.at(s)
        return InputError(
            f"segment {self.names[circle.stations[0][0]]!r} ends at {shown_point(circle.at)}, {gap:.3g} short of "
            f"segment {self.names[i]!r} at {shown_point((float(p.r), float(p.z)))}; make them meet, for a model is one "
            "connected body"
        )

    def _check_connected(self) -> None:
        body = list(range(len(self.segments)))
        for circle in self.circles:
            merged = {body[i] for i, _ in circle.stations}
            body = [min(merged) if b in merged else b for b in body]
        if any(body):
            pairs = [
                (c, i) for c in self.circles for i, b in enumerate(body) if bool(b) != bool(body[c.stations[0][0]])
            ]

            def gap(pair: tuple[Circle, int]) -> float:
                (r, z), p = pair[0].at, self.segments[pair[1]].shape.outline[1]
                return float(np.hypot(p.r - r, p.z - z).min())

            raise self._miss(*min(pairs, key=gap))

    def _check_crossings(self) -> None:
        """Refuse segments that lie on each other, or cross where neither ends."""
        low, high = self.boxes[:, None, :2], self.boxes[:, None, 2:]
        overlap = (np.minimum(high, high.swapaxes(0, 1)) - np.maximum(low, low.swapaxes(0, 1))) / self.joining
        for i, j in np.argwhere(np.triu((overlap.min(axis=2) > -1) & (overlap.max(axis=2) > 1), 1)):
            shared = [(c.at, dict(c.stations)) for c in self.circles if {i, j} <= dict(c.stations).keys()]
            for (_, first), (_, second) in combinations(shared, 2):
                p = self.segments[i].shape.at((first[i] + second[i]) / 2)
                if self.segments[j].shape.nearest((float(p.r), float(p.z)))[1] <= self.joining:
                    raise InputError(f"segments {self.names[i]!r} and {self.names[j]!r} lie on each other; remove one")
            a, b = (p.r + 1j * p.z for p in (self.segments[k].shape.outline[1] for k in (i, j)))
            a, b = (np.append(x[: -1 : len(x) // 65], x[-1]) for x in (a, b))
            side_a = ((b - a[:-1, None]) / np.diff(a)[:, None]).imag > 0
            side_b = ((a[:, None] - b[:-1]) / np.diff(b)).imag > 0
            reach = 3 * max(np.abs(np.diff(a)).max(), np.abs(np.diff(b)).max())
            for k, _ in np.argwhere((side_a[:, 1:] != side_a[:, :-1]) & (side_b[1:] != side_b[:-1])):
                if all(abs(a[k] - complex(*at)) > reach for at, _ in shared):
                    raise InputError(
                        f"segments {self.names[i]!r} and {self.names[j]!r} cross near "
                        f"{shown_point((a[k].real, a[k].imag))}; to join them, end one of them there"
                    )

    def index(self, segment: Any) -> int:
        """The position of a segment, given by name or as itself."""
        if segment in self.segments:
            return self.segments.index(segment)
        return self.names.index(values.choice("segment", segment, self.names))

    def locate(self, at: Point, segment: Any = None) -> Station:
        """The station of a point. At a joint it is on the first segment listed, unless one is named."""
        chosen = None if segment is None else self.index(segment)
        for circle in self.circles:
            if circle.at == at:
                for station in sorted(circle.stations):
                    if chosen in (None, station[0]):
                        return station
        candidates = self._near(at, self.nearness) if chosen is None else [chosen]
        found = [(*self.segments[i].shape.nearest(at), i) for i in candidates]
        if min((gap for _, gap, _ in found), default=math.inf) > self.nearness and chosen is None:
            found = [(*part.shape.nearest(at), i) for i, part in enumerate(self.segments)]
        s, gap, i = min(found, key=lambda hit: round(hit[1] / self.joining))
        if gap > self.nearness:
            p = self.segments[i].shape.at(s)
            raise InputError(
                f"at = {shown_point(at)} is not on {'the shell' if chosen is None else 'that segment'}; the nearest "
                f"point of the middle surface is {shown_point((float(p.r), float(p.z)))}, on {self.names[i]!r}"
            )
        return i, s

    def circle_at(self, at: Point, segment: Any = None) -> int | None:
        i, s = self.locate(at, segment)
        p = self.segments[i].shape.at(s) if all(at != circle.at for circle in self.circles) else None
        # A point that was rounded off the curve was rounded along it too.
        reach = self.joining + (0 if p is None else 2 * math.dist(at, (float(p.r), float(p.z))))
        near = [(abs(t - s), k) for k, circle in enumerate(self.circles) for j, t in circle.stations if j == i]
        return min(near)[1] if min(near)[0] <= reach else None

    def _attach(self, item: Any) -> int:
        segment = getattr(item, "segment", None)
        k = self.circle_at(item.at, segment)
        if k is None:
            i, s = self.locate(item.at, segment)
            p = self.segments[i].shape.at(s)
            k = len(self.circles)
            self.circles.append(Circle((float(p.r), float(p.z)), [(i, s)]))
        if self.circles[k].at[0] == 0 and getattr(item, "type", None) != "point":
            raise InputError(
                f"at = {shown_point(item.at)} is a closed pole, which has no length and needs no edge; only a point "
                "load can act there. For a central support or boss, end the segment at its radius"
            )
        self.tangent(k, item)
        return k

    def tangent(self, circle: int, item: Any) -> Point:
        """The direction of s in the frame of an edge or a ring load."""
        if getattr(item, "frame", "global") == "global":
            return 0.0, 1.0
        stations = self.circles[circle].stations
        if item.segment is not None:
            stations = [station for station in stations if station[0] == self.index(item.segment)]
        first, *others = ((float(p.dr), float(p.dz)) for p in (self.segments[i].shape.at(s) for i, s in stations))
        if any(math.dist(first, other) > 1e-3 for other in others):
            meeting = " and ".join(repr(self.names[i]) for i, _ in stations)
            raise InputError(f"{meeting} meet here in different directions; name the local frame's `segment`")
        return first
