"""Refining the mesh of an eigenvalue problem until every eigenvalue asked for meets the tolerance."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from elements.values import Array
from fem import limits
from fem.attachments import Attachments
from fem.convergence import has_stalled, pieces_for
from fem.eigenpairs import EigenSolver, Pairs
from fem.plan import Plan, bare_plan, chosen_plan, degree_for, finer_chosen_plan, graded, is_chosen
from fem.progress import track
from fem.system import System


class Eigenproblem:
    """`allowed` is the relative error of an eigenvalue. Harmonics of a like size start from the same mesh."""

    def __init__(self, attachments: Attachments, allowed: float, buckling: bool = False) -> None:
        self.attachments, self.model, self.allowed, self.buckling = attachments, attachments.model, allowed, buckling
        self.is_chosen = any(map(is_chosen, self.model.segments))
        self._aim = max(allowed / 10, limits.TOLERANCES[0]) if self.is_chosen else allowed
        self._degree, prestress = degree_for(self._aim), attachments.prestress
        self._cap = prestress.highest_factor if buckling and prestress else np.inf
        self._bare = bare_plan(self.model, prestress.loads if prestress else (), self._degree)
        self._solvers: dict[int, EigenSolver] = {}

    def solver(self, plan: Plan, prove: bool = True) -> EigenSolver:
        return EigenSolver(System(self.attachments, plan), self.buckling, self._cap, prove, self._aim)

    @staticmethod
    def _band(n: int) -> int:
        return 12 * 3 ** math.ceil(math.log(max(n, 12) / 12, 3) - 1e-9)

    def first_solver(self, n: int, count: int = 1) -> EigenSolver:
        band = self._band(n)
        if band not in self._solvers:
            # A prestress has edge layers of its own, which the Gauss points must see.
            prestress = self.attachments.prestress
            reach = 2.5 if prestress else 7.0 if self._aim > 5e-4 else 4.0
            self._solvers[band] = self.solver(
                graded(self.model, self._bare, band, reach, prestress.finest if prestress else None)
            )
        plan = self._solvers[band].grid.plan
        if 2 * len(plan) < count:
            self._solvers[band] = self.solver(
                plan.split(np.ceil(plan.length / plan.length.sum() * count / 2).astype(int))
            )
        return self._solvers[band]

    def rigid_count(self, n: int) -> int:
        return 0 if self.buckling or n > 1 else len(self.attachments.loose[n][1])

    def _allowances(self, pairs: Pairs, below: float) -> Array:
        """The mode after the last one wanted need only be sure to stay above it."""
        allowed = np.full(len(pairs.values), self._aim)
        if len(allowed) > pairs.wanted:
            top = below if below < np.inf else pairs.values[pairs.wanted - 1] if pairs.wanted else 0.0
            allowed[-1] = max(self._aim, 1 - top / pairs.values[-1])
        return allowed

    def _adapt(self, counts: dict[int, int | None], below: float) -> list[Pairs]:
        first = next(iter(counts))
        solver, done, history = self.first_solver(first, max(k or 0 for k in counts.values())), [], []
        while True:
            found, plan = solver(counts, below), solver.grid.plan
            excess, failed = np.zeros(len(plan)), []
            for pairs in found:
                misses = pairs.errors / self._allowances(pairs, below)
                if (misses > 1).any():
                    failed.append(pairs)
                    # A ring may have an equal share of the error.
                    own = pairs.shares[:, misses > 1] * (misses / pairs.errors)[misses > 1]
                    excess = np.maximum(excess, (own / own.max(axis=0) * misses[misses > 1]).max(axis=1))
                else:
                    done.append(pairs)
            history.append(excess.max())
            pieces = pieces_for(excess, 2 * self._degree - 4)
            if not failed or has_stalled(history) or pieces.sum() > limits.ADAPTED_ELEMENTS:
                return done + failed
            counts, solver = {pairs.n: counts[pairs.n] for pairs in failed}, self.solver(plan.split(pieces))
            if 2 * len(failed) > len(found) and len(history) == 1:
                self._solvers[self._band(first)] = solver

    def converged(self, harmonics: Iterable[int], count: int | None = None, below: float = np.inf) -> list[Pairs]:
        """The `count` lowest modes of each harmonic, rigid ones included, or all `below` an eigenvalue."""
        groups: dict[tuple[int, int], dict[int, int | None]] = {}
        for i, n in enumerate(sorted(harmonics)):
            groups.setdefault((self._band(n), i // 32), {})[n] = count and max(0, count - self.rigid_count(n))
        found = [pairs for counts in track(list(groups.values()), "harmonics") for pairs in self._adapt(counts, below)]
        for pairs in found:
            pairs.keep(pairs.wanted)
            pairs.rigid = pairs.rigid[:, :count]
        return sorted(found, key=lambda pairs: pairs.n)

    def as_chosen(self, reference: list[Pairs]) -> list[Pairs]:
        """The same modes on the mesh that the user chose, if any, with their errors against the converged ones."""
        reference = [pairs for pairs in reference if pairs.wanted or pairs.rigid.size]
        if not self.is_chosen or not reference:
            return reference
        plan: Plan | None = chosen_plan(self.model, max((pairs.system.grid.plan for pairs in reference), key=len))
        while plan is not None:
            found = self.solver(plan, prove=False)({pairs.n: pairs.wanted for pairs in reference})
            for pairs, known in zip(found, reference, strict=True):
                pairs.keep(pairs.wanted)
                pairs.errors = np.abs(pairs.values / known.values[: pairs.wanted] - 1) + known.errors[: pairs.wanted]
                pairs.rigid, pairs.wanted = pairs.rigid[:, : known.rigid.shape[1]], known.wanted
            excess = max(pairs.errors.max(initial=0) for pairs in found) / self.allowed
            excess = 100.0 if any(len(pairs.values) < pairs.wanted for pairs in found) else excess
            plan = finer_chosen_plan(self.model, plan, excess, limits.ADAPTED_ELEMENTS)
        return found
