"""A few fields over the whole surface, without the cost of all the others."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from elements.values import Array
from fem.surface import SeriesSurface, Surface


def highest_harmonic(surface: Surface) -> int:
    return int(surface._series.n.max()) if isinstance(surface, SeriesSurface) else max(2, len(surface._angles) // 2)


def over_surface(surface: Surface, fields: Sequence[str], theta: Array, points: int) -> list[dict[str, Array]]:
    """For each segment: s, r and z, and each field as [point, angle]."""
    model = surface.model
    whole = sum(segment.shape.length for segment in model.segments)
    found = []
    for name, segment in zip(model.segment_names, model.segments, strict=True):
        own = surface.along(name, theta, points=max(8, int(points * np.sqrt(segment.shape.length / whole))))
        found.append({key: own[key] for key in ("s", "r", "z", *fields)})
    return found
