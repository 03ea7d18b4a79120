"""Plots of models and results. Each returns its matplotlib Figure, and draws on the axes `ax` if they are given."""

from ringfem.output.plots.circles import columns, reactions, ring
from ringfem.output.plots.diagrams import forces
from ringfem.output.plots.harmonics import buckling, effective_mass, frequencies, spectrum
from ringfem.output.plots.maps import unrolled
from ringfem.output.plots.shapes import deformed, mode
from ringfem.output.plots.solid import deformed_3d, mode_3d
from ringfem.output.plots.standard import figures
from ringfem.output.plots.structure import model

__all__ = [
    "buckling",
    "columns",
    "deformed",
    "deformed_3d",
    "effective_mass",
    "figures",
    "forces",
    "frequencies",
    "mode",
    "mode_3d",
    "model",
    "reactions",
    "ring",
    "spectrum",
    "unrolled",
]
