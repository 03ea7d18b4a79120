"""K and M of one harmonic as Matrix Market files."""

from __future__ import annotations

import io
from pathlib import Path

from fem.model import Model
from ringfem.output.files import FileName, write_bytes, write_text
from ringfem.output.spreadsheets import csv_text, free_path


def write_matrices(
    model: Model, harmonic: int, folder: FileName, *, modes: int = 10, tolerance: float | None = None
) -> list[Path]:
    """Write K and M of `matrices(model, harmonic)`, and a table that names their rows. Returns the three paths."""
    from scipy.io import mmwrite

    from fem.matrices import matrices

    found, written = matrices(model, harmonic, modes=modes, tolerance=tolerance), []
    n, sources = found.harmonic, model._sources
    for name, matrix in (("K", found.K), ("M", found.M)):
        data, comment = io.BytesIO(), f" ringfem: {name} of harmonic {n} on the free unknowns, with no prestress"
        mmwrite(data, matrix, comment=comment, precision=17, symmetry="symmetric")
        written.append(write_bytes(free_path(folder, f"{name}-{n}.mtx", sources), data.getvalue(), keep=sources))
    rows = [{"row": i, "unknown": u.name, "r": float(u.r), "z": float(u.z)} for i, u in enumerate(found.free_labels, 1)]
    return [*written, write_text(free_path(folder, f"unknowns-{n}.csv", sources), csv_text(rows), keep=sources)]
