"""What a sweep tabulates when it is given no `measure`."""

from __future__ import annotations

from typing import Any

from fem.model import Model

_PEAKS = ("u_r", "u_z", "N_s", "N_theta", "M_s")


def summary(model: Model) -> dict[str, Any]:
    """The main results of each analysis that the model asks for."""
    from fem.results import run

    results = run(model)
    row: dict[str, Any] = {}
    if results.modes is not None:
        lowest = next((mode for mode in results.modes if not mode.rigid), None)
        row |= {"frequency": lowest and lowest.frequency, "harmonic": lowest and lowest.harmonic}
    if results.buckling is not None:
        row |= {"buckling_factor": results.buckling.factor, "buckling_harmonic": results.buckling[0].harmonic}
    if results.spectrum is not None:
        row |= {
            name: getattr(results.spectrum, name) for name in ("base_shear", "overturning_moment", "vertical_force")
        }
    for name, case in (results.static or {}).items():
        prefix = "" if name == "default" else f"{name}."
        row |= {f"{prefix}{field}": case.peak(field).value for field in _PEAKS}
        row |= {f"{prefix}{probe}.{field}": found[field] for probe, found in case.probes.items() for field in _PEAKS}
    return row
