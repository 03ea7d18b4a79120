"""Classical methods for walls, domes and shallow shells. They share no numerics with the finite elements."""

from .beams import InfiniteBeam, SemiInfiniteBeam, WinklerBeam
from .coefficient_table import CoefficientTable
from .concentrated_load import ConcentratedLoadWall
from .dome import DomeField, DomeRing, RingSection
from .long_wall import LongWall, TaperFactors, taper_factors
from .shallow import ShallowField, ShallowShell
from .stepped_wall import Course, SteppedWall
from .tables import (
    concentrated_load_table,
    decay_table,
    long_wall_table,
    shape_factor_table,
    taper_table,
    uniform_wall_table,
)
from .tendons import TendonLosses, tendon_losses
from .uniform_wall import UniformWall
from .wall_edge import WallEdge
from .wall_solution import BeamFields, Peak, Solution, WallFields

__all__ = [
    "BeamFields",
    "CoefficientTable",
    "ConcentratedLoadWall",
    "Course",
    "DomeField",
    "DomeRing",
    "InfiniteBeam",
    "LongWall",
    "Peak",
    "RingSection",
    "SemiInfiniteBeam",
    "ShallowField",
    "ShallowShell",
    "Solution",
    "SteppedWall",
    "TaperFactors",
    "TendonLosses",
    "UniformWall",
    "WallEdge",
    "WallFields",
    "WinklerBeam",
    "concentrated_load_table",
    "decay_table",
    "long_wall_table",
    "shape_factor_table",
    "taper_factors",
    "taper_table",
    "tendon_losses",
    "uniform_wall_table",
]
