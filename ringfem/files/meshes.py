"""Meridians and circles from meshes and drawings."""

from __future__ import annotations

import os
from itertools import groupby
from numbers import Integral
from pathlib import Path

import numpy as np

from elements import values
from elements.curve import Curve
from elements.errors import InputError, place
from elements.values import Point, shown_point
from ringfem.files.mesh_cells import Cells, read_cells
from ringfem.files.mesh_curves import Fitter, point
from ringfem.files.mesh_section import chains, line_plane, line_section, path, used, warn_of_outline
from ringfem.files.mesh_surface import Surface


def read_meridian(
    path: str | os.PathLike[str], group: str | int | None = None, smoothing: float | None = None
) -> tuple[Curve, ...]:
    """The meridian in a line mesh, a surface mesh, a .geo script or a STEP file, as lines, arcs and splines.

    `group` picks a physical group. `smoothing` is the rounding step or the noise of the coordinates. The curves run
    from bottom to top, so that the normal points out of a vessel, and a group keeps the direction it has in the whole.
    """
    file = _file(path)
    with place(str(file)):
        if smoothing is not None:
            smoothing = values.not_negative("smoothing", smoothing)
        cells = read_cells(file)
        return _meridian(cells, None if group is None else _group(cells, group), smoothing)


def read_circle(path: str | os.PathLike[str], group: str | int) -> Point:
    """The point [r, z] that a group names: a point of a line mesh, or a circle of a surface mesh."""
    file = _file(path)
    with place(str(file)):
        cells = read_cells(file)
        name = _group(cells, group)
        blocks = cells.of(0, name) or cells.of(1, name) or cells.of(2, name)
        if not blocks or not (cells.of(1) or cells.of(2)):
            raise InputError(f"group {name!r} is not part of a mesh of lines or surfaces")
        x = Surface(cells).x if cells.of(2) else line_plane(cells, None)
        size, x = np.abs(x[used(cells.of(2) or cells.of(1))]).max(), x[used(blocks)]
        first, last = x[np.argmax(np.abs(x - x[0]))], x[0]
        if abs(first - last) > (2e-3 if cells.of(2) else 1e-6) * size:
            raise InputError(
                f"group {name!r} is not one circle, for it holds both {shown_point(point(last))} and "
                f"{shown_point(point(first))}; give each circle a group of its own"
            )
        return values.point(f"group {name!r}", point(x.mean() if len(x) > 1 else x[0]))


def _file(given: str | os.PathLike[str]) -> Path:
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise InputError(f"file must be the name of a file, not {values.shown(given)}")
    return Path(given)


def _group(cells: Cells, group: str | int) -> str:
    name = str(group) if isinstance(group, Integral) else values.text("group", group)
    if name not in cells.groups:
        known = values.suggestion(name, list(cells.groups)[:100])
        raise InputError(f"unknown group {values.shown(name)}; {known}")
    if not len(cells.groups[name]):
        raise InputError(f"group {name!r} has no cells; in Gmsh, save format 2.2 without 'Save all elements'")
    return name


def _meridian(cells: Cells, group: str | None, smoothing: float | None) -> tuple[Curve, ...]:
    if cells.of(3, group):
        raise InputError("it holds solid cells; mesh the middle surface of the wall, or its meridian")
    if cells.of(2, group):
        section = Surface(cells).section(smoothing, group)
    elif cells.of(1, group):
        section = line_section(cells, group)
    elif group is not None:
        raise InputError(f"group {group!r} holds only points; it can name an edge, with `at`, but not a segment")
    else:
        raise InputError("it holds no lines or surfaces; in Gmsh, put the curves in a physical group and mesh them")
    parts = [
        list(part)
        for chain in chains(section)
        for groups, part in groupby(chain, key=lambda link: link.groups)
        if group is None or group in groups
    ]
    if not parts:
        raise InputError("it has no lines off the axis; draw the meridian with x as the radius")
    for part in parts:
        warn_of_outline(section.x[path(part)])
    size = float(np.abs(section.x[[node for link in section.links for node in link.nodes]]).max())
    fitter = Fitter(section.x, size, smoothing, drawn=len({link.entity for link in section.links}) > 1)
    return tuple(curve for part in parts for curve in fitter.curves(part))
