"""Loads on the section. They are drawn from what the solver asks of a load, so a new kind needs no code here."""

from __future__ import annotations

from dataclasses import fields
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path

from boundary.edges import PAIRS, axes
from elements.profile import Table
from elements.values import Array
from fem.grid import wall_of
from fem.load import Load, PatternedLoad
from fem.loads import Hydrostatic
from fem.model import Model
from fem.series import taper
from ringfem.output.plots.canvas import COLOURS, GREY, Entries, dress, label, title
from ringfem.output.plots.lettering import degrees, number, span
from ringfem.output.plots.outline import extent, patch, size_of, stations, traced, xy

_ANGLES = np.linspace(-180, 180, 721)
_UNSAID = ("case", "segments", "segment", "at", "frame", "cos", "sin", "around")


def is_patterned(load: Load) -> bool:
    return isinstance(load, PatternedLoad) and load._last_harmonic() != 0


def pattern(load: Load) -> Array:
    """The coefficient of a load at `_ANGLES`."""
    if isinstance(load, PatternedLoad) and load._series is None:
        angle, coefficient = load._polygon
        return np.interp((_ANGLES - load.theta - angle[0]) % 360 + angle[0], angle, coefficient)
    last = load._last_harmonic()
    n = np.arange((360 if last is None else last) + 1)
    amplitudes = load._amplitudes(n) * (taper(n, 360) if last is None else 1)
    return (np.exp(1j * np.outer(np.radians(_ANGLES), n)) @ amplitudes).real


def _meridian(load: Load) -> tuple[float, str]:
    """The coefficient to draw a load with: that of theta = 0, or of its peak if little of it acts there."""
    if not isinstance(load, PatternedLoad):
        return 1.0, ""
    curve = pattern(load)
    size, i = np.abs(curve), len(curve) // 2
    if size[i] < 0.3 * size.max():
        i = int(np.argmax(size - 1e-9 * size.max() * np.abs(_ANGLES - 0.1)))
    where = "; drawn at " + degrees(_ANGLES[i]).replace(" ", "\xa0")
    return curve[i], where * bool(is_patterned(load) or curve[i] != 1)


def _wording(load: Load) -> str:
    said = []
    for field in fields(load):
        value = getattr(load, field.name)
        if field.name in _UNSAID or value is None or (field.name == "theta" and not value):
            continue
        if isinstance(value, Table):
            value = span(min(row[1] for row in value.rows), max(row[1] for row in value.rows))
        text = "by a function" if callable(value) else number(value) if isinstance(value, float) else value
        said.append(f"{field.name}\xa0{text}".removeprefix("value\xa0"))
    if load._body_force() is not None and (names := getattr(load, "segments", None)):
        said.append(f"on {', '.join(names)}")
    return f"{load.type}: {', '.join(said)}" + "; dashes on the warmer face" * bool(getattr(load, "difference", 0))


def arrows(ax: Axes, tails: Any, tips: Any, colour: str, width: float = 0.01, gid: str = "load") -> None:
    tails, steps = np.atleast_1d(tails), np.atleast_1d(tips - tails)
    style: dict[str, Any] = {"headwidth": 4.5, "headlength": 6, "headaxislength": 5.5, "minlength": 0, "gid": gid}
    style |= {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "inches", "width": width, "zorder": 3}
    ax.quiver(tails.real, tails.imag, steps.real, steps.imag, color=colour, **style)
    ax.update_datalim(xy(np.append(tails, tips)))


def _turning(ax: Axes, at: complex, sign: float, colour: str) -> None:
    """A curved arrow, counter-clockwise if `sign` is positive."""
    arc = np.exp(1j * sign * np.linspace(-0.6, 0.9, 24) * np.pi)
    barbs = arc[-1] * (1 - 0.45j * sign * np.array([np.exp(0.75j * sign), 0, np.exp(-0.3j * sign)]))
    marker = Path.make_compound_path(Path(xy(arc)), Path(xy(barbs)))
    ax.plot(at.real, at.imag, marker=marker, markersize=19, mfc="none", mec=colour, mew=1.2, zorder=5, gid="moment")


class _Case:
    """The loads of one case. Spread loads share a scale, and stand on one another."""

    def __init__(self, ax: Axes, model: Model, loads: list[Load]) -> None:
        self.ax, self.model, self.size = ax, model, size_of(model)
        self.walls, self.heaps = [], []
        for i, (name, segment) in enumerate(zip(model.segment_names, model.segments, strict=True)):
            s = stations(segment, np.concatenate([[], *(x._breaks(segment) for x in loads if x._acts_on(name))]))
            self.walls.append(wall_of(model, i, s, segment.shape.at(s)))
            self.heaps.append(np.tile(self.walls[-1].thickness / 2, (2, 1)))
        self.tractions = [self._tractions(load) for load in loads]
        largest = max((np.abs(t).max() for own in self.tractions for t in own.values()), default=0.0)
        # Arrows inside the shell must not cross its axis.
        inside = any((t.real > 0).any() for own in self.tractions for t in own.values())
        self.scale = min(0.15 * self.size, 0.5 * extent(model)[0] if inside else np.inf) / (largest or 1.0)
        self.pulls = 0

    def _tractions(self, load: Load) -> dict[int, Array]:
        found, factor = {}, _meridian(load)[0]
        for i, (name, segment) in enumerate(zip(self.model.segment_names, self.model.segments, strict=True)):
            if load._acts_on(name) and (traction := load._traction(segment, self.walls[i])) is not None:
                found[i] = factor * (traction[:, 0] + 1j * traction[:, 2])
        return found

    def spread(self, i: int, traction: Array, colour: str) -> None:
        s, heap = self.walls[i].s, self.heaps[i]
        (point, normal), step = traced(self.model.segments[i], s), traction * self.scale
        loaded = np.abs(step) > 0
        if not loaded.any():
            return
        across = (step * normal.conj()).real
        first, last = s[loaded][[0, -1]]
        count = max(2, round((last - first) / (0.08 * self.size)))
        picks = np.unique(np.searchsorted(s, first + (last - first) * (np.arange(count) + 0.5) / count))
        picks = picks[loaded[picks]]
        if np.abs(across).max() < 1e-6 * np.abs(step).max():
            middle = (point - normal * (heap[0] + 0.02 * self.size))[picks]
            half = step[picks] / np.abs(step).max() * 0.025 * self.size
            arrows(self.ax, middle - half, middle + half, colour)
            heap[0] += 0.04 * self.size
            return
        # An arrow ends on the face that it pushes.
        side, own = (across < 0).astype(int), np.arange(len(s))
        tip = point + normal * (2 * side - 1) * heap[side, own]
        tail = tip - step
        patch(self.ax, np.append(tip, tail[::-1]), facecolor=colour, alpha=0.13, linewidth=0)
        self.ax.plot(*xy(np.where(loaded, tail, np.nan)).T, color=colour, linewidth=0.7)
        arrows(self.ax, tail[picks], tip[picks], colour)
        heap[side, own] += np.abs(across)

    def heat(self, load: Load, colour: str) -> None:
        """A band along the wall. With a difference, a line marks the warmer face."""
        for i, name in enumerate(self.model.segment_names):
            if load._acts_on(name) and (heat := load._temperature(self.walls[i])) is not None:
                point, normal = traced(self.model.segments[i], self.walls[i].s)
                band = np.where((heat[0] != 0) | (heat[1] != 0), point, np.nan)
                self.ax.plot(*xy(band).T, color=colour, linewidth=8, alpha=0.3, solid_capstyle="butt", gid="heat")
                side = np.where(heat[1] == 0, np.nan, np.sign(heat[1] * _meridian(load)[0]))
                face = point + side * normal * (self.walls[i].thickness / 2 + 0.025 * self.size)
                self.ax.plot(*xy(face).T, color=colour, linewidth=1.2, dashes=(3, 1.5), gid="warmer face")

    def pull(self, force: Array, colour: str) -> None:
        """One broad arrow above the shell, for a force on all its mass."""
        radius, _, high = extent(self.model)
        if direction := complex(force[0], force[2]):
            middle = 0.3 * radius + self.size * (0.16 * self.pulls + 0.13j) + 1j * high
            half = 0.06 * self.size * direction / abs(direction)
            arrows(self.ax, middle - half, middle + half, colour, 0.022)
            self.pulls += 1

    def on_circle(self, at: complex, four: Array, colour: str, pushes: bool = True) -> None:
        """Along r, theta and z, and a turn. The arrow of a force ends on the circle, and that of a motion starts."""
        along_r, round_, along_z, turn = four
        if direction := complex(along_r, along_z):
            step = 0.17 * self.size * direction / abs(direction)
            arrows(self.ax, at - step * pushes, at + step * (not pushes), colour, 0.017)
        if round_:
            # With r to the right and z up, theta points into the page.
            self.ax.plot(at.real, at.imag, "o", markersize=9, mfc="white", mec=colour, zorder=5)
            self.ax.plot(at.real, at.imag, "x" if round_ > 0 else ".", markersize=5, color=colour, zorder=5)
        if turn:
            _turning(self.ax, at, turn, colour)

    def level(self, z: float, wetted: list[int], colour: str) -> None:
        _, low, high = extent(self.model)
        if low <= z <= high + 0.3 * self.size:
            reach = max(self.walls[i].r.max() for i in wetted)
            self.ax.plot([0, reach], [z, z], color=colour, linewidth=0.7, dashes=(5, 2), gid="level")
            self.ax.plot(reach / 2, z, marker=11, markersize=6, color=colour)


def _signed(four: Array) -> Array:
    """A constant value round the circle has an imaginary amplitude."""
    return np.real(four) + np.imag(four)


def draw_loads(ax: Axes, model: Model, cases: list[str]) -> tuple[Entries, list[tuple[Load, str]]]:
    """Returns the legend, and the loads that vary round the circle with their colours."""
    listed = [(i, load) for i, load in enumerate(model.loads) if load.case in cases]
    drawn, layout = _Case(ax, model, [load for _, load in listed]), model._layout
    colours: dict[str, str] = {}
    palette, patterned = cycle(COLOURS), []

    def colour_of(case: str, text: str) -> str:
        text = f"{case}, {text}" if len(cases) > 1 else text
        return colours[text] if text in colours else colours.setdefault(text, next(palette))

    for (index, load), tractions in zip(listed, drawn.tractions, strict=True):
        factor, where = _meridian(load)
        colour = colour_of(load.case, _wording(load) + where)
        patterned += [(load, colour)] * is_patterned(load)
        for i, traction in tractions.items():
            drawn.spread(i, traction, colour)
        drawn.heat(load, colour)
        if isinstance(load, Hydrostatic) and tractions:
            drawn.level(load.level, list(tractions), colour)
        if (force := load._body_force()) is not None:
            drawn.pull(force, colour)
        if (circle := layout.circle_of.get(("loads", index))) is not None:
            at = layout.circles[circle].at
            if (force := load._line_force(at[0], layout.tangent(circle, load))) is not None:
                drawn.on_circle(complex(*at), factor * _signed(force), colour)
            if (motion := load._ground_motion()) is not None:
                under = model.columns[0].ground if layout.circle_of.get(("columns", 0)) == circle else at
                drawn.on_circle(complex(*under), factor * _signed(motion), colour, pushes=False)
    for index, edge in enumerate(model.edges):
        frame = axes(edge.frame, layout.tangent(layout.circle_of["edges", index], edge))
        for column, given in enumerate((edge.displacements, edge.forces)):
            if edge.case in cases and given.any():
                said = [f"{pair[column]} {number(x)}" for pair, x in zip(PAIRS[edge.frame], given, strict=True) if x]
                said += [f"harmonic {edge.harmonic}"] * bool(edge.harmonic)
                colour = colour_of(edge.case, f"edge: {', '.join(said)}")
                drawn.on_circle(complex(*edge.at), given @ frame, colour, pushes=bool(column))
    return [(Line2D([], [], color=colour, linewidth=2.5), text) for text, colour in colours.items()], patterned


def draw_patterns(ax: Axes, loads: list[tuple[Load, str]]) -> Entries:
    dress(ax)
    ax.axhline(0, color=GREY, linewidth=0.6)
    entries: Entries = []
    for (load, colour), style in zip(loads, cycle(("-", "--", ":", "-."))):
        (line,) = ax.plot(_ANGLES, pattern(load), color=colour, linestyle=style, linewidth=1.2)
        entries.append((line, f"{load.case}, {load.type}"))
    ax.set(xlim=(-180, 180), xticks=range(-180, 181, 90))
    label(ax, "θ, degrees")
    title(ax, "Factor round the circle")
    return entries
