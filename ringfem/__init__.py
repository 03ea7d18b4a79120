"""Finite ring elements for shells of revolution."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fem import display as _display
from ringfem._version import __version__

if TYPE_CHECKING:
    from boundary.columns import Columns
    from boundary.edges import Clamped, Diaphragm, Edge, Elastic, Free, Guided, Hinged, Roller, Sliding
    from boundary.ring_beam import RingBeam
    from elements.conics import Arc, Ellipse, Hyperbola, Line, Parabola
    from elements.errors import AnalysisError, InputError, RingfemError, RingfemWarning
    from elements.material import Material
    from elements.profile import Table
    from elements.spline import Spline
    from fem.buckling import buckling
    from fem.loads import (
        Acceleration,
        Gravity,
        Hydrostatic,
        PlanLoad,
        PointLoad,
        Pressure,
        RingLoad,
        Settlement,
        Temperature,
        Tendon,
        Traction,
    )
    from fem.matrices import matrices
    from fem.model import AddedMass, Model
    from fem.results import Results, run
    from fem.segment import Segment
    from fem.settings import Buckling, Combination, Envelope, Mesh, Modes, Probe, Spectrum
    from fem.spectrum import spectrum
    from fem.statics import static
    from fem.vibration import modes
    from ringfem import analytic
    from ringfem.crosscheck.run import check
    from ringfem.files.meshes import read_circle, read_meridian
    from ringfem.files.model_file import load, loads
    from ringfem.files.tables import read_table
    from ringfem.files.writer import dumps, save
    from ringfem.output import plots as plot
    from ringfem.output.folder import write
    from ringfem.output.matrix_market import write_matrices
    from ringfem.output.records import to_json
    from ringfem.output.report import report
    from ringfem.output.revolved import write_surface
    from ringfem.output.spreadsheets import write_csv
    from ringfem.sweeps.run import sweep

# Loaded on first use, so that a run imports only what it needs. Each is listed above too, for type checkers.
# Not even NumPy is loaded here: the command line sets its thread count first.
_MODEL_NAMES = {
    "boundary.columns": "Columns",
    "boundary.edges": "Clamped Diaphragm Edge Elastic Free Guided Hinged Roller Sliding",
    "boundary.ring_beam": "RingBeam",
    "elements.conics": "Arc Ellipse Hyperbola Line Parabola",
    "elements.errors": "AnalysisError InputError RingfemError RingfemWarning",
    "elements.material": "Material",
    "elements.profile": "Table",
    "elements.spline": "Spline",
    "fem.loads": (
        "Acceleration Gravity Hydrostatic PlanLoad PointLoad Pressure RingLoad Settlement Temperature Tendon Traction"
    ),
    "fem.model": "AddedMass Model",
    "fem.segment": "Segment",
    "fem.settings": "Buckling Combination Envelope Mesh Modes Probe Spectrum",
}
_LAZY = {
    **{name: module for module, names in _MODEL_NAMES.items() for name in names.split()},
    "to_json": "ringfem.output.records",
    "write": "ringfem.output.folder",
    "write_csv": "ringfem.output.spreadsheets",
    "write_matrices": "ringfem.output.matrix_market",
    "write_surface": "ringfem.output.revolved",
    "plot": "ringfem.output.plots",
    "report": "ringfem.output.report",
    "static": "fem.statics",
    "modes": "fem.vibration",
    "buckling": "fem.buckling",
    "spectrum": "fem.spectrum",
    "run": "fem.results",
    "matrices": "fem.matrices",
    "Results": "fem.results",
    "check": "ringfem.crosscheck.run",
    "sweep": "ringfem.sweeps.run",
    "read_circle": "ringfem.files.meshes",
    "read_meridian": "ringfem.files.meshes",
    "load": "ringfem.files.model_file",
    "loads": "ringfem.files.model_file",
    "read_table": "ringfem.files.tables",
    "dumps": "ringfem.files.writer",
    "save": "ringfem.files.writer",
    "analytic": "ringfem.analytic",
}

__all__ = [
    "Acceleration",
    "AddedMass",
    "AnalysisError",
    "Arc",
    "Buckling",
    "Clamped",
    "Columns",
    "Combination",
    "Diaphragm",
    "Edge",
    "Elastic",
    "Ellipse",
    "Envelope",
    "Free",
    "Gravity",
    "Guided",
    "Hinged",
    "Hydrostatic",
    "Hyperbola",
    "InputError",
    "Line",
    "Material",
    "Mesh",
    "Model",
    "Modes",
    "Parabola",
    "PlanLoad",
    "PointLoad",
    "Pressure",
    "Probe",
    "Results",
    "RingBeam",
    "RingLoad",
    "RingfemError",
    "RingfemWarning",
    "Roller",
    "Segment",
    "Settlement",
    "Sliding",
    "Spectrum",
    "Spline",
    "Table",
    "Temperature",
    "Tendon",
    "Traction",
    "__version__",
    "analytic",
    "buckling",
    "check",
    "dumps",
    "load",
    "loads",
    "matrices",
    "modes",
    "plot",
    "read_circle",
    "read_meridian",
    "read_table",
    "report",
    "run",
    "save",
    "spectrum",
    "static",
    "sweep",
    "to_json",
    "write",
    "write_csv",
    "write_matrices",
    "write_surface",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'ringfem' has no attribute {name!r}")
    # Curves, edges and loads register their words for the model file as they are imported.
    for family in _MODEL_NAMES:
        import_module(family)
    module = import_module(_LAZY[name])
    globals()[name] = module if name in ("analytic", "plot") else getattr(module, name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)


_display.RENDERERS["text"] = lambda item: import_module("ringfem.output.summary").as_text(item)
_display.RENDERERS["html"] = lambda item: import_module("ringfem.output.summary").as_html(item)
