"""The overlay plot: a panel for each field, with the elements as a broad line and the method on top of it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from elements.values import Array
from ringfem.crosscheck.forms import share
from ringfem.crosscheck.verdicts import OWN, CheckResult, MethodCheck
from ringfem.output.plots.canvas import GREY, INK, RED, SKY, Panels, dress, label, title

_ELEMENTS: dict[str, Any] = {"color": SKY, "linewidth": 3.0, "solid_capstyle": "butt"}
_METHOD: dict[str, Any] = {"color": INK, "linewidth": 1.0, "linestyle": (0, (4, 2))}
_YOURS: dict[str, Any] = {"color": INK, "linestyle": "none", "marker": "o", "markersize": 3.5}


def _lines(one: MethodCheck, name: str) -> Iterator[tuple[Array, Array, dict]]:
    """Positions, values and style. The user's values are dots on the elements' whole curve."""
    curve = one._curves[name]
    if one.name == OWN:
        yield from ((along[one._axis], along[name], _ELEMENTS) for along in one._meridians)
        yield curve.position, curve.method, _YOURS
        return
    gaps = np.flatnonzero(np.diff(curve.segment)) + 1
    for field, style in ((curve.elements, _ELEMENTS), (curve.method, _METHOD)):
        yield np.insert(curve.position, gaps, np.nan), np.insert(field, gaps, np.nan), style


def overlay(result: CheckResult, one: MethodCheck) -> Figure:
    panels, upright = Panels(None, len(one._curves)), one._axis == "z"
    columns = min(len(one._curves), 4 if upright else 2)
    for i, (ax, name) in enumerate(zip(panels.axes, one._curves, strict=True)):
        found, lines = one.fields[name], list(_lines(one, name))
        for position, field, style in lines:
            ax.plot(*((field, position) if upright else (position, field)), **style)
        (ax.axvline if upright else ax.axhline)(0, color=GREY, linewidth=0.6, zorder=1)
        # Round-off must not be blown up to look like a difference.
        if vanishes := max(np.nanmax(np.abs(field)) for _, field, _ in lines) < 0.1 * found.scale:
            (ax.set_xlim if upright else ax.set_ylim)(-found.scale, found.scale)
        dress(ax, across=6 if not upright else 2 if vanishes else 3, up=5 if upright else 4)
        title(ax, f"{name}\n{share(found.difference)} (limit {share(found.allowed)})")
        ax.title.set_color(INK if found.passed else RED)
        if upright:
            label(ax, y="z" * (i % columns == 0))
        else:
            label(ax, x=one._axis * (i >= len(one._curves) - columns))
    ours = (_YOURS, "your values") if one.name == OWN else (_METHOD, one.name)
    key = [(Line2D([], [], **style), words) for style, words in ((_ELEMENTS, "finite elements"), ours)]
    return panels.finish(
        result.model,
        f"{'Your values' if one.name == OWN else one.name} against the finite elements, case {result.case!r}: "
        + ("within the limit" if one.passed else "BEYOND THE LIMIT"),
        columns=columns,
        height=2.3 if upright else 1.15,
        margins=(0.65, 0.42, 0.2, 0.48),
        gap=0.45 if upright else 0.7,
        key=key,
    )
