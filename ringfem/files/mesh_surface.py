"""The meridian of a surface mesh.

Closed rows of edges at one radius and height are circles of the shell. They cut the surface into bands, and the nodes
of a band, whatever their pattern, fall on one curve of the r-z plane.
"""

from __future__ import annotations

import math
from typing import NoReturn

import numpy as np

from elements.errors import InputError
from elements.values import Array, shown_point
from ringfem.files.mesh_cells import Cells
from ringfem.files.mesh_section import EXACT, Link, Section, components, used, welded

_ROUND = 2e-5  # of the size of the mesh: how far a node may lie from the surface of revolution, as with five digits
_CURVED = {
    "triangle6": [(0, 3, 5), (1, 4, 3), (2, 5, 4), (3, 4, 5)],
    "quad8": [(0, 4, 7), (1, 5, 4), (2, 6, 5), (3, 7, 6), (4, 5, 7), (5, 6, 7)],
    "quad9": [(0, 4, 7), (1, 5, 4), (2, 6, 5), (3, 7, 6), (4, 5, 8), (5, 6, 8), (6, 7, 8), (7, 4, 8)],
}


class Surface:
    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.nodes = used(cells.of(2))
        self.points = np.nan_to_num(cells.points, posinf=0, neginf=0)
        self.size = float(np.ptp(self.points[self.nodes], axis=0).max())
        self._triangulate()
        sides = np.sort(self.triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
        keys, self.edge_of, self.shared = np.unique(
            sides @ [len(self.points), 1], return_inverse=True, return_counts=True
        )
        self.sides = self.edge_of.reshape(-1, 3)
        self.edges = np.column_stack(np.divmod(keys, len(self.points)))
        self.lengths = np.linalg.norm(np.diff(self.points[self.edges], axis=1)[:, 0], axis=1)
        self._find_axis()

    def _triangulate(self) -> None:
        weld, parts = welded(self.points, self.nodes), []
        blocks = self.cells.of(2)
        # Inner nodes that were put on the chords, not on the surface, say nothing of its shape.
        curved = all(block.kind in _CURVED for block in blocks) and any(
            np.abs(p[:, 3 if b.kind == "triangle6" else 4] - p[:, :2].mean(axis=1)).max() > _ROUND * self.size
            for b in blocks
            for p in [self.points[b.nodes]]
        )
        for block in blocks:
            kind = block.kind.lower()
            corners = 3 if "triangle" in kind else 4 if "quad" in kind else block.nodes.shape[1]
            for three in _CURVED[kind] if curved else [(0, i, i + 1) for i in range(1, corners - 1)]:
                parts.append(np.column_stack([np.sort(weld[block.nodes[:, three]]), block.entities, block.numbers]))
        rows = np.concatenate(parts)
        rows = rows[(np.diff(rows[:, :3]) > 0).all(axis=1)]
        if not len(rows):
            raise InputError("its surface cells have no area; check the mesh")
        # Gmsh 2.2 repeats a cell for each group that it is in.
        self.triangles, first, same = np.unique(rows[:, :3], axis=0, return_index=True, return_inverse=True)
        self.entities, self.numbers, self.triangle_of = rows[first, 3], rows[:, 4], same.ravel()

    def _find_axis(self) -> None:
        """Of z, y and x, the first round which the normals and the free edges are about as true as round any."""
        corners = self.points[self.triangles]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        free, trials = self.shared == 1, []
        for name, a, b, up in (("z", 0, 1, 2), ("y", 2, 0, 1), ("x", 1, 2, 0)):
            across = self.points[:, a] + 1j * self.points[:, b]
            across -= self._center(across)
            r = np.abs(across)
            x = np.where(r <= EXACT * self.size, 0.0, r) + 1j * self.points[:, up]
            outward = np.exp(-1j * np.angle(across[self.triangles].mean(axis=1)))
            askew = np.abs(((normals[:, a] + 1j * normals[:, b]) * outward).imag).sum()
            score = askew / max(np.linalg.norm(normals, axis=1).sum(), 1e-300)
            if free.any():
                score += np.abs(np.diff(x[self.edges[free]])).sum() / self.lengths[free].sum()
            trials.append((score, name, x, across))
        best = min(trial[0] for trial in trials)
        _, self.axis, self.x, self.across = next(trial for trial in trials if trial[0] <= 1.5 * best + 1e-3)

    def _center(self, across: Array) -> complex:
        """The origin, unless the first free edge or branch is a circle round some other point."""
        rim = self.edges[self.shared != 2]
        if not len(rim):
            return 0j
        label = components(len(across), rim)
        p = across[label == label[rim[0, 0]]]
        p, mean = p - p.mean(), p.mean()
        fit = np.linalg.lstsq(np.column_stack([p.real, p.imag, np.ones(len(p))]), np.abs(p) ** 2, rcond=None)[0]
        center = complex(fit[0], fit[1]) / 2
        spread = np.ptp(np.abs(p - center))
        elsewhere = np.ptp(np.abs(p + mean)) > max(3 * spread, EXACT * self.size)
        return complex(center + mean) if elsewhere and spread < 1e-3 * self.size else 0j

    def _refuse(self, node: int, deviation: float) -> NoReturn:
        raise InputError(
            f"it is not a shell of revolution: round the {self.axis} axis, the node at "
            f"{shown_point(self.points[node])} deviates by {deviation:.3g}, where {self.allowed:.3g} is allowed. If "
            "that is only rounding or noise, give its size as smoothing"
        )

    def _circles(self) -> tuple[Array, Array, Array]:
        """Which edges lie along circles; each node's circle, or -1; and r + i z of the circles. A pole is one too."""
        x, edges, count = self.x, self.edges, len(self.x)
        drift = np.abs(x[edges[:, 0]] - x[edges[:, 1]])
        rim = self.shared != 2
        if (across := rim & (drift > np.maximum(0.3 * self.lengths, 2 * self.allowed))).any():
            i = np.argmax(drift * across)
            if np.ptp(self.points[self.nodes], axis=0).min() <= self.allowed:
                raise InputError(
                    f"it is flat, and its edge at {shown_point(self.points[edges[i, 0]])} deviates by {drift[i]:.3g} "
                    "from a circle; if it is the section of a solid wall, mesh the wall's middle line instead"
                )
            raise InputError(
                f"it is not a shell of revolution: the edge at {shown_point(self.points[edges[i, 0]])} deviates by "
                f"{drift[i]:.3g} from a circle round the {self.axis} axis. Mesh the whole middle surface, with no "
                "opening, rib or unjoined seam; or give the meridian as lines"
            )
        along = rim | (drift <= np.minimum(2 * self.allowed, 0.3 * self.lengths))
        label = components(count, edges[along])
        held = np.bincount(label)
        mean = (np.bincount(label, x.real) + 1j * np.bincount(label, x.imag)) / held
        off = np.abs(x - mean[label])
        if rim.any() and off[worst := edges[rim].flat[np.argmax(off[edges[rim]])]] > self.allowed:
            self._refuse(worst, off[worst])
        # A circle has an edge across the half plane theta = pi, and one across every other.
        sector = np.floor(np.angle(self.across) * 3 / math.tau + 0.1234) % 3
        ends = sector[edges]
        circle = np.ones(len(held), dtype=bool)
        for k in range(3):
            crossing = along & (ends[:, 0] != ends[:, 1]) & (ends != k).all(axis=1)
            circle &= np.bincount(label[edges[crossing, 0]], minlength=len(held)) > 0
        circle &= np.bincount(label[edges[along, 0]], minlength=len(held)) >= held
        circle[label[off > self.allowed]] = False
        circle |= mean.real == 0
        return along & circle[label[edges[:, 0]]], np.where(circle[label], label, -1), mean

    def _check_facets(self) -> None:
        """The nodes of a square tube lie on circles too. Level cells may be of any size."""
        sloping = np.ptp(self.x.imag[self.triangles], axis=1) > self.allowed
        edges = self.edges[(self.shared != 2) | np.isin(np.arange(len(self.edges)), self.sides[sloping])]
        wide = edges[self.x.real[edges].min(axis=1) > 0.7 * self.x.real[self.nodes].max()]
        step = np.abs(np.angle(self.across[wide[:, 0]] / self.across[wide[:, 1]])).max(initial=0)
        if step > math.radians(50):
            raise InputError(
                f"it has cells that span {math.degrees(step):.0f} degrees round the {self.axis} axis, so it deviates "
                f"by {1 - math.cos(step / 2):.0%} of its radius from a shell of revolution; use at least 8 round it"
            )

    def section(self, smoothing: float | None, group: str | None) -> Section:
        self.allowed = max(_ROUND * self.size, 2 * (smoothing or 0))
        on_circle, circle_of, circles = self._circles()
        self._check_facets()
        # Triangles and edges are numbered in one row, and each triangle is joined to its edges that are no circles.
        count, inner = len(self.triangles), np.flatnonzero(~on_circle[self.edge_of])
        label = components(count + len(self.edges), np.column_stack([inner // 3, count + self.edge_of[inner]]))
        band_of = np.unique(label[:count], return_inverse=True)[1]
        held, shares = np.bincount(band_of), {}
        for name, numbers in self.cells.groups.items():
            inside = np.unique(self.triangle_of[np.isin(self.numbers, numbers)])
            shares[name] = np.bincount(band_of[inside], minlength=len(held)) / held
        if group is not None and (shares[group] % 1).any():
            raise InputError(f"group {group!r} does not go all the way round between two circles; make it a whole band")
        x, links, lids = list(circles), [], set()
        for band, members in enumerate(np.split(np.argsort(band_of), np.cumsum(held)[:-1])):
            ends, row = self._band(members, circle_of, circles)
            # The axis may pass along an edge of a flat lid, and so through two of its triangles.
            if len(row) < 2 or (len(ends) == 1 and len(row) == 2 and ends[0] in lids):
                continue
            if len(ends) == 1 and len(row) == 2:
                lids.add(ends[0])
            nodes = list(range(len(x), len(x) + len(row)))
            x += list(row)
            for end, circle in zip((0, -1), ends, strict=False):
                nodes[end] = circle
            if row[0] == row[-1]:
                nodes[-1] = nodes[0]
            groups = frozenset(name for name, share in shares.items() if share[band] == 1)
            links.append(Link(nodes, groups, frozenset(self.entities[members].tolist())))
        return Section(np.array(x), links)

    def _band(self, members: Array, circle_of: Array, circles: Array) -> tuple[list[int], Array]:
        """The circles at which a band begins and ends, and its meridian from the first."""
        nodes = np.unique(self.triangles[members])
        ends = np.unique(circle_of[nodes][circle_of[nodes] >= 0]).tolist()
        loose = circle_of[nodes] < 0
        if len(ends) == 2 and not loose.any():
            return ends, circles[ends]
        if len(ends) == 1 and not loose.any():
            # Triangles with every corner on one circle are slivers along it, or a flat lid if they cover the axis.
            p = self.across[self.triangles[members]]
            turn = np.abs(np.angle(p * np.roll(p, 1, axis=1).conj())).sum(axis=1)
            return ends, np.append(circles[ends], 1j * circles[ends].imag if turn.max() > math.tau - 1e-3 else [])
        x = np.where(loose, self.x[nodes], circles[circle_of[nodes]])
        if len(ends) > 2:
            self._refuse(nodes[0], float(np.abs(x - x[0]).max()))
        edges = np.unique(self.sides[members])
        pairs = np.searchsorted(nodes, self.edges[edges])
        if len(ends) < 2 and x.real[loose].min() > self.lengths[edges].max():
            # A torus: its nodes are put in order by their angle round the middle of the tube.
            middle = complex(x.real.max() + x.real.min(), x.imag.max() + x.imag.min()) / 2
            first = circles[ends[0]] if ends else x[0]
            s = np.angle((x - middle) / (first - middle)) % math.tau * abs(first - middle) * (x != first)
            x, s, nodes = np.append(x, first), np.append(s, math.tau * abs(first - middle)), np.append(nodes, nodes[0])
            first_node, last_node = int(np.argmin(s)), len(x) - 1
        else:
            start = circle_of[nodes] == ends[0] if ends else np.arange(len(x)) == np.argmin(x.real)
            s = _distances(x, pairs, np.flatnonzero(start))
            first_node = int(np.argmax(start))
            last_node = int(np.argmax(circle_of[nodes] == ends[1] if len(ends) == 2 else s))
        length = s[last_node]
        gap = max(min(0.15 * float(np.median(self.lengths[edges])), length / 16), length / 1000)
        kept = [first_node]
        order = np.argsort(s)
        while (i := np.searchsorted(s[order], s[kept[-1]] + gap, "right")) < len(s) and s[order[i]] < length - gap:
            kept.append(order[i])
        kept.append(last_node)
        row = x[kept]
        off = _deviations(x, row, np.searchsorted(s[kept], s) - 1)
        if not off.max() <= self.allowed:
            self._refuse(nodes[np.argmax(off)], off.max())
        if row[0] != row[-1] and len(ends) < 2:
            row = _closed(row) if ends else _closed(_closed(row[::-1])[::-1])
        return ends, row


def _distances(x: Array, pairs: Array, start: Array) -> Array:
    """How far along the meridian each node lies from the nodes `start`, by way of the edges."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    lengths = np.abs(x[pairs[:, 0]] - x[pairs[:, 1]]) + 1e-300
    graph = coo_array((lengths, tuple(pairs.T.astype(np.int32))), shape=(len(x), len(x))).tocsr()
    return np.asarray(dijkstra(graph, directed=False, indices=start, min_only=True))


def _deviations(x: Array, row: Array, span: Array) -> Array:
    """How far each point lies from the curve through `row`, which near each span is a polynomial of degree 1 to 5."""
    span = np.clip(span, 0, len(row) - 2)
    chord = row[span + 1] - row[span]
    least = np.abs(x - row[span])
    with np.errstate(all="ignore"):
        u = (x - row[span]) / chord
        for count in {2, min(4, len(row)), min(6, len(row))}:
            first = np.clip(span + 1 - count // 2, 0, len(row) - count)
            near = (row[first[:, None] + np.arange(count)] - row[span, None]) / chord[:, None]
            y = near.imag.copy()
            for k in range(1, count):  # Neville's scheme
                low, high = near.real[:, :-k], near.real[:, k:]
                y = ((u.real[:, None] - low) * y[:, 1:] - (u.real[:, None] - high) * y[:, :-1]) / (high - low)
            least = np.fmin(least, np.abs((u.imag - y[:, 0]) * chord))
    return least


def _closed(row: Array) -> Array:
    """A meridian that stops short of the axis, carried on to its pole, round which z is a polynomial in r^2."""
    near = row[-4:]
    scale = near.real.max()
    z = np.linalg.lstsq(np.vander((near.real / scale) ** 2, len(near)), near.imag, rcond=None)[0][-1]
    return np.append(row if row[-1].real > 0.3 * abs(row[-1] - row[-2]) else row[:-1], 1j * z)
