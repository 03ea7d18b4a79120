"""Loads that are probably not what was meant: on the wrong face of a wall, or on nothing."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from elements.errors import InputError
from elements.values import shown_point
from fem.grid import wall_of
from fem.layout import Circle, label
from fem.load import Load
from fem.loads import Hydrostatic, Pressure, Temperature
from fem.plan import SLIVER

if TYPE_CHECKING:
    from fem.model import Model


def _is_idle(model: Model, load: Load) -> bool:
    """Whether a spread load that is not given as plain zeros comes to nothing on every segment that it acts on."""
    if not any(getattr(load, key) for key in load._profiles) or not any(map(load._acts_on, model.segment_names)):
        return False
    for i, (name, segment) in enumerate(zip(model.segment_names, model.segments, strict=True)):
        if load._acts_on(name):
            s = np.sort(np.concatenate([segment.shape.outline[0], load._breaks(segment)]))
            # A narrower band gets no element of its own.
            middle = ((s[1:] + s[:-1]) / 2)[np.diff(s) > SLIVER * model._layout.joining]
            wall = wall_of(model, i, middle, segment.shape.at(middle))
            if any(
                part is not None and np.any(part) for part in (load._traction(segment, wall), load._temperature(wall))
            ):
                return False
    return not (isinstance(load, Temperature) and any(map(load._acts_on, model.ring_names)))


def _level(load: Pressure | Hydrostatic) -> float:
    return load.level if isinstance(load, Hydrostatic) else np.inf


def _wet(model: Model, load: Pressure | Hydrostatic) -> dict[int, float]:
    """The segments that the load reaches, each with 1 if it pushes along the normal and -1 if against it."""
    layout = model._layout
    own = [i for i, name in enumerate(layout.names) if load._acts_on(name) and layout.boxes[i, 1] < _level(load)]
    return {i: load._sign(model.segments[i]) if isinstance(load, Hydrostatic) else 1.0 for i in own}


def _flips(model: Model, load: Pressure | Hydrostatic) -> Iterator[tuple[Circle, str]]:
    """Joints where the fluid changes side. Going round a sound joint, wet and dry sectors take turns."""
    wet, names = _wet(model, load), model._layout.names
    for circle in model._layout.circles:
        if circle.at[0] == 0 or circle.at[1] >= _level(load) or len({i for i, _ in circle.stations} & set(wet)) < 2:
            continue
        branches = []
        for i, s in circle.stations:
            curve = model.segments[i].shape
            for way in (-1, 1) if i in wet else ():
                if s != (0 if way < 0 else curve.length):
                    # A chord tells apart two walls that leave along one tangent.
                    here, ahead = curve.at(s), curve.at(np.clip(s + way * 0.02 * curve.length, 0, curve.length))
                    branches.append((math.atan2(ahead.z - here.z, ahead.r - here.r), way * wet[i], i))
        branches.sort()
        for (_, side, i), (_, other, j) in zip(branches, branches[1:] + branches[:1], strict=True):
            if side == other:
                yield circle, f"{names[min(i, j)]!r} and {names[max(i, j)]!r}"
                break


def check_faces(model: Model, load: Hydrostatic) -> None:
    """Refuse a named face that is one side of a wall before a joint, and the other side after it."""
    for circle, between in _flips(model, load) if load.face not in (None, "+n", "-n") else ():
        if len(circle.stations) == 2:
            raise InputError(
                f"the {load.face} faces of {between} are opposite sides of the wall, so one liquid cannot wet both; "
                'give each its own load, with face = "upper" for a floor'
            )


def _pushed_oddly(model: Model, load: Hydrostatic, flips: list[Circle]) -> dict[int, str]:
    """Walls pushed toward the axis and plates pushed up, unless joined, as a domed floor is, to one pushed outward."""
    outward, upward, layout = {}, {}, model._layout
    for i in _wet(model, load):
        p = model.segments[i].shape.outline[1]
        depth = np.maximum(load.level - p.z, 0) / layout.size
        outward[i], upward[i] = (p.dz * depth).mean(), -(p.dr * depth).mean()
    wet = [circle for circle in layout.circles if circle not in flips and circle.at[1] < load.level]
    joints = [{i for i, _ in circle.stations} & set(outward) for circle in wet]
    sound = {i for i in outward if outward[i] > 1e-6}
    while more := {i for joint in joints if joint & sound for i in joint} - sound:
        sound |= more
    inward = "toward the axis, because it is drawn from the top down"
    lifted = "upward, because it is drawn toward the axis"
    odd = [i for i in outward if i not in sound and (outward[i] < -1e-6 or upward[i] > 1e-6)]
    return {i: inward if outward[i] < -1e-6 else lifted for i in odd}


def _fluid_warnings(model: Model, load: Pressure | Hydrostatic) -> Iterator[str]:
    flips = list(_flips(model, load))
    if isinstance(load, Hydrostatic) and not _wet(model, load):
        yield f"the level {load.level:g} lies below the wall, so the liquid loads nothing"
    if isinstance(load, Hydrostatic) and load.face is None:
        for i, way in _pushed_oddly(model, load, [circle for circle, _ in flips]).items():
            yield (
                f"the liquid pushes {model._layout.names[i]!r} {way}; swap its ends, or say which face is wet: "
                'face = "inner" or "outer", or "upper" or "lower" for a floor'
            )
    for circle, between in flips:
        if len(circle.stations) == 2 and all(s in (0, model.segments[i].shape.length) for i, s in circle.stations):
            fix = ", which are drawn in opposite directions; swap the ends of one, or give each its own load"
        else:
            fix = (
                f" at the branch {shown_point(circle.at)}; list only the loaded `segments`, and check their directions"
            )
        yield f"the pressure flips side between {between}{fix}"


def load_warnings(model: Model, cases: Iterable[str]) -> list[str]:
    """Signs that a segment was drawn the wrong way round, or that a load does nothing."""
    found, cases = [], set(cases)
    for index, load in enumerate(model.loads):
        if load.case in cases:
            own = ["it comes to zero all over the wall, so it loads nothing; check its values"] * _is_idle(model, load)
            own += _fluid_warnings(model, load) if isinstance(load, Pressure | Hydrostatic) else []
            found += [f"{label('loads', index, load)}: {text}" for text in own]
    return found
