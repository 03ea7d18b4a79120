"""A result on the whole revolved surface, as a mesh file for ParaView, Gmsh and their like."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

import numpy as np

from elements import values
from elements.errors import InputError, warn
from elements.values import Array
from fem.mode import Shape
from fem.statics import StaticResult
from fem.surface import SeriesSurface, Surface, Values
from ringfem.files.text import file_name
from ringfem.output.files import FileName, replacing

# meshio's own choices fail here: it takes .msh for ANSYS, and older readers do not know VTK 5.1.
WITH_RESULTS: dict[str, dict[str, Any]] = {
    ".vtu": {"file_format": "vtu"},
    ".vtk": {"file_format": "vtk42"},
    ".msh": {"file_format": "gmsh22", "binary": True},
}
_SHAPE_ONLY: dict[str, dict[str, Any]] = {
    ".stl": {"file_format": "stl", "binary": True},
    ".obj": {"file_format": "obj"},
    ".off": {"file_format": "off"},
    ".ply": {"file_format": "ply"},
}
_MOST_NUMBERS = 10**8


def _harmonics(part: Any) -> set[int]:
    if isinstance(part, Shape):
        return {part.harmonic}
    if hasattr(part, "_cases"):
        return set().union(*map(_harmonics, part._cases))
    return set(getattr(part, "harmonics", (0, 1)))


def _shortest_wave(part: Surface) -> int:
    """The highest harmonic worth drawing. The tail of a long series is small, and so is that of columns."""
    own = _harmonics(part)
    if part.model.columns and not hasattr(part, "harmonic"):
        count = part.model.columns[0].count
        return count * math.ceil(30 / count)
    return max(own, default=0) if len(own) <= 16 else max(30, min(own - {0}))


def divisions_for(parts: Sequence[Surface]) -> int:
    """At least 72, with 12 to the shortest wave and its crests among them."""
    n = max(1, *map(_shortest_wave, parts))
    return 4 * n * max(3, math.ceil(18 / n))


def stations(part: Surface, segment: str, theta: Any = 0.0) -> Values:
    """The result along a segment, at points close enough together to draw every boundary layer."""
    own = part._geometry.plan.elements_of(part.model._layout.index(segment))
    return part.along(segment, theta, points=min(max(6 * (own.stop - own.start), 24), 1200))


def _arrays(parts: Sequence[Surface], listed: bool, segment: str, theta: Array, s: Array | None) -> dict[str, Array]:
    """Each array as [station, angle] or [station, angle, xyz]. With no `s`, both sides of a jump are stations."""
    cos, sin, found = np.cos(np.radians(theta)), np.sin(np.radians(theta)), {}
    for i, part in enumerate(parts, 1):
        line = stations(part, segment, theta) if s is None else part.along(segment, theta, s=s)
        if isinstance(part, SeriesSurface):
            name = f"mode_{i}_harmonic_{part.harmonic}_order_{part.order}" if listed and isinstance(part, Shape) else ""
            moved = [line.u_r * cos - line.u_theta * sin, line.u_r * sin + line.u_theta * cos, line.u_z]
            found[name or "displacement"] = np.stack(moved, axis=-1)
        if not listed:
            found |= {name: line[name] for name in part.fields}
    r, z, h = (np.repeat(line[key][:, None], len(theta), axis=1) for key in ("r", "z", "thickness"))
    return {"points": np.stack([r * cos, r * sin, z], axis=-1), "thickness": h, **found}


def _patch(parts: Sequence[Surface], listed: bool, segment: str, count: int) -> tuple[dict[str, Array], list[Array]]:
    """One segment: its arrays point by point, and its cells, whose normals are the wall's n."""
    model, theta = parts[0].model, np.arange(count) * 360 / count
    s = stations(max(parts, key=lambda part: part.elements), segment).s
    own, apart = model.segments[model._layout.index(segment)], np.diff(s) > 1e-11 * s[-1]
    if listed:  # displacements do not jump
        s, apart = s[np.append(True, apart)], apart[apart]
    arrays = _arrays(parts, listed, segment, theta, s if listed else None)
    kept, number = np.ones((len(s), count), bool), np.arange(len(s) * count).reshape(-1, count)
    poles = [i for i, end in ((0, own.start), (-1, own.end)) if end[0] == 0]
    for i in poles:
        # At a pole, r and theta depend on the way there. Where that matters, each triangle has a tip of its own.
        tip = _arrays(parts, listed, segment, theta + 180 / count, s[[i]])
        tip["points"][..., :2] = 0
        for name, array in arrays.items():
            array[i] = tip[name][0]
        if all(np.ptp(a[i], axis=0).max() <= 1e-9 * np.abs(a).max() for a in arrays.values()):
            kept[i, 1:], number[i] = False, number[i, 0]
    number = (np.cumsum(kept) - 1)[number]
    ahead = np.roll(number, -1, axis=1)
    quads = np.stack([number[:-1], ahead[:-1], ahead[1:], number[1:]], axis=-1)
    fans = [quads[i][:, [0, 2, 3] if i == 0 else [0, 1, 3]] for i in poles]
    apart[poles] = False
    return {name: array[kept] for name, array in arrays.items()}, [quads[apart].reshape(-1, 4), *fans]


def _parts(result: Any) -> tuple[list[Surface], bool]:
    if isinstance(result, StaticResult):
        result = result[result.name]
    if isinstance(result, Surface):
        return [result], False
    if isinstance(result, Sequence) and len(result) and all(isinstance(mode, Shape) for mode in result):
        if any(mode.model != result[0].model for mode in result):
            raise InputError("these modes belong to different models; write a file for each")
        return list(result), True
    raise InputError(
        "expected a load case, a mode, a list of modes, an envelope's min or max, or a spectrum's result, "
        f"not {result!r:.80}"
    )


def size_of(parts: Sequence[Surface], listed: bool, count: int) -> int:
    """How many numbers the file would hold."""
    finest = max(parts, key=lambda part: part.elements)
    points = count * sum(len(stations(finest, name).s) for name in finest.model.segment_names)
    return points * (4 + 3 * len(parts) + (0 if listed else len(finest.fields)))


def _mesh(parts: Sequence[Surface], listed: bool, count: int, suffix: str) -> Any:
    import meshio

    patches: list[dict[str, Array]] = []
    cells: dict[str, list[Array]] = {}
    for i, segment in enumerate(parts[0].model.segment_names, 1):
        arrays, blocks = _patch(parts, listed, segment, count)
        first = sum(len(patch["points"]) for patch in patches)
        patches.append(arrays)
        for block in blocks:
            if suffix in _SHAPE_ONLY and block.shape[1] == 4:
                block = block[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
            tagged = np.column_stack([block + first, np.full(len(block), i)]).astype(np.int32)
            cells.setdefault("quad" if block.shape[1] == 4 else "triangle", []).append(tagged)
    data = {name: np.concatenate([patch[name] for patch in patches]) for name in patches[0]}
    joined = {kind: np.concatenate(own) for kind, own in cells.items()}
    points, corners = data.pop("points"), [(kind, own[:, :-1].copy()) for kind, own in joined.items()]
    if suffix in _SHAPE_ONLY:
        return meshio.Mesh(points, corners)
    tags = ("gmsh:physical", "gmsh:geometrical") if suffix == ".msh" else ("segment",)
    return meshio.Mesh(points, corners, data, {tag: [own[:, -1].copy() for own in joined.values()] for tag in tags})


def write_surface(result: Any, path: FileName, *, divisions: int | None = None) -> Path:
    """Write a result on the revolved surface; the file's suffix sets the format.

    A load case or one mode gives every field, and the Cartesian vector `displacement`. A list of modes gives a vector
    for each. An envelope's `min` or `max` and a spectrum's result give their fields, which form no vector.
    `divisions` is the number of cells round the circle; left out, it suits the harmonics.
    """
    import meshio

    (parts, listed), path = _parts(result), file_name("path", path)
    suffix, formats = path.suffix.lower(), WITH_RESULTS | _SHAPE_ONLY
    if suffix not in formats:
        raise InputError(f"cannot tell the format of {path}; end its name in one of {', '.join(formats)}")
    count = divisions_for(parts) if divisions is None else values.whole("divisions", divisions, 3, 10**6)
    if size_of(parts, listed, count) > _MOST_NUMBERS:
        raise InputError(
            f"{path} would hold over {_MOST_NUMBERS:,} numbers; write fewer modes, or give fewer divisions"
        )
    if count < 4 * (n := max(min(_harmonics(part), default=0) for part in parts)):
        warn(f"{count} divisions cannot show harmonic {n}; give {4 * n} or more, or leave `divisions` out")
    if suffix in _SHAPE_ONLY:
        warn(f"a {suffix} file holds the shape of the shell and no results; {', '.join(WITH_RESULTS)} hold both")
    mesh = _mesh(parts, listed, count, suffix)
    with replacing(path, keep=parts[0].model._sources) as temporary, redirect_stderr(io.StringIO()):
        meshio.write(temporary, mesh, **formats[suffix])
    return path
