"""An entry of [[segments]]: a curve and its wall, or a mesh group that may hold several curves."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from elements import values
from elements.curve import Curve
from elements.errors import InputError, warn
from elements.profile import Table
from elements.spline import Spline
from elements.values import shown_point
from fem import limits
from fem.segment import Segment
from ringfem.files.entries import Builder, EntryError, check_keys, inside, keys_of, kind_of, shapes

MESH_KEYS = ("file", "group", "smoothing", "start", "end")
SPLINE_KEYS = ("file", "start", "end")


def segments_of(builder: Builder, table: dict[str, Any]) -> list[Segment]:
    """The segments of one entry. All have the entry's name."""
    kinds = shapes()
    shape = kind_of(table, "shape", [*kinds, "mesh"])
    own = MESH_KEYS if shape == "mesh" else (*keys_of(kinds[shape]), *SPLINE_KEYS * (shape == "spline"))
    known = [*keys_of(Segment), *own]
    for key in (key for key in table if key not in known):
        if owners := [name for name, kind in kinds.items() if key in keys_of(kind)] + ["mesh"] * (key in MESH_KEYS):
            fix = f"it belongs to shape = {' or '.join(map(repr, owners))}"
            raise EntryError(f"unknown key {key!r} for shape = {shape!r}; {fix}", (key,))
    check_keys(table, known)
    wall = builder.arguments(Segment, table, {"shape": None})
    del wall["shape"]
    if shape == "mesh":
        if isinstance(table.get("group"), str):
            wall.setdefault("name", table["group"])
        return _shared(_directed(_mesh_curves(builder, table), table), wall)
    if shape == "spline":
        return [Segment(_spline(builder, table, wall["thickness"]), **wall)]
    return [Segment(builder.build(kinds[shape], table), **wall)]


def _spline(builder: Builder, table: dict[str, Any], thickness: Any) -> Curve:
    if ("file" in table) == ("points" in table):
        raise EntryError("a spline needs either points or file, and not both")
    key = "file" if "file" in table else "points"
    given = table[key]
    if key == "points" and not isinstance(given, str) and not (isinstance(given, dict) and "file" in given):
        return _directed([builder.build(Spline, table)], table)[0]
    with inside(key):
        if isinstance(given, dict) and "file" not in given:
            raise InputError('file needs the name of a file, as in file = { file = "meridian.csv", scale = 0.001 }')
        reading = builder.table("points", given if isinstance(given, dict) else {"file": given})
    curve = _directed([builder.build(Spline, table, points=reading.rows)], table)[0]
    if reading.turned and _from_start(thickness) and not table.keys() & {"start", "end"}:
        warn(
            f"{builder.sources[-1].name} lists its points from the top, but the segment starts at the bottom, "
            f"{shown_point(curve.start)}, and its thickness is measured from there; give `start` to say which you mean"
        )
    return curve


def _from_start(thickness: Any) -> bool:
    """Whether a thickness depends on which end is the start."""
    if isinstance(thickness, Table):
        return thickness.along == "s"
    return isinstance(thickness, list) and not any(map(values.is_list, thickness))


def _mesh_curves(builder: Builder, table: dict[str, Any]) -> Sequence[Curve]:
    from ringfem.files.meshes import read_meridian

    if "file" not in table:
        raise EntryError("the key file is missing; add it, with the name of the mesh")
    with inside("file"):
        path = builder.path(table["file"])
    if path not in builder.meshes:
        builder.meshes.append(path)
    try:
        return read_meridian(path, table.get("group"), table.get("smoothing"))
    except InputError as error:
        key = next((key for key in ("group", "smoothing") if key in table and f"{key} " in str(error)), "file")
        raise EntryError(str(error), (key,)) from None


def _in_a_row(curves: Sequence[Curve]) -> bool:
    return all(math.dist(a.end, b.start) <= 1e-6 * a.length for a, b in pairwise(curves))


def _directed(curves: Sequence[Curve], table: dict[str, Any]) -> Sequence[Curve]:
    """Curves that take their ends from data, turned round if `start` or `end` asks for it."""
    given = {key: values.point(key, table[key]) for key in ("start", "end") if key in table}
    if not given:
        return curves
    if not _in_a_row(curves):
        raise InputError(f"{' and '.join(given)} cannot be given, for the curves are not in one row; remove it")
    first, last = curves[0].start, curves[-1].end
    reach = 1e-3 * sum(curve.length for curve in curves)
    for turned, ends in enumerate(({"start": first, "end": last}, {"start": last, "end": first})):
        if all(math.dist(at, ends[key]) <= reach for key, at in given.items()):
            return [_reversed(curve) for curve in curves[::-1]] if turned else curves
    raise InputError(
        f"{' and '.join(f'{key} = {shown_point(at)}' for key, at in given.items())} must match the data, whose ends "
        f"are {shown_point(first)} and {shown_point(last)}; correct it, or leave it out"
    )


def _reversed(curve: Any) -> Curve:
    if isinstance(curve, Spline):
        return replace(curve, points=curve.points[::-1])
    return replace(curve, start=curve.end, end=curve.start)


def _shared(curves: Sequence[Curve], wall: dict[str, Any]) -> list[Segment]:
    """One wall on several curves. A taper, a table along s and a count of elements span them all."""
    if len(curves) == 1:
        return [Segment(curves[0], **wall)]
    stations = [0.0, *accumulate(curve.length for curve in curves)]
    walls, thickness = [dict(wall) for _ in curves], wall["thickness"]
    if _from_start(thickness):
        if not _in_a_row(curves):
            raise InputError("thickness cannot run from start to end, for the curves are not in one row; give it by z")
        for part, (a, b) in zip(walls, pairwise(stations), strict=True):
            if isinstance(thickness, Table):
                part["thickness"] = Table(tuple((s - a, h) for s, h in thickness.rows), "s")
            else:
                first, last = values.pair("thickness", thickness, "[at start, at end]")
                part["thickness"] = [first + (last - first) * s / stations[-1] for s in (a, b)]
    if "elements" in wall:
        spare = values.whole("elements", wall["elements"], len(curves), limits.ELEMENTS)
        counts = [1] * len(curves)
        for _ in range(spare - len(curves)):
            counts[max(range(len(curves)), key=lambda i: curves[i].length / counts[i])] += 1
        for part, count in zip(walls, counts, strict=True):
            part["elements"] = count
    return [Segment(curve, **part) for curve, part in zip(curves, walls, strict=True)]
