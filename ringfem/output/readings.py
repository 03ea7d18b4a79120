"""What tables and exports both read off a result: which digits are noise, which values mean nothing, and totals."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fem.fields import FIELDS, PRIMARY, all_errors

if TYPE_CHECKING:
    from fem.line_forces import CircleForces
    from fem.load_case import LoadCase
    from fem.spectrum_result import SpectrumResponse
    from fem.surface import Peak

TOTALS = ("F_x", "F_y", "F_z", "M_x", "M_y", "M_z")


class Extreme(NamedTuple):
    value: float
    theta: float
    case: str


class Floors(NamedTuple):
    """The magnitudes below which a result cannot be told from zero: of each field, and of a total force."""

    fields: dict[str, float]
    force: float
    size: float

    def of_section(self, forces: dict[str, float]) -> dict[str, float]:
        """For a ring beam or a column, given the largest magnitude of each of its forces."""
        arms = {name: self.size if name[0] in "MT" else 1.0 for name in forces}
        floor = max(self.force, 1e-10 * max(forces[name] / arm for name, arm in arms.items()))
        return {name: 0.0 if name == "rock_pressure" else floor * arm for name, arm in arms.items()}

    def of_support(self) -> dict[str, float]:
        across = min(self.fields["N_s"], self.fields["Q_s"])
        force = max(across, self.force / self.size)
        return {"f_r": force, "f_theta": self.fields["N_stheta"], "f_z": force, "moment": self.fields["M_s"]}


def _spectrum_scales(response: SpectrumResponse) -> Any:
    peaks = response._survey[2][: len(PRIMARY)].max(axis=(1, 2))
    size, h = response.model._layout.size, response._geometry.coefficients[4, :, 0].min()
    moved, force = peaks[:3].max(), max(*peaks[4:7], *peaks[10:])
    groups = np.repeat([moved, moved / size, force, max(*peaks[7:10], force * h / 6), force], [3, 1, 3, 3, 2])
    return np.maximum(peaks, 1e-3 * groups)


def floors(result: LoadCase | SpectrumResponse) -> Floors:
    """Twice the estimated error of each field, kept between 1e-8 and 1e-4 of its scale.

    The upper limit keeps a coarse mesh from passing its poor results off as zeros.
    """
    scales = result._scales if hasattr(result, "_scales") else _spectrum_scales(result)
    primary = np.clip(2 * result._errors, 1e-8 * scales, 1e-4 * scales)
    h, size = result._geometry.coefficients[4, :, 0].max(), result.model._layout.size
    # A shell that moves without stress, as in free heating, leaves the round-off of E h times that movement.
    stiffness = h * max(segment.material.E for segment in result.model.segments)
    force = max(1e-10 * scales[4:7].max() * size, primary[10] * h, 1e-13 * stiffness * scales[:3].max())
    return Floors(dict(zip(FIELDS, all_errors(primary, h).tolist(), strict=True)), float(force), size)


def joint_floors(cases: Iterable[LoadCase]) -> Floors:
    """The floors of an envelope."""
    each = [floors(case) for case in cases]
    fields = {name: max(floor.fields[name] for floor in each) for name in each[0].fields}
    return Floors(fields, max(floor.force for floor in each), each[0].size)


def cases_of(result: Any) -> Mapping[str, Any]:
    """The cases of an envelope by name; any other result is its own one case, with no name."""
    return getattr(result, "cases", {"": result})


def circles_of(result: Any, kind: str) -> dict[str, dict[str, CircleForces]]:
    """Each "support" or each "ring" by name, in each of the result's cases."""
    found: dict[str, dict[str, CircleForces]] = {}
    for case, own in cases_of(result).items():
        for name, circle in getattr(own, kind + "s").items():
            found.setdefault(name, {})[case] = circle
    return found


def circle_extremes(cases: Mapping[str, CircleForces]) -> dict[str, tuple[Extreme, Extreme]]:
    """The least and the greatest of each force on one circle, over all angles and cases."""
    found = {}
    for name in next(iter(cases.values())).fields:
        each = [Extreme(*own, case) for case, circle in cases.items() for own in circle.extremes(name)]
        found[name] = min(each[::2], key=lambda own: own.value), max(each[1::2], key=lambda own: own.value)
    return found


def is_meaningless(peak: Peak, floor: float) -> bool:
    """Whether not one digit can be trusted, as under a point force. A field that is zero but for noise is fine."""
    return peak.error is not None and peak.error >= 1 and abs(peak.value) > floor


def labelled_extremes(result: Any, field: str, floor: float) -> dict[str, Peak]:
    """The "min" and "max"; and where one is spoilt by a point force, a tip or a column head, the one clear of them."""

    def both(clear: bool) -> dict[str, Peak]:
        if hasattr(result, "base_shear"):
            return {"max": result.peak(field, clear=clear)}  # a spectrum's values have no sign
        return dict(zip(("min", "max"), result.extremes(field, clear=clear), strict=True))

    found = both(False)
    for side, peak in list(found.items()):
        if (peak.error or 0.0) > 0.05 and abs(peak.value) > floor:
            clear = both(True)[side]
            found |= {f"clear_{side}": clear} if (clear.error or 0.0) < (peak.error or 0.0) / 2 else {}
    return found


def probe_errors(case: LoadCase) -> dict[str, dict[str, float]]:
    """The estimated error of each field at each probe, on the same footing as that of a peak."""
    found = {}
    for probe in case.model.probes:
        place, there = (*case._locate(probe.at, probe.segment), np.array([probe.theta])), case.probes[probe.name]
        found[probe.name] = {name: case._error(k, there[name], *place) for k, name in enumerate(case.fields)}
    return found


def worst_probe_errors(cases: Iterable[LoadCase]) -> dict[str, dict[str, float]]:
    """The same for an envelope."""
    each = [probe_errors(case) for case in cases]
    return {probe: {name: max(own[probe][name] for own in each) for name in FIELDS} for probe in each[0]}


def support_totals(case: LoadCase, support: CircleForces) -> dict[str, float]:
    """The reaction of one support about the origin: F = integral of f r dtheta, M = integral of (x × f - m e_theta)."""
    count = max(case.harmonics, default=0) + 3  # the trapezoidal rule is then exact
    theta, (r, z) = np.arange(count) * 360 / count, support.circle
    line, cos, sin = support.at(theta), np.cos(np.radians(theta)), np.sin(np.radians(theta))
    force = np.array([line.f_r * cos - line.f_theta * sin, line.f_r * sin + line.f_theta * cos, line.f_z])
    moment = np.cross([r * cos, r * sin, z + 0 * cos], force, axis=0) + line.moment * np.array([sin, -cos, 0 * cos])
    totals = 2 * np.pi * r * np.concatenate([force, moment]).mean(axis=1)
    return dict(zip(TOTALS, np.where(np.abs(totals) > 1e-10 * case._balance[2], totals, 0.0).tolist(), strict=True))
