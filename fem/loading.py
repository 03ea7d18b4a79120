"""The loads of a model on one mesh, as real columns.

A column is one harmonic of one case with a `phase`: it stands for its real values times that phase, as a complex
amplitude (see `fem.pattern`). Harmonic 0 has the one phase 1 + i, which keeps even and odd quantities both.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from boundary.edges import Edge, axes
from boundary.ring_beam import section_motion
from elements.errors import place
from elements.values import Array
from fem.attachments import edge_springs
from fem.grid import Grid, wall_of
from fem.layout import label
from fem.load import Load
from fem.loads import Gravity
from fem.model import Model
from fem.reduction import held_directions


class Waves(NamedTuple):
    """For each column: its harmonic, its case by position, and its phase."""

    n: Array
    case: Array
    phase: Array

    def take(self, which: Array | slice) -> Waves:
        return Waves(self.n[which], self.case[which], self.phase[which])


def last_harmonics(model: Model, case: str) -> list[int | None]:
    """The last harmonic of each load of a case; None where the series has no end."""
    loads = [load._last_harmonic() for load in model.loads if load.case == case]
    return loads + [edge.harmonic for edge in model.edges if edge.case == case and _has_values(edge)]


def _has_values(edge: Edge) -> bool:
    return bool(edge.forces.any() or edge.displacements.any())


class Loading:
    """Each term is a set of real arrays, times an amplitude for each harmonic. The arrays are, by name:

    traction [ring, point, 3], weighted by area; heat [ring, point, strain], weighted as strains are; line, spring and
    given [circle, 4], for loads, the pull of settled springs, and held displacements; ring_force [ring beam, 3];
    ring_heat [ring beam]; pull [3] and ground [4] for the columns.
    """

    def __init__(self, grid: Grid, cases: Sequence[str]) -> None:
        self.grid, self.model, self.cases = grid, grid.model, tuple(cases)
        self._layout, self._held = grid.model._layout, held_directions(grid)
        self._terms: list[tuple[int, Callable[[Array], Array], complex, dict[str, Array]]] = []
        for i, load in enumerate(self.model.loads):
            if load.case in self.cases:
                with place(label("loads", i, load)):
                    self._add(load.case, load._amplitudes, dict(self._arrays(i, load)))
        for i, edge in enumerate(self.model.edges):
            if edge.case in self.cases and _has_values(edge):
                circle = self._layout.circle_of["edges", i]
                directions = axes(edge.frame, self._layout.tangent(circle, edge))
                directions = directions * [1, 1 if edge.harmonic else 1j, 1, 1]
                arrays = {
                    "line": self._on_circle(circle, self._layout.circles[circle].at[0] * edge.forces @ directions),
                    "given": self._on_circle(circle, edge.displacements @ directions),
                }
                self._add(edge.case, partial(np.equal, edge.harmonic), arrays)

    def _add(self, case: str, amplitudes: Callable[[Array], Array], arrays: dict[str, Array]) -> None:
        for unit, part in ((1 + 0j, np.real), (1j, np.imag)):
            if real := {name: part(array) for name, array in arrays.items() if part(array).any()}:
                self._terms.append((self.cases.index(case), amplitudes, unit, real))

    def _on_circle(self, circle: int, values: Array) -> Array:
        found = np.zeros((len(self._layout.circles), 4), complex)
        found[circle] = values
        return found

    def _arrays(self, index: int, load: Load) -> Iterator[tuple[str, Array]]:
        circle = self._layout.circle_of.get(("loads", index))
        if circle is None:
            yield from self._on_wall(load)
            yield from self._on_attachments(load)
            return
        force = load._line_force(self._layout.circles[circle].at[0], self._layout.tangent(circle, load))
        if force is not None:
            yield "line", self._on_circle(circle, force)
        if (ground := load._ground_motion()) is not None:
            if circle in self._held:
                yield "given", self._on_circle(circle, ground @ self._held[circle].T @ self._held[circle])
                yield "spring", self._on_circle(circle, edge_springs(self.model)[circle] @ ground)
            if self._layout.circle_of.get(("columns", 0)) == circle:
                yield "ground", ground

    def _on_wall(self, load: Load) -> Iterator[tuple[str, Array]]:
        grid, pull = self.grid, load._body_force()
        traction, heat = np.zeros((*grid.area.shape, 3)), np.zeros((*grid.area.shape, grid.strain_count))
        for i, (name, segment) in enumerate(zip(self._layout.names, self.model.segments, strict=True)):
            if not load._acts_on(name):
                continue
            own = grid.plan.elements_of(i)
            wall = grid.wall[own]
            if (force := load._traction(segment, wall)) is not None:
                traction[own] += force
            if pull is not None:
                weightless = [
                    m for m in self.model.masses if not m.weight and (m.segments is None or name in m.segments)
                ]
                spared = sum(mass.per_area or 0.0 for mass in weightless) * isinstance(load, Gravity)
                traction[own] += (wall.mass - spared)[..., None] * pull
            if (warmth := load._temperature(wall)) is not None:
                expansion = segment.material.expansion or 0.0
                heat[own, :, 0] = heat[own, :, 1] = expansion * warmth[0]
                heat[own, :, 3] = heat[own, :, 4] = expansion * warmth[1] / wall.thickness
        yield "traction", traction * grid.area[..., None]
        if heat.any():
            yield "heat", (grid.law @ heat[..., None])[..., 0]

    def _on_attachments(self, load: Load) -> Iterator[tuple[str, Array]]:
        model, layout, pull = self.model, self._layout, load._body_force()
        force, heat = np.zeros((len(model.rings), 3)), np.zeros(len(model.rings))
        for i, (name, ring) in enumerate(zip(model.ring_names, model.rings, strict=True)):
            if load._acts_on(name):
                if pull is not None:
                    force[i] = (ring.material.density or 0.0) * ring.section[0] * ring.radius * pull
                stations = layout.circles[layout.circle_of["rings", i]].stations
                segment, s = min(stations, key=lambda own: (not load._acts_on(layout.names[own[0]]), own[0]))
                at = np.array([s])
                warmth = load._temperature(wall_of(model, segment, at, model.segments[segment].shape.at(at)))
                if warmth is not None:
                    heat[i] = (ring.material.expansion or 0.0) * warmth[0][0]
        yield from (("ring_force", force), ("ring_heat", heat))
        if pull is None:
            return
        line = np.zeros((len(layout.circles), 4))
        for i, mass in enumerate(model.masses):
            if mass.at is not None and (mass.weight or not isinstance(load, Gravity)):
                circle = layout.circles[k := layout.circle_of["masses", i]]
                if load._acts_on(layout.names[min(circle.stations)[0]]):
                    line[k, :3] += circle.at[0] * (mass.per_length or 0.0) * pull
        yield "line", line
        if model.columns and load._acts_on(model.columns[0].name or "columns 1"):
            yield "pull", pull

    def _factors(self, waves: Waves) -> Array:
        """How much of each term each column holds."""
        found = np.zeros((len(self._terms), len(waves.n)))
        for row, (case, amplitudes, unit, _) in zip(found, self._terms, strict=True):
            if (own := waves.case == case).any():
                amplitude = amplitudes(waves.n[own]) * unit
                part = (amplitude * waves.phase[own].conj()).real
                row[own] = np.where(np.abs(part) > 1e-13 * np.abs(amplitude), part, 0.0)
        return found

    def all_waves(self, lasts: Sequence[int]) -> Waves:
        """Every column up to the last harmonic of each case, in order of harmonic."""
        n = np.concatenate([np.arange(1, 2 * last + 2) // 2 for last in lasts])
        case = np.repeat(np.arange(len(lasts)), [2 * last + 1 for last in lasts])
        phase = np.concatenate([[1 + 1j, *[1, 1j] * last] for last in lasts])
        return Waves(n, case, phase).take(np.argsort(n, kind="stable"))

    def is_loaded(self, waves: Waves) -> Array:
        """Whether each column carries any load. Terms that cancel, as those of opposite point forces do, are none."""
        factors = self._factors(waves)
        groups: dict[tuple[tuple[str, bytes], ...], list[Array]] = {}
        for row, (_, _, _, arrays) in zip(factors, self._terms, strict=True):
            first = next(iter(arrays.values()))
            size = first.flat[np.argmax(np.abs(first))]
            key = tuple((name, (array / size + 0.0).tobytes()) for name, array in arrays.items())
            groups.setdefault(key, []).append(row * size)
        loaded = np.zeros(len(waves.n), bool)
        for rows in groups.values():
            loaded |= np.abs(np.sum(rows, axis=0)) > 1e-11 * np.abs(rows).sum(axis=0)
        return loaded

    def arrays(self, waves: Waves, only: Sequence[str] = ()) -> dict[str, Array]:
        """The summed arrays, each with a last axis for the columns. An array that no term has is left out."""
        found: dict[str, Array] = {}
        for row, (_, _, _, arrays) in zip(self._factors(waves), self._terms, strict=True):
            for name, array in arrays.items() if row.any() else ():
                if not only or name in only:
                    found[name] = found.get(name, 0.0) + array[..., None] * row
        line = found.setdefault("line", np.zeros((len(self._layout.circles), 4, len(waves.n))))
        for i, ring in enumerate(self.model.rings if "ring_force" in found else ()):
            motion = section_motion(ring.at[0], ring.offset, waves.n)[:, :3]
            line[self._layout.circle_of["rings", i]] += np.einsum("wij,iw->jw", motion, found["ring_force"][i])
        return found

    def largest_heat(self, case: int) -> float:
        """About the largest strain that a case may leave free of stress: of heat, or the noise of a settlement."""
        root = self.grid.law[..., 1, 1, None]
        own = [arrays for index, _, _, arrays in self._terms if index == case]
        wall = [np.abs(arrays["heat"] / root).max() for arrays in own if "heat" in arrays]
        moved = [arrays["given"][:, :3] for arrays in own if "given" in arrays]
        grounds = (load._ground_motion() for load in self.model.loads if load.case == self.cases[case])
        moved += [ground[:3] for ground in grounds if ground is not None]
        wall += [1e-3 * np.abs(motion).max() / self._layout.size for motion in moved]
        return max([0.0, *wall, *(np.abs(arrays["ring_heat"]).max() for arrays in own if "ring_heat" in arrays)])
