"""Symmetric banded matrices in LAPACK's lower storage."""

from __future__ import annotations

from typing import Any

import numpy as np

from elements.errors import AnalysisError
from elements.values import Array
from fem.routines import lapack


def cholesky(band: Array) -> Array | None:
    """The factor, or None if the matrix is not positive definite."""
    if not band.size:
        return band
    factor, failed = lapack.dpbtrf(band, lower=1)
    return None if failed else factor


def definite(band: Array) -> tuple[Array, Array]:
    """A stiffness matrix and its factor. If round-off has made it indefinite, its diagonal is raised a little."""
    for lift in (0.0, *(10.0**k for k in range(-15, -8))):
        lifted = np.vstack([band[:1] * (1 + lift), band[1:]]) if lift else band
        if (factor := cholesky(lifted)) is not None and np.isfinite(factor[0]).all():
            return lifted, factor
    raise AnalysisError("the stiffness matrix is singular; check the supports, and the units of E and thickness")


def nearby_cholesky(band: Array) -> Array:
    return definite(band)[1]


def solve(factor: Array, forces: Array) -> Array:
    return lapack.dpbtrs(factor, forces, lower=1)[0] if forces.size else forces


def sparse(band: Array) -> Any:
    from scipy.sparse import dia_array

    size = band.shape[1]
    lower = dia_array((band[:size], -np.arange(min(len(band), size))), shape=(size, size)).tocsc()
    return (lower + lower.T - dia_array((band[:1], [0]), shape=(size, size))).tocsc()
