"""A field over the unrolled surface."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from elements import values
from elements.errors import InputError
from fem.load_case import EnvelopeResult
from ringfem.output.plots import choice
from ringfem.output.plots.canvas import Panels, dress, label
from ringfem.output.plots.diagrams import mark, peak_text
from ringfem.output.plots.lettering import NORMAL, SMALL, meaning, number, symbol
from ringfem.output.plots.outline import Ruler, natural_coordinate
from ringfem.output.plots.sampling import highest_harmonic, over_surface
from ringfem.output.plots.traces import error_scale, noise


def unrolled(
    result: Any,
    fields: str | Sequence[str] = "u_n",
    *,
    case: str | None = None,
    against: str | None = None,
    limit: float | None = None,
    ax: Any = None,
) -> Figure:
    """Contours of each field over theta and `against`: "z", "r", or "s" for the segments end to end.

    `limit` ends the colour scale at that magnitude, so that a local peak does not wash out the rest.
    """
    surface = choice.response(result, case)
    if isinstance(surface, EnvelopeResult):
        raise InputError(f"an envelope has two surfaces; give .envelopes[{surface.name!r}].min or .max")
    names, model = choice.field_names(fields, surface.fields), surface.model
    limit = None if limit is None else values.positive("limit", limit)
    panels, ruler = Panels(ax, len(names)), Ruler(model, against or natural_coordinate(model) or "s")
    # Column heads need several angles to a bay.
    steps = max([8 * getattr(surface, "harmonic", 0), *(8 * columns.count for columns in model.columns)])
    theta = np.linspace(-180, 180, 1 + max(steps, 360 if highest_harmonic(surface) > 20 else 180))
    found = over_surface(surface, names, theta, 90)
    for own, name in zip(panels.axes, names, strict=True):
        dress(own, up=6, grid=False)
        extremes = surface.extremes(name)
        (least, greatest), floor = (peak.value for peak in extremes), noise(surface, name)
        largest = max(-least, greatest)
        reach = limit or (largest if largest > floor else 1e4 * floor or 1.0)
        signed = least < -1e-6 * reach or largest <= floor
        bottom, top = (
            (-reach * signed, reach) if largest <= floor else (max(min(least, 0), -reach), min(greatest, reach))
        )
        levels = MaxNLocator(18).tick_values(bottom, max(top, 0))
        beyond = ("neither", "min", "max", "both")[(least < levels[0]) + 2 * (greatest > levels[-1])] if limit else None
        colours = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach} if signed else {"cmap": "YlOrRd"}
        for i, part in enumerate(found):
            y = ruler(i, part["s"], part["r"] + 1j * part["z"])
            # Round-off beyond the last level would be left blank.
            field = part[name] if limit else np.clip(part[name], levels[0], levels[-1])
            filled = own.contourf(theta, y, field, levels, extend=beyond or "neither", **colours)
            filled.set_gid(name)
        ruler.mark_joints(own, True)
        bar = own.figure.colorbar(filled, cax=own.inset_axes((1.045, 0, 0.022, 1)), ticks=MaxNLocator(6))
        bar.ax.tick_params(labelsize=SMALL, length=2, width=0.6)
        bar.ax.yaxis.set_major_formatter(lambda value, _: number(value))
        bar.ax.spines[:].set_linewidth(0.6)
        for side, peak in enumerate(extremes if largest > floor else ()):
            y = ruler(model.segment_names.index(peak.segment), peak.s, complex(*peak.at))
            mark(own, (peak.theta, y), bool(side))
        low, high = (
            peak_text(peak, error_scale(surface, name)) if abs(peak.value) > floor else "0" for peak in extremes
        )
        words = f"least ▽ {low},  greatest △ {high}" if largest > floor else "negligible"
        own.set_title(f"{symbol(name)}  {meaning(name)}:  {words}", fontsize=NORMAL, y=1.0, pad=6)
        own.set(xlim=(-180, 180), xticks=range(-180, 181, 45))
        label(own, "θ, degrees", ruler.name)
    height = 3.0 if len(names) == 1 else 2.0
    return panels.finish(model, choice.described(surface), height=height, margins=(0.65, 0.42, 1.0, 0.28))
