"""Loads that are probably not what was meant: on the wrong face of a wall, or on nothing."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from itertools import permutations
from typing import TYPE_CHECKING

import numpy as np

from elements.errors import InputError
from elements.profile import evaluate
from elements.values import shown_point
from fem.grid import wall_of
from fem.layout import Circle, label
from fem.load import Load
from fem.loads import Gravity, Hydrostatic, Pressure, Temperature, Traction
from fem.plan import SLIVER
from fem.segment import Segment

if TYPE_CHECKING:
    from fem.model import Model

_G = {"m": 9.81, "cm": 981.0, "mm": 9810.0, "in": 386.09, "ft": 32.174}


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


def _flips(
    model: Model, load: Pressure | Hydrostatic, wet: dict[int, float] | None = None
) -> Iterator[tuple[Circle, str]]:
    """Joints where the fluid changes side. Going round a sound joint, wet and dry sectors take turns."""
    wet, names = wet or _wet(model, load), model._layout.names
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


def _pushed_oddly(model: Model, load: Hydrostatic) -> dict[int, str]:
    """Walls pushed toward the axis and plates pushed up, unless, as a domed floor does, they help to hold a volume."""
    outward, upward, volume, layout = {}, {}, {}, model._layout
    # One liquid may be given in several entries.
    same = [o for o in model.loads if isinstance(o, Hydrostatic) and (o.case, o.level) == (load.case, load.level)]
    wet = {i: sign for other in [*same, load] for i, sign in _wet(model, other).items()}
    flips = [circle for circle, _ in _flips(model, load, wet)]
    for i, sign in wet.items():
        s, p = model.segments[i].shape.outline
        depth = np.maximum(load.level - p.z, 0) / layout.size
        outward[i], upward[i] = (p.dz * depth).mean(), -(p.dr * depth).mean()
        volume[i] = sign * (p.r**2 * p.dz * (depth > 0)).mean() * s[-1]
    groups = {i: {i} for i in volume}
    for circle in layout.circles:
        if circle not in flips and circle.at[1] < load.level:
            joined = set().union(*(groups.get(i, ()) for i, _ in circle.stations))
            groups |= dict.fromkeys(joined, joined)
    sound = {i for i, group in groups.items() if sum(volume[j] for j in group) > 1e-9 * layout.size**3}
    inward = "toward the axis, because it is drawn from the top down"
    lifted = "upward, because it is drawn toward the axis"
    odd = [i for i in _wet(model, load) if i not in sound and (outward[i] < -1e-6 or upward[i] > 1e-6)]
    return {i: inward if outward[i] < -1e-6 else lifted for i in odd}


def _fluid_warnings(model: Model, load: Pressure | Hydrostatic) -> Iterator[str]:
    flips = list(_flips(model, load))
    if isinstance(load, Hydrostatic) and not _wet(model, load):
        yield f"the level {load.level:g} lies below the wall, so the liquid loads nothing"
    if isinstance(load, Hydrostatic) and load.face is None:
        for i, way in _pushed_oddly(model, load).items():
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


def _against_neighbours(model: Model, load: Pressure | Traction) -> Iterator[str]:
    """A wall drawn downward beside one drawn upward, with a pressure that then pushes in or a friction that lifts."""
    names, usual = model._layout.names, 1 if isinstance(load, Pressure) else -1

    def has_usual_sign(segment: Segment) -> bool:
        s, p = segment.shape.outline
        return bool(usual * evaluate("value", load.value, p.r, p.z, s).mean() > 0)

    for circle in model._layout.circles:
        for (i, s), (j, t) in permutations(circle.stations, 2) if len(circle.stations) == 2 and circle.at[0] else ():
            own, other = model.segments[i], model.segments[j]
            opposed = (s, t) in ((0, 0), (own.shape.length, other.shape.length))
            seen = isinstance(load, Pressure) and load._acts_on(names[j])
            steep = own.start[1] - own.end[1] > 0.7 * own.shape.length
            if opposed and steep and not seen and load._acts_on(names[i]) and has_usual_sign(own):
                yield (
                    f"{names[i]!r} is drawn from the top down, against {names[j]!r}, and this load's sign follows the "
                    "direction of drawing; swap its ends if that was not meant"
                )
                return


def _gravity_warnings(model: Model, load: Gravity) -> Iterator[str]:
    if load.g < 0:
        yield "g is negative, so the weight acts upward; a positive g acts downward"
    words = {word.strip() for word in re.split("[,;-]", model.units.lower())}
    # Kilograms give newtons with g in metres, whatever the unit of length.
    if len(lengths := words & set(_G)) == 1 and "kg" not in words:
        (own,) = lengths
        for unit in (unit for unit, g in _G.items() if unit != own and abs(abs(load.g) / g - 1) < 0.03):
            yield f"g = {load.g:g} is in {unit}/s^2, but the model's units say {own}, in which it is {_G[own]:g}"


def _cold_rings(model: Model, load: Temperature) -> Iterator[str]:
    layout, heats = model._layout, [other for other in model.loads if isinstance(other, Temperature)]
    for i, name in enumerate(model.ring_names if load.uniform else ()):
        walls = [layout.names[j] for j, _ in layout.circles[layout.circle_of["rings", i]].stations]
        if all(map(load._acts_on, walls)) and not any(o._acts_on(name) for o in heats if o.case == load.case):
            yield f"{walls[0]!r} is heated and its ring {name!r} is not; to heat both, add the ring to `segments`"


def load_warnings(model: Model, cases: Iterable[str]) -> list[str]:
    """Signs that a segment was drawn the wrong way round, or that a load does not do what was meant."""
    found, cases = [], set(cases)
    for index, load in enumerate(model.loads):
        if load.case in cases:
            own = ["it comes to zero all over the wall, so it loads nothing; check its values"] * _is_idle(model, load)
            own += _fluid_warnings(model, load) if isinstance(load, Pressure | Hydrostatic) else []
            own += _against_neighbours(model, load) if isinstance(load, Pressure | Traction) else []
            own += _gravity_warnings(model, load) if isinstance(load, Gravity) else []
            own += _cold_rings(model, load) if isinstance(load, Temperature) else []
            found += [f"{label('loads', index, load)}: {text}" for text in own]
    return found
