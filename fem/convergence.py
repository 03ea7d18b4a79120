"""Refining a static analysis, in elements and in harmonics, until it meets its tolerance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from elements.values import Array
from fem import limits
from fem.accuracy import Accuracy, judge
from fem.attachments import Attachments
from fem.loading import last_harmonics
from fem.loads import PointLoad
from fem.model import Model
from fem.plan import Plan, bare_plan, chosen_plan, degree_for, finer_chosen_plan, graded, is_chosen
from fem.solution import Solution, Solver
from fem.zones import Zone, zones_of

if TYPE_CHECKING:
    from fem.colonnade import Colonnade

_FIRST_LAST, _CONCENTRATED_LAST = 64, 512


@dataclass
class Converged:
    solution: Solution
    accuracy: Accuracy
    last: int | None  # where an endless series was cut off


def pieces_for(excess: Array, degree: int) -> Array:
    """How many pieces each element is to become. Errors spread, so only those near the worst are cut at first."""
    marked = excess > max(1.0, excess.max() / 300)
    return np.where(marked, np.clip(np.ceil((2 * excess) ** (1 / (degree - 2))), 2, 4), 1).astype(int)


def has_stalled(history: Sequence[float]) -> bool:
    return len(history) > 20 or (len(history) > 4 and min(history[-4:]) > 0.7 * min(history[:-4]))


class Refiner:
    """With `axisymmetric`, only harmonic 0 is solved, so columns are smeared round the circle."""

    def __init__(
        self, model: Model, cases: Sequence[str], tolerance: float, colonnade: Colonnade | None, axisymmetric: bool
    ) -> None:
        self.model, self.cases, self.tolerance = model, cases, tolerance
        self.attachments = Attachments(model, colonnade, coupled_from=colonnade.count / 2 if colonnade else np.inf)
        self.colonnade = None if axisymmetric else colonnade
        listed = [last_harmonics(model, case) for case in cases]
        finite = [max((n for n in lasts if n is not None), default=0) for lasts in listed]
        self.harmonic = 0 if axisymmetric else max(finite)
        self.endless = [not axisymmetric and (None in lasts or colonnade is not None) for lasts in listed]
        self.lasts = [0 if axisymmetric else n for n in finite]
        self.finest: dict[int, float] = {}
        self.zones: list[list[Zone]] = []
        for k, case in enumerate(cases):
            points = [load for load in model.loads if isinstance(load, PointLoad) and load.case == case]
            if self.endless[k]:
                least = _CONCENTRATED_LAST if any(point.at[0] for point in points) else _FIRST_LAST
                least = max(least, colonnade.last_harmonic if colonnade else 0)
                self.lasts[k] = min(max(least, 8 * finite[k]), 4 * limits.HARMONIC)
                self.harmonic = max(self.harmonic, 8)
            self.zones.append(list(zones_of(model, case, self.lasts[k], self.colonnade)))
            for zone in self.zones[k]:
                self.finest[zone.circle] = min(zone.finest, self.finest.get(zone.circle, np.inf))
        self.most = [max(limits.SERIES, last) for last in self.lasts]
        self._short = [np.inf] * len(cases)
        self._trial = max(_FIRST_LAST, 2 * self.harmonic, colonnade.count if colonnade else 0)

    def _judge(self, solver: Solver, own: list[Solution], others: list[Solution], tolerance: float) -> list[Accuracy]:
        heat = solver.loading.largest_heat
        return [judge(own[k], others[k], zones, tolerance, heat(k)) for k, zones in enumerate(self.zones)]

    def _lengthen(self, found: list[Accuracy], slack: float) -> bool:
        """Extend each series that has not settled, unless that has stopped helping."""
        before = list(self.lasts)
        for k, accuracy in enumerate(found):
            short, last = (accuracy.series / accuracy.allowed).max() / slack, self.lasts[k]
            if short > 0.9 and (last < _CONCENTRATED_LAST or short < 0.7 * self._short[k]):
                self.lasts[k] = min(self.most[k], int(last * np.clip((1.6 * short) ** 0.5, 1.5, 4)))
                self._short[k] = short
        return self.lasts != before

    def _adapt(self, tolerance: float) -> tuple[list[Solution], list[Accuracy]]:
        model, degree = self.model, degree_for(tolerance)
        loads = [load for load in model.loads if load.case in self.cases]
        plan = graded(model, bare_plan(model, loads, degree), self.harmonic, 1.2, self.finest)
        history: list[float] = []
        # Most of the mesh is decided by the long waves, so it is first refined for those alone.
        trial = [
            min(last, self._trial) if endless else last for last, endless in zip(self.lasts, self.endless, strict=True)
        ]
        while True:
            solver, lasts = Solver(self.attachments, plan, self.cases), trial or self.lasts
            solutions = solver(lasts, self.endless)
            found = self._judge(solver, solutions, solver(lasts, self.endless, coarse=True), tolerance)
            if lasts != self.lasts:
                excess = 3 * np.max([(a.rings / a.allowed[:, None]).max(axis=0) for a in found], axis=0)
                plan = plan.split(pieces_for(excess, degree))
                history.append(excess.max())
                if excess.max() < 30 or len(history) > 3:
                    trial, history = [], []
                continue
            trial, longer = [], self._lengthen(found, self.tolerance / tolerance)
            excess = np.max([accuracy.excess for accuracy in found], axis=0)
            # A finer mesh is no use where the series is, and stays, the larger error.
            unsettled = max((accuracy.series / accuracy.allowed).max() for accuracy in found)
            excess *= 3 if longer else 1 / max(1.0, unsettled / 4)
            history = [] if longer else [*history, excess.max()]
            pieces = pieces_for(excess, degree)
            room = min(limits.ADAPTED_ELEMENTS, limits.ADAPTED_WAVES // sum(len(s.series.n) for s in solutions))
            if pieces.max() > 1 and pieces.sum() <= room and not has_stalled(history):
                plan = plan.split(pieces)
            elif not longer:
                return solutions, found

    def _chosen(self, reference: list[Solution], trusted: list[Accuracy]) -> tuple[list[Solution], list[Accuracy]]:
        plan: Plan | None = chosen_plan(self.model, reference[0].geometry.plan)
        room = min(limits.ADAPTED_ELEMENTS, 4 * limits.ADAPTED_WAVES // sum(len(s.series.n) for s in reference))
        before = np.full(12, np.inf)
        while plan is not None:
            solver = Solver(self.attachments, plan, self.cases, check=False)
            solutions = solver(self.lasts, self.endless)
            found = self._judge(solver, solutions, reference, self.tolerance)
            misses = np.max([accuracy.rings.max(axis=1) / accuracy.allowed for accuracy in found], axis=0)
            # Some fields of a cone converge too slowly to be worth the chase, and at a pole not at all.
            hopeful = (misses < 0.7 * before) & (misses < 2 * (room / len(plan)) ** 2)
            plan, before = finer_chosen_plan(self.model, plan, 1.2 * misses[hopeful].max(initial=0), room), misses
        for accuracy, known in zip(found, trusted, strict=True):
            accuracy.rings = accuracy.rings + known.rings.max(axis=1)[:, None]
        return solutions, found

    def __call__(self) -> list[Converged]:
        """A mesh that the user chose is judged against one that the program converged."""
        if any(map(is_chosen, self.model.segments)):
            solutions, found = self._chosen(*self._adapt(max(self.tolerance / 10, limits.TOLERANCES[0])))
        else:
            solutions, found = self._adapt(self.tolerance)
        lasts = [last if endless else None for last, endless in zip(self.lasts, self.endless, strict=True)]
        return [Converged(*parts) for parts in zip(solutions, found, lasts, strict=True)]
