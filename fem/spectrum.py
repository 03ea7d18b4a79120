"""Response-spectrum analysis, horizontal and vertical."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from elements.errors import InputError
from elements.values import Array, Point, percent
from fem import limits
from fem.analysis import issued, tolerance_of
from fem.attachments import Attachments
from fem.cautions import cautions
from fem.convergence import has_stalled, pieces_for
from fem.earthquake import HARMONICS, Shaking, shake
from fem.eigenpairs import EigenSolver
from fem.fields import LINEAR, ODD, PRIMARY, all_errors, interpolate, with_stresses
from fem.inertia import base_level
from fem.line_forces import CircleForces, ColumnForces, odd_forces, ring_results, support_results
from fem.mode import Mode, shapes_of
from fem.model import Model
from fem.plan import Plan, bare_plan, chosen_plan, finer_chosen_plan, graded, is_chosen
from fem.series import Series
from fem.settings import Spectrum
from fem.surface import Surface, Values
from fem.system import System
from fem.vibration import vibrating

_ODD = np.append(ODD, [name.startswith("tau") for name in LINEAR[12:]])


def _round_circle(squares: list[tuple[int, Array]], odd: Array, theta: Array) -> Array:
    """[quantity, ..., angle] from the squared amplitudes of each harmonic; the directions add as their squares."""
    total = 0.0
    for n, square in squares:
        wave = np.where(odd[:, None], np.sin(n * np.radians(theta)), np.cos(n * np.radians(theta))) ** 2
        total = total + square[..., None] * wave.round(15).reshape(len(odd), *[1] * (square.ndim - 1), -1)
    return np.sqrt(total)


class _CircleResponse(CircleForces):
    def __init__(self, circle: Point, fields: tuple[str, ...], squares: list[tuple[int, Array]]) -> None:
        self.circle, self.fields, self._squares = circle, fields, squares

    def _values(self, theta: Array) -> Array:
        return _round_circle(self._squares, odd_forces(self.fields), theta)

    def _angles(self) -> Array:
        return np.arange(4) * 90.0

    def _all_round(self) -> Array:
        return self._values(self._angles())


class SpectrumResponse(Surface):
    """Peak magnitudes, which have no sign and do not occur together. Horizontal shaking is along x."""

    fields = LINEAR

    def __init__(self, parts: list[Shaking], errors: Array) -> None:
        super().__init__(parts[0].geometry)
        self._parts, self._errors = parts, errors

    @property
    def _angles(self) -> Array:
        return np.arange(4) * 90.0 if any(part.n for part in self._parts) else np.zeros(1)

    def _values(self, element: Array, x: Array, theta: Array, survey: bool = False) -> list[Array]:
        dr, dz, h = interpolate(self._geometry.coefficients[2:], element, x)
        squares = []
        for part in self._parts:
            primary = interpolate(part.response.fields, element, x).swapaxes(0, 1)
            squares.append((part.n, part.squared(np.stack(with_stresses(primary, dr, dz, h), axis=1))))
        return list(_round_circle(squares, _ODD, theta))

    def _error(self, field: int, value: float, element: Array, x: Array, theta: Array) -> float:
        h = interpolate(self._geometry.coefficients[4], element, x)[0]
        error = all_errors(self._errors, h)[field]
        return float(error / max(self._survey[2][field].max(), error, 1e-300))

    @cached_property
    def probes(self) -> Mapping[str, Values]:
        return {p.name: self._at(*self._locate(p.at, p.segment), p.theta) for p in self.model.probes}

    def _base(self, n: int, which: int) -> float:
        return float(sum(part.squared(part.base)[which] for part in self._parts if part.n == n) ** 0.5)

    @property
    def base_shear(self) -> float:
        return self._base(1, 0)

    @property
    def overturning_moment(self) -> float:
        """About the height `base_level`."""
        return self._base(1, 1)

    @property
    def vertical_force(self) -> float:
        return self._base(0, 0)

    @property
    def base_level(self) -> float:
        """The lowest point of the structure."""
        return base_level(self.model)

    def _circles(self, name: str, build: Any) -> Mapping[str, CircleForces]:
        squares = np.array([part.squared(getattr(part.response, name)) for part in self._parts])
        n = np.array([part.n for part in self._parts])
        return {
            key: _CircleResponse(own.circle, own.fields, list(zip(n, own._series.amplitudes, strict=True)))
            for key, own in build(self.model, Series(n, n, n, squares)).items()
        }

    @cached_property
    def supports(self) -> Mapping[str, CircleForces]:
        return self._circles("supports", support_results)

    @cached_property
    def rings(self) -> Mapping[str, CircleForces]:
        return self._circles("rings", ring_results)

    @cached_property
    def columns(self) -> ColumnForces | None:
        if (colonnade := self._parts[0].pairs.system.attachments.colonnade) is None:
            return None
        squares = [part.squared(part.columns) for part in self._parts if part.columns is not None]
        return ColumnForces.of(colonnade, np.sqrt(np.sum(squares, axis=0)))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}; base shear {self.base_shear:.6g}, vertical force {self.vertical_force:.6g}>"


class SpectrumDirection(SpectrumResponse):
    """The response in one direction, with its `modes`, their `accelerations`, and the fraction of `mass` they hold."""

    def __init__(self, part: Shaking, errors: Array) -> None:
        super().__init__([part], errors)
        self.modes = tuple(mode for mode in shapes_of(Mode, [part.pairs], 0.5) if not mode.rigid)
        self.accelerations, self.mass = part.accelerations, part.mass


class SpectrumResult(SpectrumResponse):
    """Both directions together, as the root of the sum of their squares; `horizontal` and `vertical` are each alone."""

    def __init__(self, settings: Spectrum, parts: dict[str, Shaking], errors: Array) -> None:
        super().__init__(list(parts.values()), errors)
        self.settings = settings
        self.horizontal, self.vertical = (
            SpectrumDirection(parts[key], errors) if key in parts else None for key in HARMONICS
        )
        self.warnings: tuple[str, ...] = ()
        self.notes: tuple[str, ...] = ()


def _shake_all(
    attachments: Attachments, plan: Plan, settings: Spectrum, like: dict[str, Shaking] | None
) -> dict[str, Shaking]:
    solver = EigenSolver(System(attachments, plan), prove=like is None)
    directions = [key for key in HARMONICS if getattr(settings, key) is not None]
    return {key: shake(solver, settings, key, like[key].pairs.wanted if like else settings.modes) for key in directions}


def _gaps(own: dict[str, Shaking], other: dict[str, Shaking]) -> tuple[Array, Array]:
    """The difference of each of `PRIMARY` ring by ring, and the scale of each."""
    first, second = (SpectrumResponse(list(parts.values()), np.zeros(12)) for parts in (own, other))
    element, x = first._geometry.samples(9)
    theta, there = np.array([0.0, 90.0]), second._geometry.same_points(first._geometry, element, x)
    mine, theirs = np.array(first._values(element, x, theta)[:12]), np.array(second._values(*there, theta)[:12])
    peaks, size = mine.max(axis=(1, 2)), first.model._layout.size
    force, h = max(*peaks[4:7], *peaks[10:]), first._geometry.coefficients[4, :, 0].min()
    groups = np.repeat(
        [peaks[:3].max(), peaks[:3].max() / size, force, max(*peaks[7:10], force * h), force], [3, 1, 3, 3, 2]
    )
    return np.abs(mine - theirs).reshape(12, first.elements, -1).max(axis=2), np.maximum(peaks, 1e-2 * groups) + 1e-300


def _converge(
    attachments: Attachments, settings: Spectrum, tolerance: float
) -> tuple[dict[str, Shaking], Array, Array]:
    model, prestress, degree = attachments.model, attachments.prestress, 10 if tolerance > 5e-7 else 12
    plan = graded(model, bare_plan(model, prestress.loads if prestress else (), degree), 1, 2.0)
    plan, history = plan.split(np.ceil(plan.length / plan.length.sum() * (settings.modes or 16) / 2).astype(int)), []
    while True:
        parts = _shake_all(attachments, plan, settings, None)
        lower = replace(plan, rings=tuple(type(ring)(degree - 2) for ring in plan.rings))
        gaps, scales = _gaps(parts, _shake_all(attachments, lower, settings, parts))
        excess = (gaps / scales[:, None]).max(axis=0) / tolerance
        history.append(excess.max())
        # A mode that one ring blurs is wrong everywhere, so that ring is cut too.
        blur = np.hstack([part.pairs.shares for part in parts.values()]).max(axis=1)
        excess = np.maximum(excess, excess.max() * (blur > max(0.1 * blur.max(), 0.1 * tolerance)))
        pieces = pieces_for(excess, degree)
        if pieces.max() == 1 or has_stalled(history) or pieces.sum() > limits.ADAPTED_ELEMENTS // 10:
            break
        plan = plan.split(pieces)
    errors, reference = gaps.max(axis=1), parts
    chosen = chosen_plan(model, plan) if any(map(is_chosen, model.segments)) else None
    while chosen is not None:
        parts = _shake_all(attachments, chosen, settings, reference)
        errors = _gaps(reference, parts)[0].max(axis=1) + gaps.max(axis=1)
        for part, known in zip(parts.values(), reference.values(), strict=True):
            count = len(part.pairs.values)
            part.pairs.errors = np.abs(part.pairs.values / known.pairs.values[:count] - 1) + known.pairs.errors[:count]
        chosen = finer_chosen_plan(model, chosen, (errors / scales).max() / tolerance, limits.ADAPTED_ELEMENTS // 4)
    return parts, errors, scales


def spectrum(model: Model, *, tolerance: float | None = None, **settings: Any) -> SpectrumResult:
    """The response to a spectrum. The keywords are those of `Spectrum`, and replace those of the model's `spectrum`."""
    tolerance_of(model, tolerance)
    if model.spectrum is None and not settings:
        raise InputError("give a horizontal or a vertical table of [period, acceleration], or a model with a spectrum")
    chosen = Spectrum(**settings) if model.spectrum is None else replace(model.spectrum, **settings)
    return issued(solve_spectrum(model, chosen, tolerance))


def solve_spectrum(model: Model, settings: Spectrum, tolerance: float | None = None) -> SpectrumResult:
    tolerance = tolerance_of(model, tolerance)
    attachments, warnings = vibrating(model, settings.prestress, tolerance)
    parts, errors, scales = _converge(attachments, settings, tolerance)
    result, notes = SpectrumResult(settings, parts, errors), ["spectrum results are peak magnitudes with no sign"]
    if (errors > tolerance * scales).any():
        worst = int(np.argmax(errors / scales))
        warnings.append(
            f"the spectrum misses the tolerance: {PRIMARY[worst]} may be off by "
            f"{percent(errors[worst] / scales[worst])} of its peak; use more elements or fewer modes"
        )
    for key, part in parts.items():
        shapes, table = getattr(result, key).modes, getattr(settings, key)
        telling = [mode for mode in shapes if mode.effective_mass[key] > 0.05]
        warnings += cautions(attachments, [], telling, np.inf, False)
        rest = "; the rest acts as a static load" if settings.missing_mass else ", and the rest is left out"
        enough = settings.missing_mass or part.mass >= 0.9
        (notes if enough else warnings).append(
            f"spectrum, {key}: {len(shapes)} modes hold {part.mass:.1%} of the mass{rest}"
        )
        if table[0][0] * settings.rigid_frequency > 1 and (settings.missing_mass or shapes[-1].period < table[0][0]):
            warnings.append(
                f"spectrum: the {key} table starts at the period {table[0][0]:g}, and its first acceleration is taken "
                "for all shorter ones; add a row for the period 0"
            )
        main = max(shapes, key=lambda mode: mode.effective_mass[key])
        force, peak = float(part.squared(part.base)[0]) ** 0.5, max(table, key=lambda row: row[1])[0]
        if settings.missing_mass and main.period < peak and force < 0.98 * part.rigid_force:
            warnings.append(
                f"spectrum, {key}: the base force {force:.5g} is less than the mass times the ground's acceleration, "
                f"{part.rigid_force:.5g}, because modes this stiff move nearly in step but are combined as if they did "
                f"not; set rigid_frequency below {main.frequency:.3g} to add them with their signs"
            )
    if model.columns:
        notes.append("in the spectrum, wall and ring forces within a bay of the column heads are means over a bay")
    result.warnings, result.notes = tuple(dict.fromkeys(warnings)), tuple(notes)
    return result
