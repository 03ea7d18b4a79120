"""Results as plain dictionaries and as JSON. Numbers keep all their digits; a peak that means nothing is null."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from elements import values
from elements.errors import AnalysisError, InputError
from fem.results import Results
from ringfem._version import __version__
from ringfem.output.readings import (
    circle_extremes,
    circles_of,
    floors,
    is_meaningless,
    joint_floors,
    labelled_extremes,
    probe_errors,
    support_totals,
    worst_probe_errors,
)

if TYPE_CHECKING:
    from fem.line_forces import CircleForces
    from fem.load_case import EnvelopeResult, LoadCase
    from fem.mode import Mode
    from fem.spectrum_result import SpectrumResponse, SpectrumResult
    from fem.surface import Peak, Values
    from fem.vibration import ModesResult

Record = dict[str, Any]
_ANALYSES = {
    "StaticResult": "static",
    "ModesResult": "modes",
    "BucklingResult": "buckling",
    "SpectrumResult": "spectrum",
}


def as_results(result: Any) -> Results:
    """What `run` returns, from that or from the result of one analysis."""
    if isinstance(result, Results):
        return result
    if type(result).__name__ not in _ANALYSES:
        raise InputError(f"expected the result of run, static, modes, buckling or spectrum, not {values.shown(result)}")
    # The other analyses of the model were not asked for here, so its loads and probes are not reported as unused.
    return _Alone(result.model, **{_ANALYSES[type(result).__name__]: result})


class _Alone(Results):
    @property
    def warnings(self) -> tuple[str, ...]:
        return next(iter(self._parts().values())).warnings


def _peak(peak: Peak, floor: float) -> Record:
    value = None if is_meaningless(peak, floor) else peak.value
    place = {"at": list(peak.at), "theta": peak.theta, "segment": peak.segment, "s": peak.s}
    return {"value": value, **place, "error": peak.error} | ({} if peak.case is None else {"case": peak.case})


def _peaks(result: Any, floor: Mapping[str, float]) -> Record:
    return {
        name: {side: _peak(peak, floor[name]) for side, peak in labelled_extremes(result, name, floor[name]).items()}
        for name in result.fields
    }


def _probes(probes: Mapping[str, Values]) -> Record:
    return {name: dict(found) for name, found in probes.items()}


def _circle(cases: Mapping[str, CircleForces]) -> Record:
    peaks = {
        name: {
            side: {"value": value, "theta": theta} | ({"case": case} if case else {})
            for side, (value, theta, case) in zip(("min", "max"), pair, strict=True)
        }
        for name, pair in circle_extremes(cases).items()
    }
    return {"at": list(next(iter(cases.values())).circle), "peaks": peaks}


def _circles(result: Any) -> Record:
    kinds = ("support", "ring")
    return {kind + "s": {name: _circle(own) for name, own in circles_of(result, kind).items()} for kind in kinds}


def _columns(cases: Iterable[LoadCase | SpectrumResponse], pick: np.ufunc = np.maximum) -> list[Record]:
    """A row for each place of each column; of several cases, the forces are those that `pick` chooses."""
    if not (each := [case.columns for case in cases if case.columns is not None]):
        return []
    forces = {name: pick.reduce([getattr(own, name) for own in each]).tolist() for name in each[0].fields}
    return [
        {"column": i + 1, "theta": float(theta), "leg": int(leg), "place": place}
        | {name: force[i][j] for name, force in forces.items()}
        for i, (theta, leg) in enumerate(zip(each[0].theta, each[0].leg, strict=True))
        for j, place in enumerate(each[0].places)
    ]


def _response(result: LoadCase | SpectrumResponse) -> Record:
    return {
        "probes": _probes(result.probes),
        "peaks": _peaks(result, floors(result).fields),
        **_circles(result),
        "columns": _columns([result]),
        "elements": result.elements,
    }


def _case(case: LoadCase) -> Record:
    record: Record = _response(case) | {
        "harmonics": list(case.harmonics),
        "reactions": dict(case.reactions),
        "loads": dict(case.loads),
        "imbalance": case.imbalance,
        "errors": dict(case.errors),
        "probe_errors": probe_errors(case),
    }
    for name, support in case.supports.items():
        record["supports"][name]["reactions"] = support_totals(case, support)
    combined = {combination.name: dict(combination.factors) for combination in case.model.combinations}
    return record | {"factors": combined.get(case.name)}


def _envelope(envelope: EnvelopeResult) -> Record:
    cases = envelope.cases.values()
    return {
        "cases": list(envelope.cases),
        "peaks": _peaks(envelope, joint_floors(cases).fields),
        **_circles(envelope),
        "min": {"probes": _probes(envelope.min.probes), "columns": _columns(cases, np.minimum)},
        "max": {"probes": _probes(envelope.max.probes), "columns": _columns(cases, np.maximum)},
        "probe_errors": worst_probe_errors(cases),
    }


def _mode(mode: Mode) -> Record:
    return {
        "harmonic": mode.harmonic,
        "order": mode.order,
        "frequency": mode.frequency,
        "period": None if mode.rigid else mode.period,
        "error": mode.error,
        "multiplicity": mode.multiplicity,
        "rigid": mode.rigid,
        "twisting": mode.twisting,
        "in_columns": mode.in_columns,
        "effective_mass": dict(mode.effective_mass),
        "participation": dict(mode.participation),
    }


def _modes(modes: ModesResult) -> list[Record]:
    running = modes.running_mass
    return [_mode(m) | {"running_mass": {key: float(running[key][i]) for key in running}} for i, m in enumerate(modes)]


def _base(response: SpectrumResponse) -> Record:
    return {key: getattr(response, key) for key in ("base_shear", "overturning_moment", "vertical_force")}


def _spectrum(result: SpectrumResult) -> Record:
    record = _base(result) | {"base_level": result.base_level} | _response(result)
    for key, part in (("horizontal", result.horizontal), ("vertical", result.vertical)):
        record[key] = None
        if part is not None:
            modes = [_mode(m) | {"acceleration": float(a)} for m, a in zip(part.modes, part.accelerations, strict=True)]
            record[key] = _base(part) | {"mass": part.mass, "modes": modes}
    return record


def to_record(result: Any, warnings: Iterable[str] = ()) -> Record:
    results, extra = as_results(result), [warnings] if isinstance(warnings, str) else map(str, warnings)
    static, modes, buckling, spectrum = results.static, results.modes, results.buckling, results.spectrum
    return {
        "format": 1,
        "version": __version__,
        "title": results.model.title,
        "units": results.model.units,
        "modes": [] if modes is None else _modes(modes),
        "total_mass": None if modes is None else modes.total_mass,
        "prestress": None if modes is None else modes.prestress,
        "static": {} if static is None else {name: _case(case) for name, case in static.items()},
        "envelopes": {} if static is None else {name: _envelope(own) for name, own in static.envelopes.items()},
        "buckling": [
            {key: getattr(mode, key) for key in ("harmonic", "order", "factor", "error", "in_columns")}
            for mode in buckling or ()
        ],
        "buckling_case": None if buckling is None else buckling.case,
        "spectrum": None if spectrum is None else _spectrum(spectrum),
        "search": {"modes": getattr(modes, "search", None), "buckling": getattr(buckling, "search", None)},
        "notes": list(results.notes),
        "warnings": list(dict.fromkeys([*extra, *results.warnings])),
    }


def dumped(record: Record) -> str:
    try:
        return json.dumps(record, allow_nan=False, default=lambda number: number.item())
    except ValueError:
        raise AnalysisError("a result is infinite or not a number; check the sizes and units of the input") from None


def to_json(result: Any, *, warnings: Iterable[str] = ()) -> str:
    """The result of `run` or of one analysis, as the JSON object that `ringfem run --json` prints.

    `warnings` are put before the result's own: those raised while the model was read, for instance.
    """
    return dumped(to_record(result, warnings))
