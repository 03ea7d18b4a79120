"""Peaks as a plot states them: how far each can be trusted, and what is too small or too wild to set a scale."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from fem.fields import all_errors, interpolate
from fem.load_case import Bound, LoadCase
from fem.surface import Peak, Surface
from ringfem.output.plots.canvas import GREY, INK
from ringfem.output.plots.choice import Response, surfaces
from ringfem.output.plots.lettering import number

_LOOSE = 0.005  # an error that shows in the third digit


class Clear(NamedTuple):
    """The range of a field farther than `distance` from the circle of a spike."""

    least: float
    greatest: float
    distance: float

    @property
    def limit(self) -> float:
        return 1.4 * max(-self.least, self.greatest)

    def __str__(self) -> str:
        return f"{number(self.distance, 3)}+ off that circle: {number(self.least, 3)} to {number(self.greatest, 3)}"


def _parts(result: Response) -> list[Surface]:
    return list(result._cases) if isinstance(result, Bound) else surfaces(result)


def _scales(surface: Surface) -> Any:
    """A hundredth of what each of `PRIMARY` would be if it took part as fully as the others of its kind."""
    peaks, size = np.abs(surface._survey[2][:12]).max(axis=(1, 2)), surface.model._layout.size
    h, moved = surface._geometry.coefficients[4, :, 0].min(), peaks[:3].max()
    force = max(*peaks[4:7], *peaks[10:])
    return 1e-2 * np.repeat([moved, moved / size, force, max(*peaks[7:10], force * h / 6), force], [3, 1, 3, 3, 2])


def noise(result: Response, field: str) -> float:
    """Below this size a field is lost in the error of the solution, and must not be magnified into a diagram."""
    floors = []
    for part in _parts(result):
        scales = part._scales if isinstance(part, LoadCase) else _scales(part)
        floors.append(all_errors(1e-4 * scales, part._geometry.coefficients[4, :, 0].max())[part.fields.index(field)])
    return float(max(floors))


def vanishes(result: Response, field: str) -> bool:
    largest = max(np.abs(part._survey[2][part.fields.index(field)]).max() for part in surfaces(result))
    return bool(largest <= noise(result, field))


def error_scale(result: Response, field: str) -> float:
    """What the error of a peak is a share of."""
    scales = [case.scales.get(field, 0.0) for case in _parts(result) if isinstance(case, LoadCase)]
    return max([*(abs(part.peak(field).value) for part in _parts(result)), *scales])


def clear_of_spikes(result: Response, field: str, peaks: list[Peak]) -> Clear | None:
    """The rest of the field, if a spike at a column head or a point force would flatten it."""
    top = max(peaks, key=lambda peak: abs(peak.value))
    zones = [zone for part in _parts(result) for zone in part._zones]
    if not any(math.dist(top.at, (zone.r, zone.z)) < zone.radius for zone in zones):
        return None
    zone, own = min(zones, key=lambda zone: math.dist(top.at, (zone.r, zone.z))), surfaces(result)
    r, z = interpolate(own[0]._geometry.coefficients[:2], *own[0]._survey[:2])
    distance = np.hypot(r - zone.r, z - zone.z)
    away = distance > zone.radius / 2
    rest = np.array([surface._survey[2][surface.fields.index(field)][:, away] for surface in own])
    if not rest.size or not noise(result, field) < np.abs(rest).max() < abs(top.value) / 2.5:
        return None
    least, greatest = (float(x * (abs(x) > 1e-3 * np.abs(rest).max())) for x in (rest.min(), rest.max()))
    return Clear(least, greatest, float(distance[away].min()))


def peak_text(peak: Peak, scale: float) -> str:
    """A peak that has not converged says so, for it will be copied from the picture. Errors are shares of `scale`."""
    error = peak.error or 0.0
    if error >= 1:
        return "not converged"
    if error * scale <= _LOOSE * abs(peak.value):
        return number(peak.value)
    return f"{number(float(f'{peak.value:.3g}'))} ± {number(float(f'{error * scale:.2g}'))}"


def mark(ax: Axes, at: Any, greatest: bool, off_scale: bool = False) -> None:
    style: dict[str, Any] = {"markersize": 5, "mec": INK, "mew": 0.9, "zorder": 6, "clip_on": False}
    ax.plot(*at, "^" if greatest else "v", mfc=GREY if off_scale else "white", gid="peak", **style)
