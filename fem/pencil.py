"""The lowest positive eigenvalues of K x = lambda A x, with K positive definite and both banded."""

from __future__ import annotations

import math

import numpy as np

from elements.errors import AnalysisError
from elements.values import Array
from fem import banded
from fem.reduction import Reduction
from fem.routines import blas, lapack

# Unknowns beyond which Lanczos is the faster: once, when its import counts, and in a long run of harmonics.
_DENSE, _DENSE_IN_A_RUN = 260, 180
_DENSE_AT_MOST = 5_000


class Pencil:
    """A is the band `other` less `rigid` times its transpose, which takes the mass of rigid motions out of it.

    Both ways of solving work on 1 / lambda, so A may be singular, as a mass can be, or indefinite, as in buckling.
    Eigenvalues above `cap` are not looked for. Lanczos stops at a relative `residual`.
    """

    def __init__(
        self, reduction: Reduction, stiffness: Array, other: Array, rigid: Array, cap: float, residual: float
    ) -> None:
        self.reduction, self.size, self.cap, self.residual = reduction, reduction.size, cap, residual
        self.stiffness, self.other, self.rigid = stiffness, other, rigid
        self.near = 0.0  # a guess at the lowest eigenvalue, which saves most of the search for a shift

    def _square(self, band: Array) -> Array:
        return np.concatenate([band.T.ravel(), (0.0,)]).take(self.reduction.square).T

    def count_below(self, value: float) -> int:
        """By Sylvester's law, K - value A has as many negative pivots as there are eigenvalues below `value`."""
        band = self.stiffness - value * self.other
        if banded.cholesky(band) is not None:
            return 0
        if self.size <= _DENSE:
            factor, pivots, _ = lapack.dsytrf(self._square(band) + value * self.rigid @ self.rigid.T, overwrite_a=1)
            # Each 2 by 2 pivot has one eigenvalue of either sign.
            return int((factor.diagonal()[pivots > 0] < 0).sum() + (pivots < 0).sum() // 2)
        from scipy.sparse.linalg import splu

        try:
            factor = splu(banded.sparse(band), "NATURAL", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        except RuntimeError:
            return self.count_below(value * (1 + 1e-9))
        count = int((factor.U.diagonal() < 0).sum())
        if rank := self.rigid.shape[1]:
            count -= int((np.linalg.eigvalsh(np.eye(rank) / value + self.rigid.T @ factor.solve(self.rigid)) < 0).sum())
        return count

    def lowest(self, count: int, prove: bool = True, in_a_run: bool = False) -> tuple[Array, Array]:
        """Up to `count` rising eigenvalues and vectors. With `prove`, an inertia count shows that none is missed."""
        count = min(count, self.size)
        if not count:
            return np.zeros(0), np.zeros((self.size, 0))
        dense = _DENSE_IN_A_RUN if in_a_run and count < 8 else _DENSE
        if self.size > dense and (6 * count < self.size or self.size > _DENSE_AT_MOST):
            for spare in (0, count + 4):
                found = self._lanczos(min(count + spare, self.size - 2))
                if found is not None and (not prove or self._is_complete(found[0][:count])):
                    return found[0][:count], found[1][:, :count]
            if self.size > _DENSE_AT_MOST:
                raise AnalysisError("an inertia count shows that a mode was missed; use fewer elements or fewer modes")
        return self._dense(count)

    def _is_complete(self, found: Array) -> bool:
        return not len(found) or self.count_below(top := found[-1] * (1 - 1e-6)) <= int((found < top).sum())

    def _dense(self, count: int) -> tuple[Array, Array]:
        """LAPACK finds these by bisection on Sturm counts, so it cannot miss one."""
        stiffness = self.stiffness
        for _ in range(2):
            other = self._square(self.other)
            if self.rigid.size:
                other -= self.rigid @ self.rigid.T
            inverse, vectors, _, _, failed = lapack.dsygvx(
                other, self._square(stiffness), range="I", il=self.size - count + 1, iu=self.size,
                lwork=(8 if self.size < 150 else 35) * self.size, overwrite_a=1, overwrite_b=1,
            )  # fmt: skip
            if not failed:
                return self._rising(inverse[:count], vectors, 0.0)
            stiffness = banded.definite(stiffness)[0]
        raise AnalysisError("the eigenvalue solver failed; check the units of E, density and thickness")

    def _rising(self, inverse: Array, vectors: Array, shift: float) -> tuple[Array, Array]:
        kept = np.count_nonzero(inverse > max(1 / (self.cap - shift), 1e-15 * inverse[-1]))
        return shift + 1 / inverse[::-1][:kept], vectors[:, ::-1][:, :kept]

    def _shift(self, stiffness: Array) -> float:
        """A value just below the lowest eigenvalue, which pulls a cluster apart. Cholesky fails above it."""
        high = 1 / max(1 / self.cap, (self.other[0] / stiffness[0]).max())
        low = 1e-20 * high
        guesses = [1.045 * self.near, self.near]
        while high > 1.05 * low:
            guesses = [guess for guess in guesses if low < guess < high]
            middle = guesses.pop() if guesses else math.sqrt(low * high)
            low, high = (low, middle) if banded.cholesky(stiffness - middle * self.other) is None else (middle, high)
        return 0.97 * low

    def _lanczos(self, count: int) -> tuple[Array, Array] | None:
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

        if self.cap < np.inf and not (count := min(count, self.count_below(self.cap))):
            return np.zeros(0), np.zeros((self.size, 0))
        stiffness, factor = banded.definite(self.stiffness)
        shift = 0.0 if self.rigid.size else self._shift(stiffness)
        if (shifted := banded.cholesky(stiffness - shift * self.other)) is None:
            shift, shifted = 0.0, factor
        lower, other, depth = np.asfortranarray(shifted), np.asfortranarray(self.other), len(factor) - 1

        def times(x: Array) -> Array:
            y = blas.dtbsv(depth, lower, x, lower=1, trans=1)
            pushed = blas.dsbmv(depth, 1.0, other, y, lower=1)
            if self.rigid.size:
                pushed -= self.rigid @ (y @ self.rigid)
            return blas.dtbsv(depth, lower, pushed, lower=1)

        # ARPACK's test of convergence is absolute for small eigenvalues, so they are brought near one.
        start = np.random.default_rng(0).standard_normal(self.size)
        scale = np.linalg.norm(times(start)) / np.linalg.norm(start) or 1.0
        operator = LinearOperator((self.size, self.size), lambda x: times(x) / scale, dtype=float)
        try:
            basis = min(self.size, max(2 * count + 1, 20))
            inverse, vectors = eigsh(operator, count, which="LA", v0=start, ncv=basis, tol=self.residual, maxiter=500)
        except ArpackError:
            return None
        return self._rising(inverse * scale, lapack.dtbtrs(lower, vectors, uplo="L", trans="T")[0], shift)
