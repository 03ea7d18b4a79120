"""Force diagrams along the meridian."""

from __future__ import annotations

import math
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
from ringfem.output.plots import choice
from ringfem.output.plots.canvas import BLUE, GREY, INK, PALE, RED, Entries, Panels, dress, label, tiling, write
from ringfem.output.plots.lettering import NORMAL, SMALL, degrees, meaning, number, shortened, symbol
from ringfem.output.plots.outline import (
    COORDINATES,
    Ruler,
    aspect_of,
    extent,
    ghost,
    natural_coordinate,
    patch,
    size_of,
    to_scale,
    traced,
    xy,
)
from ringfem.output.plots.peaks import mark, peak_text, vanishes
from ringfem.output.plots.traces import Trace, traces


def _caption(model: Model, trace: Trace, against: str, angle: bool) -> str:
    if trace.vanishes or trace.uniform:
        return "negligible" if trace.vanishes else f"{peak_text(trace.peaks[0], trace.scale)} throughout"
    lines = []
    for peak in sorted(trace.peaks, key=lambda peak: -peak.value):
        r, z = (_length(x, model) for x in peak.at)
        places = {"r": f"at r = {r}", "z": f"at z = {z}"}
        where = places.get(against, f"({shortened(peak.segment, 14)})" if len(model.segments) > 1 else places["r"])
        line = f"{'△' if peak.value > 0 else '▽'} {peak_text(peak, trace.scale)} {where}"
        line += f", {degrees(peak.theta)}" * angle
        lines.append(line if len(line) < 36 else line.replace(", θ = ", ", "))
    return "\n".join(lines + [str(trace.clear)] * (trace.clear is not None))


def _length(x: float, model: Model) -> str:
    """To about a thousandth of the model's size, however far from the origin it stands."""
    return number(round(x, 2 - math.floor(math.log10(size_of(model) / 3))), 7)


def _head(ax: Axes, field: str, caption: str, lines: int) -> None:
    """The peaks are written above the panel, where they hide no curve."""
    top = 4 + 10 * lines
    write(ax, caption, (0, 1), (0, top), xycoords="axes fraction", va="top", fontsize=SMALL - 0.3, gid="caption")
    ax.set_title(f"{symbol(field)}  {meaning(field)}", fontsize=NORMAL, y=1.0, pad=top + 4, loc="left")


def _colours(line: Any) -> Sequence[str]:
    return (BLUE,) if len(line) == 2 else (RED, BLUE)


def _graph(ax: Axes, model: Model, field: str, trace: Trace, ruler: Ruler) -> None:
    upright = ruler.against == "z"
    order, fill = (-1, ax.fill_betweenx) if upright else (1, ax.fill_between)
    dress(ax, *(4, 6) if upright else (6, 4))
    if not upright:
        # A common factor would stand where the caption is.
        ax.yaxis.set_major_formatter(lambda value, _: number(value * (abs(value) > 1e-9 * trace.reach)))

    def place(i: int, s: Any) -> Any:
        return ruler(i, s, traced(model.segments[i], s)[0])

    for i, (s, low, high) in enumerate(trace.bands):
        fill(place(i, s), low, high, color=PALE, linewidth=0, gid="range")
    for i, line in enumerate(trace.lines):
        x = place(i, line[0])
        if not trace.bands:
            fill(x, line[1], line[2] if len(line) > 2 else 0, color=BLUE, alpha=0.13, linewidth=0)
        for row, colour in zip(line[1:], _colours(line), strict=True):
            ax.plot(*(x, row)[::order], color=colour, linewidth=1.2, gid=field)
    (ax.axvline if upright else ax.axhline)(0, color=INK, linewidth=0.6)
    ruler.mark_joints(ax, upright)
    ax.margins(*(0.02, 0.08)[::order])
    if trace.vanishes:
        ax.set(**{"xlim" if upright else "ylim": (-trace.reach, trace.reach), "xticks" if upright else "yticks": [0]})
    elif trace.clear:
        low, high = trace.shown([min(0, *(p.value for p in trace.peaks)), max(0, *(p.value for p in trace.peaks))])
        low, high = min(low, trace.clear.least), max(high, trace.clear.greatest)
        spare = 0.06 * (high - low)
        limits = low - spare * (low > -trace.reach), high + spare * (high < trace.reach)
        ax.set(**{"xlim" if upright else "ylim": limits})
    if ruler.against == "s" and len(model.segments) > 1:
        # Room for the names of the segments.
        low, high = ax.get_ylim()
        ax.set_ylim(low - 0.12 * (high - low), high)
    for peak in [] if trace.uniform else trace.peaks:
        at = place(model.segment_names.index(peak.segment), peak.s), trace.shown(peak.value)
        mark(ax, at[::order], peak.value > 0, at[1] != peak.value)


def _section(ax: Axes, model: Model, field: str, trace: Trace) -> None:
    scale = min(0.2 * size_of(model), 0.7 * extent(model)[0]) / trace.reach
    for segment, (s, low, high) in zip(model.segments, trace.bands, strict=False):
        point, normal = traced(segment, s)
        edge = np.append(point + scale * trace.shown(low) * normal, (point + scale * trace.shown(high) * normal)[::-1])
        patch(ax, edge, color=PALE, linewidth=0, gid="range")
    for segment, line in zip(model.segments, trace.lines, strict=True):
        point, normal = traced(segment, line[0])
        line = trace.shown(line)
        for row, colour in ((np.maximum(line[-1], 0), BLUE), (np.minimum(line[1], 0), RED)):
            patch(ax, np.append(point + scale * row * normal, point[::-1]), color=colour, alpha=0.25, linewidth=0)
        for row, colour in zip(line[1:], (INK,) if len(line) == 2 else (RED, BLUE), strict=True):
            drawn = np.concatenate([point[:1], point + scale * row * normal, point[-1:]])
            ax.plot(*xy(drawn).T, color=colour, linewidth=0.7, gid=field)
    ghost(ax, model, INK, 1.4)
    for peak in [] if trace.uniform else trace.peaks:
        point, normal = traced(model.segments[model.segment_names.index(peak.segment)], peak.s)
        shown = trace.shown(peak.value)
        mark(ax, xy(point + scale * shown * normal), peak.value > 0, shown != peak.value)
    ax.set_axis_off()


def _usual_fields(result: choice.Response) -> list[str]:
    if vanishes(result, "N_s") and vanishes(result, "N_theta") and vanishes(result, "N_stheta"):
        return ["u_n", "M_s", "M_theta", "Q_s"]
    if vanishes(result, "N_stheta"):
        return ["u_n", "N_s", "N_theta", "M_s", "M_theta", "Q_s"]
    return ["u_n", "N_s", "N_theta", "N_stheta", "M_s", "M_theta"]


def _key(result: choice.Response, found: list[Trace], section: bool) -> Entries:
    key: Entries = []
    trace = found[0]
    if isinstance(result, EnvelopeResult):
        scope = "" if trace.theta is not None or not choice.varies(result) else ", at any angle"
        key = [(Line2D([], [], color=colour), text + scope) for colour, text in ((RED, "least"), (BLUE, "greatest"))]
    elif section:
        key = [(Patch(color=BLUE, alpha=0.25, linewidth=0), "positive, drawn along n")]
        key += [(Patch(color=RED, alpha=0.25, linewidth=0), "negative")]
    elif trace.bands:
        key = [(Line2D([], [], color=BLUE), "on the meridian of the peak")]
    key += [(Patch(color=PALE), "range round the circle")] * bool(trace.bands)
    spike = Line2D([], [], marker="^", markersize=5, mfc=GREY, mec=INK, linestyle="none")
    return key + [(spike, "local peak, off the scale")] * any(one.clear for one in found)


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
    # The section of a slender vessel would leave no room for its diagrams.
    against = against or natural_coordinate(model) or ("s" if aspect_of(model, room=0) > 2.5 else "section")
    section = values.choice("against", against, [*COORDINATES, "section"]) == "section"
    theta = None if theta is None else values.number("theta", theta)
    panels, found = Panels(ax, len(names)), traces(result, names, theta)
    count, upright = len(names), against == "z"
    columns, height = tiling(count, aspect_of(model, room=0.35) if section else 1.0 if upright else 0.5, tallest=3.0)
    angle = varies and (theta is None or not panels.own)
    captions = {name: _caption(model, found[name], against, angle) for name in names}
    lines = 1 + max(caption.count("\n") for caption in captions.values())
    above = 0.3 + 0.14 * lines
    for i, (own, name) in enumerate(zip(panels.axes, names, strict=True)):
        _head(own, name, captions[name], lines)
        if section:
            _section(own, model, name, found[name])
            continue
        _graph(own, model, name, found[name], ruler := Ruler(model, against))
        if not panels.own or (i % columns == 0 if upright else i >= count - columns):
            label(own, *(None, ruler.name) if upright else (ruler.name,))
        elif upright:
            own.tick_params(labelleft=False)
    layout: dict[str, Any] = {"margins": (0.75, 0.36, 0.15, above), "height": 1.2 if count > 2 else 2.4}
    if section:
        corners = np.vstack([own.dataLim.get_points() for own in panels.axes])
        for own in panels.axes:
            own.update_datalim(corners)
            to_scale(own, model)
        layout = {"margins": (0.15, 0.1, 0.15, above), "gap": 0.2, "height": height}
    elif upright:
        layout = {"margins": (0.6, 0.36, 0.25, above), "gap": 0.3, "height": 2.0 if count > 3 else 3.2}
    heading = choice.described(result) + ("" if theta is None else f", at {degrees(theta)}")
    width = 4.2 if count == 1 and (upright or section) else 7.2
    return panels.finish(
        model, heading, columns=columns, width=width, key=_key(result, list(found.values()), section), **layout
    )
