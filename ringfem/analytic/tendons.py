"""The loss of stress in hoop tendons that are tensioned in batches.

A tendon with force T presses on the wall with f_r = -T / R. Every later batch moves the wall at a tendon that is
already anchored by u_r, and so changes its stress by E u_r / R. With G the wall's deflections under unit ring loads,
the change dT in the anchored tendons (a) while a batch (b) is brought to its force solves

    (1 + (E A / R^2) G_aa) dT = -(E A / R^2) G_ab T_b

The term in G_aa is the wall springing back as the anchored tendons slacken. A hand calculation leaves it out.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from elements import values
from elements.errors import AnalysisError, InputError
from elements.values import Array

from .wall import Wall
from .wall_loads import Loads, heights, numbers
from .wall_solution import Solution, WallFields


@dataclass(frozen=True, eq=False)
class TendonLosses:
    """One entry for each tendon, in the order given.

    `loss` is the stress lost, negative for a gain, and `stress` is what is left. `history` has one row of stresses
    after each batch. `wall` is the wall under the final forces, and its accuracy is that of the wall's method.
    """

    loss: Array
    stress: Array
    history: Array
    wall: Solution[WallFields]


def tendon_losses(
    wall: Wall, *, z: Any, area: Any, stress: Any, E: Any, batch: Any, spring_back: bool = True
) -> TendonLosses:
    """Elastic losses in tendons on the mid-surface at heights `z`, anchored at `stress`, in rising order of `batch`.

    `area`, `stress`, `E` and `batch` are each one number or one for every tendon. Tendons of one batch are tensioned
    together. Friction, anchor set, creep, shrinkage and relaxation are not included.
    """
    if not isinstance(wall, Wall):
        raise InputError(f"wall must be a SteppedWall, UniformWall or ConcentratedLoadWall, not {values.shown(wall)}")
    z = np.atleast_1d(heights("z", z, wall.height))
    if z.ndim != 1 or not z.size:
        raise InputError("z must be a list with the height of each tendon")
    area, stress, E = (_each(name, value, len(z)) for name, value in (("area", area), ("stress", stress), ("E", E)))
    batch = _each("batch", batch, len(z), positive=False)
    values.flag("spring_back", spring_back)

    def deflection(rings: Any) -> Array:
        return wall._solve(Loads.read(wall.height, rings=rings)).at(z).u_r

    # Whatever the wall's own edges impose is there before the first tendon. A large probe keeps it out of G.
    before, probe = deflection(()), (E * area).max() / wall.radius
    flexibility = np.column_stack([deflection([[at, probe]]) - before for at in z]) / probe
    relief = E[:, None] * flexibility * area / wall.radius**2

    now, history = np.zeros(len(z)), []
    for number in np.unique(batch):
        anchored, pulled = batch < number, batch == number
        matrix = np.eye(anchored.sum()) + spring_back * relief[np.ix_(anchored, anchored)]
        now[anchored] -= np.linalg.solve(matrix, relief[np.ix_(anchored, pulled)] @ stress[pulled])
        now[pulled] = stress[pulled]
        if (now < 0).any():
            raise AnalysisError(
                f"batch {number:g} leaves the tendon at z = {z[now.argmin()]:g} slack; check its stress and the units"
            )
        history.append(now.copy())
    final = wall.solve(rings=np.column_stack([z, -now * area / wall.radius]))
    return TendonLosses(stress - now, now, np.array(history), final)


def _each(name: str, value: Any, count: int, positive: bool = True) -> Array:
    array = numbers(name, value)
    if array.shape not in ((), (count,)):
        raise InputError(f"{name} must be one number, or {count} of them like z, not {values.shown(value)}")
    if positive:
        values.positive(name, array.min())
    return np.broadcast_to(array, count)
