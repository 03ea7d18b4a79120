"""Load cases solved on one mesh, harmonic by harmonic, with the columns' forces passed between harmonics."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from boundary.column_cell import cylindrical_axes
from boundary.ring_beam import section_motion
from elements.values import Array
from fem import rigid
from fem.attachments import Attachments
from fem.fields import Geometry
from fem.loading import Loading, Waves
from fem.plan import Plan
from fem.progress import track
from fem.response import Responder, Response
from fem.series import Series, tail, taper
from fem.system import System

if TYPE_CHECKING:
    from fem.colonnade import Colonnade


@dataclass
class Solution:
    """One load case. `totals` are rows of `rigid.TOTALS`: loads, reactions, and the sum of all magnitudes."""

    geometry: Geometry
    series: Series
    response: Response
    totals: Array
    column_ends: Array | None = None  # [head, element, end force]


class Solver:
    """`lasts` is the last harmonic of each case; where it is `endless`, the series is tapered toward it."""

    def __init__(self, attachments: Attachments, plan: Plan, cases: Sequence[str], check: bool = True) -> None:
        self.system = System(attachments, plan)
        self.loading, self.responder = Loading(self.system.grid, cases), Responder(self.system)
        self.geometry, self._check = Geometry.of(self.system.grid), check
        self._head_circle: Array | None = None

    def _batches(self, n: Array) -> Iterator[slice]:
        most = max(2, 2**18 // (9 * self.system.grid.area.size))
        cuts = [k for k in (1, 2) if self.system.family(k) != self.system.family(k - 1)]
        bounds = sorted({*np.searchsorted(n, cuts).tolist(), *range(0, len(n), most), len(n)})
        return (slice(bounds[i], bounds[i + 1]) for i in track(range(len(bounds) - 1), "harmonics"))

    def respond(self, waves: Waves, coarse: bool, heads: Array | None = None) -> Response:
        """`heads` is a further load [column, 4] on the circle that the columns carry."""
        parts = []
        for own in self._batches(waves.n):
            loads = self.loading.arrays(batch := waves.take(own))
            if self._check:
                self.responder.check_balance(batch.n, loads, [self.loading.cases[case] for case in batch.case])
            if heads is not None:
                loads["heads"] = np.zeros_like(loads["line"])
                loads["heads"][self.system.attachments.nodes[-1]] = heads[own].T
            parts.append(self.responder(batch.n, loads, coarse))
        return parts[0] if len(parts) == 1 else Response.joined(parts)

    def head_circle(self, waves: Waves) -> Array:
        """The motion [column, 4] of the circle that the columns carry, under the loads alone."""
        if self._head_circle is None or len(self._head_circle) != len(waves.n):
            node = self.system.attachments.nodes[-1]
            batches = (waves.take(own) for own in self._batches(waves.n))
            moved = (self.responder.solve(batch.n, self.loading.arrays(batch))[2] for batch in batches)
            self._head_circle = np.hstack([vectors[4 * node : 4 * node + 4] for vectors in moved]).T
        return self._head_circle

    def __call__(self, lasts: Sequence[int], endless: Sequence[bool], coarse: bool = False) -> list[Solution]:
        waves = self.loading.all_waves(lasts)
        # Harmonic 0 is always there, so that a case with no load still has a result.
        loaded = self.loading.is_loaded(waves) | (waves.n == 0)
        reach = np.where(endless, lasts, np.inf)
        colonnade = self.system.attachments.colonnade
        if colonnade is None:
            waves = waves.take(loaded)
            response = self.respond(waves, coarse)
        else:
            columns = _ColumnPass(self, colonnade, reach, coarse)
            waves, response = columns.run(waves, loaded)
        found = []
        for case, last in enumerate(reach):
            (n, _, phase), own = (
                waves.take(waves.case == case),
                response.take(waves.case == case) if len(reach) > 1 else response,
            )
            totals = np.zeros((3, 6))
            for w in np.flatnonzero(n < 2):
                rows = np.array([rigid.totals(n[w], work, phase[w]) for work in own.work[w]])
                totals += [rows[0], rows[1], np.abs(rows[2])]
            series = Series(n, phase * taper(n, last), phase * tail(n, last), own.fields)
            found.append(Solution(self.geometry, series, own, totals))
            if colonnade is not None:
                found[-1].column_ends = columns.ends[case]
                found[-1].totals += columns.totals(case)
        return found


class _ColumnPass:
    """Harmonics below half the column count carry the columns' stiffness. The rest take their forces as loads."""

    def __init__(self, solver: Solver, colonnade: Colonnade, reach: Array, coarse: bool) -> None:
        self.solver, self.colonnade, self.cell = solver, colonnade, colonnade.cell
        self.reach, self.coarse = reach, coarse
        heads = (len(reach), colonnade.count)
        self.ends = np.zeros((*heads, self.cell.elements, 12))
        # At each head: the force on the shell with the heads held, their motion from short waves, and the final force.
        self.held, self.moved, self.force = np.zeros((3, *heads, 6))
        self.weight = np.zeros((len(reach), 6))

    def _add_ends(self, case: int, n: int, ends: Array) -> None:
        self.ends[case] += (np.exp(1j * n * self.colonnade.angles)[:, None, None] * ends[..., 0]).real

    def _hold_heads(self, waves: Waves) -> None:
        colonnade, cell = self.colonnade, self.cell
        arrays = self.solver.loading.arrays(waves, ("pull", "ground"))
        pull, ground = (arrays.get(name, np.zeros((size, len(waves.n)))) for name, size in (("pull", 3), ("ground", 4)))
        for w in np.flatnonzero(pull.any(axis=0) | ground.any(axis=0)):
            n, case, phase = int(waves.n[w]), waves.case[w], waves.phase[w]
            field = cell.field(np.append(pull[:, w], [0, 0, 0])[:, None])
            settled = section_motion(colonnade.columns.ground[0], (0, 0), n) @ ground[:, w : w + 1]
            force, ends = cell.respond(n, 0 * settled, settled, field)
            weight = phase * taper(waves.n[w], self.reach[case])
            self.held[case] += colonnade.at_heads(n, weight * force[:, 0])
            self._add_ends(case, n, weight * ends)
            if n < 2:
                work = colonnade.pull_load(n, colonnade.rigid_fields(n, 0.0), field)
                self.weight[case] += rigid.totals(n, work[:, 0], phase)

    def run(self, waves: Waves, loaded: Array) -> tuple[Waves, Response]:
        colonnade, short = self.colonnade, 2 * waves.n >= self.colonnade.count
        self._hold_heads(waves.take(loaded))
        if (loaded & short).any():
            own = waves.take(loaded & short)
            circle = own.phase[:, None] * self.solver.head_circle(own)
            motion = np.einsum("wij,wj->wi", colonnade.coupling(own.n), circle)
            motion *= taper(own.n, self.reach[own.case])[:, None]
            for case in range(len(self.reach)):
                self.moved[case] = colonnade.at_heads(own.n, motion * (own.case == case)[:, None])
        key = waves.case * colonnade.count + colonnade.family(waves.n)
        touched = np.isin(key, key[loaded])
        long = waves.take(touched & ~short)
        families = {
            divmod(int(k), colonnade.count): self._with_give(*divmod(int(k), colonnade.count)) for k in set(key[loaded])
        }
        load = [colonnade.coupling(n).T @ families[case, n][0] for n, case in zip(long.n, long.case, strict=True)]
        heads = (np.array(load) * long.phase.conj()[:, None]).real * colonnade.count / (2 * np.pi)
        response = self.solver.respond(long, self.coarse, heads)
        circle = long.phase[:, None] * response.circles[:, colonnade.node]
        for (case, n), (force, motion) in sorted(families.items()):
            if 2 * n < colonnade.count:
                u = circle[(long.n == n) & (long.case == case)].sum(axis=0)
                u = np.where([0, 1, 0, 0], 1j * u.imag, u.real) if n == 0 else u
                force, motion = force - colonnade.head_motion(n)[1] @ u, motion + colonnade.head_motion(n)[0] @ u
            self.force[case] += colonnade.at_heads(n, force)
            still = np.zeros((len(self.cell.numbers), 1))
            self._add_ends(case, n, self.cell.respond(n, motion[:, None], still[:6], still)[1])
        own, heads = waves.take(touched & short), np.zeros((np.count_nonzero(touched & short), 4))
        for case, force in enumerate(self.force):
            part = own.take(own.case == case)
            heads[own.case == case] = (colonnade.line_load(part.n, force) * part.phase.conj()[:, None]).real
        used = loaded[touched & short] | (
            np.abs(heads).max(axis=1, initial=0) > 1e-11 * np.abs(self.force).max(axis=(1, 2))[own.case]
        )
        if not used.any():
            return long, response
        own = own.take(used)
        both = Waves(*map(np.concatenate, zip(long, own, strict=True)))
        return both, Response.joined([response, self.solver.respond(own, self.coarse, heads[used])])

    def _with_give(self, case: int, n: int) -> tuple[Array, Array]:
        """The force on the shell and the motion of the heads in one family, while its longest wave stands still."""
        colonnade, alternating = self.colonnade, 2 * n == self.colonnade.count
        held, moved = (colonnade.amplitude(n, part[case])[0] / (1 + alternating) for part in (self.held, self.moved))
        force, give = colonnade.relieved(n, held - colonnade.stiffness(n) @ moved, alternating)
        return force, give + moved

    def totals(self, case: int) -> Array:
        """The columns' own weight, the forces of the ground on their feet, and the sum of the magnitudes of those."""
        turns = cylindrical_axes(self.colonnade.angles)
        feet = self.ends[case].reshape(len(turns), len(self.cell.legs), -1, 12)[:, :, -1]
        force, moment = (np.einsum("hli,lij,hjk->hlk", feet[..., k : k + 3], self.cell.leg_axes, turns) for k in (0, 3))
        both = np.concatenate([force, moment + np.cross(np.array(self.cell.feet) @ turns, force)], axis=-1)
        return np.array([self.weight[case], both.sum(axis=(0, 1)), np.abs(both).sum(axis=(0, 1))])
