"""A user's own values, placed on the shell and measured against the finite elements."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from elements.errors import InputError, place
from elements.values import Array, shown_point
from fem.fields import FIELDS, PRIMARY, all_errors
from fem.layout import Station
from fem.load_case import LoadCase
from fem.model import Model
from ringfem.crosscheck.compare import least_scales
from ringfem.crosscheck.own_values import OwnValues
from ringfem.crosscheck.verdicts import OWN, Comparison, Curve, MethodCheck


def _stations(model: Model, along: str, level: float, chosen: list[int]) -> list[Station]:
    """Where the chosen segments reach a height or a radius: one circle, perhaps the joint of several."""
    layout, found, axis = model._layout, [], "rz".index(along)
    for i in chosen:
        shape = model.segments[i].shape
        ends = [
            s
            for s, at in ((0.0, shape.start), (shape.length, shape.end))
            if abs(at[axis] - level) <= 1e-9 * layout.size
        ]
        inner = [
            s for s in shape.crossings(along, np.array([level])) if all(abs(s - t) > layout.nearness for t in ends)
        ]
        found += [(i, float(s)) for s in (*ends, *inner)]
    for i in () if found else chosen:  # A rounded end may lie just beyond the shell.
        shape = model.segments[i].shape
        ends_of = (0.0, shape.start), (shape.length, shape.end)
        found += [(i, s) for s, at in ends_of if abs(at[axis] - level) <= layout.nearness]
    if not found:
        low, high = layout.boxes[chosen, axis].min(), layout.boxes[chosen, 2 + axis].max()
        raise InputError(
            f"{along} = {level:.7g} is off the shell, which runs from {low:.7g} to {high:.7g}; give the model's own "
            f"{along}, in its units"
        )
    points = [(float(p.r), float(p.z)) for p in (model.segments[i].shape.at(s) for i, s in found)]
    if other := next((at for at in points if math.dist(at, points[0]) > 2 * layout.nearness), None):
        raise InputError(
            f"{along} = {level:.7g} is on the shell at both {shown_point(points[0])} and {shown_point(other)}; "
            f"name the `segment`, or give the places as {'rz'[1 - axis]}"
        )
    return found


def placed(model: Model, own: OwnValues, segment: Any) -> list[list[Station]]:
    """The stations of every row. A floor has no one height and a wall no one radius, so those are left out."""
    layout, axis = model._layout, "rz".index(own.along)
    chosen = range(len(model.segments)) if segment is None else [layout.index(segment)]
    sloping = [i for i in chosen if layout.boxes[i, 2 + axis] - layout.boxes[i, axis] > layout.nearness]
    found = []
    with place(str(own.source or "values")):
        if not sloping:
            raise InputError(f"{own.along} is constant here; give the places as {'rz'[1 - axis]}")
        for row, level in zip(own.rows, own.position, strict=True):
            with place(row):
                found.append(_stations(model, own.along, level, sloping))
    return found


def _sides(case: LoadCase, stations: list[Station], theta: float) -> Iterator[list[float]]:
    """The segment, r, z and every field, on each side of a circle."""
    for i, s in stations:
        shape = case.model.segments[i].shape
        p = shape.at(s)
        for side in ["before"] * (s > 0) + ["after"] * (s < shape.length):
            found = case.at((float(p.r), float(p.z)), theta, case.model.segment_names[i], side=side)
            yield [i, float(p.r), float(p.z), *found.values()]


def _scale(case: LoadCase, name: str, listed: Array) -> float:
    floors = least_scales(case)
    thinnest = min(float(part.thickness_at(part.shape.outline[0]).min()) for part in case.model.segments)
    floor = (
        floors.get(name) or 1e-3 * all_errors(np.array([floors[key] for key in PRIMARY]), thinnest)[FIELDS.index(name)]
    )
    # The peak under a point force is unbounded, and would let anything pass.
    peak = case.peak(name)
    return float(max(abs(peak.value) * ((peak.error or 0.0) < 1), np.abs(listed).max(), floor))


def checked(case: LoadCase, own: OwnValues, stations: list[list[Station]], accuracy: float) -> MethodCheck:
    """Where a field jumps, a value is held against the nearer side."""
    sides = [np.array(list(_sides(case, one, theta))) for one, theta in zip(stations, own.theta, strict=True)]
    fields, curves, doubts = {}, {}, []
    for name, column in own.fields.items():
        k, (rows,) = 3 + FIELDS.index(name), np.nonzero(~np.isnan(column))
        nearest = np.array([sides[i][np.abs(sides[i][:, k] - column[i]).argmin()] for i in rows])
        given, theirs, (segment, r, z) = column[rows], nearest[:, k], nearest[:, :3].T
        scale, worst, top = _scale(case, name, theirs), np.abs(given - theirs).argmax(), np.abs(given).argmax()
        gap, at = float(abs(given[worst] - theirs[worst])), (float(r[worst]), float(z[worst]))
        fields[name] = Comparison(float(given[top]), float(theirs[top]), gap / scale, accuracy, scale, at)
        curves[name] = Curve(segment.astype(int), r, z, own.position[rows], given, theirs)
        if not fields[name].passed and np.abs(given + theirs).max() <= accuracy * scale:
            doubts.append(f"your {name} would agree with the opposite sign; check the sign convention")
    count = sum(len(curve.method) for curve in curves.values())
    source = f" from {own.source.name}" if own.source else ""
    reason = f"{count} value{'s' * (count > 1)}{source}, taken as good to {100 * accuracy:g}% of each field's peak"
    on = {(i, theta) for one, theta in zip(stations, own.theta.tolist(), strict=True) for i, _ in one}
    meridians = tuple(case.along(case.model.segment_names[i], theta) for i, theta in sorted(on))
    return MethodCheck(OWN, reason, fields, {}, tuple(doubts), curves, own.along, meridians)
