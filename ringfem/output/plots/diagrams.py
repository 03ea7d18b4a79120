"""Force diagrams along the meridian."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from elements import values
from fem.load_case import EnvelopeResult
from fem.model import Model
from fem.surface import Peak
from ringfem.output.plots import choice
from ringfem.output.plots.canvas import BLUE, GREY, INK, PALE, RED, Entries, Panels, dress, label, tiling, title, write
from ringfem.output.plots.lettering import degrees, meaning, number, symbol
from ringfem.output.plots.outline import (
    COORDINATES,
    Ruler,
    aspect_of,
    ghost,
    natural_coordinate,
    patch,
    size_of,
    to_scale,
    traced,
    xy,
)
from ringfem.output.plots.traces import Trace, noise, traces

_BACKING = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}


def peak_text(peak: Peak, angle: bool) -> str:
    """A peak that has not converged says so, for it will be copied from the picture."""
    error = peak.error or 0.0
    text = number(peak.value)
    if error > 0.01:
        text = "not converged" if error >= 1 else f"{number(peak.value, 3)} ± {100 * error:.0f}%"
    return f"{text}\n{degrees(peak.theta)}" if angle else text


def _mark(ax: Axes, text: str, at: Any, shift: complex) -> None:
    ax.plot(*at, "o", markersize=3.5, color=INK, zorder=6, clip_on=False, gid="peak")
    ha = "center" if abs(shift.real) < 2 else "left" if shift.real > 0 else "right"
    va = "center" if abs(shift.imag) < 2 else "bottom" if shift.imag > 0 else "top"
    write(ax, text, at, (shift.real, shift.imag), ha=ha, va=va, bbox=_BACKING, zorder=7, gid="peak")


def _colours(line: Any) -> Sequence[str]:
    return (BLUE,) if len(line) == 2 else (RED, BLUE)


def _graph(ax: Axes, model: Model, field: str, trace: Trace, ruler: Ruler, texts: list[str]) -> None:
    upright = ruler.against == "z"
    order, fill = (-1, ax.fill_betweenx) if upright else (1, ax.fill_between)
    dress(ax, *(3, 6) if upright else (6, 4))

    def place(i: int, s: Any) -> Any:
        return ruler(i, s, traced(model.segments[i], s)[0])

    for i, (s, low, high) in enumerate(trace.bands):
        fill(place(i, s), low, high, color=PALE, linewidth=0, gid="range")
    for i, line in enumerate(trace.lines):
        x = place(i, line[0])
        fill(x, line[1], line[2] if len(line) > 2 else 0, color=BLUE, alpha=0.13, linewidth=0)
        for row, colour in zip(line[1:], _colours(line), strict=True):
            ax.plot(*(x, row)[::order], color=colour, linewidth=1.2, gid=field)
    (ax.axvline if upright else ax.axhline)(0, color=INK, linewidth=0.6)
    ruler.mark_joints(ax, upright)
    if trace.vanishes:
        (ax.set_xlim if upright else ax.set_ylim)(-trace.reach, trace.reach)
    ax.margins(*(0.02, 0.08)[::order])
    for peak, text in zip(trace.peaks, texts, strict=True):
        x = place(model.segment_names.index(peak.segment), peak.s)
        ends = ax.dataLim.intervaly if upright else ax.dataLim.intervalx
        # A label leans toward the middle of the panel, so that it stays inside.
        along, across = 4 if x < ends.mean() else -4, -5 if peak.value > 0 else 5
        _mark(ax, text, (x, peak.value)[::order], complex(*(along, across)[::order]))


def _section(ax: Axes, model: Model, field: str, trace: Trace, texts: list[str]) -> None:
    scale = 0.2 * size_of(model) / trace.reach
    for segment, (s, low, high) in zip(model.segments, trace.bands, strict=False):
        point, normal = traced(segment, s)
        edge = np.append(point + scale * low * normal, (point + scale * high * normal)[::-1])
        patch(ax, edge, color=PALE, linewidth=0, gid="range")
    for segment, line in zip(model.segments, trace.lines, strict=True):
        point, normal = traced(segment, line[0])
        for row, colour in ((np.maximum(line[-1], 0), BLUE), (np.minimum(line[1], 0), RED)):
            patch(ax, np.append(point + scale * row * normal, point[::-1]), color=colour, alpha=0.25, linewidth=0)
        for row, colour in zip(line[1:], (INK,) if len(line) == 2 else (RED, BLUE), strict=True):
            drawn = np.concatenate([point[:1], point + scale * row * normal, point[-1:]])
            ax.plot(*xy(drawn).T, color=colour, linewidth=0.7, gid=field)
    ghost(ax, model, INK, 1.4)
    for peak, text in zip(trace.peaks, texts, strict=True):
        point, normal = traced(model.segments[model.segment_names.index(peak.segment)], peak.s)
        _mark(ax, text, xy(point + scale * peak.value * normal), complex(4 * np.sign(peak.value) * normal))
    ax.set_axis_off()


def _usual_fields(result: choice.Response) -> list[str]:
    if abs(result.peak("N_stheta").value) > noise(result, "N_stheta"):
        return ["u_n", "N_s", "N_theta", "N_stheta", "M_s", "M_theta"]
    return ["u_n", "N_s", "N_theta", "M_s", "M_theta", "Q_s"]


def _key(result: choice.Response, trace: Trace, section: bool) -> Entries:
    key: Entries = []
    if isinstance(result, EnvelopeResult):
        scope = "" if trace.theta is not None or not choice.varies(result) else ", at any angle"
        key = [(Line2D([], [], color=colour), text + scope) for colour, text in ((RED, "least"), (BLUE, "greatest"))]
    elif section:
        key = [(Patch(color=BLUE, alpha=0.25, linewidth=0), "positive, drawn along n")]
        key += [(Patch(color=RED, alpha=0.25, linewidth=0), "negative")]
    elif trace.bands:
        key = [(Line2D([], [], color=BLUE), "on the meridian of the peak")]
    return key + [(Patch(color=PALE), "range round the circle")] * bool(trace.bands)


def forces(
    result: Any,
    fields: str | Sequence[str] | None = None,
    *,
    case: str | None = None,
    theta: float | None = None,
    against: str | None = None,
    ax: Any = None,
) -> Figure:
    """A diagram of each field along the meridian at `theta`, with its peaks, for a case, envelope, spectrum or mode.

    With no `theta`, each field is drawn on the meridian of its own peak, over its range round the circle. `against`
    is "z", "r", "s" (the segments end to end) or "section" (drawn along the normals); left out, it suits the shape.
    """
    result = choice.response(result, case)
    model, varies = choice.model_of(result), choice.varies(result)
    names = _usual_fields(result) if fields is None else choice.field_names(fields, result.fields)
    against = against or natural_coordinate(model) or "section"
    section = values.choice("against", against, [*COORDINATES, "section"]) == "section"
    theta = None if theta is None else values.number("theta", theta)
    panels, found = Panels(ax, len(names)), traces(result, names, theta)
    count, upright = len(names), against == "z"
    columns, height = tiling(count, aspect_of(model, room=0.6) if section else 1.0 if upright else 0.5, tallest=3.0)
    for i, (own, name) in enumerate(zip(panels.axes, names, strict=True)):
        trace = found[name]
        texts = [peak_text(peak, varies and theta is None) for peak in trace.peaks]
        words = meaning(name) + (f", {degrees(theta)}" if theta is not None and not panels.own else "")
        if section:
            _section(own, model, name, trace, texts)
            to_scale(own, model, 0.2)
            own.set_title(f"{symbol(name)}  {words}", fontsize=8.5, y=1.0, pad=4)
        else:
            _graph(own, model, name, trace, ruler := Ruler(model, against), texts)
            if upright:
                label(own, f"{symbol(name)}  {words}", None if panels.own and i % columns else ruler.name)
            else:
                label(own, None if panels.own and i < count - columns else ruler.name, symbol(name))
                title(own, words, 13 if against == "s" else 4)
        if trace.vanishes:
            write(own, "negligible", (0.5, 0.6), xycoords="axes fraction", ha="center", color=GREY, bbox=_BACKING)
    if section:
        corners = np.vstack([own.dataLim.get_points() for own in panels.axes])
        for own in panels.axes:
            own.update_datalim(corners)
    if section:
        layout: dict[str, Any] = {"margins": (0.25, 0.15, 0.25, 0.3), "gap": 0.3, "height": height}
    elif upright:
        layout = {"margins": (0.65, 0.55, 0.2, 0.05), "gap": 0.45, "height": 2.3 if count > 3 else 3.2}
    else:
        layout = {"margins": (0.8, 0.38, 0.15, 0.36 if against == "s" else 0.22), "height": 1.35 if count > 2 else 2.4}
    heading = choice.described(result) + ("" if theta is None else f", at {degrees(theta)}")
    width = 4.2 if count == 1 and (upright or section) else 7.2
    return panels.finish(
        model, heading, columns=columns, width=width, key=_key(result, found[names[0]], section), **layout
    )
