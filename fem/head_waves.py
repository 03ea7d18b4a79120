"""The short waves that the forces of column heads raise in the wall, in a response spectrum."""

from __future__ import annotations

import math

import numpy as np

from elements.values import Array
from fem.attachments import Attachments
from fem.colonnade import Colonnade
from fem.fields import Geometry
from fem.model import Model
from fem.plan import bare_plan, graded
from fem.response import Responder, Response
from fem.series import Series, tail, taper
from fem.system import System


class HeadWaves:
    """Mode j of harmonic n presses the heads with six forces F_j, which also load every harmonic k N +- n.

    With S the response of those to unit forces and L_j the mode's own wave, the combination of L_j + F_j . S is

        sum of rho_ij L_i L_j  +  2 (L' rho F) . S  +  S . (F' rho F) S

    `Series` here have the amplitudes [wave, quantity, pattern, ...], for up to six patterns of head force in which
    F' rho F is the identity; `mixing` is rho F in those patterns.
    """

    def __init__(self, model: Model, colonnade: Colonnade, n: int, forces: Array, rho: Array) -> None:
        gram = forces.T @ rho @ forces
        size = np.sqrt(np.maximum(gram.diagonal(), 1e-300))
        strengths, turn = np.linalg.eigh(gram / np.outer(size, size))
        turn = turn[:, (kept := strengths > 1e-10)]
        patterns = size[:, None] * turn * np.sqrt(strengths[kept])
        self.mixing = rho @ (forces / size) @ turn / np.sqrt(strengths[kept])
        self.count, last = colonnade.count, colonnade.last_harmonic
        # Angles in a bay that show every wave: at the heads, and beyond the reach of the shortest.
        self.at_heads, self.beyond = (4 * math.ceil(max(2, count / (4 * self.count))) for count in (2 * last, 256))
        m = np.flatnonzero(colonnade.family(np.arange(last + 1)) == n)[1:]
        plan = graded(model, bare_plan(model, (), 8), max(8, self.count), 1.2, {colonnade.node: 6 * colonnade.r / last})
        responder = Responder(System(Attachments(model), plan))
        self.geometry = Geometry.of(responder.grid)
        loads = np.zeros((len(m), patterns.shape[1], 4), complex)
        for k, pattern in enumerate(patterns.T):
            loads[:, k] = colonnade.line_load(m, colonnade.at_heads(n, pattern))
        self._loads = np.stack([loads.real, loads.imag], axis=1)
        fine, coarse = (_unit_response(responder, colonnade.node, m, lower) for lower in (False, True))
        waves, phase = np.repeat(m, 2), np.tile([1, 1j], len(m))
        self._series = Series(waves, phase * taper(waves, last), phase * tail(waves, last), waves)
        self.fields, self.rings, self.supports = (self._of(fine, key) for key in ("fields", "rings", "supports"))
        # What the end of the series adds to the fields, and what the two highest degrees add.
        gap = self.fields.amplitudes - self._of(coarse, "fields").amplitudes
        self.doubts = self.fields.rest, self.fields.of(gap)

    def _of(self, response: Response, key: str) -> Series:
        unit = getattr(response, key)
        waves = self._loads.reshape(len(self._loads), -1, 4) @ unit.reshape(len(self._loads), 4, -1)
        waves = waves.reshape(len(self._series.n), self._loads.shape[2], *unit.shape[1:])
        # Fields lead the axes of a response, and the forces on a circle end them.
        return self._series.of(np.moveaxis(waves, 2 if key == "fields" else -1, 1).copy())

    def added(self, short: Series, rows: Array, wave: Array, odd: Array, theta: Array) -> Array:
        """The last two terms, as [quantity, ..., angle]. `rows` are the modes' amplitudes, and `wave` their shape."""
        values = short.at(theta, odd)
        cross = np.moveaxis(np.tensordot(self.mixing, rows, (0, 0)), 0, 1)[..., None]
        return (values * (values + 2 * cross * wave[:, None])).sum(axis=1)


def _unit_response(responder: Responder, node: int, m: Array, coarse: bool) -> Response:
    """To the four unit loads on one circle, in each of the harmonics m."""
    parts = []
    for own in np.array_split(m, math.ceil(len(m) / 16)):
        line = np.zeros((len(responder.model._layout.circles), 4, 4 * len(own)))
        line[node] = np.tile(np.eye(4), len(own))
        parts.append(responder(np.repeat(own, 4), {"line": line}, coarse))
    return Response.joined(parts)
