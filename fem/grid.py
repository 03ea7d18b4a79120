"""A plan made into rings: the wall at their Gauss points, their unknowns, and their strains for every harmonic."""

from __future__ import annotations

from collections import deque
from functools import cached_property

import numpy as np

from elements import legendre, strains
from elements.curve import Meridian
from elements.form import Form
from elements.ring import SHARED
from elements.values import Array
from elements.wall import Wall
from fem.model import Model
from fem.plan import Plan
from fem.segment import Segment


class Gather:
    """Sums the rows of an array into `size` targets. A target of `size` or more drops its row."""

    def __init__(self, target: Array, size: int) -> None:
        rows = np.argsort(target, kind="stable")[: np.count_nonzero(target < size)]
        ordered = target[rows]
        # Within one layer no target repeats, so plain indexing can add it.
        depth = np.arange(len(rows)) - np.searchsorted(ordered, ordered)
        self._first = rows[depth == 0]
        self._layers = [(ordered[depth == k], rows[depth == k]) for k in range(1, depth.max(initial=0) + 1)]

    def __call__(self, values: Array) -> Array:
        sums = values[self._first]
        for target, rows in self._layers:
            sums[target] += values[rows]
        return sums


def wall_of(model: Model, index: int, s: Array, surface: Meridian) -> Wall:
    segment, name = model.segments[index], model._layout.names[index]
    h, material, ones = segment.thickness_at(s), segment.material, np.ones_like(s)
    added = sum(mass.per_area or 0.0 for mass in model.masses if mass.segments is None or name in mass.segments)
    mass = (material.density or 0.0) * h
    elastic = material.E * ones, material.nu * ones
    return Wall(s, *surface, h, *elastic, mass + added, mass * h**2 / 12, segment.foundation * ones)


class Grid:
    """Node k has the unknowns 4 k to 4 k + 3, and the layout's circles are the first nodes.

    A ring's columns run: `SHARED` on its first circle, the same on its second, then all others. Rings with fewer
    unknowns than the largest are padded with columns of zeros. The last `extra` unknowns are those of the columns
    that the shell stands on.
    """

    def __init__(self, model: Model, plan: Plan, extra: int = 0) -> None:
        self.model, self.plan, self.extra = model, plan, extra
        self.shears = any(ring.shears for ring in plan.rings)
        self.x, self.gauss_weights = legendre.gauss(max(ring.degree for ring in plan.rings) + 3)
        width, places = max(ring.size for ring in plan.rings), np.concatenate([self.x, [0.0, 1.0]])
        self.kinematics = np.zeros((10, len(plan), len(self.x), width))
        walls, meridians, lengths = [], [], []
        for i, ring in enumerate(plan.rings):
            own = plan.elements_of(i)
            s = plan.start[own, None] + plan.length[own, None] * places
            meridians.append(curve := np.array(model.segments[i].shape.at(s)))
            self._sharpen_poles(model.segments[i], curve, plan.length[own])
            ends = Meridian(*curve[..., -2:])
            surface, length = ring.geometry(Meridian(*curve[..., :-2]), ends, plan.length[own], self.x)
            rows = ring.kinematics(surface, ends, length, self.x)
            second = ring.size - 4 - len(ring.strain_unknowns)
            order = [*range(4), *range(second, second + 4), *range(4, second), *range(second + 4, ring.size)]
            self.kinematics[:, own, :, : ring.size] = rows[..., order]
            walls.append(wall_of(model, i, s[:, :-2], surface))
            lengths.append(length)
            if not ring.shears:
                walls[-1].rotary_inertia[:] = 0
        curves = np.concatenate(meridians, axis=1)
        self.wall, self.length = Wall.joined(walls), np.concatenate(lengths)
        # The true curve, which a faceted ring leaves.
        self.meridian, self.ends = Meridian(*curves[..., :-2]), Meridian(*curves[..., -2:])
        self.area = self.wall.r * self.length[:, None] * self.gauss_weights  # of each Gauss point, per radian
        self.strain_count = 9 if self.shears else 7 if self.wall.foundation.any() else 6
        self.law = self.wall.law_root(self.strain_count) * np.sqrt(self.area)[..., None, None]
        # Weighted so that the sum of their squares is twice the strain energy per radian.
        self.strain = self.weighted_strains(self.kinematics)
        self.motion = Form(strains.velocities(self.wall, self.kinematics, self.shears))
        self._number(width)

    def _sharpen_poles(self, segment: Segment, curve: Array, length: Array) -> None:
        """Next to a pole, r is divided by three times over, so it is measured from the pole to keep all its digits."""
        for element, at in ((0, segment.start), (-1, segment.end)):
            if at[0] == 0:
                r, slope = curve[0, element], curve[2, element, :-2] * length[element]
                running = legendre.running_integral(len(self.x))
                exact = -(running @ slope[::-1])[::-1] if element else running @ slope
                if np.abs(exact - r[:-2]).max() < 1e-11 * self.model._layout.size:
                    r[:-2] = exact

    def weighted_strains(self, kinematics: Array) -> Form:
        B = strains.strains(self.wall, kinematics, self.strain_count)
        return Form((self.law @ B.reshape(*B.shape[:3], -1)).reshape(B.shape))

    def _number(self, width: int) -> None:
        spans = self.plan.spans
        joints = 1 + max(max(span.joints) for span in spans)
        self.node_count = joints + len(self.plan) - len(spans)
        self.nodes = np.empty((len(self.plan), 2), int)
        self.unknowns = np.zeros((len(self.plan), width), int)
        # The degree by which each ring's unknown lies below the ring's own.
        self.margin = np.full((len(self.plan), width), 99)
        self.padding = np.ones((len(self.plan), width), bool)
        # For each joint: the ring, its end, and its strain unknowns there by name.
        self.arrivals: list[list[tuple[int, int, dict[str, int]]]] = [[] for _ in range(joints)]
        node, size, first = joints, 4 * self.node_count, 0
        for span in spans:
            ring, count = self.plan.rings[span.segment], len(span.nodes) - 1
            own, shared, inner = slice(first, first + count), len(ring.strain_unknowns), len(ring.interior)
            nodes = [span.joints[0], *range(node, node + count - 1), span.joints[1]]
            self.nodes[own, 0], self.nodes[own, 1] = nodes[:-1], nodes[1:]
            stride = (shared + inner) * np.arange(count)[:, None]
            self.unknowns[own, 8 : ring.size] = size + stride + np.arange(ring.size - 8)
            self.margin[own, 8 + shared : 8 + shared + inner] = ring.degree - np.array(ring.interior, int)
            self.padding[own, : ring.size] = False
            for end, (element, at) in enumerate(((first, size), (first + count - 1, size + count * (shared + inner)))):
                named = {name: at + k for k, name in enumerate(ring.strain_unknowns)}
                self.arrivals[span.joints[end]].append((element, end, named))
            node, size, first = node + count - 1, size + count * (shared + inner) + shared, first + count
        self.size = size + self.extra
        self.unknowns[:, :8] = (4 * self.nodes[:, :, None] + np.arange(4)).reshape(-1, 8)
        self.node_r, self.node_z = np.empty((2, self.node_count))
        self.node_r[self.nodes], self.node_z[self.nodes] = self.ends.r, self.ends.z
        circles = self.model._layout.circles
        self.node_r[: len(circles)], self.node_z[: len(circles)] = np.transpose([circle.at for circle in circles])

    @cached_property
    def _gather(self) -> Gather:
        return Gather(np.where(self.padding, self.size, self.unknowns).ravel(), self.size)

    def assemble(self, local: Array) -> Array:
        """[ring, unknown, column] summed into [unknown, column]."""
        sums = self._gather(local.reshape(-1, local.shape[-1]))
        return np.vstack([sums, np.zeros((self.extra, sums.shape[1]))]) if self.extra else sums

    @cached_property
    def inertia(self) -> Array:
        """The mass that goes with each component of `motion`, as [ring, point, component]."""
        parts = [self.wall.mass] * 3 + [self.wall.rotary_inertia] * (self.motion.components - 3)
        return np.stack(parts, axis=-1) * self.area[..., None]

    @cached_property
    def order(self) -> Array:
        """The unknowns by their distance, in rings, from a far end of the shell. This keeps the band narrow."""
        neighbours: list[list[int]] = [[] for _ in range(self.node_count)]
        for a, b in self.nodes.tolist():
            neighbours[a].append(b)
            neighbours[b].append(a)
        last = 0
        for _ in range(2):
            depth, queue = {last: 0}, deque([last])
            while queue:
                last = queue.popleft()
                for other in neighbours[last]:
                    if other not in depth:
                        depth[other] = depth[last] + 1
                        queue.append(other)
        level = np.empty(self.node_count)
        level[list(depth)] = list(depth.values())
        # An unknown that two rings share falls midway between them.
        real = self.unknowns[~self.padding]
        middle = np.broadcast_to(level[self.nodes].mean(axis=1)[:, None], self.padding.shape)[~self.padding]
        rank = np.bincount(real, middle) / np.bincount(real)
        rank[: 4 * self.node_count] = np.repeat(level, 4)
        if self.extra:
            # The columns' unknowns follow those of their circle directly.
            node = self.model._layout.circle_of["columns", 0]
            rank[4 * node : 4 * node + 4] -= 0.1
            rank = np.append(rank, np.full(self.extra, rank[4 * node]))
        return np.argsort(rank, kind="stable")

    def labels(self) -> list[tuple[str, float, float]]:
        """The name of each unknown, with the r and z of its circle or of the middle of its ring."""
        found = {}
        for e, i in enumerate(self.plan.segment.tolist()):
            ring, (a, b) = self.plan.rings[i], ((self.node_r[k], self.node_z[k]) for k in self.nodes[e])
            middle = (a[0] + b[0]) / 2, (a[1] + b[1]) / 2
            names = [(name, a) for name in SHARED] + [(name, b) for name in SHARED]
            names += [(name, a) for name in ring.strain_unknowns]
            names += [(f"interior {k}", middle) for k in range(1, len(ring.interior) + 1)]
            names += [(name, b) for name in ring.strain_unknowns]
            for unknown, (name, at) in zip(self.unknowns[e].tolist(), names, strict=False):
                found[unknown] = name, float(at[0]), float(at[1])
        own = [(f"columns {k + 1}", *self.model.columns[0].at) for k in range(self.extra)]
        return [found[k] for k in range(self.size - self.extra)] + own
