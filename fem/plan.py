"""Where the nodal circles stand: spans between breaks, graded toward edges, and their refinement."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from elements import profile
from elements.profile import Table
from elements.ring import ELEMENTS, Ring
from elements.values import Array
from fem.load import Load
from fem.model import Model
from fem.segment import Segment

# Away from a disturbance, an element may be longer than the first by this many times its distance from it.
_GROWTH = 2.0
# The shortest span between breaks, as a fraction of a joint's slack. A shorter one would lose its shear in round-off.
SLIVER = 0.01


@dataclass(frozen=True)
class Span:
    """A smooth run of one segment. Its `joints` are the layout's circles, or breaks numbered after them."""

    segment: int
    joints: tuple[int, int]
    nodes: tuple[float, ...]


@dataclass(frozen=True)
class Plan:
    """The spans in order of segment and distance, and the ring element of each segment."""

    spans: tuple[Span, ...]
    rings: tuple[Ring, ...]

    @cached_property
    def segment(self) -> Array:
        return np.array([span.segment for span in self.spans for _ in span.nodes[1:]])

    @cached_property
    def start(self) -> Array:
        return np.array([s for span in self.spans for s in span.nodes[:-1]])

    @cached_property
    def length(self) -> Array:
        return np.array([s for span in self.spans for s in span.nodes[1:]]) - self.start

    def __len__(self) -> int:
        return len(self.segment)

    def elements_of(self, segment: int) -> slice:
        return slice(*np.searchsorted(self.segment, [segment, segment + 1]).tolist())

    def find(self, segment: int, s: Array, nudge: Array | float = 0.0) -> tuple[Array, Array]:
        """The element and the fraction of it at distances `s`. On a circle, `nudge` picks the side."""
        own = self.elements_of(segment)
        element = own.start + np.maximum(np.searchsorted(self.start[own], s + nudge) - 1, 0)
        return element, np.clip((s - self.start[element]) / self.length[element], 0.0, 1.0)

    def split(self, pieces: Array | int) -> Plan:
        """Each element cut into so many equal `pieces`."""
        counts = iter(np.broadcast_to(pieces, len(self)).tolist())
        spans = []
        for span in self.spans:
            cuts = [(a, b, next(counts)) for a, b in pairwise(span.nodes)]
            nodes = [a + (b - a) * i / count for a, b, count in cuts for i in range(count)]
            spans.append(replace(span, nodes=(*nodes, span.nodes[-1])))
        return Plan(tuple(spans), self.rings)


def degree_for(tolerance: float) -> int:
    return 8 if tolerance > 5e-6 else 10 if tolerance > 5e-9 else 12


def is_chosen(segment: Segment) -> bool:
    """Whether the user has taken the count or the degree out of the program's hands."""
    return segment.elements is not None or segment.degree is not None or len(ELEMENTS[segment.element].degrees) == 1


def bare_plan(model: Model, loads: Sequence[Load], degree: int) -> Plan:
    """Circles only where they must be: at joints, attachments, and breaks in thickness, curvature or load."""
    layout, spans, rings = model._layout, [], []
    joints = len(layout.circles)
    stations: list[dict[float, int]] = [{} for _ in model.segments]
    for k, circle in enumerate(layout.circles):
        for i, s in circle.stations:
            stations[i][s] = k
    for i, (segment, stops) in enumerate(zip(model.segments, stations, strict=True)):
        breaks = [load._breaks(segment) for load in loads if load._acts_on(layout.names[i])]
        if isinstance(segment.thickness, Table):
            breaks.insert(0, profile.breaks("thickness", segment.thickness, segment.shape))
        for s in (s for found in breaks for s in found.tolist()):
            if min(abs(s - t) for t in stops) > SLIVER * layout.joining:
                stops[s], joints = joints, joints + 1
        for a, b in pairwise(sorted(stops)):
            spans.append(Span(i, (stops[a], stops[b]), _shape_nodes(segment, a, b)))
        kind = ELEMENTS[segment.element]
        rings.append((kind if degree in kind.degrees else ELEMENTS["hermite"])(degree))
    return Plan(tuple(spans), tuple(rings))


def _shape_nodes(segment: Segment, first: float, last: float) -> tuple[float, ...]:
    """Circles at corners of the curvature, at spline knots that the wall can feel, and every 60 degrees of turn."""
    curve, (s, outline) = segment.shape, segment.shape.outline
    nodes, margin = [first], 1e-4 * curve.length
    inner = [(t, 1e-2 * margin) for t in curve.corners.tolist()]
    if len(knots := curve.knots):
        felt = 0.3 * np.sqrt(segment.thickness_at(knots) * np.interp(knots, s, outline.r))
        inner += zip(knots.tolist(), np.maximum(felt, margin).tolist(), strict=True)
    for t, gap in sorted(inner):
        if t - nodes[-1] > gap and last - t > gap:
            nodes.append(t)
    nodes.append(last)
    if not outline.curvature.any():
        return tuple(nodes)
    turn = np.cumsum(np.abs(outline.curvature)) * s[1] + 0.1 * s / s[-1]
    at_nodes, found = np.interp(nodes, s, turn).tolist(), [first]
    for b, (low, high) in zip(nodes[1:], pairwise(at_nodes), strict=True):
        if (count := math.ceil((high - low) / 1.1)) > 1:
            found += np.interp(np.linspace(low, high, count + 1)[1:-1], turn, s).tolist()
        found.append(b)
    return tuple(found)


def graded(model: Model, plan: Plan, harmonic: int, reach: float, finest: dict[int, float] | None = None) -> Plan:
    """The plan with elements that grow from `reach` decay lengths at each joint, or from `finest` at some circles.

    A disturbance dies out over the least of: the bending length sqrt(h R) / 1.3; (4 D / k)^(1/4) on a foundation;
    r / n; and, in a ring that shears, a third of the thickness.
    """
    spans: list[Span] = []
    for i, segment in enumerate(model.segments):
        own = [span for span in plan.spans if span.segment == i]
        s = np.array([own[0].nodes[0], *(span.nodes[-1] for span in own)])
        stations, outline = segment.shape.outline
        rise, r = np.abs(np.interp(s, stations, outline.dz)), np.interp(s, stations, outline.r)
        h = segment.thickness_at(s)
        poles = [end for end, at in ((0, segment.start), (-1, segment.end)) if at[0] == 0]
        r[poles] = segment.shape.length
        decay = np.minimum(np.sqrt(h * r / np.maximum(rise, 1e-12)) / 1.3, 0.5 * r / max(harmonic, 1) ** 0.8)
        if segment.foundation:
            decay = np.minimum(decay, (segment.material.E * h**3 / (3 * segment.foundation)) ** 0.25)
        sizes = reach * decay
        for end in poles:
            # A smooth pole disturbs nothing. The tip of a cone does, down to where it is as thick as it is wide.
            sizes[end] = min(h[end] / rise[end], sizes[end]) if rise[end] > 1e-3 else np.inf
        for k, joint in enumerate([own[0].joints[0], *(span.joints[1] for span in own)]):
            if (
                plan.rings[i].shears
                and harmonic
                and joint < len(model._layout.circles)
                and k - len(s) * (k > 0) not in poles
            ):
                sizes[k] = min(sizes[k], reach * h[k] / 3)
            sizes[k] = min(sizes[k], (finest or {}).get(joint, np.inf))
        ahead = np.minimum.accumulate(sizes - _GROWTH * s) + _GROWTH * s
        behind = np.minimum.accumulate((sizes + _GROWTH * s)[::-1])[::-1] - _GROWTH * s
        for span, ends in zip(own, pairwise(np.minimum(ahead, behind).tolist()), strict=True):
            nodes = [t for a, b in pairwise(span.nodes) for t in _cuts(a, b, span, ends)]
            spans.append(replace(span, nodes=(*nodes, span.nodes[-1])))
    return Plan(tuple(spans), plan.rings)


def _cuts(a: float, b: float, span: Span, sizes: tuple[float, float]) -> Iterator[float]:
    """The starts of the elements that fill a to b, given the sizes wanted at the two ends of the span."""
    first, last = (
        min(sizes[0] + _GROWTH * (s - span.nodes[0]), sizes[1] + _GROWTH * (span.nodes[-1] - s)) for s in (a, b)
    )
    if b - a <= 1.25 * min(first, last):
        yield a
        return
    cut = a + min(first, (b - a) / 2) if first <= last else b - min(last, (b - a) / 2)
    yield from _cuts(a, cut, span, sizes)
    yield from _cuts(cut, b, span, sizes)


def chosen_plan(model: Model, reference: Plan) -> Plan:
    """The user's counts and degrees, and the converged `reference` for whatever the user left open."""
    spans, rings = [], list(reference.rings)
    for i, segment in enumerate(model.segments):
        own = [span for span in reference.spans if span.segment == i]
        kind = ELEMENTS[segment.element]
        if is_chosen(segment):
            rings[i] = kind(segment.degree or kind.usual_degree)
        if segment.elements is not None:
            lengths = np.array([span.nodes[-1] - span.nodes[0] for span in own])
            counts = np.maximum(1, (segment.elements * lengths / lengths.sum()).astype(int))
            while counts.sum() < segment.elements:
                counts[np.argmax(lengths / counts)] += 1
            while counts.sum() > max(segment.elements, len(own)):
                counts[np.argmin(np.where(counts > 1, lengths / counts, np.inf))] -= 1
            own = [
                replace(span, nodes=tuple(np.linspace(span.nodes[0], span.nodes[-1], count + 1).tolist()))
                for span, count in zip(own, counts, strict=True)
            ]
        spans += own
    return Plan(tuple(spans), tuple(rings))


def finer_chosen_plan(model: Model, plan: Plan, excess: float, most: int) -> Plan | None:
    """More elements where the user chose the degree alone, to cut the error `excess` times. None if none can be had."""
    free = np.array([is_chosen(part) and part.elements is None for part in model.segments])[plan.segment]
    if excess <= 1 or not free.any():
        return None
    order = np.array([max(2, ring.degree - 1) for ring in plan.rings])[plan.segment]
    room = (most - (~free).sum()) // free.sum()
    pieces = np.where(free, np.minimum(np.ceil((1.5 * excess) ** (1 / order)), min(room, 16)), 1).astype(int)
    return plan.split(pieces) if room > 1 else None
