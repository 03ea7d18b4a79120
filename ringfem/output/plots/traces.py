"""The numbers behind a force diagram: its lines, the range round the circle, and its peaks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from elements.values import Array
from fem.load_case import EnvelopeResult
from fem.surface import Peak, Surface, Values
from ringfem.output.plots.choice import Response, model_of, surfaces, varies
from ringfem.output.plots.peaks import Clear, clear_of_spikes, error_scale, noise


@dataclass
class Trace:
    """One field. For each segment, `lines` and `bands` hold the distances s, and then one or two rows of values."""

    lines: list[Array]
    bands: list[Array]
    peaks: list[Peak]
    theta: float | None
    reach: float  # the size to draw it against
    scale: float  # what the errors of its peaks are shares of
    vanishes: bool
    uniform: bool
    clear: Clear | None  # sets the scale, if a spike runs off it

    def shown(self, value: Any) -> Any:
        return value if self.clear is None else np.clip(value, -self.reach, self.reach)


def _round_circle(result: Response, field: str) -> list[Array]:
    """The least and the greatest over all angles and cases. The cases of an envelope share their mesh."""
    own = surfaces(result)
    element, x = own[0]._survey[:2]
    best = np.array([surface._survey[2][surface.fields.index(field)] for surface in own])
    plan = own[0]._geometry.plan
    rows = np.array([plan.start[element] + x * plan.length[element], best[:, 0].min(axis=0), best[:, 1].max(axis=0)])
    return [rows[:, plan.segment[element] == i] for i in range(len(own[0].model.segments))]


def _on_meridian(surface: Surface, field: str, theta: float, lines: list[Array], sign: int) -> Peak:
    """The extreme along one meridian, sought between the plotted points."""
    row = -1 if sign > 0 else 1
    i = int(np.argmax([(sign * line[row]).max() for line in lines]))
    s, k = lines[i][0], int(np.argmax(sign * lines[i][row]))
    name = surface.model.segment_names[i]
    close = surface.along(name, theta, s=np.linspace(s[max(k - 1, 0)], s[min(k + 1, len(s) - 1)], 41))
    value, place = max((sign * lines[i][row, k], s[k]), *zip(sign * close[field], close.s, strict=True))
    p = surface.model.segments[i].shape.at(place)
    where = surface._geometry.plan.find(i, np.array([place]), 0.0)
    error = surface._error(surface.fields.index(field), value, *where, np.array([theta]))
    return Peak(float(sign * value), (float(p.r), float(p.z)), theta, name, float(place), error)


def traces(result: Response, fields: list[str], theta: float | None) -> dict[str, Trace]:
    """With no `theta`, each field is taken on the meridian of its own peak; an envelope, over all angles."""
    names, envelope = model_of(result).segment_names, isinstance(result, EnvelopeResult)
    bounds: list[Surface] = [result.min, result.max] if isinstance(result, EnvelopeResult) else [result]
    points = max(30, 240 // len(names))

    @cache
    def meridian(angle: float) -> list[list[Values]]:
        return [[bound.along(name, angle, points=points) for bound in bounds] for name in names]

    found = {}
    for field in fields:
        angle, bands = theta, []
        if theta is None:
            peaks, angle = list(result.extremes(field)), None if envelope else result.peak(field).theta
            bands = _round_circle(result, field) if varies(result) and not envelope else []
        if angle is None and varies(result):
            lines = _round_circle(result, field)
        else:
            lines = [np.array([both[0].s, *(one[field] for one in both)]) for both in meridian(angle or 0.0)]
        if theta is not None:
            peaks = [_on_meridian(bounds[k], field, theta, lines, sign) for k, sign in ((0, -1), (-1, 1))]
        peaks.sort(key=lambda peak: -abs(peak.value))
        largest, floor = abs(peaks[0].value), noise(result, field)
        opposite = peaks[0].value * peaks[1].value < 0 and abs(peaks[1].value) > max(floor, 1e-4 * largest)
        vanishes = largest <= floor
        uniform = not vanishes and abs(peaks[0].value - peaks[1].value) < 1e-5 * largest
        clear = clear_of_spikes(result, field, peaks) if theta is None and not vanishes else None
        reach = (1e4 * floor or 1.0) if vanishes else clear.limit if clear else largest
        peaks, scale = peaks[: 0 if vanishes else 1 + opposite], error_scale(result, field)
        found[field] = Trace(lines, bands, peaks, angle, reach, scale, vanishes, uniform, clear)
    return found
