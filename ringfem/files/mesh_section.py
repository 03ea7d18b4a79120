"""A meridian as links between points of the r-z plane, and the chains that they form, each with its direction."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from elements.errors import InputError, warn
from elements.values import Array, shown_point
from ringfem.files.mesh_cells import Block, Cells

MOST_LINES = 100_000
EXACT = 1e-6  # of the size of the mesh: what single precision or a CAD kernel leaves of an exact position


class Link(NamedTuple):
    """A line element, or a band of a surface between two circles."""

    nodes: list[int]
    groups: frozenset[str]
    entity: Hashable  # the part of the drawing that it came from

    def reversed(self) -> Link:
        return self._replace(nodes=self.nodes[::-1])


class Section(NamedTuple):
    x: Array  # r + i z
    links: list[Link]


def components(count: int, pairs: Array) -> Array:
    """A label for each of `count` things, the same for those that `pairs` connect."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(pairs), dtype=bool), tuple(pairs.T)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)


def used(blocks: list[Block]) -> Array:
    return np.unique(np.concatenate([block.nodes.ravel() for block in blocks]))


def welded(points: Array, nodes: Array) -> Array:
    """For each of `nodes`, the one node that stands for all at its place."""
    from scipy.spatial import KDTree

    reach = EXACT * np.ptp(points[nodes], axis=0).max()
    if reach == 0:
        raise InputError("all its nodes are at one place; check the mesh")
    distinct, first, same = np.unique(points[nodes], axis=0, return_index=True, return_inverse=True)
    near = KDTree(distinct).query(distinct, k=8, distance_upper_bound=reach)[1]
    row, column = np.nonzero(near < len(distinct))
    label = components(len(distinct), np.column_stack([row, near[row, column]]))
    result = np.arange(len(points))
    result[nodes] = nodes[first[np.unique(label, return_index=True)[1][label]][same.ravel()]]
    return result


def in_plane(points: Array, nodes: Array) -> Array | None:
    """r + i z of every point, if `nodes` lie in the x-y plane or in one plane with the z axis."""
    x, y, z = np.nan_to_num(points, posinf=0, neginf=0).T
    reach = EXACT * np.abs(points[nodes]).max()
    across = x + 1j * y
    farthest = across[nodes][np.argmax(np.abs(across[nodes]))]
    if np.abs(z[nodes]).max() <= reach:
        r, height = x * (-1 if x[nodes].max() <= reach else 1), y
    else:
        turned = across * np.exp(-1j * np.angle(farthest))
        if np.abs(turned.imag[nodes]).max() > reach:
            return None
        r, height = turned.real, z
    return np.where(np.abs(r) <= reach, 0.0, r) + 1j * height


def line_plane(cells: Cells, group: str | None) -> Array:
    """r + i z of every node, in the plane of all the lines or, failing that, of those in the group."""
    for chosen in (None, group):
        nodes = used(cells.of(1, chosen) or cells.of(1))
        x = in_plane(cells.points, nodes)
        if x is not None and x.real[nodes].min() >= 0:
            return x
    what = "its lines" if group is None else f"the lines of group {group!r}"
    hint = "" if group is None else ". A group that is a circle round the axis names an edge, with `at`"
    if x is None:
        low, high = (shown_point(f(cells.points[nodes], axis=0)) for f in (np.min, np.max))
        raise InputError(
            f"{what} fill the box from {low} to {high}; draw the meridian in the x-y plane with y as the axis, or in "
            f"the x-z plane with z as the axis{hint}"
        )
    raise InputError(
        f"{what} lie on both sides of the axis, from r = {x.real[nodes].min():.6g} to {x.real[nodes].max():.6g}; draw "
        f"one half of the section, with the axis at x = 0{hint}"
    )


def line_section(cells: Cells, group: str | None) -> Section:
    blocks = cells.of(1)
    if (count := sum(len(block.nodes) for block in blocks)) > MOST_LINES:
        raise InputError(f"it has {count:,} lines, beyond the limit of {MOST_LINES:,}; make a coarser mesh")
    x, weld = line_plane(cells, group), welded(cells.points, used(blocks))
    names = defaultdict(set)
    for name, numbers in cells.groups.items():
        for number in np.intersect1d(numbers, np.concatenate([block.numbers for block in blocks])).tolist():
            names[number].add(name)
    # Inner nodes that were put on the chords, not on the curve, say nothing of its shape.
    bulge = max(_bulge(x[block.nodes]) for block in blocks)
    curved = bulge > EXACT * np.abs(x[used(blocks)]).max()
    links: dict[tuple[int, ...], Link] = {}
    on_axis = False
    for block in blocks:
        rows = weld[block.nodes if curved else block.nodes[:, :2]].tolist()
        for (first, last, *inner), entity, number in zip(rows, block.entities.tolist(), block.numbers, strict=True):
            if len(inner) == 1 and abs(x[first] - x[last]) < 0.75 * abs(x[first] - x[inner[0]]):
                # Abaqus lists the middle node second.
                last, inner = inner[0], [last]
            nodes = list(dict.fromkeys([first, *inner, last]))
            if x.real[nodes].max() <= 0:
                on_axis |= group is None or group in names[number]
            elif first != last and x.real[nodes].min() >= 0:
                # Gmsh 2.2 repeats a line for each group that it is in.
                key = tuple(sorted(nodes))
                before = links[key].groups if key in links else frozenset()
                links[key] = Link(nodes, before | names[number], entity)
    if on_axis:
        warn("the mesh has lines on the axis, which are left out; leave the axis out of the mesh, or name a group")
    return Section(x, list(links.values()))


def _bulge(x: Array) -> float:
    offset = (x - x[:, :1]) * np.exp(-1j * np.angle(x[:, 1:2] - x[:, :1]))
    return float(np.abs(offset.imag).max())


def path(links: list[Link]) -> list[int]:
    return [links[0].nodes[0], *(node for link in links for node in link.nodes[1:])]


def backward(links: list[Link]) -> list[Link]:
    return [link.reversed() for link in reversed(links)]


def chains(section: Section) -> list[list[Link]]:
    """The links in rows from one end, pole or branch to the next, lowest first, each row in its direction."""
    x, links = section
    meeting = defaultdict(list)
    for i, link in enumerate(links):
        meeting[link.nodes[0]].append(i)
        meeting[link.nodes[-1]].append(i)
    ends = {node for node, there in meeting.items() if len(there) != 2 or x[node].real == 0}
    left, found = set(range(len(links))), []
    for start in sorted(meeting, key=lambda node: (node not in ends, x[node].imag, x[node].real)):
        for i in meeting[start]:
            node, chain = start, []
            while i in left:
                left.remove(i)
                chain.append(links[i] if links[i].nodes[0] == node else links[i].reversed())
                if (node := chain[-1].nodes[-1]) not in ends:
                    i = sum(meeting[node]) - i
            if chain:
                found.append(chain)
    return sorted(_directed(x, found), key=lambda chain: [(p.imag, p.real) for p in x[chain[0].nodes]])


def warn_of_outline(x: Array) -> None:
    """A chain that closes round a sliver is most likely the two faces of a solid wall."""
    length = np.abs(np.diff(x)).sum()
    width = abs(np.diff(x.imag) @ (x.real[1:] + x.real[:-1])) / length
    if (x[0] == x[-1] or x[0].real == x[-1].real == 0) and max(width, abs(x[0] - x[-1])) < 0.025 * length:
        warn(
            f"the meridian closes round a strip about {width:.3g} wide, and is read as a hollow double wall; if "
            "these are the two faces of a solid wall, mesh its middle surface instead"
        )


def _directed(x: Array, found: list[list[Link]]) -> list[list[Link]]:
    """Each chain runs so that the integral of r^2 dz is positive: upward, with its normal out of what it encloses.

    A nearly flat chain at a branch carries on from, or into, the tallest chain that it meets.
    """
    done, flat = [], []
    tallest: dict[int, tuple[float, bool]] = {}  # at a node: that chain's height, and whether it starts there
    for chain in found:
        p = x[path(chain)]
        r, height = p.real, float(np.ptp(p.imag))
        volume = np.diff(p.imag) @ (r[1:] ** 2 + r[1:] * r[:-1] + r[:-1] ** 2)
        if (volume if height > 10 * EXACT * np.abs(p).max() else r[-1] - r[0]) < 0:
            chain = backward(chain)
        if height < 0.1 * np.ptp(r) and p[0] != p[-1]:
            flat.append(chain)
            continue
        done.append(chain)
        for node, starts in ((chain[0].nodes[0], True), (chain[-1].nodes[-1], False)):
            tallest[node] = max(tallest.get(node, (0.0, False)), (height, starts))
    for chain in flat:
        first, last = (tallest.get(node, (0.0, False)) for node in (chain[0].nodes[0], chain[-1].nodes[-1]))
        wrong = first[1] if first[0] > last[0] else last[0] > 0 and not last[1]
        done.append(backward(chain) if wrong else chain)
    return done
