"""Frequencies and buckling factors against the harmonic, effective masses, and the modes on a response spectrum."""

from __future__ import annotations

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from elements.errors import InputError
from elements.values import Array
from fem.buckling import BucklingResult
from fem.mode import DIRECTIONS, ShapeList
from fem.model import Model
from fem.results import Results
from fem.spectrum_result import SpectrumResult
from fem.vibration import ModesResult
from ringfem.output.plots import choice
from ringfem.output.plots.canvas import BLUE, COLOURS, GREY, INK, RED, Entries, Panels, dress, label, write
from ringfem.output.plots.lettering import in_seconds, number

_SINGLE: dict[str, Any] = {"width": 5.6, "height": 2.9, "margins": (0.7, 0.45, 0.2, 0.1)}
_WIDE: dict[str, Any] = {**_SINGLE, "width": 6.4}


def _curves(ax: Axes, shapes: ShapeList[Any], found: Array) -> Entries:
    """A line for each order, broken where a harmonic was not computed."""
    if not len(shapes):
        raise InputError("this result has no modes; ask the analysis for more")
    dress(ax, up=8)
    ax.xaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    harmonics, orders = shapes.harmonics, np.array([shape.order for shape in shapes])
    entries: Entries = []
    size = 4 if np.ptp(harmonics) < 40 else 2
    for order, colour, marker in zip(range(1, 6), COLOURS, cycle("os^Dv")):
        if (own := np.flatnonzero((orders == order) & (found > 0))).size:
            own = own[np.argsort(harmonics[own])]
            gaps = np.flatnonzero(np.diff(harmonics[own]) > 1) + 1
            x, y = (np.insert(a[own].astype(float), gaps, np.nan) for a in (harmonics, found))
            (line,) = ax.plot(x, y, color=colour, marker=marker, markersize=size, linewidth=1, gid=f"order {order}")
            entries.append((line, f"order {order}"))
    if (rest := orders > 5).any():
        entries.append((ax.plot(harmonics[rest], found[rest], ".", color=GREY, gid="higher orders")[0], "higher"))
    if (rigid := found == 0).any():
        (line,) = ax.plot(harmonics[rigid], found[rigid], "x", color=INK, markersize=5, clip_on=False, gid="rigid")
        entries.append((line, "rigid"))
    if np.ptp(harmonics) < 2:
        ax.set_xlim(harmonics.min() - 0.6, harmonics.max() + 0.6)
    label(ax, "harmonic $n$")
    if found.min() > 0 and found.max() > 15 * found.min():
        ax.set_yscale("log")
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if found.max() < 1e3 * found.min() else (1,)))
        ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
        ax.yaxis.set_minor_formatter(NullFormatter())
        ax.margins(y=0.1)
    else:
        ax.set_ylim(0, 1.06 * found.max() or 1)
    if (found > 0).any():
        i = int(np.argmax(found > 0))
        ax.plot(harmonics[i], found[i], "o", markersize=9, mfc="none", mec=INK, mew=0.8, gid="lowest")
        share = (harmonics[i] - harmonics.min() + 0.5) / (np.ptp(harmonics) + 1)
        ha = "left" if share < 0.15 else "right" if share > 0.85 else "center"
        text = f"{number(found[i])} at n = {harmonics[i]}"
        write(ax, text, (harmonics[i], found[i]), (0, -7), ha=ha, va="top", gid="lowest")
    return entries if len(entries) > 1 else []


def _frequency(model: Model) -> str:
    return "frequency, " + ("Hz" if in_seconds(model.units) else "cycles per unit time")


def frequencies(result: Any, *, ax: Any = None) -> Figure:
    """Natural frequency against harmonic, with the lowest marked."""
    modes, panels = choice.part(result, "modes", ModesResult), Panels(ax)
    key = _curves(panels.axes[0], modes, modes.frequencies)
    label(panels.axes[0], y=_frequency(modes.model))
    heading = "Natural frequencies" + (f" under “{modes.prestress}”" if modes.prestress else "")
    return panels.finish(modes.model, heading, key=key, units=False, **_SINGLE)


def buckling(result: Any, *, ax: Any = None) -> Figure:
    """Buckling factor against harmonic, with the lowest marked."""
    modes, panels = choice.part(result, "buckling", BucklingResult), Panels(ax)
    key = _curves(panels.axes[0], modes, modes.factors)
    label(panels.axes[0], y="buckling factor of the perfect shell")
    return panels.finish(modes.model, f"Linear buckling under “{modes.case}”", key=key, units=False, **_SINGLE)


def effective_mass(result: Any, *, ax: Any = None) -> Figure:
    """The running total of the effective masses against frequency, for the modes of a spectrum or of vibration."""
    if isinstance(result, Results) and result.spectrum is not None:
        result = result.spectrum
    if isinstance(result, SpectrumResult):
        modes = [mode for part in (result.horizontal, result.vertical) if part for mode in part.modes]
    else:
        modes = list(result := choice.part(result, "modes", ModesResult))
    if not any(any(mode.effective_mass.values()) for mode in modes):
        raise InputError("none of these modes has effective mass; ask the analysis for harmonics 0 and 1")
    panels = Panels(ax)
    (own,), key = panels.axes, []
    dress(own, 8, 6)
    for name, colour, line in zip(DIRECTIONS, COLOURS, ("-", "-", "--", ":"), strict=False):
        if rows := [(mode.frequency, mode.effective_mass[name]) for mode in modes if mode.effective_mass[name]]:
            frequency, share = np.transpose([(0.0, 0.0), *rows])
            total = 100 * np.cumsum(share)
            style: dict[str, Any] = {"marker": "o", "markersize": 2.5, "markevery": slice(1, None), "gid": name}
            (steps,) = own.step(frequency, total, where="post", color=colour, linestyle=line, lw=1.2, **style)
            key.append((steps, f"{name} {total[-1]:.1f}%"))
    own.set(xlim=(0, None), ylim=(0, 102))
    label(own, _frequency(result.model), "running total, % of the whole")
    return panels.finish(result.model, "Effective masses", key=key, units=False, **_WIDE)


def spectrum(result: Any, *, ax: Any = None) -> Figure:
    """The response spectrum with the modes on it. The area of a mode's circle stands for its effective mass."""
    result, panels = choice.part(result, "spectrum", SpectrumResult), Panels(ax)
    (own,), settings = panels.axes, result.settings
    dress(own, 8, 7)
    key: Entries = []
    longest = 0.0
    for name, colour in (("horizontal", BLUE), ("vertical", RED)):
        if (direction := getattr(result, name)) is not None:
            period, acceleration = np.transpose(getattr(settings, name))
            (line,) = own.plot(period, settings.scale * acceleration, color=colour, linewidth=1.2, gid=name)
            areas = [4 + 250 * mode.effective_mass[name] for mode in direction.modes]
            periods = [mode.period for mode in direction.modes]
            longest = max([longest, *periods])
            own.scatter(periods, direction.accelerations, areas, colour, alpha=0.5, linewidths=0, zorder=3, gid=name)
            key.append((line, f"{name}: {len(periods)} modes, {direction.mass:.1%} of the mass"))
    own.margins(y=0.1)
    # Most of a table may lie far beyond the longest period.
    own.set(xlim=(0, min(own.get_xlim()[1], 4 * longest) or None), ylim=(0, None))
    label(own, "period" + ", s" * in_seconds(result.model.units), "spectral acceleration")
    heading = "Response spectrum, with the modes sized by effective mass"
    return panels.finish(result.model, heading, key=key, **_WIDE)
