"""Where a search through the harmonics may stop."""

from __future__ import annotations

import math

import numpy as np

from elements.wall import Wall
from fem import limits
from fem.attachments import Attachments
from fem.grid import wall_of


class Floor:
    """A value that no eigenvalue of harmonic n, or of any higher one, lies below.

    A wave of n lobes must bend the wall round the circle, or shear it. Each strip of the wall is taken alone, as a
    free ring with half its true stiffness: 1 / k = 2 r^4 (n^2 + 1) / (E I n^2 (n^2 - 1)^2) + 2 r^2 / (G h (n - 1)^2).
    Its neighbours, its curvature and the supports only stiffen it; the half covers the relief at a free edge.
    Compression N takes N (n^2 - 1) / r^2 off k. The weakest strip sets the floor, which rises with n however often the
    true curve dips.
    """

    def __init__(self, attachments: Attachments, buckling: bool = False) -> None:
        self.attachments, self.buckling, model = attachments, buckling, attachments.model
        outlines = [segment.shape.outline for segment in model.segments]
        wall = Wall.joined([wall_of(model, i, *outline) for i, outline in enumerate(outlines)])
        self.length, prestress = sum(s[-1] for s, _ in outlines), attachments.prestress
        own = wall.r > 1e-9 * self.length
        squeeze = (
            np.concatenate([prestress.compression(i, s) for i, (s, _) in enumerate(outlines)])
            if prestress
            else 0 * wall.r
        )
        self.wall, self.squeeze = wall[own], squeeze[own]
        self._bend = self.wall.E * self.wall.thickness**3 / 24 / self.wall.r**4
        self._shear = self.wall.E * self.wall.thickness / (4 * (1 + self.wall.nu)) / self.wall.r**2
        # Shell theory ends where half a wave is as short as the wall is thick.
        self.limit = min(limits.HARMONIC, max(8, math.ceil((np.pi * self.wall.r / self.wall.thickness).max())))
        circles = np.array([model._layout.circles[node].at for node in attachments.nodes]).reshape(-1, 2)
        gaps = np.hypot(self.wall.r - circles[:, :1], self.wall.z - circles[:, 1:])
        self._radii, self._strips = circles[:, 0], gaps.argmin(axis=1)

    def modes_below(self, value: float) -> float:
        """About how many distinct modes lie below an eigenvalue, by Weyl's count for a plate of the same area."""
        wall = self.wall
        density = wall.r * np.sqrt(12 * value * wall.mass / (wall.E * wall.thickness**3)) / 4
        return float(density.mean() * self.length)

    def __call__(self, n: int) -> float:
        if n < 2:
            return 0.0
        wall, square = self.wall, float(n * n)
        strip = 1 / ((square + 1) / (self._bend * square * (square - 1) ** 2) + 1 / (self._shear * (n - 1) ** 2))
        squeezed = self.squeeze * (square - 1) / wall.r**2
        stiffness, load = (strip, squeezed) if self.buckling else (strip - squeezed, wall.mass)
        with np.errstate(divide="ignore", invalid="ignore"):
            floor = float(np.fmin.reduce(stiffness / load))
            if len(self._strips):
                floor = min(floor, self._with_attachments(n, stiffness[self._strips], load[self._strips]))
        if (colonnade := self.attachments.colonnade) is not None and 2 * n <= colonnade.count and floor > 0:
            # Dunkerley's sum. The columns are softest at one end of the harmonics that are left, or nearly so.
            own = 0.8 * min(self.attachments.own_eigenvalue(k, self.buckling) for k in (n, colonnade.count // 2))
            floor = float(1 / (1 / np.float64(floor) + 1 / own + 1e-300)) if own else 0.0
        return floor

    def _with_attachments(self, n: int, stiffness: np.ndarray, load: np.ndarray) -> float:
        """An attachment is spread over the length that a wave decays in. A ring beam may stand on its own instead."""
        attachments, wave = self.attachments, n / self._radii
        spread = np.maximum(wave, 1 / self.length) / self._radii

        def smeared(matrices: np.ndarray) -> np.ndarray:
            own = np.maximum(np.einsum("aii->ai", matrices), 0)
            return spread * (own[:, :3].max(axis=1) + wave**2 * own[:, 3])

        own_stiffness = attachments.matrices("stiffness", n)
        own_load = -attachments.matrices("geometric", n) if self.buckling else attachments.matrices("mass", n)
        if attachments.prestress is not None and not self.buckling:
            geometric = attachments.matrices("geometric", n)
            stiffness, own_stiffness = stiffness - smeared(-geometric), own_stiffness + geometric
        together = attachments.nodes[:, None] == attachments.nodes
        floors = stiffness / (load + together @ smeared(own_load))
        for a in range(len(floors))[attachments.rings]:
            if (np.linalg.eigvalsh(own_stiffness[a]) > 0).all():
                largest = np.linalg.eigvals(np.linalg.solve(own_stiffness[a], own_load[together[a]].sum(0))).real.max()
                floors[together[a]] = np.fmax(floors[together[a]], 1 / largest if largest > 0 else np.inf)
        return float(np.fmin.reduce(floors, initial=np.inf))

    def last_harmonic(self, value: float, first: int = 2) -> int:
        """The last harmonic that can have an eigenvalue below `value`."""
        n = max(first, 2)
        while n <= self.limit and self(n) <= value:
            n += 1
        return n - 1

    def reason(self, last: int, what: str) -> str:
        if last >= self.limit:
            return (
                f"searched harmonics 0 to {last}, where half a wave is as short as the wall is thick or the limit on "
                f"harmonics is reached; higher ones may still have {what}"
            )
        return f"searched harmonics 0 to {last}; in every higher one, bending round the circle alone rules out {what}"
