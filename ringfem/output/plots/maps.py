"""A field over the unrolled surface."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from elements import values
from elements.errors import InputError
from elements.values import Array
from fem.load_case import EnvelopeResult
from ringfem.output.plots import choice
from ringfem.output.plots.canvas import Panels, dress, label
from ringfem.output.plots.lettering import NORMAL, SMALL, meaning, number, symbol
from ringfem.output.plots.outline import Ruler, natural_coordinate
from ringfem.output.plots.peaks import clear_of_spikes, error_scale, mark, noise, peak_text
from ringfem.output.plots.sampling import highest_harmonic, over_surface


def _colour_scale(least: float, greatest: float, limit: float | None) -> tuple[Array, dict[str, Any]]:
    """Red is positive and blue negative. Zero lies inside a white band, so that its round-off draws no pattern."""
    reach = limit or max(-least, greatest)
    bottom, top = max(min(least, 0), -reach), min(max(greatest, 0), reach)
    step = np.diff(MaxNLocator(24, steps=[1, 2, 2.5, 5, 10]).tick_values(bottom, top))[0]
    levels = step * (np.arange(np.floor(bottom / step - 0.5), np.ceil(top / step - 0.5) + 1) + 0.5)
    beyond = ("neither", "min", "max", "both")[int(least < levels[0]) + 2 * int(greatest > levels[-1])]
    return levels, {"cmap": "RdBu_r", "vmin": -1.1 * reach, "vmax": 1.1 * reach, "extend": beyond}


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
        peaks, floor = list(surface.extremes(name)), noise(surface, name)
        shows = max(abs(peak.value) for peak in peaks) > floor
        clear = clear_of_spikes(surface, name, peaks) if shows and limit is None else None
        least, greatest = (peak.value for peak in peaks) if shows else (-1e4 * floor or -1.0, 1e4 * floor or 1.0)
        levels, style = _colour_scale(least, greatest, clear.limit if clear else limit)
        for i, part in enumerate(found):
            y = ruler(i, part["s"], part["r"] + 1j * part["z"])
            # Round-off beyond the last level would be left blank.
            field = np.clip(part[name], levels[0], levels[-1]) if style["extend"] == "neither" else part[name]
            filled = own.contourf(theta, y, field, levels, **style)
            filled.set_gid(name)
        ruler.mark_joints(own, True)
        ticks = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(levels[0], levels[-1])
        # A tick past the last level would be drawn, out of place, on the arrow at the end of the bar.
        ticks = [tick for tick in ticks if levels[0] <= tick <= levels[-1]]
        bar = own.figure.colorbar(filled, cax=own.inset_axes((1.045, 0, 0.022, 1)), ticks=ticks)
        bar.ax.tick_params(labelsize=SMALL, length=2, width=0.6)
        bar.ax.yaxis.set_major_formatter(lambda value, _: number(value))
        bar.ax.spines[:].set_linewidth(0.6)
        for side, peak in enumerate(peaks if shows else ()):
            y = ruler(model.segment_names.index(peak.segment), peak.s, complex(*peak.at))
            mark(own, (peak.theta, y), bool(side), not levels[0] - floor <= peak.value <= levels[-1] + floor)
        low, high = (peak_text(peak, error_scale(surface, name)) if abs(peak.value) > floor else "0" for peak in peaks)
        words = f"least ▽ {low},  greatest △ {high}" if shows else "negligible"
        own.set_title(f"{symbol(name)}  {meaning(name)}:  {words}", fontsize=NORMAL, y=1.0, pad=6)
        own.set(xlim=(-180, 180), xticks=range(-180, 181, 45))
        label(own, "θ, degrees", ruler.name)
    height = 3.0 if len(names) == 1 else 2.0
    return panels.finish(model, choice.described(surface), height=height, margins=(0.65, 0.42, 1.0, 0.28))
