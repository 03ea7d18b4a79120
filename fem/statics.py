"""Static analysis: every load case, combination and envelope of a model."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from elements import values
from elements.errors import InputError
from elements.values import percent
from fem import review, rigid
from fem.analysis import colonnade_of, issued, tolerance_of
from fem.convergence import Converged, Refiner
from fem.display import Displayed
from fem.fields import PRIMARY
from fem.load_case import EnvelopeResult, LoadCase
from fem.model import Model
from fem.plan import is_chosen
from fem.recovery import RESULTANTS
from fem.slips import load_warnings

if TYPE_CHECKING:
    from fem.colonnade import Colonnade

_DOUBTFUL = 0.03  # an error of a force on a circle beyond which a note becomes a warning


class StaticResult(Displayed, Mapping[str, LoadCase]):
    """Load cases and combinations by name, and `envelopes` by name.

    The result also stands for its one case, or for the case "default": `result.at(...)` is `result["default"].at(...)`.
    """

    def __init__(self, model: Model, cases: dict[str, LoadCase], own: str | None, warnings: list[str]) -> None:
        self.model, self._cases, self._own = model, cases, own
        self.envelopes = {
            envelope.name: EnvelopeResult(envelope.name, [cases[name] for name in envelope.cases])
            for envelope in model.envelopes
            if set(envelope.cases) <= set(cases)
        }
        self.warnings = tuple(warnings)
        self.notes = tuple(note for case in cases.values() for note in _notes(model, case))

    def __getitem__(self, name: str) -> LoadCase:
        if name not in self._cases:
            hint = "it is in .envelopes" if name in self.envelopes else values.suggestion(name, self._cases)
            raise KeyError(f"no load case {name!r}; {hint}")
        return self._cases[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._cases)

    def __len__(self) -> int:
        return len(self._cases)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not (hasattr(LoadCase, name) or name == "name"):
            raise AttributeError(f"a static result has no {name!r}")
        if self._own is None:
            first = next(iter(self._cases))
            raise InputError(f"choose a load case, as in result[{first!r}].{name}; there are {', '.join(self._cases)}")
        return getattr(self._cases[self._own], name)

    def __repr__(self) -> str:
        return f"<StaticResult; cases {', '.join(map(repr, [*self._cases, *self.envelopes]))}>"


def factors_of(model: Model, name: str) -> Mapping[str, float]:
    """The load cases that make up a case or a combination."""
    known = {case: {case: 1.0} for case in model.cases} | {c.name: dict(c.factors) for c in model.combinations}
    return known[values.choice("load case", name, known)]


def solve(
    model: Model, names: Sequence[str], tolerance: float, colonnade: Colonnade | None, axisymmetric: bool = False
) -> dict[str, LoadCase]:
    """The named cases and combinations, all on one mesh."""
    factors = {name: factors_of(model, name) for name in names}
    cases = list(dict.fromkeys(case for parts in factors.values() for case in parts))
    solved = dict(zip(cases, Refiner(model, cases, tolerance, colonnade, axisymmetric)(), strict=True))
    return {
        name: LoadCase(name, [(factor, solved[case]) for case, factor in parts.items()], tolerance, colonnade)
        for name, parts in factors.items()
    }


def _lift_off(model: Model, case: LoadCase) -> Iterator[str]:
    for name, segment in zip(model.segment_names, model.segments, strict=True):
        if segment.foundation:
            u_n = case.along(name, np.arange(0, 360, 5) if case.harmonics[-1] else 0.0, points=40).u_n
            if min(u_n.max(), -u_n.min()) > 0.01 * max(np.abs(u_n).max(), case._scales[:3].min()):
                yield (
                    f"load case {case.name!r}: {name!r} moves both ways on its foundation, whose springs pull where "
                    "soil would let go"
                )


def _unsettled(case: LoadCase, least: float, most: float) -> Iterator[str]:
    """Ring forces and reactions whose endless series leaves an error within a range."""
    if case.name in case.model.cases and case._series.tail.any():
        for name, forces in (*case.rings.items(), *case.supports.items()):
            field, share = forces._unsettled()
            if least < share <= most:
                yield (
                    f"load case {case.name!r}: {field} of {name!r} may be off by {percent(share)} of its peak, close "
                    "to a concentrated load"
                )


def _notes(model: Model, case: LoadCase) -> Iterator[str]:
    # A case that is only part of a combination never acts alone.
    if not any(case.name in combination.factors for combination in model.combinations):
        yield from _lift_off(model, case)
    yield from _unsettled(case, 10 * case._tolerance, _DOUBTFUL)
    if case.name not in model.cases:
        return
    free = [name for n in case.harmonics[:2] if n < 2 for name in rigid.free_motions(model, n)[1]]
    if free:
        yield (
            f"load case {case.name!r}: the structure is free to {' and '.join(free)}, but the load is balanced; "
            "displacements are given with that rigid motion taken out"
        )
    for zone in case._parts[0][1].accuracy.zones:
        if not zone.unbounded:
            yield f"load case {case.name!r}: {zone.note}"


def accuracy_warnings(model: Model, name: str, part: Converged) -> Iterator[str]:
    accuracy = part.accuracy
    worst = int(np.argmax(accuracy.errors / accuracy.allowed))
    if accuracy.errors[worst] > accuracy.allowed[worst]:
        share = accuracy.errors[worst] / accuracy.scales[worst]
        if accuracy.series[worst] > accuracy.errors[worst] / 2:
            cause = f"the series has not settled by harmonic {part.last}, as at a step in a load round the circle"
        elif any(map(is_chosen, model.segments)):
            cause = 'use element = "hermite" or "thick" with no `elements` or `degree`, and the program will meet it'
        else:
            element = int(np.argmax(accuracy.rings[worst]))
            where = values.shown_point(np.round(part.solution.geometry.coefficients[:2, element, 0], 6))
            cause = f"refinement stopped at {len(part.solution.geometry.plan)} elements, with the worst near {where}"
        yield (
            f"load case {name!r} misses the tolerance: {PRIMARY[worst]} may be off by {percent(share)} of its "
            f"peak; {cause}"
        )
    what = "forces and moments"
    what += ", and with shear the displacement too," * any(ring.shears for ring in part.solution.geometry.plan.rings)
    for zone in accuracy.zones:
        if zone.unbounded:
            yield (
                f"load case {name!r}: {what} cannot converge under {zone.name}; their peaks there mean "
                f"nothing, and the tolerance holds beyond {zone.radius:.3g} from it"
            )


def _warnings(model: Model, case: LoadCase) -> Iterator[str]:
    if case.name in model.cases:
        yield from accuracy_warnings(model, case.name, case._parts[0][1])
        if case.imbalance > max(10 * case._tolerance, 1e-4):
            yield f"load case {case.name!r}: reactions miss the load by {percent(case.imbalance)}; refine the mesh"
        if (moved := case._scales[:3].max()) > 0.5 * model._layout.size:
            yield (
                f"load case {case.name!r} moves the shell by {moved:.3g}, far beyond small-displacement theory; check "
                "the supports and the units"
            )
    for zone in (zone for _, part in case._parts[:1] for zone in part.accuracy.zones if zone.sheared):
        peaks = {field: case.peak(field) for field in RESULTANTS if case.name in model.cases}
        # Outside the zones, an error is that of the field as a whole.
        loose = [k for k, peak in peaks.items() if (peak.error or 0) > max(case._tolerance, 1.01 * case.errors[k])]
        others = [other for other in case._parts[0][1].accuracy.zones if other is not zone]
        if near := [k for k in loose if not any(math.dist(peaks[k].at, (o.r, o.z)) < o.radius for o in others)]:
            yield f"load case {case.name!r}: the peak of {', '.join(near)} cannot converge, because of {zone.name}"
    yield from _unsettled(case, _DOUBTFUL, np.inf)
    for probe in model.probes:
        if doubt := case._doubt(*case._locate(probe.at, probe.segment), np.array([probe.theta])):
            yield f"load case {case.name!r}, probe {probe.name!r}: {doubt}"
    for name, ring in zip(model.ring_names, model.rings, strict=True):
        if ring.rock:
            (least, theta), (greatest, _) = case.rings[name].extremes("rock_pressure")
            if least < -1e-6 * max(abs(greatest), ring.rock * case._scales[:3].max()):
                yield (
                    f"load case {case.name!r}: ring {name!r} moves away from the rock at theta = {theta:.4g}, and rock "
                    "cannot pull; solve that case without `rock`, or with the loads that press the ring home"
                )


def static(model: Model, case: str | None = None, *, tolerance: float | None = None) -> StaticResult:
    """Solve every load case, combination and envelope, or the one named `case`.

    `tolerance` is the error to aim for, as a fraction of each field's peak; by default it is the model's.
    """
    return issued(solve_static(model, case, tolerance))


def solve_static(model: Model, case: str | None = None, tolerance: float | None = None) -> StaticResult:
    tolerance = tolerance_of(model, tolerance)
    if not model.cases:
        raise InputError("the model has no loads; add a load, or given values on an edge")
    names = [*model.cases, *(combination.name for combination in model.combinations)]
    envelopes = {envelope.name: list(envelope.cases) for envelope in model.envelopes}
    if case is not None:
        names = envelopes.get(values.choice("load case", case, [*names, *envelopes]), [case])
    own = names[0] if len(names) == 1 else "default" if "default" in names and case is None else None
    basic = [name for name in model.cases if any(name in factors_of(model, wanted) for wanted in names)]
    cases = solve(model, list(dict.fromkeys([*basic, *names])), tolerance, colonnade_of(model))
    warnings = review.wall_warnings(model) + load_warnings(model, basic)
    warnings += [text for solved in cases.values() for text in _warnings(model, solved)]
    return StaticResult(model, cases, own, warnings)
